"""The simulator for many boards at once, by bit slicing.

Each cell has one integer, whose bit i is the cell's state on board i. One operation on such integers then does the work
of thousands of boards. The rule is looked up by halving its table on one neighbour after another, so nothing here
resembles the gates of the compiler or the kernels of the engines.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lifedsl.life.board import Board, Edge
from lifedsl.life.geometry import NEIGHBOURHOOD, Cell, Cells
from lifedsl.life.rule import Rule
from lifedsl.life.world import World

Sliced = dict[Cell, int]  # for each cell that is in the set on some board: a bit for each board


def bits_of(numbers: Sequence[int], length: int) -> NDArray[np.uint8]:
    """Return a matrix with a row for each number, which holds the number's lowest `length` bits, the lowest first."""
    size = -(-length // 8)
    data = np.frombuffer(b"".join([number.to_bytes(size, "little") for number in numbers]), np.uint8)
    return np.unpackbits(data.reshape(len(numbers), size), axis=1, count=length, bitorder="little")


def numbers_of(bits: NDArray[np.uint8 | np.bool_]) -> list[int]:
    """Return the number that each row of a matrix of bits spells, with the lowest bit first."""
    data, size = np.packbits(bits, axis=1, bitorder="little").tobytes(), -(-bits.shape[1] // 8)
    return [int.from_bytes(data[start : start + size], "little") for start in range(0, len(data), size)]


def sliced(boards: Sequence[int], cells: Sequence[Cell]) -> Sliced:
    """Return packed boards as one sliced set. `cells` has the cell that each bit of a board stands for."""
    return {cell: bits for cell, bits in zip(cells, numbers_of(bits_of(boards, len(cells)).T), strict=True) if bits}


class Unsliced:
    """The plain set that a sliced set holds on each of `count` boards, by the board's index."""

    def __init__(self, cells: Sliced, count: int) -> None:
        listed = np.fromiter(cells, object, len(cells))
        boards, places = np.nonzero(bits_of(list(cells.values()), count).T)
        self._cells, self._starts = listed[places].tolist(), np.searchsorted(boards, range(count + 1)).tolist()

    def __getitem__(self, index: int) -> Cells:
        return frozenset(self._cells[self._starts[index] : self._starts[index + 1]])


def replay_sliced(world: World, start: Sliced, everyone: int) -> tuple[list[Sliced], int]:
    """Return each generation of many starts, and a bit for each start that leaves a board which it has to fit.

    `everyone` has a bit for each start. The rule has to have two states, range 1 and no B0, on the vacuum.
    """
    history, escaped = [start], 0
    for _ in range(world.last):
        if history[1:] and history[-1] is history[-2]:
            history.append(history[-1])
            continue
        live = step_sliced(world.rule, world.board, history[-1], everyone)
        if world.board.edge is not Edge.GROWING:
            for cell in [cell for cell in live if not world.board.rect.holds(cell)]:
                escaped |= live.pop(cell)
        history.append(history[-1] if live == history[-1] else live)
    return history, escaped


def step_sliced(rule: Rule, board: Board, live: Sliced, everyone: int) -> Sliced:
    """Return the live cells one generation on: on a board with joined sides or walls, and otherwise on the plane."""
    if board.joins_y or board.edge is Edge.WALLED:
        live, cells = {cell: bits for cell, bits in live.items() if board.rect.holds(cell)}, set(board.rect.cells())
    else:
        cells = {board.wrap(x - dx, y - dy) for x, y in live for dx, dy in NEIGHBOURHOOD}
    following = {}
    for x, y in cells:
        around = [(x + dx, y + dy) for dx, dy in NEIGHBOURHOOD]
        states = [live.get(board.wrap(*cell) if board.joins_x else cell) for cell in around]
        if bits := next_state(rule.table, states, everyone):
            following[x, y] = bits
    return following


def next_state(table: int, states: Sequence[Any], everyone: int) -> Any:
    """Return a cell's next state on many boards, with one bit for each board.

    `states` has the nine cells of the `NEIGHBOURHOOD`, each as an integer, an array of integers, or None if the cell is
    dead on every board. `everyone` has every board's bit set.
    """
    (choices, last), values = _decision_diagram(table), [0, everyone]
    for bit, if_dead, if_alive in choices:
        value = values[if_dead]
        values.append(value if states[bit] is None else value ^ (value ^ values[if_alive]) & states[bit])
    return values[last]


@cache
def _decision_diagram(table: int) -> tuple[list[tuple[int, int, int]], int]:
    """Return a rule's table as a list of choices, and the number of the value that is the next state.

    The values 0 and 1 are dead and alive. Each choice makes one more value. It names a cell of the neighbourhood, and
    the earlier values to take if that cell is dead and if it is alive.
    """
    numbers: dict[tuple[int, int, int], int] = {}
    level = [table >> number & 1 for number in range(1 << len(NEIGHBOURHOOD))]
    for bit in range(len(NEIGHBOURHOOD)):
        pairs = zip(level[::2], level[1::2], strict=True)
        level = [low if low == high else numbers.setdefault((bit, low, high), len(numbers) + 2) for low, high in pairs]
    return list(numbers), level[0]
