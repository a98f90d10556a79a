"""The checked problem: what a spec means, with every name, loop and constant worked out.

The problem's sets and formulas are terms in one table. A term's operands are the keys of earlier terms.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any, NamedTuple

from lifedsl.base.errors import Diagnostic, InputError, Location
from lifedsl.life.dying import Dying
from lifedsl.life.geometry import Cell, Cells, Direction, Move, generated_by
from lifedsl.life.rule import Rule
from lifedsl.life.world import World
from lifedsl.problem.choices import Choice, Member

SYMMETRY_KINDS = ("translation", "rotation", "reflection", "phase")


@dataclass(frozen=True, slots=True)
class ValueSite:
    """A site that is part of a value: one cell of a set, or one binary digit of a number less `base`.

    `owner` is the name of an unknown, or the index of a value that `distinct` lists. `place` is the cell or the digit.
    """

    owner: str | int
    place: Cell | int
    base: int = 0


@dataclass(frozen=True, slots=True)
class Selector(ValueSite):
    """The site that says whether the member with the index `place` is chosen for an unknown set.

    A selector tells no solutions apart: only the union of the chosen members does.
    """


# Something that a solution decides: a cell (x, y, t), a free transition of the rule by name, or part of a value.
# With a time before 0, the cell starts in the dying state 1 - t.
Site = tuple[int, int, int] | str | ValueSite
Chosen = int | Cells  # the value of an unknown, or of what `distinct` lists

# A part of the search space: the histories that have these states at these sites.
Cube = tuple[tuple[Site, bool], ...]


class Op(Enum):
    """The operator of a term.

    A journal's fingerprint is made from these values, so the values must not change.
    """

    # Sets.
    CELLS = "cells"  # data: the cells
    GEN = "gen"  # data: t. The live cells of generation t, or before 0 the cells that start in the dying state 1 - t
    BACKGROUND = "background"  # data: t. The cells of the window of generation t in which the background is alive
    MOVED = "moved"  # data: a Move
    UNION = "union"
    INTERSECTION = "intersection"
    TOGGLE = "toggle"  # the cells in just one of two sets
    DIFFERENCE = "difference"
    UNKNOWN_SET = "unknown set"  # data: the unknown's name
    MEMBER = (
        "member"  # data: (name, i). Member i, in any order, of those chosen for the unknown; empty if they are fewer
    )
    WHEN = "when"  # of a formula and a set: the set if the formula holds, and otherwise empty
    STEP = "step"  # the set alone, one generation on
    SPAN = "span"  # data: 0 or 1 for x or y. A cell (i, 0) for each such coordinate i of the set's bounding box
    # Formulas.
    TRUTH = "truth"  # data: a bool
    ALIVE = "alive"  # data: (x, y, t), within the window
    EMPTY = "empty"
    NOT = "not"
    AND = "and"
    OR = "or"
    XOR = "xor"
    AT_LEAST = "at least"  # data: (weights, bound). A set counts its cells, a formula 1 if true
    BIT = "bit"  # data: (name, place, lowest value). That binary digit of an unknown integer less its lowest value
    CONTAINS = "contains"  # data: the cells to look for
    IS_COPY = "is copy"  # data: some shapes, each with its top left at (0, 0)
    CONNECTED = "connected"
    ONE_OBJECT = "one object"  # `forbid parts`. No clauses express this formula, which is checked on solutions


# The operators whose value is a set of cells. All the others give formulas.
SET_OPS = frozenset(
    {
        Op.CELLS,
        Op.GEN,
        Op.BACKGROUND,
        Op.MOVED,
        Op.UNION,
        Op.INTERSECTION,
        Op.TOGGLE,
        Op.DIFFERENCE,
        Op.UNKNOWN_SET,
        Op.MEMBER,
        Op.WHEN,
        Op.STEP,
        Op.SPAN,
    }
)


class Term(NamedTuple):
    """One set or formula in a problem's table: an operator, the keys of its operands, and the operator's data."""

    op: Op
    operands: tuple[int, ...] = ()
    data: Any = None


Coord = tuple[int, int, int]  # a cell and a generation


class FixedCells(NamedTuple):
    """The cells that a line of the spec makes alive or dead, for a line that does nothing else."""

    alive: frozenset[Coord] = frozenset()
    dead: frozenset[Coord] = frozenset()
    # On a board of any length: the columns, each in a generation, that are dead from the row `tail_start` on.
    dead_tail: frozenset[tuple[int, int]] = frozenset()
    tail_start: int = 0
    can_hold: bool = True  # false if the line is already known to be impossible

    @staticmethod
    def together(parts: Sequence[FixedCells]) -> FixedCells:
        """Return the conjunction of the parts: all the cells that any part fixes.

        The dead tails then start at the latest `tail_start`, and their earlier rows are listed in `dead`.
        """
        start = max((part.tail_start for part in parts), default=0)
        begun = [(u, v, t) for part in parts for u, t in part.dead_tail for v in range(part.tail_start, start)]
        return FixedCells(
            frozenset(coord for part in parts for coord in part.alive),
            frozenset(begun).union(*(part.dead for part in parts)),
            frozenset(line for part in parts for line in part.dead_tail),
            start,
            all(part.can_hold for part in parts),
        )


class Constraint(NamedTuple):
    """One line of the spec that constrains solutions, with the key of its formula."""

    keyword: str  # require, period, symmetry or forbid
    formula: int
    location: Location
    moves: tuple[Move, ...] = ()  # a period's move, or a symmetry's generators
    period: int = 0
    exact: bool = False  # a `period` line without `divides`
    fixed: FixedCells | None = None  # of a `require` line on a board of any length, seen from the front


class Conflict(NamedTuple):
    """A set of lines of the spec that cannot hold together."""

    lines: list[Constraint]
    minimal: bool  # whether none of the lines can be spared; false if time ran out first


class CellConflict(NamedTuple):
    """Cells that cannot all have the states that the spec fixes."""

    states: list[tuple[Coord, bool]]
    minimal: bool


class Objective(NamedTuple):
    """A number to minimise or maximise: a constant plus a weighted sum of terms.

    A set counts its cells, and a formula counts 1 if true.
    """

    operands: tuple[int, ...]
    weights: tuple[int, ...]
    constant: int
    maximize: bool
    location: Location

    @property
    def sign(self) -> int:
        """The factor that makes a greater value a better one: 1 to maximise, and -1 to minimise."""
        return 1 if self.maximize else -1

    def improves(self, value: int, than: int | None) -> bool:
        """Return whether `value` is strictly better than `than`. Any value is better than None."""
        return than is None or (value > than if self.maximize else value < than)

    def one_better(self, value: int) -> int:
        return value + self.sign

    def at_least_as_good(self, value: int) -> Term:
        """Return the formula that the objective is as good as `value`, or better."""
        weights = tuple(self.sign * weight for weight in self.weights)
        return Term(Op.AT_LEAST, self.operands, (weights, self.sign * (value - self.constant)))


class Unknown(NamedTuple):
    """An integer or a set of cells that the spec declares, and whose value the search chooses."""

    name: str
    domain: range | Cells  # the values of an integer, or the cells that a set may have
    numbers: tuple[int, ...] | None = None  # if an integer is one of a list: the listed numbers, in rising order
    choice: Choice | None = None  # if a set is made of members of a list

    def sites(self) -> list[ValueSite]:
        """Return the unknown's sites: an integer's binary digits, the lowest first, or a set's possible cells."""
        if isinstance(self.domain, range):
            places = range((self.domain.stop - 1 - self.domain.start).bit_length())
            return [ValueSite(self.name, place, self.domain.start) for place in places]
        return [ValueSite(self.name, cell) for cell in sorted(self.domain)]

    def value(self, is_true: Callable[[ValueSite], bool]) -> Chosen:
        """Return the integer or the set that the unknown stands for, given which of its sites are true."""
        places = [site.place for site in self.sites() if is_true(site)]
        if isinstance(self.domain, range):
            return self.domain.start + sum(1 << place for place in places if isinstance(place, int))
        return frozenset(place for place in places if not isinstance(place, int))

    def allows(self, value: object) -> bool:
        """Return whether `value` has the right type and lies in the unknown's domain."""
        if isinstance(self.domain, range):
            return type(value) is int and value in (self.numbers or self.domain)
        return isinstance(value, frozenset) and value <= self.domain


class Listed(NamedTuple):
    """One value of a `distinct` line: a set, or a number that is a weighted sum of terms as in `Op.AT_LEAST`."""

    operands: tuple[int, ...]
    weights: tuple[int, ...] | None = None  # None for a set
    generation: int | None = None  # `distinct within` lists each generation in turn, cut down to its set


class Problem(NamedTuple):
    """A checked spec: its world, its table of terms, and the constraints, unknowns and objectives on those terms."""

    world: World
    terms: Mapping[int, Term]
    constraints: tuple[Constraint, ...] = ()
    objective: Objective | None = None
    broken_symmetries: frozenset[str] = frozenset()
    # Where the first line of each other kind stands, such as "board" or "use solver", for messages.
    lines: Mapping[str, Location] = {}
    unknowns: tuple[Unknown, ...] = ()
    distinct: tuple[Listed, ...] | None = None
    hint: Cells | None = None
    any_length: Direction | None = None  # set if the board is of any length: the way that the ship goes
    # All the objectives in order, if there are several. An engine heeds only `objective`, the one now being settled.
    objectives: tuple[Objective, ...] = ()
    too_large: Diagnostic | None = None  # the limit that an engine would pass if it built the whole history

    text_digest: str = ""  # of the spec's text, parameters and files. A journal knows its search by this digest too

    def refuse_if_too_large(self) -> None:
        """Raise an error if building the whole history would pass a limit on size."""
        if excess := self.too_large:
            raise InputError(excess.message, excess.location, excess.hint)

    def refuse_unless_clauses(self, what: str) -> None:
        """Raise an error if a line is checked only on solutions, so that clauses would allow too much.

        `what` names the use of the clauses, for the message.
        """
        if unsaid := self.checked_on_solutions:
            words, location = unsaid
            hint = f"remove {words} from line {location.line}"
            if self.forbids_parts:
                hint += "; `require connected(gen(0))` asks for one piece, and does become clauses"
            raise InputError(f"{what} cannot cover {words}, which is checked on solutions", location, hint)

    @property
    def choices(self) -> dict[str, Choice]:
        """The choice behind each unknown set that is made of members of a list, by the unknown's name."""
        return {unknown.name: unknown.choice for unknown in self.unknowns if unknown.choice is not None}

    @property
    def looped_choices(self) -> list[str]:
        """The names of the unknowns over whose chosen members the spec has a loop."""
        terms = self.terms.values() if self.choices else ()
        return list(dict.fromkeys(term.data[0] for term in terms if term.op is Op.MEMBER))

    @property
    def checked_on_solutions(self) -> tuple[str, Location] | None:
        """The wording and location of a condition that no clauses express, or None if the spec has no such condition.

        `forbid parts` and `from afar` are such conditions, and are checked on each solution instead.
        """
        if line := self.forbids_parts:
            return "`forbid parts`", line.location
        return next((("`from afar`", each.location) for each in self.choices.values() if each.from_afar), None)

    @property
    def forbids_parts(self) -> Constraint | None:
        """The spec's `forbid parts` line, or None."""
        return next((line for line in self.constraints if self.terms[line.formula].op is Op.ONE_OBJECT), None)

    @property
    def compares_phases(self) -> bool:
        """Whether solutions are told apart by histories, whole or cut down, so that a change of phase has a meaning."""
        return all(value.generation is not None or value.weights is not None for value in self.distinct or ())

    @property
    def periods(self) -> list[Constraint]:
        """The spec's `period` lines."""
        return [constraint for constraint in self.constraints if constraint.keyword == "period"]

    @property
    def cycle(self) -> tuple[int, Move] | None:
        """The shortest stated period and its move, or None if the spec has no `period` line.

        `forbid parts` judges the history as repeating for ever with this period and move.
        """
        return min(((line.period, line.moves[0]) for line in self.periods), default=None)

    @property
    def heading(self) -> Cell:
        """The displacement of a ship once its period's transform has come full circle, or (0, 0) if nothing travels."""
        return next((line.moves[0].heading for line in self.periods if any(line.moves[0].heading)), (0, 0))

    @property
    def imposed_symmetries(self) -> list[str]:
        """The transforms that the `symmetry` lines make every generation have, the identity first."""
        lines = [line for line in self.constraints if line.keyword == "symmetry"]
        return generated_by([move.transform for line in lines for move in line.moves])

    def conjuncts(self) -> list[Constraint]:
        """Return the constraints, with each `and` at the top of a formula split into a constraint for each operand."""
        lines = list(self.constraints)
        for line in lines:
            op, operands, _ = self.terms[line.formula]
            lines += [line._replace(formula=key) for key in operands if op is Op.AND]
        return [line for line in lines if self.terms[line.formula].op is not Op.AND]

    def pruned(self) -> Problem:
        """Return the problem without the terms that no constraint, objective or `distinct` value needs."""
        roots = [constraint.formula for constraint in self.constraints]
        roots += [key for objective in (self.objective, *self.objectives) if objective for key in objective.operands]
        roots += [key for listed in self.distinct or () for key in listed.operands]
        return self._replace(terms={key: self.terms[key] for key in needed_terms(self.terms, roots)})


class Claim(NamedTuple):
    """What a searcher says is a solution, before it is verified."""

    start: Cells  # generation 0, with the cells around the window if the board is open
    rule: Rule
    generations: Sequence[Cells] | None = None  # may be left to the replay, if the start decides them
    unknowns: Mapping[str, Chosen] = {}
    length: int | None = None  # of the board, if the spec allows any length
    dying: Dying = ()  # in generation 0, with the cells around the window if the board is open


class Partial(NamedTuple):
    """Generation 0 of something that is nearly a solution.

    Either the pattern obeys the rule for `length` lines, and on a board of any length lies on a board of that length.
    Or the pattern is the draft of an ancestor, and `wrong_cells` of the target come out wrong.
    """

    cells: Cells
    length: int
    wrong_cells: int = 0

    def is_better_than(self, other: Partial | None) -> bool:
        return other is None or (self.length, -self.wrong_cells) > (other.length, -other.wrong_cells)


class History(NamedTuple):
    """A solution, replayed and checked against the problem."""

    generations: tuple[Cells, ...]
    start: Cells  # generation 0, with the cells around the window if the board is open
    rule: Rule
    objective: int | None = None
    unknowns: Mapping[str, Chosen] = {}
    distinct: tuple[Chosen, ...] | None = None  # the values that the spec's `distinct` lines list
    length: int | None = None
    dying: Dying = ()  # in generation 0
    start_dying: Dying = ()  # in generation 0, with the cells around the window if the board is open
    objectives: tuple[int, ...] = ()  # the value of each objective, if there are several
    members: Mapping[str, Sequence[Member]] = {}  # for each unknown that is made of members of a list: those members

    @property
    def identity(self) -> Hashable:
        """A key that is equal for two histories just when they count as the same solution, symmetry aside."""
        if self.distinct is not None:
            return self.distinct
        return self.generations, self.rule, *self.unknowns.values(), *self.dying

    def state(self, site: Site) -> bool:
        """Return whether the site is true in this solution."""
        if isinstance(site, tuple):
            return site[:2] in (self.generations[site[2]] if site[2] >= 0 else self.dying[~site[2]])
        if isinstance(site, str):
            return self.rule.has(site)
        value = self.unknowns[site.owner] if isinstance(site.owner, str) else (self.distinct or ())[site.owner]
        if isinstance(value, int):
            return isinstance(site.place, int) and bool(value - site.base >> site.place & 1)
        return site.place in value

    def lies_in(self, cube: Cube) -> bool:
        """Return whether this solution gives every site of the cube the state that the cube asks for."""
        return all(self.state(site) == state for site, state in cube)


def needed_terms(terms: Mapping[int, Term], roots: Iterable[int], known: set[int] | None = None) -> list[int]:
    """Return the keys of the roots and of all the terms that the roots depend on, operands first.

    Keys in `known` are skipped, with whatever only they lead to. The keys that are returned are added to `known`.
    """
    known = set() if known is None else known
    found = []
    pending = list(roots)
    while pending:
        key = pending.pop()
        if key not in known:
            known.add(key)
            found.append(key)
            pending += terms[key].operands
    return sorted(found)
