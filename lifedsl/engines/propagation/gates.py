"""A network as gates of a single kind: a weighted sum that reaches a bound."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lifedsl.engines.propagation.data import ALIVE
from lifedsl.sat.cnf import TRUE
from lifedsl.sat.network import Kind, Network


class Threshold(NamedTuple):
    operands: list[tuple[int, int]]  # codes and weights, in the order of their lines
    bound: int


class Gates:
    """The variables of the gates follow those of the network's inputs.

    `lines` has a number for each variable before them. A gate gets the last of those that it depends on.
    """

    def __init__(self, network: Network, required: list[int], lines: list[int], watched: Sequence[int] = ()) -> None:
        literals = network.conjuncts(required)
        self.thresholds: list[Threshold] = []
        self.lines = lines
        self._codes = {TRUE: ALIVE}
        for index in network.cone([*literals, *watched]):
            kind, operands, weights, bound, _ = network.gates[index]
            codes = list(map(self._code, operands))
            if kind is Kind.AND:
                self._codes[index] = self._any([code ^ 1 for code in codes]) ^ 1
            elif kind is Kind.XOR:
                self._codes[index] = self._any([self._any(codes) ^ 1, self._any([code ^ 1 for code in codes]) ^ 1]) ^ 1
            else:
                self._codes[index] = self._added(list(zip(codes, weights, strict=True)), bound)
        self.required = list(map(self._code, literals))
        self.watched = list(map(self._code, watched))

    def _code(self, literal: int) -> int:
        return self._codes.get(abs(literal), 2 * abs(literal)) ^ (literal < 0)

    def _any(self, codes: list[int]) -> int:
        return self._added([(code, 1) for code in codes], 1)

    def _added(self, operands: list[tuple[int, int]], bound: int) -> int:
        operands.sort(key=lambda operand: self.lines[operand[0] >> 1])
        self.thresholds.append(Threshold(operands, bound))
        self.lines.append(self.lines[operands[-1][0] >> 1])
        return 2 * len(self.lines) - 2
