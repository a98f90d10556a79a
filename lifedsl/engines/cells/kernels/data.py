"""What the kernels work on.

A *code* is a literal as an index: twice its variable, plus 1 if negated. Variable 0 is always true. The variables of
cells and unknowns come next, in the order of the sweep, and then those of gates.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.int32]
Integers = NDArray[np.int64]
Values = NDArray[np.int8]  # by variable: 0 if it is open, 1 if true and 2 if false

ALIVE, DEAD = 0, 1  # the codes of the constants
STEP = 10  # codes in a step: the neighbourhood, and the centre's next state
CONFLICT = -1  # in the table. Otherwise the low STEP bits say which are forced, and the next which of those are dead
KEY_BITS = 60  # in each word of a key

# `Puzzle.gates` has GATE numbers for each. A gate is true if the weights of its true operands reach its bound.
OUTPUT, BOUND, HEAVIEST, FIRST_OPERAND, END_OPERAND = range(GATE := 5)

# `Puzzle.cuts` has CUT numbers for the cut before each line, and for the end. `cuts.py` explains tags and room.
LINE_START, FIRST_CODE, END_CODE, FIRST_SUM, END_SUM, OWN_TAG, SHARED_TAG, ROOM = range(CUT := 8)

# `Walk.decisions` has DECISION numbers for each.
CHOSEN, TRAIL_BEFORE, IS_UNTRIED = range(DECISION := 3)  # the last is about the opposite of the chosen code

# `Walk.status`. The gates have seen the first GATED codes of the trail. A failure at a cut is not remembered if the cut
# is no later than the line FLOOR, or than SPOILT, which only speaks of the cuts that are now passed.
TRAIL, GATED, DEPTH, LINE, HAS_FAILED, FLOOR, SPOILT, FURTHEST, STAMP, WORK, STORES, HITS = range(STATUS := 12)

PAUSED, EXHAUSTED, SOLVED = range(3)


class Puzzle(NamedTuple):
    """One case of a search. All the threads share it."""

    table: Codes
    steps: Codes
    first_change: Codes  # by code, into `changes`
    changes: Codes  # pairs: a step, and what is added to its state when the code comes true
    gates: Integers
    operands: Integers  # pairs: a code and its weight
    first_use: Codes  # by code, into `uses`
    uses: Integers  # triples: a gate, what is added to its least sum, and what is taken from its greatest
    cuts: Integers
    key_codes: Integers
    key_sums: Integers  # triples: a range of `operands`, and the bound at which their sum stops mattering
    cell_count: int  # of the variables before the gates
    is_one_object: bool


class Walk(NamedTuple):
    """Where one thread stands in a puzzle."""

    values: Values
    states: Codes  # by step: a digit in base 3 for each of its codes, 0 if open, 1 if true and 2 if false
    sums: Integers  # by gate: the least and the greatest that its sum can be
    trail: Codes  # the true codes, in the order in which they were set
    queue: Codes
    stamps: Integers  # by code: the last STAMP under which it was met
    decisions: Codes
    entries: Integers  # by line: the depth at which it was reached
    keys: Integers  # by line: the tag and the key at its cut
    furthest: Values  # as they were on reaching the line FURTHEST
    status: Integers


class DeadEnds(NamedTuple):
    """A hash table that the threads share. An entry is a lock, a room and a key, whose first word is its tag."""

    entries: Integers
    words: int  # in a key
    size: int
