"""What the reaction kernels work on."""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.engines.propagation.data import OWN_STATUS, SOLVED, Codes, Constraints, Integers, State, Values
from lifedsl.engines.reactions.kernels.bitsets import Bitsets

AROUND = 9  # cells in a neighbourhood. A cell's *phase* is the bit that stands for it in every neighbourhood
SIDES = 4

# The rest of `State.status`. The differences of generation TIME are known, and those of the next are being settled.
DEPTH, TIME, HAS_FAILED, LIMIT, WAS_CUT = range(OWN_STATUS, _MORE := OWN_STATUS + 5)
# How much of the trail the sets have seen, the lengths of two lists, how many cells have ever joined and left the
# queue, and a number that changes with each decision.
APPLIED, PENDING, SAVED, JOINED, LEFT, EPOCH = range(_MORE, STATUS := _MORE + 6)
NEEDS_ROOM = SOLVED + 1

# `Stack.marks` has MARK numbers for each decision: the TIME and SAVED before it.
TIME_BEFORE, SAVED_BEFORE = range(MARK := 2)

# `Grid.fixed` starts with the empty set, and then for each bit the neighbourhoods in which it is alive, and dead.
NOTHING, WITH_BIT = 0, 1
# A *support* is two sets: the neighbourhoods of the still life with which a cell can stay, and can differ.
CAN_STAY, CAN_DIFFER = range(SUPPORT := 2)
WAYS_TO_DIFFER = 3**AROUND  # each cell around does, does not, or may


class Grid(NamedTuple):
    """The cells on which the still life has to be stable."""

    phases: Values
    around: Codes  # by cell and bit: the code of the still life there
    beside: Codes  # by cell and side: the cell there, or -1
    lines: Values  # by phase and side: the line that the cell on that side does not see
    first_reader: Codes  # by cell, into `readers`
    readers: Codes  # each cell that has it in its neighbourhood, times 16, plus the bit at which it does
    first_cut: Codes  # by code of the still life, into `cuts`
    cuts: Codes  # pairs: a cell, and the fixed set that it is cut down to when the code comes true
    fixed: Bitsets
    exact_supports: Bitsets  # by phase, and by which of the cells around differ


class Instance(NamedTuple):
    constraints: Constraints
    grid: Grid
    disturbance: Integers  # the cells in which the start may differ
    start_differs: Integers  # for each of those, the code that says so
    first_watched: Integers  # by generation, into `watched`
    watched: Integers  # the cells whose difference in the next generation has to be set even if they see none
    first_local: Codes  # by variable, into `locals`
    locals: Codes  # pairs: a gate's code, and where in `local_supports` it has one for true and one for false
    local_supports: Bitsets
    choice_count: int
    last: int


class Supports(NamedTuple):
    """They are worked out at first need."""

    ternary: Codes  # by nine bits: the number with those digits in base 3
    places: Codes  # by phase and way to differ: where in `sets`, or 0. The last item is the latest place
    sets: Bitsets


class Stack(NamedTuple):
    state: State
    supports: Supports
    allowed: Bitsets  # by cell: the neighbourhoods that the still life may still have there
    spare: Bitsets
    saved: Bitsets  # those of `allowed` that have been cut, as they were
    saved_cells: Codes
    saved_in: Integers  # by cell: the EPOCH in which it last was
    queue: Codes  # a ring, a power of 2 long: cells whose cut their neighbours have not yet heard of
    is_queued: Values
    pending: Codes  # that are to come true
    seen: Codes  # by cell, while candidates are gathered: the differences that it sees, and above those the open ones
    candidates: Codes  # by generation, a grid's worth of pairs: a cell, and the place of its support
    candidate_counts: Integers
    sifted: Codes  # those candidates of one generation that have to be weighed
    decisions: Codes
    marks: Integers
