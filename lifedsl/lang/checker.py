"""The checker, which turns the text of a spec into a problem and the settings for its search."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Literal, NamedTuple, TypeVar

from lark import Token, Tree

from lifedsl.base.errors import Diagnostic, InputError, Location, Source, plural, unknown
from lifedsl.base.limits import Limits
from lifedsl.base.reading import STDIN, STDIN_NAME
from lifedsl.lang.diagnostics.forecast import excess_of_problem
from lifedsl.lang.diagnostics.mistakes import Mistakes
from lifedsl.lang.evaluation.constants import EditorFacts, Included, constants_of
from lifedsl.lang.evaluation.context import Context
from lifedsl.lang.evaluation.expressions import Evaluator
from lifedsl.lang.evaluation.lists import spliced
from lifedsl.lang.evaluation.members import refuse_if_ambiguous
from lifedsl.lang.evaluation.names import Names
from lifedsl.lang.evaluation.over_time import generations
from lifedsl.lang.evaluation.sets import cell_set, constant_cells
from lifedsl.lang.evaluation.values import SetLike
from lifedsl.lang.evaluation.world_parts import WorldParts
from lifedsl.lang.statements.constraints import ConstraintReader
from lifedsl.lang.statements.from_the_front import with_any_length
from lifedsl.lang.statements.includes import Includes
from lifedsl.lang.statements.overrides import RULE, Params, read_overrides, text_as_run, with_rule
from lifedsl.lang.statements.setting import Setting
from lifedsl.lang.syntax.parser import locate
from lifedsl.lang.syntax.statements import Statements
from lifedsl.life.geometry import Cells
from lifedsl.problem.algebra import Formula, Linear
from lifedsl.problem.any_length import endless_ships
from lifedsl.problem.definition import SYMMETRY_KINDS, Listed, Objective, Op, Problem

Find = int | Literal["all"]
Reading = TypeVar("Reading")
LookUp = Callable[[str, str], object]  # takes the kind and the name on a `use` line, and may raise `InputError`

_CHOOSABLE = ("encoding", "counter", "solver", "engine")
_EXPECTABLE = {"sat": False, "unsat": False, "count": True, "optimum": True}  # whether a number follows


class UseLine(NamedTuple):
    """The name that a `use` line chooses, and where that name stands."""

    name: str
    location: Location


class Expectation(NamedTuple):
    """One `expect` line: the word after `expect`, and the number that follows, if any."""

    kind: str
    number: int | None
    later: tuple[int, ...] = ()  # of `expect optimum`: the values of the objectives after the first


class CheckedSpec(NamedTuple):
    """All that a spec without mistakes states: the problem, the settings for the search, and the warnings."""

    problem: Problem
    find: Find | None
    choices: Mapping[str, UseLine]  # by the kind of thing that is chosen, such as "solver"
    expectations: tuple[Expectation, ...]
    warnings: tuple[Diagnostic, ...]
    text_as_run: str  # the spec, with the values that its parameters were given
    files: tuple[str, ...]  # the spec's own file, and the user's files that the spec includes or reads


def check_spec(
    source: Source,
    folder: Path,
    params: Params,
    limits: Limits,
    look_up: LookUp,
    facts: EditorFacts | None = None,
    root: Path | None = None,
) -> CheckedSpec:
    """Parse and check a spec, and return all that it states. Raise an `InputError` that lists any mistakes.

    The files that the spec names are looked for in `folder`, and must be under `root` if there is one. `params`
    overrides the spec's parameters and rule. `look_up` checks the names on `use` lines, and is called only if there are
    other mistakes to report with them. `facts` is filled in for an editor, even if there are mistakes.
    """
    mistakes = Mistakes()
    try:
        if RULE in params:
            source = with_rule(source, Statements(source, Mistakes()), params[RULE])
        statements = Statements(source, mistakes)
    except InputError as error:
        raise _pattern_file_error(source) or error from None
    is_doubtful = not statements.all or (mistakes and not statements.every("board"))
    if is_doubtful and (error_for_pattern := _pattern_file_error(source)):
        raise error_for_pattern
    includes = Includes(root, limits, mistakes)
    names = _names_of(source, folder, statements, includes, facts)
    checker = _Checker(names, statements, mistakes, includes, root, params, limits)
    try:
        return checker.run(look_up)
    finally:
        if facts is not None:
            facts.constants.update(constants_of(checker.context))


def check_definitions(
    source: Source, folder: Path, limits: Limits, facts: EditorFacts | None = None, root: Path | None = None
) -> None:
    """Check a file of definitions that specs include, and raise an `InputError` that lists any mistakes.

    Such a file has no board, so only its syntax and its names can be checked. The parameters are as for `check_spec`.
    """
    mistakes = Mistakes()
    _names_of(source, folder, Statements(source, mistakes), Includes(root, limits, mistakes), facts)
    mistakes.raise_any()


def _names_of(
    source: Source, folder: Path, statements: Statements, includes: Includes, facts: EditorFacts | None
) -> Names:
    """Check and return the names of a file, reading its includes, and note in `facts` what the includes bring."""
    if facts is not None:
        facts.include_lines = includes.lines
    names = includes.names_of(source, folder, statements)
    if facts is not None:
        for name, (definition, seen_from) in names.included.items():
            location = locate(definition.names.source, definition.name)
            facts.included[name] = Included(location, definition.parameters is not None, seen_from)
    return names


def _pattern_file_error(source: Source) -> InputError | None:
    """Return the error to raise if the source is a pattern or another kind of file and not a spec, or else None."""
    from lifedsl.lang.diagnostics.not_a_spec import pattern_file_error  # a sound spec loads no reader of pattern files

    return pattern_file_error(source)


class _Checker:
    """One check of one spec, from its parsed statements and names to a `CheckedSpec`."""

    def __init__(
        self,
        names: Names,
        statements: Statements,
        mistakes: Mistakes,
        includes: Includes,
        root: Path | None,
        params: Params,
        limits: Limits,
    ) -> None:
        self._statements = statements
        self._mistakes = mistakes
        self._includes = includes
        self._params = params
        self.context = Context(names.source, names.folder, root, limits, parts := WorldParts())
        statements.refuse_repeats()
        self._evaluator = Evaluator(self.context, names, read_overrides(params, names, includes))
        self._setting = Setting(parts, statements, self.context, self._evaluator, mistakes)

    def run(self, look_up: LookUp) -> CheckedSpec:
        """Read every statement and return the checked spec, or raise all the mistakes together.

        If there are mistakes, `look_up` checks the names on the `use` lines, so that a wrong name is reported too.
        """
        self._work_out_definitions()
        world = self._setting.world()
        reader = ConstraintReader(self.context, self._evaluator, self._setting, world)
        constraints = self._read(reader.read, "require", "period", "symmetry", "forbid")
        objectives = self._read(self._objective, "objective")
        objective = objectives[0] if objectives else None
        broken = frozenset[str]().union(*self._read(self._broken_symmetries, "break_symmetry"))
        listed = self._read(self._distinct, "distinct")
        hint = next(iter(self._read(self._hint, "hint")), None)
        find = next(iter(self._read(self._find, "find")), None)
        expectations = self._read(self._expectation, "expect")
        choices: dict[str, UseLine] = {}
        self._read(partial(self._choose, choices), "use")
        if self._mistakes:
            for kind, (name, location) in choices.items():
                with self._mistakes.recording_errors(location):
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
            objectives=tuple(objectives) if objectives[1:] else (),
        )
        if (stand_in := self.context.stand_in) and len(problem.periods) == len(self._statements.every("period")):
            problem = self._of_any_length(problem, bool(stand_in.axis), find)
        self._mistakes.raise_any()
        self._setting.warn_about_pattern_rules(world.rule)
        warnings = tuple(warning for _, warning in sorted(self.context.warnings.items()))
        too_large = self._setting.too_large or excess_of_problem(self.context.limits, problem)
        text = text_as_run(self.context.source, self._statements, self._params)
        own = [names.source for names in self._includes.files.values() if not names.is_standard]
        texts = [text, *(source.text for source in own), *self.context.files_read.values()]
        digest = sha256(repr(texts).encode(errors="replace")).hexdigest()
        problem = problem._replace(too_large=too_large, text_digest=digest).pruned()
        files = (*(STDIN if each.name == STDIN_NAME else each.name for each in own), *self.context.files_read)
        return CheckedSpec(problem, find, choices, tuple(expectations), warnings, text, files)

    def _work_out_definitions(self) -> None:
        """Evaluate every definition that is not a function, and record the mistakes.

        The definitions are taken in order, so that a long chain of definitions recurses no deeper than one does. The
        standard objects are left out, and read only if used.
        """
        for names in self._includes.files.values():
            if names.is_standard:
                continue
            for definition in names.definitions.values():
                if definition.parameters is None:
                    self.context.budget.repeats = 1
                    with self._mistakes.recording_errors(locate(names.source, definition.statement)):
                        self._evaluator.global_value(definition)

    def _of_any_length(self, problem: Problem, is_vertical: bool, find: Find | None) -> Problem:
        """Return the problem restated for a board of any length, or unchanged if a mistake prevents that.

        `is_vertical` says that the height is the side that is `any`. `find all` is recorded as a mistake.
        """
        if find == "all":
            self._mistakes.add(endless_ships(problem.lines["find"]))
        if "period" not in self._statements.lost_kinds:
            with self._mistakes.recording_errors():
                return with_any_length(self.context, self._mistakes, problem, is_vertical)
        return problem

    def _read(self, read: Callable[[Tree[Token]], Reading], *kinds: str) -> list[Reading]:
        """Return what `read` makes of each statement of these kinds.

        A statement with a mistake is reported and skipped.
        """
        readings = []
        for statement in self._statements.every(*kinds):
            self.context.budget.repeats = 1
            with self._mistakes.recording_errors(self.context.at(statement)):
                readings.append(read(statement))
        return readings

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
        """Return the kinds of symmetry that a `break symmetry` line names, or all the kinds if the line names none."""
        for word in statement.children:
            if str(word).lower() not in SYMMETRY_KINDS:
                raise unknown("kind of symmetry", str(word), SYMMETRY_KINDS, self.context.at(word))
            if str(word).lower() == "phase" and not (self._statements.every("period") or self._has_from_afar()):
                self.context.warn(word, "there are no phases without a `period` line or members `from afar`")
        return [str(word).lower() for word in statement.children or SYMMETRY_KINDS]

    def _has_from_afar(self) -> bool:
        """Return whether some `unknown` line of the spec says `from afar`."""
        lines = self._statements.every("unknown")
        return any(choice.children[-1] for line in lines for choice in line.find_data("choice"))

    def _distinct(self, statement: Tree[Token]) -> list[Listed]:
        """Return the values by which a `distinct` line tells solutions apart."""
        context, listed = self.context, []
        within, arguments, loops = statement.children
        for operand in spliced(context, self._evaluator.arguments(arguments, loops, {})):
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
        keys = [key for value in listed for key in value.operands]
        refuse_if_ambiguous(context, keys, context.at(statement))
        if all(context.algebra.terms[key].op is Op.CELLS for key in keys):
            context.warn(statement, "this is the same for every solution, so it tells none apart")
        return listed

    def _hint(self, statement: Tree[Token]) -> Cells:
        """Return the cells that a `hint` line guesses to be alive in generation 0."""
        return constant_cells(self.context, self._evaluator.operand(statement.children[0]), "a hint")

    def _find(self, statement: Tree[Token]) -> Find:
        """Return how many solutions a `find` line asks for: a number, or "all"."""
        node = statement.children[0]
        if isinstance(node, Token) and node.type == "ALL":
            return "all"
        count = self._evaluator.integer(node)
        if count < 1:
            raise InputError("a search finds at least one solution", self.context.at(node), "or write `find all`")
        return count

    def _choose(self, choices: dict[str, UseLine], statement: Tree[Token]) -> None:
        """Add the choice of a `use` line to `choices`, by its kind. Refuse an unknown kind, or a kind chosen before."""
        word, name = statement.children
        kind = str(word).lower()
        if kind not in _CHOOSABLE:
            raise unknown("thing to use", str(word), _CHOOSABLE, self.context.at(word))
        if kind in choices:
            message = f"line {choices[kind].location.line} chooses the {kind} already"
            raise InputError(message, hint="delete one of the two")
        choices[kind] = UseLine(str(name).strip().lower(), self.context.at(name))

    def _expectation(self, statement: Tree[Token]) -> Expectation:
        word, node, *later = statement.children
        kind, where = str(word).lower(), self.context.at(statement)
        if kind not in _EXPECTABLE:
            raise unknown("expectation", str(word), _EXPECTABLE, self.context.at(word))
        if _EXPECTABLE[kind] != (node is not None):
            raise InputError(f"`expect {kind}` takes {'a' if _EXPECTABLE[kind] else 'no'} number", where)
        if kind == "optimum" and self._statements.single("objective") is None:
            raise InputError("there is no optimum to expect", where, "add a `minimize` or `maximize` line")
        most = len(self._statements.every("objective")) if kind == "optimum" else 1
        if len(later) >= most and "objective" not in self._statements.lost_kinds:
            raise InputError(f"`expect {kind}` takes at most {plural(most, 'number')} here", where)
        number = None if node is None else self._evaluator.integer(node)
        return Expectation(kind, number, tuple(map(self._evaluator.integer, later)))
