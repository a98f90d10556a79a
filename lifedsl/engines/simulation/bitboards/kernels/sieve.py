"""Trying the last member in eight places at once, with no checks but the one that it has to mend.

That check wants one of its witnesses empty, each a set made cell by cell from one generation. A cell leaves such a set
only if its state in that generation changes, or if it is in the member's envelope. In any solution of the branch, the
present generation is the run together with the last member. So we put each member in at once, in a lane of its own, and
step. It stays available only if all the cells of some witness change or are covered.

A member joins the lanes when it first sees a change, if it is then in the light cone: until then it has done nothing.
One that sees none can help only by covering. Rows outside the witnesses' own light cone are not stepped. A lane is 64
cells wide, and a member whose lane gets to an edge stays available.
"""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.candidates import (
    add_acting,
    add_seeing_set,
    cone_lasts,
    fill,
    in_sight,
    with_the_placed,
)
from lifedsl.engines.simulation.bitboards.kernels.members import member_of, phase_strip
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    allocated,
    blank,
    bottom,
    greatest_x,
    least_x,
    window,
)
from lifedsl.engines.simulation.bitboards.kernels.stepping import step_lanes
from lifedsl.jit.primitives import Pointer, Vector, inlined, lowest_bit, subroutine, without_lowest
from lifedsl.jit.vectors import LANES, aligned_index, load, nonzero_lanes, splat, store

_NEARLY = 10
_ALL_LANES = (1 << LANES) - 1
# A frame has the lanes' rows at time 0: each step takes one off both ends. `_CELLS` and `_COVERED`
# are where row 0 would be, of the runs and of the envelopes.
_TOP, _BOTTOM, _CELLS, _COVERED, _FRAME = range(5)
_OPTION, _TIME, _ENTRY = range(3)  # an entry of the queue of members


@inlined
def is_open(m: Pointer, witness: int, t: int) -> bool:
    """Whether a member that has not acted before this time may still empty it."""
    return bool(m[witness + at.ITS_TIME] > t or not m[witness + at.IS_SETTLED])


@inlined
def _cells_of(m: Pointer, witness: int) -> int:
    """The light cone has worked out all that are open."""
    return int(m[m[witness + at.ITS_SET] + at.VALUE])


@inlined
def _unchanged(m: Pointer, frame: int, cells: int, run: int, x: int, y: int) -> Vector:
    """In each lane, those cells of a row that are as in the run, and are not covered."""
    changed = load(m, m[frame + _CELLS] + LANES * y) ^ splat(window(m, run, x, y))
    return splat(window(m, cells, x, y)) & ~(changed | load(m, m[frame + _COVERED] + LANES * y))


@subroutine
def _lanes_that_mend(m: Pointer, witnesses: int, frame: int, batch: int, count: int) -> int:
    """A bit for each."""
    t = start = min(m[batch + _TIME], m[at.LAST])
    rows, covered = m[frame + _CELLS], m[frame + _COVERED]
    runs, clip, first, last = m[at.GENERATIONS], m[at.CLIP], m[frame + _TOP], m[frame + _BOTTOM]
    run, mending = m[runs + t], 0
    x = (least_x(m, run) + greatest_x(m, run) >> 1) - 31 if run != at.NOTHING else 0
    if abs(x - (x + 32 & -64)) <= _NEARLY:  # whole words are quicker to read
        x = x + 32 & -64
    if run != at.NOTHING and (least_x(m, run) <= x or greatest_x(m, run) >= x + 63):
        return -1
    for y in range(first + t, last - t):
        store(m, rows + LANES * y, splat(0))
        store(m, covered + LANES * y, splat(0))
    top, end = max(m[run + at.TOP], first + t), min(bottom(m, run), last - t)
    for y in range(top, end):
        store(m, rows + LANES * y, splat(window(m, run, x, y)))
    for lane in range(count):
        member = member_of(m, m[m[at.CONTACT] + at.ITS_CHOICE], m[batch + _ENTRY * lane + _OPTION])
        form = m[member + at.FORM]
        shift, origin = m[member + at.X] + m[form + at.STRIP_X] - x, m[member + at.Y] + m[form + at.STRIP_Y]
        if not 0 <= shift <= 64 - m[form + at.STRIP_WIDTH]:
            mending |= 1 << lane
            continue
        phase, above, below = (
            phase_strip(m, form, t),
            origin + at.MARGIN,
            origin + m[form + at.STRIP_HEIGHT] - at.MARGIN,
        )
        for y in range(max(above, first + t), min(below, last - t)):
            m[rows + LANES * y + lane] |= m[phase + y - origin] << shift
            m[covered + LANES * y + lane] = m[m[form + at.STRIPS] + y - origin] << shift
        top, end = min(top, above), max(end, below)
    columns = window(m, clip, x, m[clip + at.TOP]) if clip else -1
    least, most = (m[clip + at.TOP], bottom(m, clip)) if clip else (-at.FAR, at.FAR)
    for witness in range(witnesses + 1, witnesses + 1 + m[witnesses], at.WITNESS):
        if not is_open(m, witness, start):
            continue
        while t < m[witness + at.READS]:
            t += 1
            top, end = max(top - 1, first + t, least), min(end + 1, last - t, most)
            if top < end:
                mending |= step_lanes(m, m[at.LANES_RULE], rows + LANES * top, end - top, columns)
                m[at.WORK] += 1 + (end - top >> 3)
                top += nonzero_lanes(load(m, rows + LANES * top)) == 0
                end -= nonzero_lanes(load(m, rows + LANES * (end - 1))) == 0
        cells, run = _cells_of(m, witness), m[runs + t]
        y = bottom(m, cells) - 1
        stuck = _unchanged(m, frame, cells, run, x, m[cells + at.TOP]) | _unchanged(m, frame, cells, run, x, y)
        while y > m[cells + at.TOP] and nonzero_lanes(stuck) != _ALL_LANES:
            y -= 1
            stuck |= _unchanged(m, frame, cells, run, x, y)
        mending |= ~nonzero_lanes(stuck)
    return mending


@inlined
def _new_frame(m: Pointer, witnesses: int, now: int) -> int:
    top, end = at.FAR, -at.FAR
    for witness in range(witnesses + 1, witnesses + 1 + m[witnesses], at.WITNESS):
        if is_open(m, witness, now):
            cells, t = _cells_of(m, witness), m[witness + at.ITS_TIME]
            top, end = min(top, m[cells + at.TOP] - t), max(end, bottom(m, cells) + t)
    size, m[at.ARENA] = LANES * max(end - top - 2 * now, 0), m[m[at.CONTACT] + at.ITS_LEVEL]
    frame = allocated(m, 0, _FRAME + LANES + 2 * size, 0, 1) + at.ROWS
    if not m[at.IS_FULL]:
        rows = aligned_index(m, frame + _FRAME) - LANES * (top + now)
        m[frame + _TOP], m[frame + _BOTTOM], m[frame + _CELLS], m[frame + _COVERED] = top, end, rows, rows + size
    return frame


@subroutine
def _list_as_they_see(m: Pointer, branch: int, witnesses: int, deadline: int, queue: int) -> int:
    """Moves members from the available ones to the queue, each with the first time at which it may act or cover.

    Returns the queue's end.
    """
    now, candidates, available = m[branch + at.TIME], m[branch + at.CANDIDATES], m[branch + at.AVAILABLE]
    left, past, top, end = in_sight(m, branch, now)
    if left >= past or top >= end:
        return queue
    seen = blank(m, top, end - top, left >> 6, (past - 1 >> 6) + 1 - (left >> 6))
    fill(m, candidates, 0)
    for t in range(now, now if m[at.IS_FULL] else deadline + 1):
        if t < deadline:
            add_acting(m, branch, seen, t)
        for witness in range(witnesses + 1, witnesses + 1 + m[witnesses] if t == deadline else 0, at.WITNESS):
            if not m[witness + at.IS_SETTLED]:
                add_seeing_set(m, branch, _cells_of(m, witness), t)
        for first in range(0, m[m[at.CONTACT] + at.WORDS], LANES):
            fresh = load(m, candidates + first) & load(m, available + first)
            store(m, available + first, load(m, available + first) ^ fresh)
            store(m, m[at.SCRATCH], fresh)
            words = nonzero_lanes(fresh)
            while words:
                index, words = lowest_bit(words), without_lowest(words)
                bits = m[m[at.SCRATCH] + index]
                while bits:
                    m[queue + _OPTION], m[queue + _TIME] = 64 * (first + index) + lowest_bit(bits), t
                    queue, bits = queue + _ENTRY, without_lowest(bits)
    return queue


@subroutine
def sift(m: Pointer, branch: int, witnesses: int, deadline: int) -> bool:
    """Passes over the members that cannot mend the check, and returns whether any is left."""
    contact, available = m[at.CONTACT], m[branch + at.AVAILABLE]
    frame = _new_frame(m, witnesses, m[branch + at.TIME])
    queue = end = allocated(m, 0, _ENTRY * 64 * m[contact + at.WORDS], 0, 1) + at.ROWS
    if m[at.IS_FULL]:
        return False
    for entry in range(queue, _list_as_they_see(m, branch, witnesses, deadline, queue), _ENTRY):
        option, t = m[entry + _OPTION], m[entry + _TIME]
        member = member_of(m, m[contact + at.ITS_CHOICE], option)
        m[end + _OPTION], m[end + _TIME] = option, t
        # By arithmetic, since the processor could not predict a branch here.
        end += _ENTRY * (t <= cone_lasts(m, branch, member)) * (with_the_placed(m, member) != at.TOUCHING)
    fill(m, available, 0)
    is_any_left = False
    for batch in range(queue, end, _ENTRY * LANES):
        count = min((end - batch) // _ENTRY, LANES)
        mending = _lanes_that_mend(m, witnesses, frame, batch, count) & (1 << count) - 1
        while mending:
            option, mending = m[batch + _ENTRY * lowest_bit(mending) + _OPTION], without_lowest(mending)
            m[available + (option >> 6)] |= 1 << (option & 63)
            is_any_left = True
        m[at.RUNS] += count
    return is_any_left
