"""Looking ahead, to choose the cell to branch on.

Both states of the next few open cells are tried. A state that leads to a conflict cannot be in any solution, so the
other is forced. Of the rest, the best to branch on sets many cells whichever state it gets.
"""

from __future__ import annotations

from lifedsl.engines.cells.kernels.data import STAMP, Instance, Stack
from lifedsl.engines.propagation.data import TRAIL, WORK
from lifedsl.engines.propagation.kernels import assume, propagate_steps, retract
from lifedsl.jit.primitives import inlined, pointer

_WINDOW = 18  # open cells. From 12 to 30 it makes little difference


@inlined
def look_ahead(instance: Instance, stack: Stack, first: int, line_end: int) -> int:
    """Returns an open variable before `line_end`; or 0 if it has only forced some; or -1 after a conflict."""
    values, status = pointer(stack.state.values), pointer(stack.state.status)
    status[STAMP] += 1
    best, best_score, left = 0, 0, _WINDOW
    for variable in range(first, instance.cell_count):
        if values[variable] == 0:
            score = 1
            for code in range(2 * variable, 2 * variable + 2):
                score *= _tried(instance, stack, code)
                if score == 0:
                    if not assume(instance.constraints, stack.state, code ^ 1):
                        return -1
                    break
            if variable < line_end and (score > best_score or values[best]):
                best, best_score = variable, score
            left -= 1
            if left == 0:
                break
    return 0 if values[best] else best


@inlined
def _tried(instance: Instance, stack: Stack, code: int) -> int:
    """How many cells the code sets, or 0 for a conflict. If an earlier trial implied it, it is not tried."""
    status, trail, stamps = pointer(stack.state.status), pointer(stack.state.trail), pointer(stack.stamps)
    stamp, length = status[STAMP], int(status[TRAIL])
    if stamps[code] == stamp:
        return 1
    end = propagate_steps(instance.constraints, stack.state, code, length)
    for at in range(length + 1, end):
        stamps[trail[at]] = stamp
    retract(instance.constraints, stack.state, abs(end), length)
    status[WORK] += 1
    return max(0, end - length)
