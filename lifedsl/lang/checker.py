"""From the text of a spec to all that it states."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Literal, NamedTuple

from lark import Token, Tree

from lifedsl.base.errors import Diagnostic, InputError, Location, Source, did_you_mean, quoted, unknown
from lifedsl.base.limits import Limits, bounded
from lifedsl.lang.constraints import ConstraintReader
from lifedsl.lang.context import Context
from lifedsl.lang.expressions import Evaluator
from lifedsl.lang.names import Names
from lifedsl.lang.problem import SYMMETRY_KINDS, Objective, Problem
from lifedsl.lang.setting import Setting
from lifedsl.lang.statements import Statements
from lifedsl.lang.values import Linear
from lifedsl.life.formats.detect import pattern_format, read_pattern
from lifedsl.life.pattern import Pattern
from lifedsl.life.world import World

Find = int | Literal["all"]

_CHOOSABLE = ("encoding", "counter", "solver")
_EXPECTABLE = {"sat": False, "unsat": False, "count": True, "optimum": True}  # whether a number follows


class Choice(NamedTuple):
    """The name on a `use` line."""

    name: str
    location: Location


class Expectation(NamedTuple):
    kind: str
    number: int | None


class CheckedSpec(NamedTuple):
    problem: Problem
    find: Find | None
    choices: Mapping[str, Choice]
    expectations: tuple[Expectation, ...]
    warnings: tuple[Diagnostic, ...]


def check_spec(
    source: Source, folder: Path, params: Mapping[str, int], limits: Limits, check_world: Callable[[World], None]
) -> CheckedSpec:
    """`folder` is where the files that the spec names are looked for.

    `check_world` may refuse the world, before any time goes into the constraints.
    """
    try:
        statements = Statements(source)
    except InputError as error:
        raise _pattern_file_error(source) or error from None
    return _Checker(source, statements, folder, params, limits).run(check_world)


def _pattern_file_error(source: Source) -> InputError | None:
    kind = pattern_format(source)
    if kind is None:
        return None
    grid = "if this is a Logic Life Search grid, `lifedsl import` turns it into a spec. Otherwise " * ("matrix" in kind)
    return InputError(
        f"{source.name} is a pattern ({kind}), not a spec",
        hint=f"{grid}a spec says what to search for. This one looks for a parent of the pattern:\n\n"
        + "\n".join(f"      {line}" for line in _parent_search(source)),
    )


def _parent_search(source: Source) -> list[str]:
    try:
        pattern = read_pattern(source)
    except InputError:
        pattern = Pattern(20, 20, frozenset())
    width, height, rule = pattern.width, pattern.height, pattern.rule
    return [
        *([f"rule {rule.partition(':')[0][:100]}"] if rule else []),
        f"board {width + 4}x{height + 4}",
        f'require gen(1) == file "{Path(source.name).name}" at (2, 2)',
    ]


class _Checker:
    def __init__(
        self, source: Source, statements: Statements, folder: Path, params: Mapping[str, int], limits: Limits
    ) -> None:
        self._statements = statements
        self._context: Context = Context(
            source, folder, limits, lambda: self._setting.board(), lambda: self._setting.last()
        )
        names = Names(source, statements.all)
        self._check_params(params)
        self._evaluator = Evaluator(self._context, names, params)
        self._setting: Setting = Setting(statements, self._context, self._evaluator)

    def run(self, check_world: Callable[[World], None]) -> CheckedSpec:
        statements = self._statements
        # In order, so that a long chain of definitions is no deeper than one.
        for statement in statements.every("param", "let"):
            self._evaluator.global_value(str(statement.children[0]))
        world = self._setting.world()
        with statements.blaming(statements.every("board")[0]):
            check_world(world)
        reader = ConstraintReader(self._context, self._evaluator, self._setting, world)
        constraints = []
        for statement in statements.every("require", "period", "symmetry", "forbid"):
            with statements.blaming(statement):
                constraints.append(reader.read(statement))
        objective = self._objective()
        problem = Problem(world, self._context.algebra.terms, tuple(constraints), objective, self._broken_symmetries())
        self._setting.warn_about_pattern_rules(world.rule)
        return CheckedSpec(
            problem.pruned(),
            self._find(),
            self._choices(),
            tuple(self._expectation(statement, objective) for statement in statements.every("expect")),
            tuple(warning for _, warning in sorted(self._context.warnings.items())),
        )

    def _check_params(self, params: Mapping[str, int]) -> None:
        declared = [str(statement.children[0]) for statement in self._statements.every("param")]
        for name, value in params.items():
            if name not in declared:
                hint = did_you_mean(name, declared) or f"declare it with a line `param {name} = {value}`"
                raise InputError(f"{self._context.source.name} has no parameter {quoted(name)}", hint=hint)
            if type(value) is not int:
                raise InputError(f"the parameter `{name}` takes a whole number, not {value!r}")
            bounded(value)

    def _objective(self) -> Objective | None:
        statement = self._statements.single("objective")
        if statement is None:
            return None
        keyword, node = statement.children
        number = self._context.number(self._evaluator.operand(node))
        if isinstance(number, int):
            self._context.warn(node, "this number is the same for every solution")
            number = Linear({}, number)
        return Objective(
            tuple(number.weights),
            tuple(number.weights.values()),
            number.constant,
            str(keyword).lower() == "maximize",
            self._context.at(statement),
        )

    def _broken_symmetries(self) -> frozenset[str]:
        kinds: set[str] = set()
        for statement in self._statements.every("break_symmetry"):
            for word in statement.children:
                kind = str(word).lower()
                if kind not in SYMMETRY_KINDS:
                    raise unknown("kind of symmetry", str(word), SYMMETRY_KINDS, self._context.at(word))
                if kind == "phase" and not self._statements.every("period"):
                    self._context.warn(word, "there are no phases without a `period` line")
                kinds.add(kind)
            if not statement.children:
                kinds.update(SYMMETRY_KINDS)
        return frozenset(kinds)

    def _find(self) -> Find | None:
        statement = self._statements.single("find")
        if statement is None:
            return None
        node = statement.children[0]
        if isinstance(node, Token) and node.type == "ALL":
            return "all"
        count = self._evaluator.integer(node)
        if count < 1:
            raise InputError("a search finds at least one solution", self._context.at(node), "or write `find all`")
        return count

    def _choices(self) -> dict[str, Choice]:
        choices: dict[str, Choice] = {}
        for statement in self._statements.every("use"):
            word, name = statement.children
            kind = str(word).lower()
            if kind not in _CHOOSABLE:
                raise unknown("thing to use", str(word), _CHOOSABLE, self._context.at(word))
            if kind in choices:
                message = f"line {choices[kind].location.line} chooses the {kind} already"
                raise InputError(message, self._context.at(statement), "delete one of the two")
            choices[kind] = Choice(str(name).strip().lower(), self._context.at(name))
        return choices

    def _expectation(self, statement: Tree[Token], objective: Objective | None) -> Expectation:
        word, node = statement.children
        kind, where = str(word).lower(), self._context.at(statement)
        if kind not in _EXPECTABLE:
            raise unknown("expectation", str(word), _EXPECTABLE, self._context.at(word))
        if _EXPECTABLE[kind] != (node is not None):
            raise InputError(f"`expect {kind}` takes {'a' if _EXPECTABLE[kind] else 'no'} number", where)
        if kind == "optimum" and objective is None:
            raise InputError("there is no optimum to expect", where, "add a `minimize` or `maximize` line")
        return Expectation(kind, None if node is None else self._evaluator.integer(node))
