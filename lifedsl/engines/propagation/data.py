"""What propagation works on.

A *code* is a literal as an index: twice its variable, plus 1 if negated. Variable 0 is always true, and the variables
of the gates come last. A variable is *open* while it has no value. A *step* ties a cell's neighbourhood to the cell's
next state by the rule. `table.py` explains *blocks*.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifedsl.sat.cnf import FALSE, TRUE

Codes = NDArray[np.int32]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Values = NDArray[np.int8]  # by variable: 0 if open, 1 if true and 2 if false

ALIVE, DEAD = 0, 1  # the codes of the constants
STEP = 10  # codes in a step: the neighbourhood, and the centre's next state
# Under a rule of longer range a step is wider. The centre and its next state are its last two of the first STEP codes,
# and the neighbours follow.

# The entry of `Constraints.table` for a step that cannot obey the rule. In any other entry the low STEP bits say which
# of the step's codes are forced, and the next STEP bits say which of the forced codes are dead.
CONFLICT = -1
# This bit of an entry says that all the open neighbours of a wide step are forced. The next bit says "forced dead".
ALL_OPEN = 2 * STEP

# `Constraints.gates` has GATE numbers a gate. A gate is true if the weights of its true operands reach its bound.
OUTPUT, BOUND, HEAVIEST, FIRST_OPERAND, END_OPERAND = range(GATE := 5)

# How `State.status` starts: the length of the trail, how much of the trail the gates have seen, and the operations.
TRAIL, GATED, WORK = range(OWN_STATUS := 3)

# A backtracker keeps DECISION numbers for each decision. IS_UNTRIED is about the opposite of the chosen code.
CHOSEN, TRAIL_BEFORE, IS_UNTRIED = range(DECISION := 3)

PAUSED, EXHAUSTED, SOLVED = range(3)


class Constraints(NamedTuple):
    """The steps and gates of one search, as flat arrays that propagation only reads."""

    table: Codes  # by the state of a step: what the step forces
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
    """One backtracker's partial assignment, with the counters that propagation keeps up to date."""

    values: Values
    states: Codes  # by step: a digit in base 3 for each of its codes, 0 if open, 1 if true and 2 if false; or counts
    sums: Integers  # by gate: the least and the greatest that its sum can be
    trail: Codes  # the true codes, in the order in which they were set
    queue: Codes
    status: Integers


def codes_of(literals: Iterable[int]) -> Integers:
    """Return the code of each literal: twice the variable, plus 1 if negated. The constants become 0 and 1."""
    signed = np.fromiter(literals, np.int64)
    return np.where(abs(signed) == TRUE, 0, 2 * abs(signed)) + (signed < 0)


def literals_of(codes: Integers) -> list[int]:
    """Return the signed literal of each code, which undoes `codes_of`."""
    return list(np.where(codes > DEAD, (codes >> 1) * (1 - 2 * (codes & 1)), np.where(codes, FALSE, TRUE)).tolist())
