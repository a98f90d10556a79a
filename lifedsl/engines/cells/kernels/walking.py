"""The backtracking search itself. It finishes each line before it branches on a cell of the next."""

from __future__ import annotations

from lifedsl.engines.cells.kernels.choosing import look_ahead
from lifedsl.engines.cells.kernels.data import (
    CUT,
    DEPTH,
    FLOOR,
    FURTHEST,
    HAS_FAILED,
    HITS,
    LINE,
    LINE_START,
    OWN_TAG,
    ROOM,
    SPOILT,
    STORES,
    DeadEnds,
    Puzzle,
    Walk,
)
from lifedsl.engines.cells.kernels.dead_ends import is_dead_end, remember, write_key
from lifedsl.engines.cells.kernels.parts import CAN_GROW, HAS_PARTS, shape_of_groups
from lifedsl.engines.native import inlined, kernel, pointer
from lifedsl.engines.propagation.data import (
    EXHAUSTED,
    PAUSED,
    SOLVED,
    WORK,
)
from lifedsl.engines.propagation.decisions import decide, depth_to_go_on_from, turn_round
from lifedsl.engines.propagation.kernels import assume


@kernel
def go_on(puzzle: Puzzle, walk: Walk, dead_ends: DeadEnds, budget: int) -> int:
    """At a solution it stays, until the caller sets HAS_FAILED."""
    values, status, cuts = pointer(walk.state.values), pointer(walk.state.status), pointer(puzzle.cuts)
    decisions = pointer(walk.decisions)
    last_work = status[WORK] + budget
    while status[WORK] < last_work:
        status[WORK] += 1
        if status[HAS_FAILED]:
            if not _back_up(puzzle, walk, dead_ends):
                return EXHAUSTED
            code = turn_round(puzzle.constraints, walk.state, decisions, status[DEPTH] - 1)
        else:
            first, line_end = cuts[status[LINE] * CUT + LINE_START], cuts[(status[LINE] + 1) * CUT + LINE_START]
            while first < line_end and values[first]:
                first += 1
            if first == puzzle.cell_count:
                status[SPOILT] = status[LINE]
                return SOLVED
            if first == line_end:
                status[HAS_FAILED] = not _enter_next_line(puzzle, walk, dead_ends)
                continue
            variable = look_ahead(puzzle, walk, first, line_end)
            status[HAS_FAILED] = variable < 0
            if variable <= 0:
                continue
            code = 2 * variable + 1  # dead first, which makes for small patterns
            decide(walk.state, decisions, status[DEPTH], code)
            status[DEPTH] += 1
        status[HAS_FAILED] = not assume(puzzle.constraints, walk.state, code)
    return PAUSED


@inlined
def _back_up(puzzle: Puzzle, walk: Walk, dead_ends: DeadEnds) -> bool:
    """To the last decision whose opposite is untried, if there is one. The cuts that lie after it are dead ends."""
    status, cuts = pointer(walk.state.status), pointer(puzzle.cuts)
    decisions, entries = pointer(walk.decisions), pointer(walk.entries)
    depth, line = depth_to_go_on_from(decisions, status[DEPTH]), status[LINE]
    while line and entries[line] >= depth:
        if line > max(status[SPOILT], status[FLOOR]) and cuts[line * CUT + OWN_TAG]:
            remember(dead_ends, pointer(walk.keys), line * dead_ends.words, cuts[line * CUT + ROOM])
            status[STORES] += 1
        line -= 1
    status[DEPTH], status[LINE], status[SPOILT] = depth, line, min(status[SPOILT], line)
    return bool(depth)


@inlined
def _enter_next_line(puzzle: Puzzle, walk: Walk, dead_ends: DeadEnds) -> bool:
    """Returns whether a solution may lie ahead."""
    values, status, cuts = pointer(walk.state.values), pointer(walk.state.status), pointer(puzzle.cuts)
    line = status[LINE] + 1
    if cuts[line * CUT + OWN_TAG]:
        write_key(puzzle, walk, dead_ends, line)
        if is_dead_end(dead_ends, pointer(walk.keys), line * dead_ends.words, cuts[line * CUT + ROOM]):
            status[HITS] += 1
            return False
    status[LINE], pointer(walk.entries)[line] = line, status[DEPTH]
    if line > status[FURTHEST]:
        status[FURTHEST] = line
        for variable in range(puzzle.cell_count):
            pointer(walk.furthest)[variable] = values[variable]
    shape = shape_of_groups(puzzle, walk) if puzzle.is_one_object else CAN_GROW
    if shape == CAN_GROW:
        return True
    status[SPOILT] = len(walk.entries)  # what follows depends on more than any key
    holds = shape != HAS_PARTS
    for variable in range(cuts[line * CUT + LINE_START], puzzle.cell_count):
        holds = holds and (values[variable] != 0 or assume(puzzle.constraints, walk.state, 2 * variable + 1))
    return holds
