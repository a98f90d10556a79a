"""The search itself, which the package's opening explains.

A branch is cut if mending the failing steps needs more cells than the bounded generation has room for. Steps that have
no open cell in common need different cells, so their needs add up.
"""

from __future__ import annotations

from lifedsl.engines.cells.growth.data import (
    DEPTH,
    FAILING,
    FOUND,
    GIVEN,
    HAS_FAILED,
    IS_FRESH,
    LIVE,
    ROOM,
    STAMP,
    WORK,
    Grid,
    Growth,
    Numbers,
)
from lifedsl.engines.cells.growth.shapes import falls_in_two, has_lesser_image, repeats_early, step_of
from lifedsl.engines.cells.growth.tables import (
    ALIVE,
    CHOICES,
    DEAD,
    FAILS,
    FIELD,
    IMPOSSIBLE,
    OPEN_CELLS,
    STEP,
    TO_LINK,
)
from lifedsl.engines.propagation.data import EXHAUSTED, PAUSED
from lifedsl.jit.primitives import inlined, kernel, lowest_bit, pointer, without_lowest

_NONE = -1  # in place of a cell
_NEIGHBOURS = (1 << STEP - 1) - 1  # the bits of a step's cells that are in the step's own generation
_POWERS = tuple(3**place for place in range(STEP))
_ACROSS, _DOWN = (-1, 0, 1) * 3 + (0,), (-1, -1, -1, 0, 0, 0, 1, 1, 1, 0)


@inlined
def _cell_of(grid: Grid, step: int, place: int) -> int:
    """Return the cell that has this place in a step."""
    cell = step + _DOWN[place] * grid.stride + _ACROSS[place] + (place == STEP - 1) * grid.layer
    return cell - (cell >= grid.layer * grid.period) * grid.layer * grid.period


@inlined
def _is_bounded(grid: Grid, index: int) -> bool:
    """Return whether a cell, or a step, is in the generation whose population is bounded."""
    return 0 <= index - grid.first_bounded < grid.layer


@inlined
def _add_digit(grid: Grid, growth: Growth, cell: int, digit: int) -> None:
    """Add to the cell's digit in the state of each of its steps."""
    states = pointer(growth.states)
    for place in range(STEP):
        states[step_of(grid, cell, place)] += digit * _POWERS[place]


@inlined
def _flip_life(grid: Grid, growth: Growth, cell: int, sign: int) -> None:
    """Make an open cell alive if `sign` is 1, or open again if it is -1, and keep the list of failing steps."""
    states, table, status = pointer(growth.states), pointer(grid.table), pointer(growth.status)
    failing, places, changed, count = pointer(growth.failing), pointer(growth.places), 0, status[FAILING]
    for place in range(STEP):
        changed |= (table[states[step_of(grid, cell, place)]] >> FAILS & 1) << place
    _add_digit(grid, growth, cell, sign * ALIVE)
    for place in range(STEP):
        changed ^= (table[states[step_of(grid, cell, place)]] >> FAILS & 1) << place
    changed &= _NEIGHBOURS if grid.period == 1 else -1  # in a still life the last step is the middle one again
    while changed:
        place, changed = lowest_bit(changed), without_lowest(changed)
        step = cell - _DOWN[place] * grid.stride - _ACROSS[place] if place < STEP - 1 else step_of(grid, cell, place)
        if table[states[step]] >> FAILS & 1:
            failing[count], places[step] = step, count
            count += 1
        else:
            count -= 1
            failing[places[step]], places[failing[count]] = failing[count], places[step]
    status[FAILING] = count
    status[LIVE] += sign
    status[ROOM] -= sign * _is_bounded(grid, cell)


@inlined
def _may_live(grid: Grid, growth: Growth, cell: int) -> bool:
    """Return whether an open cell may be alive, as far as its own steps, the room and the board's size tell.

    The bounding box that the pattern would have is written to the next entry of `boxes`, which becomes the current one
    when the cell comes alive. So call this function before making a cell alive.
    """
    states, table, boxes, box = (
        pointer(growth.states),
        pointer(grid.table),
        pointer(growth.boxes),
        4 * growth.status[LIVE],
    )
    most = 0
    for place in range(STEP - 1):
        also_next = _POWERS[STEP - 1] if place == (STEP - 1) // 2 and grid.period == 1 else 0
        most = max(most, table[states[step_of(grid, cell, place)] + _POWERS[place] + also_next] & FIELD)
    if most == IMPOSSIBLE or (_is_bounded(grid, cell) and most >= growth.status[ROOM]):
        return False
    x, y = pointer(grid.xs)[cell], pointer(grid.ys)[cell]
    boxes[box + 4], boxes[box + 5] = min(boxes[box], x), max(boxes[box + 1], x)
    boxes[box + 6], boxes[box + 7] = min(boxes[box + 2], y), max(boxes[box + 3], y)
    return bool(boxes[box + 5] - boxes[box + 4] < grid.width and boxes[box + 7] - boxes[box + 6] < grid.height)


@inlined
def _decide(grid: Grid, growth: Growth, cell: int, lives: bool) -> None:
    status = pointer(growth.status)
    pointer(growth.decisions)[status[DEPTH]] = 2 * cell + (not lives)
    status[DEPTH] += 1
    status[IS_FRESH] = lives
    if lives:
        pointer(growth.live)[status[LIVE]] = cell
        _flip_life(grid, growth, cell, 1)
    else:
        _add_digit(grid, growth, cell, DEAD)


@inlined
def _backtrack(grid: Grid, growth: Growth) -> bool:
    """Undo decisions back to the latest live cell, and make that cell dead. Return False if that cell was given."""
    status, decisions = pointer(growth.status), pointer(growth.decisions)
    while status[DEPTH] > status[GIVEN]:
        status[DEPTH] -= 1
        decision = decisions[status[DEPTH]]
        if decision & 1:
            _add_digit(grid, growth, decision >> 1, -DEAD)
        else:
            _flip_life(grid, growth, decision >> 1, -1)
            _decide(grid, growth, decision >> 1, False)
            return True
    return False


@inlined
def _needs_more_than_room(grid: Grid, growth: Growth) -> bool:
    """Return whether some failing steps that share no open cell need more cells together than there is room for."""
    states, table, status, stamps = (
        pointer(growth.states),
        pointer(grid.table),
        pointer(growth.status),
        pointer(growth.stamps),
    )
    stamp = status[STAMP] = status[STAMP] + 1
    needed = 0
    for index in range(status[FAILING]):
        step = pointer(growth.failing)[index]
        entry, shared = table[states[step]], 0
        if _is_bounded(grid, step):
            cells = entry >> OPEN_CELLS & _NEIGHBOURS
            while cells:
                place, cells = lowest_bit(cells), without_lowest(cells)
                cell = step + _DOWN[place] * grid.stride + _ACROSS[place]
                shared += stamps[cell] == stamp
            if entry & FIELD > shared:  # even with all the shared cells alive, the step needs some of its own
                needed += (entry & FIELD) - shared
                cells = entry >> OPEN_CELLS & _NEIGHBOURS
                while cells:
                    place, cells = lowest_bit(cells), without_lowest(cells)
                    stamps[step + _DOWN[place] * grid.stride + _ACROSS[place]] = stamp
    return bool(needed > status[ROOM])


@inlined
def _cell_that_mends(grid: Grid, growth: Growth) -> int:
    """Pick a failing step and return one of its open cells, or `_NONE` if the failing steps cannot all be mended.

    Steps of the bounded generation come first, and then those of each next one. So each guess at a later cell is
    soon traced back to cells that use up room. Within a generation, the step with the fewest open cells is picked.
    """
    states, table, status, failing = (
        pointer(growth.states),
        pointer(grid.table),
        pointer(growth.status),
        pointer(growth.failing),
    )
    best, most, total = 1 << 60, 0, 0
    for index in range(status[FAILING]):
        entry = table[states[failing[index]]]
        need = entry & FIELD if _is_bounded(grid, failing[index]) or entry & FIELD == IMPOSSIBLE else 0
        most, total = max(most, need), total + need
        delay = 0 if grid.period == 1 else (failing[index] - grid.first_bounded) // grid.layer % grid.period
        best = min(best, delay << 36 | (entry >> CHOICES & FIELD) << 32 | failing[index])
    if most == IMPOSSIBLE or most > status[ROOM] or (total > status[ROOM] and _needs_more_than_room(grid, growth)):
        return _NONE
    step = best & (1 << 32) - 1
    return _cell_of(grid, step, lowest_bit(table[states[step]] >> OPEN_CELLS))


@inlined
def _cell_that_extends(grid: Grid, growth: Growth) -> int:
    """Return an open cell by which a pattern that obeys the rule could grow into a larger object, or `_NONE`."""
    states, table, status, live = (
        pointer(growth.states),
        pointer(grid.table),
        pointer(growth.status),
        pointer(growth.live),
    )
    if status[ROOM] == 0:
        return _NONE
    for index in range(status[LIVE]):
        cells = table[states[live[index]]] >> OPEN_CELLS & _NEIGHBOURS
        if cells:
            return _cell_of(grid, live[index], lowest_bit(cells))
    for index in range(status[LIVE]):
        for place in range(STEP - 1):
            step = step_of(grid, live[index], place)
            if table[states[step]] >> TO_LINK & FIELD <= min(status[ROOM], STEP):
                return _cell_of(grid, step, lowest_bit(table[states[step]] >> OPEN_CELLS))
    return _NONE


@inlined
def _note_if_wanted(grid: Grid, growth: Growth) -> None:
    """Add the pattern, which obeys the rule, to the finds, unless it is surely not wanted."""
    status = pointer(growth.status)
    if status[ROOM] > grid.most_room or has_lesser_image(grid, growth):
        return
    if (grid.is_exact and repeats_early(grid, growth)) or falls_in_two(grid, growth):
        return
    growth.finds[status[FOUND]] = status[LIVE]
    for index in range(status[LIVE]):
        growth.finds[status[FOUND] + 1 + index] = growth.live[index]
    status[FOUND] += 1 + status[LIVE]


@kernel
def follow(grid: Grid, growth: Growth, path: Numbers) -> None:
    """Make the decisions of a path, as given ones that the search never takes back."""
    for decision in path:
        if decision & 1 == 0 and not _may_live(grid, growth, decision >> 1):
            growth.status[HAS_FAILED] = 1
            break
        _decide(grid, growth, decision >> 1, decision & 1 == 0)
    growth.status[GIVEN] = growth.status[DEPTH]


@kernel
def grow(grid: Grid, growth: Growth, budget: int) -> int:
    """Search on for about `budget` operations, or until the finds may overflow. Return `PAUSED` or `EXHAUSTED`."""
    status = pointer(growth.status)
    for _ in range(budget):
        if status[HAS_FAILED]:
            return EXHAUSTED
        if status[FOUND] + status[LIVE] >= len(growth.finds):
            break
        status[WORK] += 1
        if status[FAILING]:
            cell = _cell_that_mends(grid, growth)
        else:
            if status[IS_FRESH]:
                _note_if_wanted(grid, growth)
            cell = _cell_that_extends(grid, growth)
        if cell != _NONE:
            _decide(grid, growth, cell, _may_live(grid, growth, cell))
        elif not _backtrack(grid, growth):
            status[HAS_FAILED] = 1
    return EXHAUSTED if status[HAS_FAILED] else PAUSED
