"""The values that expressions have while a spec is checked."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.life.geometry import Move
from lifedsl.life.pattern import Pattern
from lifedsl.problem.algebra import CellSet, Formula, Linear


@dataclass(frozen=True, slots=True)
class Placed:
    """A pattern, and the moves made to it. Unlike a set it knows its dead cells, which `matches` needs."""

    pattern: Pattern
    moves: tuple[Move, ...] = ()

    def moved(self, move: Move) -> Placed:
        return Placed(self.pattern, (*self.moves, move))


@dataclass(frozen=True, slots=True)
class Placings:
    """A pattern whose place or turn depends on unknowns. Exactly one of the conditions holds."""

    cases: tuple[tuple[Formula, Placed], ...]


SetLike = CellSet | Placed | Placings
Value = int | Linear | CellSet | Formula | Placed | Placings | str

_DESCRIPTIONS = {
    int: "a number",
    Linear: "a number that depends on the solution",
    CellSet: "a set of cells",
    Formula: "a formula",
    Placed: "a pattern",
    Placings: "a pattern that depends on an unknown",
    str: "text",
}


def describe(value: Value) -> str:
    return _DESCRIPTIONS[type(value)]
