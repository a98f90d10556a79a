"""Writing the kernels' memory."""

import hashlib
from array import array
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property, reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.life.board import Board
from lifedsl.life.geometry import Cell, Cells, bounding_box, shifted

Memory = NDArray[np.int64]


class Heap:
    """`margin` is added to each x, so that a small board lies in the middle of one word."""

    def __init__(self, board: Board) -> None:
        self.margin = max(0, 32 - board.width // 2)
        self.words = array("q", [0] * (at.NOTHING + at.ROWS))
        self._sets = {frozenset[Cell](): at.NOTHING}
        self._reserved: list[tuple[int, int, int]] = []
        self._arenas: list[int] = []

    def add(self, words: Iterable[int] | Memory) -> int:
        address = len(self.words)
        if isinstance(words, np.ndarray):
            self.words.frombytes(words.astype(np.int64).tobytes())
        else:
            self.words.extend(words)
        return address

    def record(self, size: int, fields: Mapping[int, int]) -> int:
        return self.add([fields.get(offset, 0) for offset in range(size)])

    def fill(self, address: int, fields: Mapping[int, int]) -> None:
        for offset, value in fields.items():
            self.words[address + offset] = value

    def listed(self, words: Iterable[int]) -> int:
        items = list(words)
        return self.add([len(items), *items])

    def on_board(self, cells: Collection[Cell]) -> int:
        return self.shape(shifted(cells, self.margin, 0))

    def shape(self, cells: Cells) -> int:
        if cells not in self._sets:
            box = bounding_box(cells)
            left, stride = box.x >> 6, box.height + at.PADDING
            width = (box.columns[-1] >> 6) + 1 - left
            rows = [0] * (width * stride)
            for x, y in cells:
                rows[((x >> 6) - left) * stride + y - box.y] |= 1 << (x & 63)
            header = {at.TOP: box.y, at.HEIGHT: box.height, at.LEFT: left, at.WIDTH: width, at.STRIDE: stride}
            self._sets[cells] = self.record(at.ROWS, header | {at.BITS: signed(reduce(or_, rows))})
            self.add(map(signed, rows))
        return self._sets[cells]

    def reserve(self, pointer: int, size: int, offset: int = 0) -> None:
        """Zeros, which take no memory until they are used. The word at `pointer` gets the address of one of them."""
        self._reserved.append((pointer, size, offset))

    def give_arena(self, level: int) -> None:
        self._arenas.append(level)

    @cached_property
    def digest(self) -> str:
        """Asked only once all is written."""
        return hashlib.sha256(self.words).hexdigest()[:16]

    def memory(self, arena_size: int) -> Memory:
        """A fresh copy, for one thread."""
        reserved = [
            *self._reserved,
            (at.ZEROS, arena_size, 0),
            *((each + at.BASE, arena_size, 0) for each in self._arenas),
        ]
        memory, end = np.zeros(len(self.words) + sum(size for _, size, _ in reserved), np.int64), len(self.words)
        memory[:end] = self.words
        for pointer, size, offset in reserved:
            memory[pointer], end = end + offset, end + size
        for level in self._arenas:
            memory[level + at.FREE], memory[level + at.END] = memory[level + at.BASE] + (0, arena_size)
        return memory


def signed(word: int) -> int:
    return word - (word >> 63 << 64)
