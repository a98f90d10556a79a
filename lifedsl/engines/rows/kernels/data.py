"""What the kernels work on."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

ROW_BITS = 11
ROW = (1 << ROW_BITS) - 1  # a node holds a row, and above it the marks of what its path has shown so far
HAS_LIFE = 1 << ROW_BITS  # each higher mark says that one shorter period is ruled out
BLOCK = 4  # words of a set that are handled together
INVALID = 2  # in a cell's table

# `Setup.links` has a line of LINK numbers for each position in a stretch. It says where the related rows stand:
# twice how far back, plus 1 if mirrored. The rows of the look-ahead are named by how many generations back they are.
RESULT, ABOVE_1, MIDDLE_1, MIDDLE_2, BELOW_2, FIRST_TWIN = range(6)
LINK = FIRST_TWIN + 4
NOT_YET = -1  # a row of the look-ahead that comes later in the sequence

# What `descend` is after, under each node: all the paths that go far enough; whether there is one; or only ships.
ALL_PATHS, ANY_PATH, SHIPS_ONLY = range(3)
# What it leaves in `Scratch.report`.
PATHS, NEW_NODES, WORK, DEEPEST, PAUSED_AT, IS_SHIP = range(REPORT := 6)


class Setup(NamedTuple):
    """What all the threads share."""

    low: Integers  # by the bits 0 to 3 of two rows and 0 to 2 of the result: the low six bits that the third may have
    upper: Integers  # likewise for the bits 2 to 5, and 3 to 4 of the result
    seam: Integers  # likewise for 4 to 7, and 5 to 6: four sets, by the third row's bits 6 and 7
    high: Integers  # by the bits from 6, and from 7 of the result: the words in which the third row may be
    results: Integers  # by two rows: the set of all that the lower can turn into
    mirror_images: Integers
    links: Integers
    may: Integers
    must: Integers
    width: int
    words: int  # in a set of rows
    period: int
    window: int  # how many earlier rows are ever looked at
    first_chained: int  # the place in that window from which rows have their sources
    mask_count: int
    last_must: int  # the index of the last row that must have a live cell
    all_marks: int
    floats: int  # 1 if the first row has to be alive
    is_ambidextrous: int


class Scratch(NamedTuple):
    """One thread's own. Most have an item for each place: a row of the window, and then of the path under it."""

    rows: Integers
    ancestors: Integers  # the nodes of the window's rows
    marks: Integers
    cursors: Integers  # into `listed`: the next row to try
    ends: Integers
    listed: Integers
    sources: Integers  # a set for each place
    places: Integers  # by place and source: where in `unders` the set of rows that may stand under it is
    unders: Integers  # a stack of sets, which opens with that of all rows
    tops: Integers  # of that stack
    is_mirrored: Integers  # whether the sets hold mirror images
    report: Integers


class Descent(NamedTuple):
    """One call of `descend`."""

    first: int  # node
    end: int
    depth: int  # of those nodes, which is the index of the next row in the sequence
    reach: int  # how many rows a path has
    aim: int
    budget: int
    replayed: int  # the length of the trail, if the first node was begun
    trail: Integers  # the rows that lead to where it pauses
    found: Integers  # the rows of the last path that kept a node alive
    alive: NDArray[np.bool_]  # by node
    path_parents: NDArray[np.int32]
    paths: NDArray[np.uint16]  # `reach` values for each
