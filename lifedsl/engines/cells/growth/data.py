"""What the kernels work on. A cell is an index into one grid, which has a layer for each generation of the period.

A step, which `tables.py` explains, has the index of its centre. A *find* is a pattern that the search reports.

The grid reaches a board's size from its middle in each direction, so that any pattern which fits the board can have its
first cell there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int32]

# The entries of `Growth.status`.
DEPTH, LIVE, FAILING = range(3)  # how many decisions, live cells and failing steps there are
GIVEN = 3  # how many of the first decisions are never undone
ROOM = 4  # how many more live cells the generation with the bounded population may have
IS_FRESH = 5  # whether the last decision made a cell alive, and the new pattern has not been looked at
HAS_FAILED = 6  # whether this thread's whole branch has been searched
FOUND = 7  # how many entries of `Growth.finds` are in use
WORK = 8  # how many turns the search's loop has made
STAMP = 9  # the latest mark that was put in `Growth.stamps`
STATUS = 10  # the number of entries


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
    most_room: int  # the upper bound on the population less the lower. A pattern with more ROOM has too few cells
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
    scratch: Numbers  # two arrays by step, which are all 0 between uses, and then an array by live cell
    finds: Numbers  # for each find, its number of cells and then the cells
    status: NDArray[np.int64]
