"""What is known of the still life: for each cell, the set of neighbourhoods that it may have there.

"This cell has two live neighbours" is one such set, so all the still lifes that act alike are searched as one. A set
only loses neighbourhoods that no solution has: those that go against a known cell, and those whose six shared cells
fit no neighbourhood of the cell beside it. When all nine cells are known, a set that is not empty holds just the
neighbourhood that those cells make.
"""

from __future__ import annotations

from lifedsl.engines.propagation.data import TRAIL, WORK
from lifedsl.engines.propagation.kernels import assume
from lifedsl.engines.reactions.kernels.bitsets import WORDS, bitset, free_lines, has_any, put
from lifedsl.engines.reactions.kernels.data import (
    APPLIED,
    AROUND,
    EPOCH,
    JOINED,
    LEFT,
    PENDING,
    SAVED,
    SIDES,
    WITH_BIT,
    Instance,
    Stack,
)
from lifedsl.jit.primitives import Vector, inlined, pointer


@inlined
def cut(stack: Stack, cell: int, kept: Vector) -> bool:
    """Narrow a cell's set of neighbourhoods to those in `kept`, and return whether any is left.

    A set that changes is saved for backtracking, and the cell is queued for `propagate`.
    """
    status, allowed = pointer(stack.state.status), bitset(stack.allowed, cell)
    if not has_any(allowed & ~kept):
        return True
    # The counts grow by arithmetic, since the processor could not predict a branch here.
    put(stack.saved, status[SAVED], allowed)
    pointer(stack.saved_cells)[status[SAVED]] = cell
    status[SAVED] += pointer(stack.saved_in)[cell] != status[EPOCH]
    pointer(stack.saved_in)[cell] = status[EPOCH]
    put(stack.allowed, cell, allowed & kept)
    pointer(stack.queue)[status[JOINED] & len(stack.queue) - 1] = cell
    status[JOINED] += 1 - pointer(stack.is_queued)[cell]
    pointer(stack.is_queued)[cell] = 1
    return has_any(allowed & kept) != 0


@inlined
def imply(stack: Stack, code: int) -> None:
    """Queue a code to be made true by the next `propagate`."""
    status = pointer(stack.state.status)
    pointer(stack.pending)[status[PENDING]] = code
    status[PENDING] += 1


@inlined
def propagate(instance: Instance, stack: Stack) -> bool:
    """Propagate the pending codes and the cut sets to a fixed point, and return False if there is a conflict.

    Codes bear on gates and on sets of neighbourhoods, and each cell's set bears on the sets beside it.
    """
    status, first_cut, cuts = pointer(stack.state.status), pointer(instance.grid.first_cut), pointer(instance.grid.cuts)
    while True:
        if status[PENDING]:
            status[PENDING] -= 1
            if not assume(instance.constraints, stack.state, pointer(stack.pending)[status[PENDING]] + 0):
                return False
        elif status[LEFT] < status[JOINED]:
            if not _tell_neighbours(instance, stack, _dequeued(stack)):
                return False
        elif status[APPLIED] < status[TRAIL]:
            code = pointer(stack.state.trail)[status[APPLIED]]
            status[APPLIED] += 1
            if code < 2 * instance.choice_count:
                for at in range(first_cut[code], first_cut[code + 1]):
                    if not cut(stack, cuts[2 * at] + 0, bitset(instance.grid.fixed, cuts[2 * at + 1] + 0)):
                        return False
        else:
            return True


@inlined
def restore(stack: Stack, kept: int) -> None:
    """Undo the cuts down to `kept` saved sets, once the trail has been undone to the same decision."""
    status = pointer(stack.state.status)
    while status[SAVED] > kept:
        status[SAVED] -= 1
        put(stack.allowed, pointer(stack.saved_cells)[status[SAVED]] + 0, bitset(stack.saved, status[SAVED]))
    while status[LEFT] < status[JOINED]:
        _dequeued(stack)
    status[PENDING], status[APPLIED] = 0, status[TRAIL]
    status[EPOCH] += 1


@inlined
def allows(stack: Stack, cell: int, neighbourhood: int) -> bool:
    """Return whether the still life may still have this neighbourhood around the cell."""
    return bool(pointer(stack.allowed)[cell * WORDS + (neighbourhood >> 6)] >> (neighbourhood & 63) & 1)


@inlined
def _dequeued(stack: Stack) -> int:
    """Remove and return the next cell in the queue of cells whose sets have been cut."""
    status = pointer(stack.state.status)
    cell = pointer(stack.queue)[status[LEFT] & len(stack.queue) - 1]
    status[LEFT] += 1
    pointer(stack.is_queued)[cell] = 0
    return int(cell + 0)


@inlined
def _tell_neighbours(instance: Instance, stack: Stack, cell: int) -> bool:
    """Cut the sets of the four cells beside `cell` to fit this cell's set, and return False if there is a conflict.

    The cell's own state is implied too, if all the neighbourhoods in its set agree on that state.
    """
    grid, allowed = instance.grid, bitset(stack.allowed, cell)
    phase = pointer(grid.phases)[cell]
    pointer(stack.state.status)[WORK] += 1
    free_lines(pointer(stack.spare), allowed)
    for side in range(SIDES):
        other = pointer(grid.beside)[cell * SIDES + side]
        if other >= 0 and not cut(stack, other + 0, bitset(stack.spare, pointer(grid.lines)[phase * SIDES + side] + 0)):
            return False
    code, alive = pointer(grid.around)[cell * AROUND + phase], bitset(grid.fixed, WITH_BIT + 2 * phase)
    may_be_dead, status = has_any(allowed & ~alive), pointer(stack.state.status)
    pointer(stack.pending)[status[PENDING]] = code ^ may_be_dead
    status[PENDING] += int(pointer(stack.state.values)[code >> 1] == 0) & (has_any(allowed & alive) ^ may_be_dead)
    return True
