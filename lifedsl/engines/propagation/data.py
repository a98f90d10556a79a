"""What propagation works on.

A *code* is a literal as an index: twice its variable, plus 1 if negated. Variable 0 is always true, and those of the
gates come last.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifedsl.sat.cnf import FALSE, TRUE

Codes = NDArray[np.int32]
Integers = NDArray[np.int64]
Values = NDArray[np.int8]  # by variable: 0 if it is open, 1 if true and 2 if false

ALIVE, DEAD = 0, 1  # the codes of the constants
STEP = 10  # codes in a step: the neighbourhood, and the centre's next state
# Under a rule of longer range a step is wider. The centre and its next state are its last two of the first STEP codes,
# and the neighbours follow.
CONFLICT = -1  # in the table. Otherwise the low STEP bits say which are forced, and the next which of those are dead
ALL_OPEN = (
    2 * STEP
)  # this bit says that all the open neighbours of a wide step are forced, and the next that they are dead

# `Constraints.gates` has GATE numbers for each. A gate is true if the weights of its true operands reach its bound.
OUTPUT, BOUND, HEAVIEST, FIRST_OPERAND, END_OPERAND = range(GATE := 5)

# How `State.status` starts: the length of the trail, how much of it the gates have seen, and the operations so far.
TRAIL, GATED, WORK = range(OWN_STATUS := 3)

# A backtracker keeps DECISION numbers for each. The last is about the opposite of the chosen code.
CHOSEN, TRAIL_BEFORE, IS_UNTRIED = range(DECISION := 3)

PAUSED, EXHAUSTED, SOLVED = range(3)


class Constraints(NamedTuple):
    table: Codes
    steps: Codes
    width: int  # of a step
    first_block: int  # the steps from here on are blocks, whose states start at their own part of the table
    first_change: Codes  # by code, into `changes`
    changes: Codes  # pairs: a step, and what is added to its state when the code comes true
    gates: Integers
    operands: Integers  # pairs: a code and its weight
    first_use: Codes  # by code, into `uses`
    uses: Integers  # triples: a gate, what is added to its least sum, and what is taken from its greatest


class State(NamedTuple):
    values: Values
    states: Codes  # by step: a digit in base 3 for each of its codes, 0 if open, 1 if true and 2 if false; or counts
    sums: Integers  # by gate: the least and the greatest that its sum can be
    trail: Codes  # the true codes, in the order in which they were set
    queue: Codes
    status: Integers


def codes_of(literals: Iterable[int]) -> Integers:
    signed = np.fromiter(literals, np.int64)
    return np.where(abs(signed) == TRUE, 0, 2 * abs(signed)) + (signed < 0)


def literals_of(codes: Integers) -> list[int]:
    return list(np.where(codes > DEAD, (codes >> 1) * (1 - 2 * (codes & 1)), np.where(codes, FALSE, TRUE)).tolist())
