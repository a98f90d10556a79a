"""What the reaction kernels work on."""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.engines.propagation.data import OWN_STATUS, SOLVED, Codes, Constraints, Integers, State, Values
from lifedsl.engines.reactions.kernels.bitsets import Bitsets

AROUND = 9  # cells in a neighbourhood. A cell's *phase* is the bit that stands for the cell in every neighbourhood
SIDES = 4

# The rest of `State.status`. The differences of generation TIME are known, and those of the next are being settled.
DEPTH, TIME, HAS_FAILED, LIMIT, WAS_CUT = range(OWN_STATUS, _MORE := OWN_STATUS + 5)
# How much of the trail the sets have seen, the lengths of `Stack.pending`, `Stack.saved` and `Stack.dropped`, how many
# cells have ever joined and left the queue, and a number that changes with each decision.
APPLIED, PENDING, SAVED, DROPPED, JOINED, LEFT, EPOCH = range(_MORE, STATUS := _MORE + 7)
NEEDS_ROOM = SOLVED + 1  # an outcome of `resume`: `Stack.saved` has to be enlarged

# `Stack.marks` has MARK numbers for each decision: the TIME, SAVED and DROPPED before the decision.
TIME_BEFORE, SAVED_BEFORE, DROPPED_BEFORE = range(MARK := 3)
# `Watches.groups` has a gate, how many of the gate's operands speak only of earlier generations, and a range of cells.
GUARD, EARLIER_OPERANDS, FIRST_CELL, END_CELL = range(GROUP := 4)

# `Grid.fixed` starts with the empty set, and then for each bit the neighbourhoods with the bit alive, and dead.
NOTHING, WITH_BIT = 0, 1
# A *support* is two sets: the neighbourhoods of the still life with which a cell can stay, and can differ.
CAN_STAY, CAN_DIFFER = range(SUPPORT := 2)
WAYS_TO_DIFFER = 3**AROUND  # each cell around differs, does not differ, or may differ


class Grid(NamedTuple):
    """The cells on which the still life has to be stable, and the links between those cells, as arrays."""

    phases: Values
    around: Codes  # by cell and bit: the code of the still life there
    beside: Codes  # by cell and side: the cell there, or -1
    lines: Values  # by phase and side: the line that the cell on that side does not see
    first_reader: Codes  # by cell, into `readers`
    readers: Codes  # each cell whose neighbourhood holds the given cell, times 16, plus the given cell's bit there
    first_cut: Codes  # by code of the still life, into `cuts`
    cuts: Codes  # pairs: a cell, and the fixed set that the cell's set is cut down to when the code comes true
    fixed: Bitsets
    exact_supports: Bitsets  # by phase, and by which of the cells around differ


class Watches(NamedTuple):
    """The cells whose next difference has to be set even if no cell around them differs. See `watching.py`."""

    first_group: Codes  # by generation
    groups: Integers  # GROUP numbers for the cells of one generation that have the same guard
    cells: Integers


class Instance(NamedTuple):
    """One reaction problem as the kernels read it, which all the threads share and none changes."""

    constraints: Constraints
    grid: Grid
    disturbance: Integers  # the cells in which the start may differ
    start_differs: Integers  # for each cell of `disturbance`, the code that says that the cell differs
    watches: Watches
    first_local: Codes  # by variable, into `locals`
    locals: Codes  # pairs: a gate's code, and where `local_supports` has the gate's supports for true and false
    local_supports: Bitsets
    choice_count: int  # the variables below this are the still life's and other unknowns; the differences follow
    last: int  # the last generation


class Supports(NamedTuple):
    """A cache of supports, each worked out at first need.

    A support is two sets: the neighbourhoods of the still life with which a cell can stay, and can differ.
    """

    ternary: Codes  # by nine bits: the number with those digits in base 3
    places: Codes  # by phase and way to differ: where in `sets`, or 0. The last item is the latest place
    sets: Bitsets


class Stack(NamedTuple):
    """All the changing state of one thread's search, with what is needed to backtrack."""

    state: State
    supports: Supports
    allowed: Bitsets  # by cell: the neighbourhoods that the still life may still have there
    spare: Bitsets  # for intermediate results
    saved: Bitsets  # the sets of `allowed` that have been cut, as they were before
    saved_cells: Codes  # the cell of each set in `saved`
    saved_in: Integers  # by cell: the EPOCH in which the cell's set was last saved
    queue: Codes  # a ring, a power of 2 long: cells whose cut their neighbours have not yet heard of
    is_queued: Values
    pending: Codes  # the codes that are to come true
    seen: Codes  # by cell, in `gather`: a bit for each cell around that differs, and then for each that may differ
    candidates: Codes  # by generation, a grid's worth of pairs: a cell, and the place of its support
    candidate_counts: Integers
    is_dropped: Values  # by variable: whether the difference is absent with every neighbourhood that is left
    dropped: Codes  # those variables, in the order in which they were dropped
    sifted: Codes  # the candidates of one generation that have to be weighed
    decisions: Codes
    marks: Integers
