"""Truth tables as large integers, with a bit for each assignment to some inputs."""

from __future__ import annotations

from functools import cache

from lifedsl.sat.cnf import FALSE
from lifedsl.sat.network import Gate, Kind, Network

MOST_TABULATED = 12  # inputs; a gate's truth table then takes 512 bytes


class TabulatedNetwork(Network):
    """Knows the whole truth table of each gate, and makes none that is a constant or equals another.

    Around a few gliders, most of the cells that they could reach at the speed of light are dead whatever the inputs
    are. Only their tables show that, and then no gates are spent on them.
    """

    def __init__(self, input_count: int) -> None:
        super().__init__(input_count, adders_only=True)
        self._everything = (1 << (1 << input_count)) - 1
        self._tables: dict[int, int] = {}
        self._by_table: dict[int, int] = {}
        for literal, table in [(FALSE, 0), *enumerate(input_tables(input_count), 1)]:
            self._note(literal, table)

    def _shared(self, gate: Gate) -> int:
        table = self._tables[gate.operands[0]]
        for operand in gate.operands[1:]:
            table = table & self._tables[operand] if gate.kind is Kind.AND else table ^ self._tables[operand]
        if table not in self._by_table:
            self._note(len(self.gates), table)
            self.gates.append(gate)
        return self._by_table[table]

    def _note(self, literal: int, table: int) -> None:
        for sign, bits in ((1, table), (-1, table ^ self._everything)):
            self._tables[sign * literal], self._by_table[bits] = bits, sign * literal


@cache
def input_tables(count: int) -> list[int]:
    """For each of `count` inputs, its own truth table."""
    patterns: list[int] = []
    for width in (1 << bit for bit in range(count)):
        patterns = [pattern | pattern << width for pattern in patterns] + [(1 << width) - 1 << width]
    return patterns
