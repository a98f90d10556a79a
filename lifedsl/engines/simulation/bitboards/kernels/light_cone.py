"""Where the last member has to be, if it is to make a difference in time.

With room for one more member, we first run on without it, to the first check that fails. Say that it asks for one of
some sets to be empty, each made cell by cell. A member that is placed at the time t changes generation u only within u
- t cells of its envelope. So it can mend the check only if, for one of those sets, all its cells are that near. We keep
the loosest of these demands for each of the four sides. A member that fails one now fails it at every later time too.

If each set reads just one generation, a cell of it can go only if its state in that generation changes, or if the
member has it. So a member in the cone is first run with no checks at all, to see whether all the cells of some set do
change.
"""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.evaluation import phase_of, value_of
from lifedsl.engines.simulation.bitboards.kernels.members import part_of
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    are_apart,
    bottom,
    combined,
    greatest_x,
    is_within,
    least_x,
)
from lifedsl.engines.simulation.bitboards.kernels.stepping import fits, on_board
from lifedsl.jit.primitives import Pointer, inlined, subroutine

_FAR = 1 << 40


@inlined
def arrives(m: Pointer, t: int) -> bool:
    """Steps the run on to this time, and returns whether it still fits the board."""
    contact, runs = m[at.CONTACT], m[at.GENERATIONS]
    time, m[at.ARENA] = m[contact + at.TIMES] + t * at.TIME_SIZE, m[contact + at.ITS_LEVEL]
    if t <= m[at.LAST]:
        m[runs + t] = on_board(m, m[runs + t - 1])
        if not fits(m, m[runs + t]):
            return False
    m[time + at.TICK] += 1
    settled = m[time + at.SETTLED]
    for item in range(settled + 1, settled + 1 + m[settled]):  # now, since later branches all share their values
        value_of(m, m[item])
    return True


@inlined
def set_cone(m: Pointer, branch: int, slack: int) -> None:
    m[branch + at.TO_MEND], m[branch + at.MISSED] = 0, at.NOTHING
    m[branch + at.CONE_LEFT], m[branch + at.CONE_RIGHT] = slack * _FAR, -slack * _FAR
    m[branch + at.CONE_TOP], m[branch + at.CONE_BOTTOM] = slack * _FAR, -slack * _FAR


@inlined
def _narrow_cone(m: Pointer, branch: int, witnesses: int) -> None:
    set_cone(m, branch, -1)
    m[branch + at.TO_MEND] = witnesses if m[witnesses + 1 + at.READS] >= 0 else 0
    for item in range(witnesses + 1, witnesses + 1 + m[witnesses], at.WITNESS):
        u = m[item + at.ITS_TIME]
        if u > m[branch + at.TIME] or not m[item + at.IS_SETTLED]:
            cells, run = value_of(m, m[item + at.ITS_SET]), m[m[at.GENERATIONS] + max(m[item + at.READS], 0)]
            m[at.ARENA] = m[m[at.CONTACT] + at.ITS_LEVEL]
            m[item + at.TO_LIVE] = combined(m, at.DIFFERENCE, cells, run)
            m[item + at.TO_DIE] = combined(m, at.INTERSECTION, cells, run)
            m[branch + at.MISSED] = combined(m, at.UNION, m[branch + at.MISSED], cells)
            m[branch + at.CONE_LEFT] = max(m[branch + at.CONE_LEFT], least_x(m, cells) + u)
            m[branch + at.CONE_RIGHT] = min(m[branch + at.CONE_RIGHT], greatest_x(m, cells) - u)
            m[branch + at.CONE_TOP] = max(m[branch + at.CONE_TOP], m[cells + at.TOP] + u)
            m[branch + at.CONE_BOTTOM] = min(m[branch + at.CONE_BOTTOM], bottom(m, cells) - 1 - u)


@subroutine
def find_cone(m: Pointer, branch: int) -> None:
    """The objective has no list of witnesses, and plays no part: a tighter bound must not renumber the branches."""
    for t in range(m[branch + at.TIME] + 1, m[at.LAST] + 2):
        if not arrives(m, t):
            return
        checks = m[m[m[at.CONTACT] + at.TIMES] + t * at.TIME_SIZE + at.DUE]
        for check in range(checks + 1, checks + 1 + m[checks], at.CHECK):
            witnesses = m[check + at.WITNESSES]
            if witnesses and m[check + at.KIND] != at.UNDECIDED and not value_of(m, m[check + at.FORMULA]):
                if m[witnesses]:
                    _narrow_cone(m, branch, witnesses)
                return


@inlined
def is_in_cone(m: Pointer, branch: int, member: int) -> bool:
    form, x, y, t = m[member + at.FORM], m[member + at.X], m[member + at.Y], m[branch + at.TIME]
    envelope = m[form + at.ENVELOPE]
    if (
        y + m[envelope + at.TOP] + t > m[branch + at.CONE_TOP]
        or y + bottom(m, envelope) - 1 - t < m[branch + at.CONE_BOTTOM]
    ):
        return False
    return bool(
        x + least_x(m, envelope) + t <= m[branch + at.CONE_LEFT]
        and x + greatest_x(m, envelope) - t >= m[branch + at.CONE_RIGHT]
    )


@subroutine
def may_mend(m: Pointer, branch: int, member: int) -> bool:
    witnesses, t, level = m[branch + at.TO_MEND], m[branch + at.TIME], m[m[at.CONTACT] + at.ITS_LEVEL]
    m[at.ARENA], mark = level, m[level + at.FREE]
    may = not are_apart(m, part_of(m, member, at.ENVELOPE), m[branch + at.MISSED])
    cells, item = combined(m, at.UNION, m[m[at.GENERATIONS] + t], phase_of(m, member, t)), witnesses + 1
    while not may and item <= witnesses + m[witnesses]:
        if m[item + at.READS] > m[branch + at.TIME]:
            while t < m[item + at.READS]:
                cells, t = on_board(m, cells), t + 1
            may = is_within(m, m[item + at.TO_LIVE], cells) and are_apart(m, m[item + at.TO_DIE], cells)
        item += at.WITNESS
    m[level + at.FREE] = mark
    m[at.RUNS] += not may
    return may
