"""A network as gates of a single kind: a weighted sum that reaches a bound."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from lifedsl.engines.propagation.data import ALIVE, DEAD, Flags, Integers
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Kind, Network

SEVERAL = -1  # in place of a cause, for a code that has more than one
_NO_PAIRS = np.zeros((0, 2), np.int64)


class Threshold(NamedTuple):
    """A gate that is true if the weights of its true operands add up to at least `bound`."""

    codes: Sequence[int]  # of the operands, in the order of their lines
    weights: Sequence[int]
    bound: int


class _Codes(dict[int, int]):
    """The code of each literal of a network. The code of an input is worked out, and need not be entered."""

    def __missing__(self, literal: int) -> int:
        return self.setdefault(literal, 2 * abs(literal) + (literal < 0))


class Gates:
    """The required and the watched literals of a network, rewritten as threshold gates.

    `lines` has the line of the sweep for each input of the network. A gate's line is the last line that the gate
    depends on.

    `implying` has a row for each gate that the caller will set: the gate's literal, and an input. All that is kept of
    such a gate is that its literal implies that input. The variables of the inputs come first, then those of the
    implying gates, and then those of `thresholds`.
    """

    def __init__(
        self,
        network: Network,
        required: list[int],
        lines: Integers,
        watched: Sequence[int] = (),
        implying: Integers = _NO_PAIRS,
    ) -> None:
        literals, (given, self.implied) = network.conjuncts(required), implying.T
        self.implying = range(len(lines), len(lines) + len(implying))  # the variables of the implying gates
        self.thresholds: list[Threshold] = []
        self.lines: list[int] = np.concatenate([lines, lines[self.implied]]).repeat(2).tolist()  # by code
        self._codes = codes = _Codes({TRUE: ALIVE, FALSE: DEAD})
        codes.update(
            zip(np.column_stack([given, -given]).ravel().tolist(), range(2 * len(lines), len(self.lines)), strict=True)
        )
        for index in network.cone([*literals, *watched], codes):
            kind, operands, weights, bound, _ = network.gates[index]
            own = list(map(codes.__getitem__, operands))
            if kind is Kind.AND:
                code = self._add_and(own)
            elif kind is Kind.XOR:
                code = self._add_and([self._add_or(own), self._add_and(own) ^ 1])
            else:
                code = self._add_threshold(own, weights, bound)
            codes[index], codes[-index] = code, code ^ 1
        self.required = self.codes(literals)
        self.watched = self.codes(watched)

    def codes(self, literals: Iterable[int]) -> list[int]:
        """Return the codes that stand for literals of the network."""
        return list(map(self._codes.__getitem__, literals))

    def has(self, gates: Integers) -> Flags:
        """Return, for each literal of a gate of the network, whether the gate has been given a code."""
        return np.fromiter(map(self._codes.__contains__, gates.tolist()), bool, len(gates))

    def causes(self, outcomes: Iterable[tuple[int, int]]) -> Integers:
        """Return, for each code, which of the outcomes the code helps to bring about by coming true.

        An outcome is a code with a label other than 0. The result holds the label, or 0 for none, or `SEVERAL`. A sum
        only grows with its operands, so a gate is made true only by true operands, and false only by false ones.
        """
        labels = [0] * len(self.lines)

        def mark(codes: Iterable[int], sign: int, label: int) -> None:
            for code in codes:
                labels[code ^ sign] = label if labels[code ^ sign] in (0, label) else SEVERAL

        for code, label in outcomes:
            mark([code], 0, label)
        for output in reversed(range(2 * self.implying.stop, len(labels))):
            if labels[output]:
                mark(self.threshold_of(output).codes, output & 1, labels[output])
        for sign in (0, 1):
            of_implying = labels[2 * self.implying.start + sign : 2 * self.implying.stop : 2]
            for code, label in zip((2 * self.implied).tolist(), of_implying, strict=True):
                if label:
                    mark([code], sign, label)
        return np.array(labels)

    def threshold_of(self, code: int) -> Threshold:
        """Return the threshold gate whose output is this code or its negation."""
        return self.thresholds[(code >> 1) - self.implying.stop]

    def _add_and(self, codes: list[int]) -> int:
        """Add a gate for "all of the codes are true", and return the code that says so."""
        return self._add_or([code ^ 1 for code in codes]) ^ 1

    def _add_or(self, codes: list[int]) -> int:
        """Add a gate that is true if any of the codes is true, and return the gate's code."""
        return self._add_threshold(codes, (1,) * len(codes), 1)

    def _add_threshold(self, codes: list[int], weights: Sequence[int], bound: int) -> int:
        """Add a threshold gate, and return the gate's code."""
        lines, in_order = self.lines, sorted(codes, key=self.lines.__getitem__)
        if min(weights) < max(weights):
            weights = [
                weight for _, weight in sorted(zip(codes, weights, strict=True), key=lambda each: lines[each[0]])
            ]
        self.thresholds.append(Threshold(in_order, weights, bound))
        lines += [lines[in_order[-1]]] * 2
        return len(lines) - 2
