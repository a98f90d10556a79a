"""What an encoding is given, and what it is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lifedsl.life.board import Board
from lifedsl.life.geometry import CENTRE
from lifedsl.life.rule import Rule
from lifedsl.sat.cnf import Cnf


class Step(NamedTuple):
    """One cell going from generation t to t + 1. Its literals may be constants, and may repeat."""

    cells: Sequence[int]  # the 3x3 neighbourhood at t, row by row
    next: int  # the centre at t + 1
    x: int
    y: int
    t: int
    board: Board

    @property
    def centre(self) -> int:
        return self.cells[CENTRE]

    @property
    def neighbours(self) -> list[int]:
        return [*self.cells[:CENTRE], *self.cells[CENTRE + 1 :]]


class Encoding(NamedTuple):
    """`encode(cnf, rule, step)` adds clauses that can be satisfied exactly when the step obeys the rule."""

    name: str
    summary: str
    encode: Callable[[Cnf, Rule, Step], None]
    totalistic_only: bool = True
