"""A set of cells in a rectangle as one integer, which is quick to compare, to send and to write out."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from lifedsl.life.geometry import Cell, Cells


class Packing:
    """The packing of a rectangle whose top left is (0, 0). The cell (x, y) is the bit `y * width + x`."""

    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.cells = [(x, y) for y in range(height) for x in range(width)]
        self._bits = {cell: 1 << index for index, cell in enumerate(self.cells)}
        self._row_starts, self._row_mask = range(0, width * height, width), (1 << width) - 1

    def packed(self, cells: Iterable[Cell]) -> int:
        """Return the integer for some different cells, which have to lie in the rectangle."""
        return sum(map(self._bits.__getitem__, cells))

    def unpacked(self, board: int) -> Cells:
        cells = []
        while board:
            cells.append(self.cells[index := board.bit_length() - 1])
            board ^= 1 << index
        return frozenset(cells)

    def rows(self, board: int) -> list[int]:
        """Return each row as a bit mask, whose lowest bit is the leftmost cell."""
        mask = self._row_mask
        return [board >> start & mask for start in self._row_starts]


packing_of = lru_cache(maxsize=8)(Packing)
