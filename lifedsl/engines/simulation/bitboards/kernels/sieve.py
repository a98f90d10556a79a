"""Which members, as the last, could mend the check that fails without them. Few can, and most often none.

The check asks for one of some sets to be empty, each made cell by cell from one generation. A cell of such a set can go
only if the member has it, or if its state in that generation changes. So every other member is run beside the reaction,
with no checks at all, to see whether all the cells of some set do change. It is put in when it first sees a change
that matters, which is no later than it could act there.

A member changes only rows that light from it has reached, and only rows from which light can still reach the missed
cells matter. So each run steps a diamond of a few rows, and reads the rest from the run without it. One word holds
all the columns that matter. The runs take their steps in turn, so that the processor can overlap them.
"""

from __future__ import annotations

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.candidates import (
    NO_MEMBER,
    add_seeing_cell,
    next_candidate,
    pass_over,
    take_seeing,
    with_the_placed,
)
from lifedsl.engines.simulation.bitboards.kernels.evaluation import with_placed
from lifedsl.engines.simulation.bitboards.kernels.light_cone import is_in_cone
from lifedsl.engines.simulation.bitboards.kernels.members import member_of, part_of
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    address,
    allocated,
    are_apart,
    bottom,
    clear_vector,
    greatest_x,
    least_x,
    right,
    word,
)
from lifedsl.engines.simulation.bitboards.kernels.stepping import step_rows
from lifedsl.jit.primitives import Pointer, funnel, inlined, lowest_bit, subroutine, without_lowest

# A trial is one member's run. It has the rows in which it may differ, and then a frame for even and for odd times.
# A frame has a word for each row, and is given by the address of its row 0.
_EARLIER, _OPTION, _MAY_MEND, _TOP, _END, _FRAMES = range(6)
_RIM = 2  # rows round those that differ, which the next step reads


@inlined
def _words(m: Pointer, count: int) -> int:
    return allocated(m, 0, count, 0, 1) + at.ROWS


@inlined
def _new_trial(m: Pointer, latest: int, option: int, may_mend: int, frame_size: int) -> int:
    trial = _words(m, _FRAMES + 2 * frame_size)
    if m[at.IS_FULL]:
        return latest
    m[trial + _EARLIER], m[trial + _OPTION], m[trial + _MAY_MEND] = latest, option, may_mend
    return trial


@inlined
def _keep_those_that_have_a_missed_cell(m: Pointer, branch: int) -> int:
    """Returns the latest trial, or 0."""
    missed, latest = m[branch + at.MISSED], 0
    take_seeing(m, branch, at.NOTHING)
    for column in range(m[missed + at.LEFT], right(m, missed)):
        for y in range(m[missed + at.TOP], bottom(m, missed)):
            bits = word(m, missed, column, y)
            while bits:
                add_seeing_cell(m, m[branch + at.CANDIDATES], 64 * column + lowest_bit(bits), y)
                bits = without_lowest(bits)
    m[branch + at.NEXT] = 0
    option = next_candidate(m, branch)
    while option != NO_MEMBER:
        member = member_of(m, m[m[at.CONTACT] + at.ITS_CHOICE], option)
        if with_the_placed(m, member) == at.TOUCHING:
            pass_over(m, branch, option)
        elif not are_apart(m, part_of(m, member, at.ENVELOPE), missed):
            pass_over(m, branch, option)
            latest = _new_trial(m, latest, option, 1, 0)
        option = next_candidate(m, branch)
    return latest


@inlined
def _toggle(m: Pointer, frame: int, cells: int, left: int, top: int, end: int) -> None:
    for column in range(max(m[cells + at.LEFT], left >> 6), min(right(m, cells), (left >> 6) + 2)):
        rows, is_low = address(m, cells, column, 0), column == left >> 6
        for row in range(max(top, m[cells + at.TOP]), min(end, bottom(m, cells))):
            m[frame + row] ^= funnel(0 if is_low else m[rows + row], m[rows + row] if is_low else 0, left & 63)


@inlined
def _read(m: Pointer, frame: int, cells: int, left: int, top: int, end: int) -> None:
    for row in range(top, end, at.VECTOR):
        clear_vector(m, frame + row)
    _toggle(m, frame, cells, left, top, end)


@inlined
def _put_in(m: Pointer, trial: int, member: int, t: int, left: int, frame: int, without: int) -> None:
    form = m[member + at.FORM]
    height, period = m[form + at.STRIP_HEIGHT], m[m[form + at.PHASES]]
    x, y = m[member + at.X] + m[form + at.STRIP_X] - left, m[member + at.Y] + m[form + at.STRIP_Y]
    phase = m[form + at.STRIPS] + height * (1 + (t % period if period > 1 else 0)) - y
    for row in range(m[trial + _TOP] - _RIM, m[trial + _END] + _RIM):
        own = m[phase + row] if -64 < x < 64 else 0
        m[trial + frame + row] = m[without + row] | (own << x if x >= 0 else funnel(0, own, -x))


@inlined
def _step(m: Pointer, trial: int, frame: int, earlier_frame: int, without: int, top: int, end: int) -> None:
    top, end = max(m[trial + _TOP] - 1, top), min(m[trial + _END] + 1, end)
    m[trial + _TOP], m[trial + _END], source = top, end, trial + earlier_frame + top - 1
    step_rows(m, m[at.NARROW_RULE], source, source, source, trial + frame + top, end - top)
    for offset in range(_RIM):
        m[trial + frame + top - 1 - offset] = m[without + top - 1 - offset]
        m[trial + frame + end + offset] = m[without + end + offset]
    m[at.WORK] += 1


@inlined
def _changes_all(m: Pointer, trial: int, frame: int, without: int, wanted: int, top: int, end: int) -> bool:
    """The first row nearly always settles it, and is tested without a branch."""
    is_reached = int(top >= m[trial + _TOP]) & int(end <= m[trial + _END])
    row, left_out = top, m[wanted + top] & ~((m[trial + frame + top] ^ m[without + top]) & -is_reached)
    while left_out == 0 and row + 1 < end:
        row += 1
        left_out = m[wanted + row] & ~(m[trial + frame + row] ^ m[without + row])
    return bool(left_out == 0)


@inlined
def _take_seeing_fresh(m: Pointer, branch: int, change: int, ever: int, left: int, top: int, end: int) -> None:
    """A cell that changes again is seen by no member that has not been tried."""
    for row in range(top, end):
        bits = m[change + row] & ~m[ever + row]
        m[ever + row] |= bits
        while bits:
            add_seeing_cell(m, m[branch + at.CANDIDATES], left + lowest_bit(bits), row)
            bits = without_lowest(bits)
    m[branch + at.NEXT] = 0


@inlined
def _leave_available(m: Pointer, branch: int, trial: int) -> bool:
    available, has_any = m[branch + at.AVAILABLE], 0
    for index in range(m[m[at.CONTACT] + at.WORDS]):
        m[available + index] = 0
    while trial:
        m[available + (m[trial + _OPTION] >> 6)] |= m[trial + _MAY_MEND] << (m[trial + _OPTION] & 63)
        has_any, trial = has_any | m[trial + _MAY_MEND], m[trial + _EARLIER]
    return bool(has_any)


@subroutine
def sieve(m: Pointer, branch: int) -> bool:
    """Leaves available only the members that may mend the check, and returns whether there are any."""
    contact, witnesses, missed, now = m[at.CONTACT], m[branch + at.TO_MEND], m[branch + at.MISSED], m[branch + at.TIME]
    choice, level, runs = m[contact + at.ITS_CHOICE], m[contact + at.ITS_LEVEL], m[at.GENERATIONS]
    item, end_item, lap = witnesses + 1, witnesses + 1 + m[witnesses], m[choice + at.LAP]
    last = max(m[end_item - at.WITNESS + at.READS], now)
    if now < lap or m[at.CLIP] or missed == at.NOTHING:
        return True
    left, first_row = least_x(m, missed) - (last - now), m[missed + at.TOP] - (last - now) - _RIM
    if greatest_x(m, missed) + (last - now) - left >= 64:
        return True
    m[at.ARENA], mark, size = level, m[level + at.FREE], m[missed + at.HEIGHT] + 2 * (last - now + _RIM) + at.VECTOR
    without = _words(m, 3 * size) - first_row
    spare, ever = without + size, without + 2 * size
    kept = latest = _keep_those_that_have_a_missed_cell(m, branch)
    while item < end_item and m[item + at.READS] <= now:
        item += at.WITNESS
    for t in range(now, last + 1):
        if m[at.IS_FULL]:
            break
        top, end = m[missed + at.TOP] - (last - t), bottom(m, missed) + (last - t)
        frame, earlier_frame = _FRAMES + size * (t & 1) - first_row, _FRAMES + size * (1 - (t & 1)) - first_row
        _read(m, without, m[runs + t], left, top - _RIM, end + _RIM)
        trial = latest
        while trial != kept:
            _step(m, trial, frame, earlier_frame, without, top, end)
            trial = m[trial + _EARLIER]
        while item < end_item and m[item + at.READS] == t:
            cells, trial, item = m[item + at.ITS_CELLS], latest, item + at.WITNESS
            _read(m, spare, cells, left, m[cells + at.TOP], bottom(m, cells))
            while trial != kept:
                if _changes_all(m, trial, frame, without, spare, m[cells + at.TOP], bottom(m, cells)):
                    m[trial + _MAY_MEND] = 1
                trial = m[trial + _EARLIER]
        if t == now:
            _read(m, ever, at.NOTHING, left, top, end)
            _read(m, spare, m[branch + at.CHANGE], left, top, end)
        else:
            _read(m, spare, with_placed(m, m[runs + t - lap], t, t - lap), left, top, end)
            _toggle(m, spare, m[runs + t], left, top, end)
        _take_seeing_fresh(m, branch, spare, ever, left, top, end)
        m[branch + at.TIME], option = t, next_candidate(m, branch) if t < last else NO_MEMBER
        while option != NO_MEMBER:
            pass_over(m, branch, option)
            member = member_of(m, choice, option)
            envelope, y = m[m[member + at.FORM] + at.ENVELOPE], m[member + at.Y]
            upper, lower = max(y + m[envelope + at.TOP], top), min(y + bottom(m, envelope), end)
            if upper < lower and is_in_cone(m, branch, member) and with_the_placed(m, member) != at.TOUCHING:
                latest = _new_trial(m, latest, option, 0, size)
                m[at.RUNS] += 1
                if not m[at.IS_FULL]:
                    m[latest + _TOP], m[latest + _END] = upper, lower
                    _put_in(m, latest, member, t, left, frame, without)
            option = next_candidate(m, branch)
    m[branch + at.TIME], m[level + at.FREE] = now, mark
    return _leave_available(m, branch, latest)
