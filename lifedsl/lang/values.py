"""The values that expressions have while a spec is checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from lifedsl.life.geometry import Move
from lifedsl.life.pattern import Pattern


@dataclass(frozen=True, slots=True)
class CellSet:
    term: int


@dataclass(frozen=True, slots=True)
class Formula:
    term: int


@dataclass(frozen=True, slots=True)
class Linear:
    """A number that depends on the solution: a weight for each counted term, plus a constant."""

    weights: Mapping[int, int]
    constant: int = 0


@dataclass(frozen=True, slots=True)
class Placed:
    """A pattern, and the moves made to it. Unlike a set it knows its dead cells, which `matches` needs."""

    pattern: Pattern
    moves: tuple[Move, ...] = ()


Number = int | Linear
Value = int | Linear | CellSet | Formula | Placed | str

_DESCRIPTIONS = {
    int: "a number",
    Linear: "a number that depends on the solution",
    CellSet: "a set of cells",
    Formula: "a formula",
    Placed: "a pattern",
    str: "text",
}


def describe(value: Value) -> str:
    return _DESCRIPTIONS[type(value)]
