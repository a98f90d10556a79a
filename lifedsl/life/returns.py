"""How long each of many starts has to be run to see whether the start comes back to its own shape.

A pattern's *profile* is four counts: its non-empty rows, its non-empty columns, its rows of odd population and its
columns of odd population. A shift changes none of the counts. So a start can be back only at a time when it has its
first profile again, and the start need not be run past the last such time. Most starts never have their first profile
again, or only early on.

The starts are run together, in groups of 64, on a *grid*. The word `grid[group, row, column]` holds one cell of each
start of the group. If a grid grows too large, its outermost rows and columns are cut off. A start that loses a live
cell that way is not ruled out at any time.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lifedsl.life.geometry import NEIGHBOURHOOD
from lifedsl.life.packing import Packing
from lifedsl.life.rule import Rule
from lifedsl.life.sliced import bits_of, next_state

_WORDS_IN_A_GRID = 1 << 16  # a target, so that a step fits the processor's cache
_ROOM = 16  # spare rows and columns, besides those for escaping gliders
_EVERYONE = (1 << 64) - 1
_ROW, _COLUMN = 1, 2  # the axes of a grid

Grid = NDArray[np.uint64]


def latest_returns(rule: Rule, packing: Packing, starts: Sequence[int], longest: int) -> list[int]:
    """Return for each packed start how many generations to run the start, in order to see its first return.

    A start that is back in its own shape within `longest` generations is first back no later than this time. A time
    above 0 does not promise a return. The starts are run on the empty plane. The rule has to have two states, range 1
    and no B0.
    """
    bits = bits_of([*starts, *[0] * (-len(starts) % 64)], len(packing.cells))
    words = np.ascontiguousarray(np.packbits(bits.T, axis=1)).view(np.uint64)
    grid = words.T.reshape(-1, len(packing.cells) // packing.width, packing.width)
    growth = _ROOM + longest // 2  # two gliders that fly apart widen a pattern by half a cell in each generation
    height, width = grid.shape[_ROW] + growth, grid.shape[_COLUMN] + growth
    groups = max(1, _WORDS_IN_A_GRID // (height * width))
    latest: list[int] = []
    for first in range(0, len(grid), groups):
        latest += _latest_returns(rule, grid[first : first + groups], longest, height, width).ravel().tolist()
    return latest[: len(starts)]


def _latest_returns(rule: Rule, grid: Grid, longest: int, height: int, width: int) -> NDArray[np.int64]:
    """Return the `latest_returns` of one grid, by group and start. The grid is cut if it passes `height` or `width`."""
    first_profile, latest = _profile(grid), np.zeros((len(grid), 64), np.int64)
    last_two = deque([grid], maxlen=2)
    for time in range(1, longest + 1):
        grid = _cropped(_stepped(rule, grid))
        if grid.shape[_ROW] > height or grid.shape[_COLUMN] > width:
            rim = np.hstack([grid[:, 0], grid[:, -1], grid[:, :, 0], grid[:, :, -1]])
            latest[_bits(rim).any(axis=1)] = longest
            grid = grid[:, 1:-1, 1:-1]
        # A start that has been cut keeps the time `longest`.
        latest[(_profile(grid) == first_profile).all(axis=0) & (latest < time)] = time
        if np.array_equal(grid, last_two[0]):  # every start repeats a shape that it has had, so no new shape can come
            break
        last_two.append(grid)
    return latest


def _stepped(rule: Rule, grid: Grid) -> Grid:
    """Return the grid one generation on, with one more row or column on each side."""
    groups, height, width = grid.shape
    padded = np.zeros((groups, height + 4, width + 4), np.uint64)
    padded[:, 2:-2, 2:-2] = grid
    around = [padded[:, 1 + dy : height + 3 + dy, 1 + dx : width + 3 + dx] for dx, dy in NEIGHBOURHOOD]
    return np.broadcast_to(np.asarray(next_state(rule.table, around, _EVERYONE), np.uint64), around[0].shape)


def _cropped(grid: Grid) -> Grid:
    """Return the part of the grid that just holds the live cells of all its starts."""
    rows, columns = (np.flatnonzero(grid.any(axis=(0, across))) for across in (_COLUMN, _ROW))
    return grid[:, rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if len(rows) else grid[:, :0, :0]


def _profile(grid: Grid) -> NDArray[np.int64]:
    """Return the profiles of the grid's starts, by the kind of count, the group and the start."""
    lines = (join.reduce(grid, across) for join in (np.bitwise_or, np.bitwise_xor) for across in (_COLUMN, _ROW))
    return np.array([_bits(each).sum(axis=1, dtype=np.int64) for each in lines])


def _bits(words: NDArray[np.uint64]) -> NDArray[np.uint8]:
    """Return the bits of the words along a further axis, in the order of the starts."""
    return np.unpackbits(np.ascontiguousarray(words)[..., np.newaxis].view(np.uint8), axis=-1)
