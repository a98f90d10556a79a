"""Writing the kernels' memory."""

import hashlib
from array import array
from collections.abc import Collection, Iterable
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.simulation.bitboards.kernels import layout
from lifedsl.jit.records import Record, offset_of, size_of
from lifedsl.life.board import Board
from lifedsl.life.geometry import Cell, Cells, bounding_box, shifted

Memory = NDArray[np.int64]


class Heap:
    """The words that each thread's memory starts as, while Python writes them.

    `margin` is added to each x, so that a small board lies in the middle of one word.
    """

    def __init__(self, board: Board) -> None:
        self.margin = max(0, 32 - board.width // 2)
        self.words = array("q", [0] * (layout.NOTHING + layout.ROWS))
        self._sets = {frozenset[Cell](): layout.NOTHING}
        self._reserved: list[tuple[int, int, int]] = []
        self._arenas: list[int] = []

    def add(self, words: Iterable[int] | Memory) -> int:
        """Append words, and return the address of the first."""
        address = len(self.words)
        if isinstance(words, np.ndarray):
            self.words.frombytes(words.astype(np.int64).tobytes())
        else:
            self.words.extend(words)
        return address

    def record(self, kind: type[Record], **fields: int) -> int:
        """Append a record with these fields, and zeros in the others, and return its address."""
        address = self.add([0] * size_of(kind))
        self.fill(kind, address, **fields)
        return address

    def fill(self, kind: type[Record], address: int, **fields: int) -> None:
        """Set fields of the record at an address. A reference is given as an address too."""
        for name, value in fields.items():
            self.words[address + offset_of(kind, name)] = value

    def set_registers(self, **fields: int) -> None:
        self.fill(layout.Machine, 0, **fields)

    def listed(self, words: Iterable[int]) -> int:
        """Append a list, which is its length and then its words, and return its address."""
        items = list(words)
        return self.add([len(items), *items])

    def on_board(self, cells: Collection[Cell]) -> int:
        """Return the address of a bitboard of these cells of the board, which is written if it is new."""
        return self.shape(shifted(cells, self.margin, 0))

    def shape(self, cells: Cells) -> int:
        """Return the address of a bitboard of these cells, with no margin added. Each set is written once."""
        if cells not in self._sets:
            box = bounding_box(cells)
            left, stride = box.x >> 6, box.height + layout.PADDING
            width = (box.columns[-1] >> 6) + 1 - left
            rows = [0] * (width * stride)
            for x, y in cells:
                rows[((x >> 6) - left) * stride + y - box.y] |= 1 << (x & 63)
            self._sets[cells] = self.record(
                layout.Bitboard,
                top=box.y,
                height=box.height,
                left=left,
                width=width,
                stride=stride,
                bits=signed(reduce(or_, rows)),
            )
            self.add([0] * (layout.ROWS - size_of(layout.Bitboard)))
            self.add(map(signed, rows))
        return self._sets[cells]

    def reserve(self, kind: type[Record], address: int, field: str, size: int, offset: int = 0) -> None:
        """Have a field of a record point `offset` words into a new block of zeros, which take no memory until used."""
        self._reserved.append((address + offset_of(kind, field), size, offset))

    def give_arena(self, level: int) -> None:
        """Have the level at this address get an arena of its own in each memory."""
        self._arenas.append(level)

    def digest(self) -> str:
        """Return a digest of the words so far, by which a checkpoint knows its search."""
        return hashlib.sha256(self.words).hexdigest()[:16]

    def memory(self, arena_size: int) -> Memory:
        """Return a fresh memory for one thread: a copy of the words, and then the reserved blocks and the arenas."""
        reserved = [
            *self._reserved,
            (offset_of(layout.Machine, "zeros"), arena_size, 0),
            *((each + offset_of(layout.Level, "base"), arena_size, 0) for each in self._arenas),
        ]
        memory, end = np.zeros(len(self.words) + sum(size for _, size, _ in reserved), np.int64), len(self.words)
        memory[:end] = self.words
        for pointer, size, offset in reserved:
            memory[pointer], end = end + offset, end + size
        for level in (layout.Level(memory, address) for address in self._arenas):
            level.free, level.end = level.base, level.base + arena_size
        return memory


def signed(word: int) -> int:
    """Return the signed 64-bit integer that has the bits of an unsigned one."""
    return word - (word >> 63 << 64)
