"""Where the last member has to be, if it is to make a difference in time.

With room for one more member, we first run on without it, to the first check that fails. Say that it asks for one of
some sets to be empty, each made cell by cell. A member that is placed at the time t changes generation u only within u
- t cells of its envelope. So it can mend the check only if, for one of those sets, all its cells are that near. We keep
the loosest of these demands for each of the four sides. A member that fails one now fails it at every later time too.

If each set reads just one generation, `sieve.py` then tries the members of the cone.
"""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.evaluation import value_of
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    bottom,
    greatest_x,
    least_x,
)
from lifedsl.engines.simulation.bitboards.kernels.sieve import is_open, sift
from lifedsl.engines.simulation.bitboards.kernels.stepping import fits, on_board
from lifedsl.jit.primitives import Pointer, inlined, subroutine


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
    m[branch + at.CONE_LEFT], m[branch + at.CONE_RIGHT] = slack * at.FAR, -slack * at.FAR
    m[branch + at.CONE_TOP], m[branch + at.CONE_BOTTOM] = slack * at.FAR, -slack * at.FAR


@inlined
def _narrow_cone(m: Pointer, branch: int, witnesses: int) -> None:
    set_cone(m, branch, -1)
    for item in range(witnesses + 1, witnesses + 1 + m[witnesses], at.WITNESS):
        if is_open(m, item, m[branch + at.TIME]):
            cells, u = value_of(m, m[item + at.ITS_SET]), m[item + at.ITS_TIME]
            m[branch + at.CONE_LEFT] = max(m[branch + at.CONE_LEFT], least_x(m, cells) + u)
            m[branch + at.CONE_RIGHT] = min(m[branch + at.CONE_RIGHT], greatest_x(m, cells) - u)
            m[branch + at.CONE_TOP] = max(m[branch + at.CONE_TOP], m[cells + at.TOP] + u)
            m[branch + at.CONE_BOTTOM] = min(m[branch + at.CONE_BOTTOM], bottom(m, cells) - 1 - u)


@subroutine
def look_ahead(m: Pointer, branch: int) -> bool:
    """Returns whether the branch may still lead to a solution.

    The objective has no list of witnesses, and plays no part: a tighter bound must not renumber the branches.
    """
    for t in range(m[branch + at.TIME] + 1, m[at.LAST] + 2):
        if not arrives(m, t):
            return True
        checks = m[m[m[at.CONTACT] + at.TIMES] + t * at.TIME_SIZE + at.DUE]
        for check in range(checks + 1, checks + 1 + m[checks], at.CHECK):
            witnesses = m[check + at.WITNESSES]
            if witnesses and m[check + at.KIND] != at.UNDECIDED and not value_of(m, m[check + at.FORMULA]):
                if m[witnesses] == 0:
                    return True
                _narrow_cone(m, branch, witnesses)
                return m[witnesses + 1 + at.READS] < 0 or sift(m, branch, witnesses, t)
    return True
