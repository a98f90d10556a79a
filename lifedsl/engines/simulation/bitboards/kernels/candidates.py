"""Sets of members, with a bit for each: those still available to a branch, and its candidates among them.

A branch's sets have a vector of spare words. No bit past the last member is ever available, so the
candidates may have any there.
"""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.evaluation import with_placed
from lifedsl.engines.simulation.bitboards.kernels.members import part_of, relation
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    address,
    bottom,
    rows_from,
)
from lifedsl.jit.primitives import Pointer, highest_bit, inlined, lowest_bit, subroutine, without_lowest
from lifedsl.jit.vectors import LANES, load, nonzero_lanes, splat, store

NONE = 0  # in place of a member
_SQUARE = 5  # the side of the square that each cell of a member sees


@inlined
def fill(m: Pointer, members: int, bits: int) -> None:
    for index in range(0, m[m[at.CONTACT] + at.WORDS], LANES):
        store(m, members + index, splat(bits))


@inlined
def copy(m: Pointer, members: int, source: int) -> None:
    for index in range(0, m[m[at.CONTACT] + at.WORDS], LANES):
        store(m, members + index, load(m, source + index))


@inlined
def intersect(m: Pointer, members: int, other: int) -> None:
    for index in range(0, m[m[at.CONTACT] + at.WORDS], LANES):
        store(m, members + index, load(m, members + index) & load(m, other + index))


@inlined
def add_seeing(m: Pointer, members: int, column: int, y: int, cells: int) -> None:
    """Those that see one of the cells of a word, which lie in the area.

    What a member sees is made of squares. Between two cells too close for one to fit, it sees none without one of them.
    """
    contact = m[at.CONTACT]
    row, words = y - m[contact + at.AREA_Y], m[contact + at.WORDS]
    first = m[contact + at.SEEN_BY] + (row * m[contact + at.AREA_WIDTH] + 64 * column - m[contact + at.AREA_X]) * words
    for index in range(m[m[contact + at.SPANS] + 2 * row] & -LANES, m[m[contact + at.SPANS] + 2 * row + 1], LANES):
        seeing, rest = load(m, members + index), cells
        while rest:
            low = lowest_bit(rest)
            near = rest & (2 << _SQUARE) - 1 << low
            seeing |= load(m, first + low * words + index) | load(m, first + highest_bit(near) * words + index)
            rest ^= near
        store(m, members + index, seeing)


@inlined
def in_sight(m: Pointer, branch: int, t: int) -> tuple[int, int, int, int]:
    """The cells of the area that a member in the light cone may see: the first x and the end, and the same for y."""
    contact = m[at.CONTACT]
    x, y, sight = m[contact + at.AREA_X], m[contact + at.AREA_Y], m[contact + at.SIGHT] - t
    left, past = m[branch + at.CONE_RIGHT] - sight, m[branch + at.CONE_LEFT] + sight + 1
    top, end = m[branch + at.CONE_BOTTOM] - sight, m[branch + at.CONE_TOP] + sight + 1
    return (
        max(left, x),
        min(past, x + m[contact + at.AREA_WIDTH]),
        max(top, y),
        min(end, y + m[contact + at.AREA_HEIGHT]),
    )


@inlined
def _bits_from(x: int) -> int:
    return -1 << max(x, 0) if x < 64 else 0


@subroutine
def add_seeing_changes(m: Pointer, branch: int, new: int, old: int, seen: int, t: int) -> None:
    """As candidates, those that see a cell in which two sets differ.

    `seen` is 0, or a set with room for all that is in sight. It keeps those cells, so that none is looked up twice.
    """
    left, past, top, end = in_sight(m, branch, t)
    box = old if old != at.NOTHING else new
    top, end = max(top, min(m[new + at.TOP], m[box + at.TOP])), min(end, max(bottom(m, new), bottom(m, box)))
    first = top - (top - m[seen + at.TOP] & LANES - 1) if seen else top
    for column in range(left >> 6, (past - 1 >> 6) + 1 if left < past else 0):
        columns = splat(_bits_from(left - 64 * column) & ~_bits_from(past - 64 * column))
        for y in range(first, end, LANES):
            cells = (rows_from(m, new, column, y) ^ rows_from(m, old, column, y)) & columns
            if seen:
                before = load(m, address(m, seen, column, y))
                store(m, address(m, seen, column, y), before | cells)
                cells &= ~before
            rows = nonzero_lanes(cells) & _bits_from(top - y) & ~_bits_from(end - y)
            store(m, m[at.SCRATCH], cells)
            while rows:
                add_seeing(
                    m, m[branch + at.CANDIDATES], column, y + lowest_bit(rows), m[m[at.SCRATCH] + lowest_bit(rows)]
                )
                rows = without_lowest(rows)


@inlined
def add_seeing_set(m: Pointer, branch: int, cells: int, t: int) -> None:
    add_seeing_changes(m, branch, cells, at.NOTHING, 0, t)


@inlined
def add_acting(m: Pointer, branch: int, seen: int, t: int) -> None:
    """As candidates, all those that may act at this time."""
    contact, runs = m[at.CONTACT], m[at.GENERATIONS]
    m[at.ARENA], before = m[contact + at.ITS_LEVEL], t - m[m[contact + at.ITS_CHOICE] + at.LAP]
    old = with_placed(m, m[runs + before], t, before) if before >= 0 else at.NOTHING
    add_seeing_changes(m, branch, m[runs + t], old, seen, t)
    for placed in range(m[contact + at.BRANCHES] + at.BRANCH, branch + 1 if t == 0 else 0, at.BRANCH):
        add_seeing_set(m, branch, part_of(m, m[placed + at.MEMBER], at.ENVELOPE), t)


@inlined
def next_candidate(m: Pointer, branch: int) -> int:
    first, candidates, available = m[branch + at.NEXT], m[branch + at.CANDIDATES], m[branch + at.AVAILABLE]
    index, words = first >> 6, m[m[at.CONTACT] + at.WORDS]
    bits = m[candidates + index] & m[available + index] & -1 << (first & 63)
    while not bits:
        later = nonzero_lanes(load(m, candidates + index + 1) & load(m, available + index + 1))
        index += lowest_bit(later | 1 << LANES - 1) + 1
        if index >= words:
            return NONE
        bits = m[candidates + index] & m[available + index]
    m[branch + at.NEXT] = 64 * index + lowest_bit(bits) + 1
    return int(m[branch + at.NEXT] - 1)


@inlined
def pass_over(m: Pointer, branch: int, option: int) -> None:
    m[m[branch + at.AVAILABLE] + (option >> 6)] &= ~(1 << (option & 63))


@inlined
def with_the_placed(m: Pointer, member: int) -> int:
    """Two that clash would both have been placed at time 0, so after that they count as touching."""
    contact, worst = m[at.CONTACT], at.QUIET
    for count in range(1, m[contact + at.COUNT] + 1):
        branch = m[contact + at.BRANCHES] + count * at.BRANCH
        found = relation(m, m[contact + at.ITS_CHOICE], m[branch + at.MEMBER], member, m[contact + at.ITS_LEVEL])
        worst = min(worst, found - (found == at.CLASHING) * (m[branch + at.PLACED_AT] > 0))
    return worst


@inlined
def cone_lasts(m: Pointer, branch: int, member: int) -> int:
    """The last time at which the member is in the branch's light cone."""
    form = m[member + at.FORM]
    x, y = m[member + at.X] + m[form + at.STRIP_X], m[member + at.Y] + m[form + at.STRIP_Y]
    across = min(m[branch + at.CONE_LEFT] - x, x + m[form + at.STRIP_WIDTH] - 1 - m[branch + at.CONE_RIGHT])
    down = min(m[branch + at.CONE_TOP] - y, y + m[form + at.STRIP_HEIGHT] - 1 - m[branch + at.CONE_BOTTOM])
    return int(min(across, down) - at.MARGIN)
