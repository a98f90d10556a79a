"""What the kernels work on. A cell is an index into one grid, which has a layer for each generation of the period.

A step has the index of its centre. The grid reaches a board's size from its middle in each direction, so that any
pattern which fits the board can have its first cell there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int32]

# `Growth.status`: how many decisions, live cells and failing steps there are, and how many decisions were given;
# how many more cells the bounded generation may have; whether the last decision is still to be looked at, or has led
# nowhere; the words of finds; the operations; and the last stamp.
DEPTH, LIVE, FAILING, GIVEN, ROOM, IS_FRESH, HAS_FAILED, FOUND, WORK, STAMP = range(STATUS := 10)


class Grid(NamedTuple):
    """One search, which all the threads share."""

    table: Numbers  # by the state of a step, as `tables.py` explains
    obeys: NDArray[np.int8]  # by the live cells of a step
    xs: Numbers  # by cell
    ys: Numbers
    matrices: Numbers  # four numbers for each turn or mirror of which only one image is wanted
    stride: int  # the cells in a row of the grid
    layer: int  # the cells in a generation
    period: int
    first_bounded: int  # the first cell of the generation whose population is bounded
    most_room: int  # that a find may leave
    width: int  # of the board
    height: int
    is_exact: bool


class Growth(NamedTuple):
    """Where one thread stands."""

    states: Numbers  # by step
    decisions: Numbers  # twice the cell, plus 1 once it is dead. Each cell is tried alive first
    live: Numbers  # the live cells, in the order of their decisions
    boxes: Numbers  # for each number of live cells: their least and greatest x, and likewise y
    failing: Numbers  # the steps that fail, in no order
    places: Numbers  # by step: its index among the failing ones
    stamps: NDArray[np.int64]  # by cell
    scratch: Numbers  # twice a number for each step, all 0 between uses, and then a number for each live cell
    finds: Numbers  # for each find, its number of cells and then the cells
    status: NDArray[np.int64]
