"""What goes back to Python: the finds, and the place at which the search paused."""

from lifedsl.engines.simulation.bitboards.kernels.evaluation import cells_of, value_of
from lifedsl.engines.simulation.bitboards.kernels.layout import Bitboard, Machine, Member
from lifedsl.engines.simulation.bitboards.kernels.pieces import piece, piece_count
from lifedsl.engines.simulation.bitboards.kernels.sets import bottom, right, word
from lifedsl.jit.primitives import inlined, mixed, subroutine
from lifedsl.jit.records import size_of

_MEMBER_SIZE = size_of(Member)


@subroutine
def _put(m: Machine, value: int) -> None:
    """Append one word to the finds."""
    if m.finds.free == m.finds.end:
        m.is_full = 1
    else:
        m.memory[m.finds.free] = value
        m.finds.free += 1


@inlined
def _put_set(m: Machine, cells: Bitboard) -> None:
    """Append a set to the finds: its number of words, and then the column, the row and the bits of each word."""
    words = 0
    for index in range(piece_count(cells)):
        words += piece(cells, index).width * piece(cells, index).height
    _put(m, words)
    for index in range(piece_count(cells)):
        part = piece(cells, index)
        for column in range(part.left, right(part)):
            for y in range(part.top, bottom(part)):
                _put(m, column)
                _put(m, y)
                _put(m, word(part, column, y))


@subroutine
def record_find(m: Machine) -> None:
    """Count the present start as a find, and write the find out for Python unless it is thinned away.

    A find is its length, the option of each level, the options of the members placed, and then each shown value.
    """
    m.find_count += 1
    m.seed = mixed(m.seed ^ m.seed >> 29, m.find_count)
    if m.seed >> 24 & m.thinning:
        return
    start, contact, level = m.finds.free, m.contact, m.levels
    _put(m, 0)
    while level != m.deepest:
        level += 1
        _put(m, level.option)
    if contact:
        for count in range(1, contact.most_placed + 1):
            offset = contact.branches[count].member.address - contact.choice.members.address
            _put(m, offset // _MEMBER_SIZE if count <= contact.count else 0)
    for shown in m.shown:
        if shown.is_set:
            _put_set(m, cells_of(m, shown.node))
        else:
            _put(m, value_of(m, shown.node))
    if not m.is_full:
        m.memory[start] = m.finds.free - start


@inlined
def pauses_before(m: Machine, depth: int, branch: int) -> bool:
    """Note in the path which branch comes next at a depth, and return whether the search should pause before it.

    The search pauses only once it has got further than where it was told to begin.
    """
    m.path[depth] = branch
    if depth < m.root:
        return False
    is_due = m.work >= m.budget or m.find_count >= m.most_finds or m.is_full
    if m.has_started and (is_due or 2 * m.finds.free > m.finds.base + m.finds.end):
        m.depth = depth
        return True
    m.has_started = 1
    return False
