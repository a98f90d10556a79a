"""Gates that hang only on one difference and on the still life around its cell.

A *difference* is the variable that says that one cell differs from the still life in one generation. A *local* gate
is a truth table over the cell's neighbourhoods, one for each value of the difference. The table is found from what the
gate depends on, so the wording of a line does not matter.

Most local gates, or their negations, can be true only if the cell differs: they *imply* the difference. For a cell that
differs, the search enforces those gates by removing neighbourhoods from the cell's set of possible ones, and for any
other cell the gates are false. So those gates need no update when a cell of the still life becomes known.

Nearly all local gates join a difference to one literal of the still life, and come again in every generation. The table
of such a *shape* is worked out once, and stamped on all its gates with arrays.
"""

from __future__ import annotations

from functools import reduce
from itertools import chain
from operator import and_, xor

import numpy as np

from lifedsl.engines.propagation.data import Integers, literals_of
from lifedsl.engines.reactions.kernels.bitsets import WORDS, Bitsets, aligned
from lifedsl.engines.reactions.kernels.data import AROUND, SUPPORT, Grid
from lifedsl.life.rule import NEIGHBOURHOODS
from lifedsl.sat.network import Kind, Network

# A table has a bit for each neighbourhood while the cell stays, and then one for each while the cell differs.
_ALL = (1 << 2 * NEIGHBOURHOODS) - 1
*_WITH_BIT, _DIFFERS = (sum(1 << n for n in range(2 * NEIGHBOURHOODS) if n >> bit & 1) for bit in range(AROUND + 1))
_SEVERAL = -1  # in place of a difference, for a gate that depends on more than one
Row = tuple[int, int, int, int]  # a literal, its difference, the offset of its table, and whether it is implying


def _signed(table: int, literal: int) -> int:
    """Return the truth table of a literal, given the table of the literal's variable."""
    return table ^ _ALL if literal < 0 else table


class LocalGates:
    """The gates in `cone` that depend only on whether one cell differs and on the still life around that cell.

    Each such gate is kept as a truth table. The variables below `choice_count` are the unknowns that the search
    decides, and the differences follow.
    """

    def __init__(self, network: Network, cone: list[int], grid: Grid, choice_count: int) -> None:
        self._network, self._grid, self._choice_count = network, grid, choice_count
        self._places: dict[int, int] = {}  # each table's offset in `supports`
        self._of_still_life: dict[int, dict[int, int | None]] = {}  # the tables, by cell and then by variable
        self._differences: dict[int, int] = {}  # by gate: the difference that the gate depends on, if there is any
        self._tables: dict[int, int | None] = {}  # by gate that depends on one difference
        stamped = self._stamp_shapes(cone)
        others = [row for index in cone if index not in self._tables and (row := self._read(index))]
        rows = np.vstack([stamped, np.array(others, np.int64).reshape(-1, 4)])
        rows = rows[np.argsort(abs(rows[:, 0]), kind="stable")]
        self.found = rows[:, :3]  # for each gate: its literal, the difference, and the offset of its table
        self.implying = rows[rows[:, 3] == 1, :2]  # the literal and the difference of each implying gate

    def supports(self) -> Bitsets:
        """Return the gates' truth tables as bitsets for the kernels, at the offsets that `found` gives.

        At each offset there are four sets of neighbourhoods: those that make the gate's literal true if the cell stays,
        those that do if the cell differs, and then the same two for making the literal false.
        """
        size = 8 * WORDS * SUPPORT
        data = b"".join(each.to_bytes(size, "little") for table in self._places for each in (table, table ^ _ALL))
        return aligned(np.frombuffer(data, np.uint64))

    def _stamp_shapes(self, cone: list[int]) -> Integers:
        """Return a row, as `_row` gives it, for each gate that joins a difference to the still life around its cell."""
        gates, first, size = self._network.gates, self._choice_count, len(self._grid.phases)
        pairs = [index for index in cone if len(gates[index].operands) == 2 and gates[index].kind is Kind.AND]
        low, high = (
            np.fromiter(chain.from_iterable([gates[each].operands for each in pairs]), np.int64).reshape(-1, 2).T
        )
        signed, still = np.where(abs(low) < first, (high, low), (low, high))
        fitting = np.flatnonzero((first <= abs(signed)) & (abs(signed) <= self._network.input_count))
        indexes, signed, still = np.array(pairs, np.int64)[fitting], signed[fitting], still[fitting]
        cells = (abs(signed) - first) % size
        _, samples, shapes = np.unique((still * size + cells) * 2 + (signed < 0), True, True)
        tables = [
            None
            if (table := self._still_life_table(cell, abs(other))) is None
            else _signed(table, other) & _signed(_DIFFERS, literal)
            for cell, literal, other in np.column_stack([cells, signed, still])[samples].tolist()
        ]
        of_shapes = [(0, 0, 0, 0) if table is None else self._row(1, 0, table) for table in tables]
        rows = np.array(of_shapes, np.int64).reshape(-1, 4)[shapes]
        rows[:, 0] *= indexes
        rows[:, 1] = abs(signed)
        is_local = rows[:, 0] != 0
        local = indexes[is_local].tolist()
        self._differences.update(zip(local, rows[is_local, 1].tolist(), strict=True))
        self._tables.update(zip(local, map(tables.__getitem__, shapes[is_local].tolist()), strict=True))
        return rows.compress(is_local, 0)

    def _read(self, index: int) -> Row | None:
        """Note which difference the gate `index` depends on, and return the gate's row if the gate is local."""
        operands, difference = self._network.gates[index].operands, 0
        for operand in operands:
            if own := self._difference_of(abs(operand)):
                if own == _SEVERAL or difference not in (0, own):
                    self._differences[index] = _SEVERAL
                    return None
                difference = own
        if not difference:
            return None
        cell = (difference - self._choice_count) % len(self._grid.phases)
        self._differences[index], self._tables[difference] = difference, _DIFFERS
        parts = [
            self._tables[each] if self._difference_of(each) else self._still_life_table(cell, each)
            for each in map(abs, operands)
        ]
        table = self._tables[index] = self._gate_table(index, parts)
        return None if table is None else self._row(index, difference, table)

    def _difference_of(self, variable: int) -> int:
        """Return the one difference that an input or an earlier gate depends on; or 0 for none; or `_SEVERAL`."""
        is_difference = self._choice_count <= variable <= self._network.input_count
        return variable if is_difference else self._differences.get(variable, 0)

    def _row(self, index: int, difference: int, table: int) -> Row:
        """Return the row of a local gate, given the gate's table.

        The row's literal is the one that is false for a cell that stays and has only dead cells around.
        """
        literal, table = (-index, table ^ _ALL) if table & 1 else (index, table)
        place = self._places.setdefault(table, 2 * SUPPORT * len(self._places))
        return literal, difference, place, table & _DIFFERS == table

    def _still_life_table(self, cell: int, gate: int) -> int | None:
        """Return the truth table, over the cell's neighbourhoods, of a gate or an input that mentions no difference.

        Return None if the gate depends on anything beyond that neighbourhood, or on a counting gate.
        """
        if (tables := self._of_still_life.get(cell)) is None:
            literals = literals_of(self._grid.around[cell * AROUND : (cell + 1) * AROUND].astype(int))
            tables = self._of_still_life[cell] = {
                abs(literal): _signed(table, literal) for literal, table in zip(literals, _WITH_BIT, strict=True)
            }
        pending = [gate]
        while pending and gate not in tables:
            operands = [abs(operand) for operand in self._network.gates[pending[-1]].operands]
            if missing := next((each for each in operands if each not in tables), None):
                pending.append(missing)
            elif not operands or (table := self._gate_table(pending[-1], [tables[each] for each in operands])) is None:
                tables.update(dict.fromkeys(pending))
            else:
                tables[pending.pop()] = table
        return tables[gate]

    def _gate_table(self, index: int, parts: list[int | None]) -> int | None:
        """Return the truth table of the gate `index`, from the tables of its operands' variables in `parts`.

        Return None if an operand has no table, or if the gate is a counting gate.
        """
        kind, operands, *_ = self._network.gates[index]
        signed = [_signed(part, each) for part, each in zip(parts, operands, strict=True) if part is not None]
        if len(signed) < len(operands) or kind is Kind.AT_LEAST:
            return None
        return reduce(and_ if kind is Kind.AND else xor, signed)
