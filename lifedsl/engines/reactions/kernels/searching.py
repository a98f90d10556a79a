"""The search for a reaction: generation by generation, it branches on whether a cell differs from the still life.

A *limit* on the differences next to the still life's live cells brings quiet reactions first. A search that the limit
has cut short says so, and is run again with a higher one.
"""

from __future__ import annotations

from lifedsl.engines.propagation.data import EXHAUSTED, PAUSED, SOLVED, WORK
from lifedsl.engines.propagation.decisions import backtrack_level, decide, flip_decision
from lifedsl.engines.reactions.kernels.data import (
    AROUND,
    DEPTH,
    DROPPED,
    DROPPED_BEFORE,
    EPOCH,
    HAS_FAILED,
    JOINED,
    MARK,
    NEEDS_ROOM,
    SAVED,
    SAVED_BEFORE,
    TIME,
    TIME_BEFORE,
    Instance,
    Stack,
)
from lifedsl.engines.reactions.kernels.generations import examine, gather, has_stray_difference, take_back
from lifedsl.engines.reactions.kernels.still_life import allows, imply, propagate, restore
from lifedsl.jit.primitives import inlined, kernel, pointer

_LOOK_AHEAD = 4  # generations beyond the next. More leave fewer branches, but cost as much as they save


@kernel
def resume(instance: Instance, stack: Stack, budget: int) -> int:
    """Search on for about `budget` operations, and return PAUSED, EXHAUSTED, SOLVED or NEEDS_ROOM.

    The search stays at a solution until the caller sets HAS_FAILED. NEEDS_ROOM asks the caller to enlarge the arrays of
    saved sets. TIME has to start at -1.
    """
    status, decisions, marks = pointer(stack.state.status), pointer(stack.decisions), pointer(stack.marks)
    last_work = status[WORK] + budget
    while status[WORK] < last_work:
        status[WORK] += 1
        if status[SAVED] + len(stack.seen) >= len(stack.saved_cells):  # a decision saves each cell once at most
            return NEEDS_ROOM
        if status[HAS_FAILED]:
            status[DEPTH] = backtrack_level(decisions, status[DEPTH])
            if status[DEPTH] == 0:
                return EXHAUSTED
            status[TIME] = marks[(status[DEPTH] - 1) * MARK + TIME_BEFORE]
            code = flip_decision(instance.constraints, stack.state, decisions, status[DEPTH] - 1)
            restore(stack, marks[(status[DEPTH] - 1) * MARK + SAVED_BEFORE])
            take_back(stack, marks[(status[DEPTH] - 1) * MARK + DROPPED_BEFORE])
            imply(stack, code)
        code = _settle(instance, stack)
        status[HAS_FAILED] = code < 0
        if code == 0 and status[TIME] < 0:
            code = _branch_on_start(instance, stack)
        if code == 0 and status[TIME] < instance.last:
            status[TIME] += 1
            if status[TIME] < instance.last:
                gather(instance, stack, status[TIME], True)
            else:
                status[HAS_FAILED] = has_stray_difference(instance, stack)
        elif code == 0:
            code = _branch_on_still_life(instance, stack)
            if code == 0:
                return SOLVED
        if code > 0:
            marks[status[DEPTH] * MARK + TIME_BEFORE] = status[TIME]
            marks[status[DEPTH] * MARK + SAVED_BEFORE] = status[SAVED]
            marks[status[DEPTH] * MARK + DROPPED_BEFORE] = status[DROPPED]
            decide(stack.state, decisions, status[DEPTH], code)
            status[DEPTH] += 1
            status[EPOCH] += 1
            imply(stack, code)
    return PAUSED


@inlined
def _settle(instance: Instance, stack: Stack) -> int:
    """Propagate, and examine the next generation and a few beyond, until a branch is needed.

    Return a code to branch on; or 0 if the next generation is settled, or there is none to settle; or -1 after a
    conflict.
    """
    status, values = pointer(stack.state.status), pointer(stack.state.values)
    now, chosen = status[TIME], 0
    time, cuts = now - 1, status[JOINED]
    while propagate(instance, stack):
        if now < 0 or now == instance.last or (time == now and chosen == 0):
            return 0
        if time < now or values[chosen >> 1] or status[JOINED] != cuts:
            time, cuts = now, status[JOINED]
        elif time + 1 == instance.last or time == now + _LOOK_AHEAD:
            return chosen
        else:
            time += 1
            gather(instance, stack, time, False)
        code = examine(instance, stack, time)
        if code < 0:
            break
        chosen = code if time == now else chosen
    return -1


@inlined
def _branch_on_start(instance: Instance, stack: Stack) -> int:
    """Return an open code on whether a cell of the start differs from the still life, or 0 if all are known."""
    for code in instance.start_differs:
        if pointer(stack.state.values)[code >> 1] == 0:
            return int(code)
    return 0


@inlined
def _branch_on_still_life(instance: Instance, stack: Stack) -> int:
    """Return a code to branch on to complete the still life and the other unknowns, or 0 if none is open.

    The best branch is beside a cell whose set needs more live cells than are known, and that has the fewest open cells
    around.
    """
    around, values = pointer(instance.grid.around), pointer(stack.state.values)
    variable, fewest = 0, AROUND + 1
    pointer(stack.state.status)[WORK] += len(stack.seen) >> 5
    for cell in range(len(stack.seen)):
        if not allows(stack, cell, 0):
            alive = count = other = 0
            for bit in range(AROUND):
                code = around[cell * AROUND + bit]
                alive |= (values[code >> 1] == 1 + (code & 1)) << bit
                count += values[code >> 1] == 0
                other = code >> 1 if values[code >> 1] == 0 else other
            if 0 < count < fewest and not allows(stack, cell, alive):
                fewest, variable = count, other
    for other in range(1, instance.choice_count):
        variable = other if variable == 0 and values[other] == 0 else variable
    return 2 * variable + 1 if variable else 0
