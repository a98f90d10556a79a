"""The checked problem: what a spec means, with every name, loop and constant worked out.

Its sets and formulas are terms in one table. A term's operands are the keys of earlier terms.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from enum import Enum
from typing import Any, NamedTuple

from lifedsl.base.errors import Location
from lifedsl.life.geometry import Cell, Cells, Move, generated_by, orient
from lifedsl.life.rule import Rule
from lifedsl.life.world import World

SYMMETRY_KINDS = ("translation", "rotation", "reflection", "phase")

# Something that a solution decides: a cell (x, y, t), or a free transition of the rule, by name.
Site = tuple[int, int, int] | str


# A part of the search space: the histories that have these states at these sites.
Cube = tuple[tuple[Site, bool], ...]


class Op(Enum):
    """A journal's fingerprint is made from these values, so they must not change."""

    # Sets.
    CELLS = "cells"  # data: the cells
    GEN = "gen"  # data: t
    BACKGROUND = "background"  # data: t. The cells of that window in which the background is alive
    MOVED = "moved"  # data: a Move
    UNION = "union"
    INTERSECTION = "intersection"
    TOGGLE = "toggle"  # the cells in just one of two sets
    DIFFERENCE = "difference"
    # Formulas.
    TRUTH = "truth"  # data: a bool
    ALIVE = "alive"  # data: (x, y, t), within the window
    EMPTY = "empty"
    NOT = "not"
    AND = "and"
    OR = "or"
    XOR = "xor"
    AT_LEAST = "at least"  # data: (weights, bound). A set counts its cells, a formula 1 if true


class Term(NamedTuple):
    op: Op
    operands: tuple[int, ...] = ()
    data: Any = None


class Constraint(NamedTuple):
    """One line of the spec."""

    keyword: str  # require, period, symmetry or forbid
    formula: int
    location: Location
    moves: tuple[Move, ...] = ()  # a period's move, or a symmetry's generators
    period: int = 0
    exact: bool = False  # a `period` line without `divides`


class Conflict(NamedTuple):
    """Lines that cannot hold together."""

    lines: list[Constraint]
    minimal: bool  # whether none of them can be spared; false if time ran out first


class Objective(NamedTuple):
    """A weighted sum of terms, counted as in AT_LEAST."""

    operands: tuple[int, ...]
    weights: tuple[int, ...]
    constant: int
    maximize: bool
    location: Location

    def improves(self, value: int, than: int | None) -> bool:
        return than is None or (value > than if self.maximize else value < than)

    def one_better(self, value: int) -> int:
        return value + 1 if self.maximize else value - 1


class Problem(NamedTuple):
    world: World
    terms: Mapping[int, Term]
    constraints: tuple[Constraint, ...] = ()
    objective: Objective | None = None
    broken_symmetries: frozenset[str] = frozenset()
    # Where the first line of each other kind stands, such as "board" or "use solver", for messages.
    lines: Mapping[str, Location] = {}

    @property
    def periods(self) -> list[Constraint]:
        return [constraint for constraint in self.constraints if constraint.keyword == "period"]

    @property
    def heading(self) -> Cell:
        """Where a periodic pattern gets to once its period's transform has come full circle."""
        for line in self.periods:
            move = line.moves[0]
            shifts = [orient(transform, [(move.dx, move.dy)])[0] for transform in generated_by([move.transform])]
            if any(total := (sum(dx for dx, _ in shifts), sum(dy for _, dy in shifts))):
                return total
        return 0, 0

    @property
    def imposed_symmetries(self) -> list[str]:
        """The transforms that the `symmetry` lines make every generation have, the identity first."""
        lines = [line for line in self.constraints if line.keyword == "symmetry"]
        return generated_by([move.transform for line in lines for move in line.moves])

    def pruned(self) -> Problem:
        """Without the terms that no constraint or objective needs."""
        roots = [constraint.formula for constraint in self.constraints]
        roots += self.objective.operands if self.objective else ()
        return self._replace(terms={key: self.terms[key] for key in needed_terms(self.terms, roots)})


class Claim(NamedTuple):
    """What is said to be a solution, before it is checked."""

    start: Cells  # generation 0, with the cells around the window if the board is open
    rule: Rule
    generations: Sequence[Cells] | None = None  # may be left to the replay, if the start decides them


class History(NamedTuple):
    """A solution, replayed and checked against the problem."""

    generations: tuple[Cells, ...]
    start: Cells  # generation 0, with the cells around the window if the board is open
    rule: Rule
    objective: int | None = None

    @property
    def identity(self) -> Hashable:
        """What makes two solutions differ."""
        return self.generations, self.rule

    def state(self, site: Site) -> bool:
        return self.rule.has(site) if isinstance(site, str) else site[:2] in self.generations[site[2]]

    def lies_in(self, cube: Cube) -> bool:
        return all(self.state(site) == state for site, state in cube)


def needed_terms(terms: Mapping[int, Term], roots: Iterable[int], known: set[int] | None = None) -> list[int]:
    """The keys that the roots depend on, operands first. Those in `known` are skipped; new ones join it."""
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
