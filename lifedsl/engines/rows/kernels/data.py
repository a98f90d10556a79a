"""What the kernels work on."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

ROW_BITS = 11
ROW = (1 << ROW_BITS) - 1  # a node holds a row, and above it the marks of what its path has shown so far
HAS_LIFE = 1 << ROW_BITS  # each higher mark says that one shorter period is ruled out
INVALID = 2  # in a cell's table

# `Setup.links` has a line of LINK numbers for each position in a stretch. It says where the related rows stand:
# twice how far back, plus 1 if mirrored. The rows of the look-ahead are named by how many generations back they are.
RESULT, ABOVE_1, MIDDLE_1, ABOVE_2, MIDDLE_2, BELOW_2, ABOVE_3, MIDDLE_3, BELOW_3, FIRST_TWIN = range(10)
LINK = 16
NOT_YET = -1  # a row of the look-ahead that comes later in the sequence

MEMO_BITS = 16
# What `expand` and `probe` leave in `Scratch.report`.
CHILDREN, SHIPS, WORK, DEEPEST, PAUSED_AT = range(5)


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
    mask_count: int
    last_must: int  # the index of the last row that must have a live cell
    all_marks: int
    floats: int  # 1 if the first row has to be alive
    is_ambidextrous: int


class Scratch(NamedTuple):
    """One thread's own."""

    rows: Integers
    marks: Integers
    path: Integers
    sets: Integers
    seconds: Integers
    memo: Integers
    report: Integers
