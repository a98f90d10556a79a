"""What goes back to Python: the finds, and the place at which the search paused."""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.evaluation import value_of
from lifedsl.engines.simulation.bitboards.kernels.sets import bottom, right, word
from lifedsl.jit.primitives import Pointer, inlined, mixed, subroutine


@subroutine
def _put(m: Pointer, value: int) -> None:
    finds = m[at.FINDS]
    if m[finds + at.FREE] == m[finds + at.END]:
        m[at.IS_FULL] = 1
    else:
        m[m[finds + at.FREE]] = value
        m[finds + at.FREE] += 1


@subroutine
def record_find(m: Pointer) -> None:
    """Its length; the option of each level; the members placed; then each shown number, or set as a list of words."""
    m[at.FIND_COUNT] += 1
    m[at.SEED] = mixed(m[at.SEED] ^ m[at.SEED] >> 29, m[at.FIND_COUNT])
    if m[at.SEED] >> 24 & m[at.THINNING]:
        return
    free, contact, shown = m[at.FINDS] + at.FREE, m[at.CONTACT], m[at.SHOWN]
    start = m[free]
    _put(m, 0)
    for level in range(m[at.LEVELS] + at.LEVEL_SIZE, m[at.DEEPEST] + 1, at.LEVEL_SIZE):
        _put(m, m[level + at.OPTION])
    for count in range(1, m[contact + at.MOST_PLACED] + 1 if contact else 0):
        offset = (
            m[m[contact + at.BRANCHES] + count * at.BRANCH + at.MEMBER] - m[m[contact + at.ITS_CHOICE] + at.MEMBERS]
        )
        _put(m, offset // at.ENTRY if count <= m[contact + at.COUNT] else 0)
    for item in range(shown + 1, shown + 1 + m[shown], 2):
        value = value_of(m, m[item])
        if not m[item + 1]:
            _put(m, value)
            continue
        _put(m, m[value + at.WIDTH] * m[value + at.HEIGHT])
        for column in range(m[value + at.LEFT], right(m, value)):
            for y in range(m[value + at.TOP], bottom(m, value)):
                _put(m, column)
                _put(m, y)
                _put(m, word(m, value, column, y))
    if not m[at.IS_FULL]:
        m[start] = m[free] - start


@inlined
def pauses_before(m: Pointer, depth: int, branch: int) -> bool:
    """Notes the branch in the path. It pauses only once it has got further than where it was told to begin."""
    m[m[at.PATH] + depth] = branch
    if depth < m[at.ROOT]:
        return False
    finds = m[at.FINDS]
    is_due = m[at.WORK] >= m[at.BUDGET] or m[at.FIND_COUNT] >= m[at.MOST_FINDS] or m[at.IS_FULL]
    if m[at.HAS_STARTED] and (is_due or 2 * m[finds + at.FREE] > m[finds + at.BASE] + m[finds + at.END]):
        m[at.DEPTH] = depth
        return True
    m[at.HAS_STARTED] = 1
    return False
