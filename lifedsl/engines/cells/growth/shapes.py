"""Quick tests that drop a pattern before it is replayed.

A pattern is dropped if it has a shorter period, if it is reported in another orientation, or if it splits into parts.
Each test only ever drops a pattern that is surely not wanted.
"""

from __future__ import annotations

from lifedsl.engines.cells.growth.data import LIVE, Grid, Growth
from lifedsl.engines.cells.growth.tables import STEP
from lifedsl.jit.primitives import inlined, mixed, pointer

_MOST_GROUPS = 10  # with more, the splits are left to the replay


@inlined
def step_of(grid: Grid, cell: int, place: int) -> int:
    """Return the step in which the cell has this place, from 0 to 9."""
    if place < STEP - 1:
        return cell - (place // 3 - 1) * grid.stride - (place % 3 - 1)
    return cell - grid.layer + (grid.layer * grid.period if cell < grid.layer else 0)


@inlined
def repeats_early(grid: Grid, growth: Growth) -> bool:
    """Return whether some generation before the period's end is generation 0 again."""
    live, marks, count = pointer(growth.live), pointer(growth.scratch), growth.status[LIVE]
    for index in range(count):
        marks[live[index]] = 1
    repeats = False
    for t in range(1, grid.period):
        is_same = True
        for index in range(count):
            is_same &= marks[(live[index] + t * grid.layer) % (grid.period * grid.layer)] == 1
        repeats |= is_same
    for index in range(count):
        marks[live[index]] = 0
    return repeats


@inlined
def _hash_of_image(grid: Grid, growth: Growth, a: int, b: int, c: int, d: int) -> int:
    """Return a hash of the pattern after the turn or mirror (a x + b y, c x + d y), which no shift changes."""
    live, xs, ys, box = pointer(growth.live), pointer(grid.xs), pointer(grid.ys), 4 * growth.status[LIVE]
    x0, x1, y0, y1 = growth.boxes[box], growth.boxes[box + 1], growth.boxes[box + 2], growth.boxes[box + 3]
    left, top, total = min(a * x0 + b * y0, a * x1 + b * y1), min(c * x0 + d * y0, c * x1 + d * y1), 0
    for index in range(growth.status[LIVE]):
        x, y = xs[live[index]], ys[live[index]]
        generation = live[index] - y * grid.stride - x
        word = mixed(generation << 32, (a * x + b * y - left << 16) + c * x + d * y - top + 1)
        total ^= mixed(word ^ word >> 29, 0)
    return total


@inlined
def has_lesser_image(grid: Grid, growth: Growth) -> bool:
    """Return whether a turn or mirror of the pattern has a lesser hash. The search meets that image too."""
    own, matrices = _hash_of_image(grid, growth, 1, 0, 0, 1), pointer(grid.matrices)
    for at in range(0, len(grid.matrices), 4):
        if _hash_of_image(grid, growth, matrices[at], matrices[at + 1], matrices[at + 2], matrices[at + 3]) < own:
            return True
    return False


@inlined
def _number_groups(grid: Grid, growth: Growth) -> int:
    """Return how many groups the live cells form, and write the number of each cell's group to the scratch array.

    Two cells are in one group if they touch, in whichever generations.
    """
    live, xs, ys, scratch = pointer(growth.live), pointer(grid.xs), pointer(grid.ys), pointer(growth.scratch)
    first, count, groups = 2 * len(growth.states), growth.status[LIVE], 0
    for index in range(count):
        scratch[first + index] = own = groups
        groups += 1
        for other in range(index):
            theirs = scratch[first + other]
            if (
                theirs != own
                and max(abs(xs[live[index]] - xs[live[other]]), abs(ys[live[index]] - ys[live[other]])) < 2
            ):
                gone, own, groups = max(own, theirs), min(own, theirs), groups - 1
                for each in range(first, first + index + 1):
                    scratch[each] = own if scratch[each] == gone else scratch[each] - (scratch[each] > gone)
    return groups


@inlined
def _splits(grid: Grid, growth: Growth, chosen: int) -> bool:
    """Return whether the groups with a bit in `chosen`, and the other groups, each obey the rule alone."""
    live, scratch, size, obeys = pointer(growth.live), pointer(growth.scratch), len(growth.states), True
    for index in range(growth.status[LIVE]):
        side = size * (chosen >> scratch[2 * size + index] & 1)
        for place in range(STEP):
            scratch[side + step_of(grid, live[index], place)] |= 1 << place
    for index in range(growth.status[LIVE]):
        side = size * (chosen >> scratch[2 * size + index] & 1)
        for place in range(STEP):
            at = side + step_of(grid, live[index], place)
            obeys &= grid.obeys[scratch[at]] == 1
            scratch[at] = 0
    return obeys


@inlined
def falls_in_two(grid: Grid, growth: Growth) -> bool:
    """Return whether the pattern is seen to be two parts that never touch, and that each obey the rule alone."""
    groups = _number_groups(grid, growth)
    for chosen in range(1, 1 << groups - 1 if groups <= _MOST_GROUPS else 0):  # noqa: SIM110 - a kernel has no generators
        if _splits(grid, growth, chosen):
            return True
    return False
