"""From the text of a spec to all that it states."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

from lark import Token, Tree

from lifedsl.base.errors import Diagnostic, InputError, Location, Source, did_you_mean, quoted, unknown
from lifedsl.base.limits import Limits, bounded
from lifedsl.lang.constants import Constant, constants_of
from lifedsl.lang.constraints import ConstraintReader
from lifedsl.lang.context import Context
from lifedsl.lang.expressions import Evaluator
from lifedsl.lang.forecast import check_problem_size
from lifedsl.lang.from_the_front import with_any_length
from lifedsl.lang.mistakes import Mistakes
from lifedsl.lang.names import Names, defined_names
from lifedsl.lang.over_time import generations
from lifedsl.lang.sets import cell_set, constant_cells
from lifedsl.lang.setting import Setting
from lifedsl.lang.statements import Statements
from lifedsl.lang.values import SetLike
from lifedsl.life.geometry import Cells
from lifedsl.problem.algebra import Formula, Linear
from lifedsl.problem.any_length import endless_ships
from lifedsl.problem.definition import SYMMETRY_KINDS, Listed, Objective, Op, Problem

Find = int | Literal["all"]
Reading = TypeVar("Reading")
LookUp = Callable[[str, str], object]  # takes the kind and the name on a `use` line, and may raise `InputError`

_CHOOSABLE = ("encoding", "counter", "solver", "engine")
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
    text_as_run: str  # the spec, with the values that its parameters were given


def check_spec(
    source: Source,
    folder: Path,
    params: Mapping[str, int],
    limits: Limits,
    look_up: LookUp,
    constants: dict[int, Constant] | None = None,
    root: Path | None = None,
) -> CheckedSpec:
    """The files that the spec names are looked for in `folder`, and must be under `root` if there is one.

    `constants` is filled in, despite mistakes.
    """
    mistakes = Mistakes()
    try:
        statements = Statements(source, mistakes)
    except InputError as error:
        raise _pattern_file_error(source) or error from None
    is_doubtful = not statements.all or (mistakes and not statements.every("board"))
    if is_doubtful and (error_for_pattern := _pattern_file_error(source)):
        raise error_for_pattern
    checker = _Checker(source, statements, mistakes, folder, root, params, limits)
    try:
        return checker.run(look_up)
    finally:
        if constants is not None:
            constants.update(constants_of(checker.context))


def _pattern_file_error(source: Source) -> InputError | None:
    from lifedsl.lang.not_a_spec import pattern_file_error  # a sound spec loads no reader of pattern files

    return pattern_file_error(source)


class _Checker:
    def __init__(
        self,
        source: Source,
        statements: Statements,
        mistakes: Mistakes,
        folder: Path,
        root: Path | None,
        params: Mapping[str, int],
        limits: Limits,
    ) -> None:
        self._statements = statements
        self._mistakes = mistakes
        self._params = params
        self.context: Context = Context(source, folder, root, limits, lambda: self._setting)
        names = Names(source, statements, mistakes)
        statements.refuse_repeats()
        self._check_params(params)
        self._evaluator = Evaluator(self.context, names, params)
        self._setting: Setting = Setting(statements, self.context, self._evaluator, mistakes)

    def run(self, look_up: LookUp) -> CheckedSpec:
        # In order, so that a long chain of definitions is no deeper than one.
        self._read(lambda line: list(map(self._evaluator.global_value, defined_names(line))), "param", "let", "unknown")
        world = self._setting.world()
        reader = ConstraintReader(self.context, self._evaluator, self._setting, world)
        constraints = self._read(reader.read, "require", "period", "symmetry", "forbid")
        objective = next(iter(self._read(self._objective, "objective")), None)
        broken = frozenset[str]().union(*self._read(self._broken_symmetries, "break_symmetry"))
        listed = self._read(self._distinct, "distinct")
        hint = next(iter(self._read(self._hint, "hint")), None)
        find = next(iter(self._read(self._find, "find")), None)
        expectations = self._read(self._expectation, "expect")
        choices: dict[str, Choice] = {}
        self._read(partial(self._choose, choices), "use")
        for kind, (name, location) in choices.items() if self._mistakes else ():
            with self._mistakes.gathering(location):
                look_up(kind, name)
        lines = {str(line.data).replace("_", " "): self.context.at(line) for line in reversed(self._statements.all)}
        lines |= {f"use {kind}": choice.location for kind, choice in choices.items()}
        if world is None:
            self._mistakes.raise_any()
        assert world is not None
        problem = Problem(world, self.context.algebra.terms, tuple(constraints), objective, broken, lines)._replace(
            unknowns=tuple(self.context.unknowns.values()),
            distinct=tuple(value for line in listed for value in line) if listed else None,
            hint=hint,
        )
        if (stand_in := self.context.stand_in) and len(problem.periods) == len(self._statements.every("period")):
            problem = self._of_any_length(problem, bool(stand_in.axis), find)
        self._mistakes.raise_any()
        self._setting.warn_about_pattern_rules(world.rule)
        warnings = tuple(warning for _, warning in sorted(self.context.warnings.items()))
        check_problem_size(self.context.limits, problem)
        return CheckedSpec(problem.pruned(), find, choices, tuple(expectations), warnings, self._text_as_run())

    def _of_any_length(self, problem: Problem, is_vertical: bool, find: Find | None) -> Problem:
        if find == "all":
            self._mistakes.add(endless_ships(problem.lines["find"]))
        if "period" not in self._statements.lost_kinds:
            with self._mistakes.gathering():
                return with_any_length(self.context, self._mistakes, problem, is_vertical)
        return problem

    def _read(self, read: Callable[[Tree[Token]], Reading], *kinds: str) -> list[Reading]:
        """What `read` makes of each statement of these kinds that has no mistake."""
        readings = []
        for statement in self._statements.every(*kinds):
            self.context.budget.repeats = 1
            with self._mistakes.gathering(self.context.at(statement)):
                readings.append(read(statement))
        return readings

    def _check_params(self, params: Mapping[str, int]) -> None:
        declared = [str(statement.children[0]) for statement in self._statements.every("param")]
        for name, value in params.items():
            if name not in declared and name not in self._statements.lost_names:
                hint = did_you_mean(name, declared) or f"declare it with a line `param {name} = {value}`"
                raise InputError(f"{self.context.source.name} has no parameter {quoted(name)}", hint=hint)
            if type(value) is not int:
                raise InputError(f"the parameter `{name}` takes a whole number, not {value!r}")
            bounded(value)

    def _text_as_run(self) -> str:
        text = self.context.source.text
        for statement in reversed(self._statements.every("param")):
            if (name := str(statement.children[0])) in self._params:
                start, end = statement.meta.start_pos, statement.meta.end_pos
                breaks = "\n" * text.count("\n", start, end)
                text = f"{text[:start]}param {name} = {self._params[name]}  # set for this run{breaks}{text[end:]}"
        return text

    def _objective(self, statement: Tree[Token]) -> Objective:
        keyword, node = statement.children
        number = self._evaluator.operand(node).number()
        if isinstance(number, int):
            self.context.warn(node, "this number is the same for every solution")
            number = Linear({}, number)
        return Objective(
            tuple(number.weights),
            tuple(number.weights.values()),
            number.constant,
            str(keyword).lower() == "maximize",
            self.context.at(statement),
        )

    def _broken_symmetries(self, statement: Tree[Token]) -> list[str]:
        for word in statement.children:
            if str(word).lower() not in SYMMETRY_KINDS:
                raise unknown("kind of symmetry", str(word), SYMMETRY_KINDS, self.context.at(word))
            if str(word).lower() == "phase" and not self._statements.every("period"):
                self.context.warn(word, "there are no phases without a `period` line")
        return [str(word).lower() for word in statement.children or SYMMETRY_KINDS]

    def _distinct(self, statement: Tree[Token]) -> list[Listed]:
        context, listed = self.context, []
        within, arguments, loops = statement.children
        for operand in self._evaluator.arguments(arguments, loops, {}):
            if within:
                region = cell_set(context, operand)
                cut_down = (context.algebra.intersection([cells, region]) for cells in generations(context))
                listed += [Listed((cells.term,), generation=t) for t, cells in enumerate(cut_down)]
                continue
            if isinstance(operand.value, SetLike):
                listed.append(Listed((cell_set(context, operand).term,)))
                continue
            is_formula = isinstance(operand.value, Formula)
            number = context.algebra.count(operand.formula()) if is_formula else operand.number()
            weights = {} if isinstance(number, int) else number.weights
            listed.append(Listed(tuple(weights), tuple(weights.values())))
        if all(context.algebra.terms[key].op is Op.CELLS for value in listed for key in value.operands):
            context.warn(statement, "this is the same for every solution, so it tells none apart")
        return listed

    def _hint(self, statement: Tree[Token]) -> Cells:
        return constant_cells(self.context, self._evaluator.operand(statement.children[0]), "a hint")

    def _find(self, statement: Tree[Token]) -> Find:
        node = statement.children[0]
        if isinstance(node, Token) and node.type == "ALL":
            return "all"
        count = self._evaluator.integer(node)
        if count < 1:
            raise InputError("a search finds at least one solution", self.context.at(node), "or write `find all`")
        return count

    def _choose(self, choices: dict[str, Choice], statement: Tree[Token]) -> None:
        word, name = statement.children
        kind = str(word).lower()
        if kind not in _CHOOSABLE:
            raise unknown("thing to use", str(word), _CHOOSABLE, self.context.at(word))
        if kind in choices:
            message = f"line {choices[kind].location.line} chooses the {kind} already"
            raise InputError(message, hint="delete one of the two")
        choices[kind] = Choice(str(name).strip().lower(), self.context.at(name))

    def _expectation(self, statement: Tree[Token]) -> Expectation:
        word, node = statement.children
        kind, where = str(word).lower(), self.context.at(statement)
        if kind not in _EXPECTABLE:
            raise unknown("expectation", str(word), _EXPECTABLE, self.context.at(word))
        if _EXPECTABLE[kind] != (node is not None):
            raise InputError(f"`expect {kind}` takes {'a' if _EXPECTABLE[kind] else 'no'} number", where)
        if kind == "optimum" and self._statements.single("objective") is None:
            raise InputError("there is no optimum to expect", where, "add a `minimize` or `maximize` line")
        return Expectation(kind, None if node is None else self._evaluator.integer(node))
