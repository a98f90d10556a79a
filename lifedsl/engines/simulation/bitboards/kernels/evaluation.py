"""The values of terms, each worked out only when it is needed. So a run goes no further than its checks ask."""

from lifedsl.engines.simulation.bitboards.kernels.layout import (
    APART,
    BEGIN,
    CASE,
    CONTAINS,
    EQUAL,
    GENERATION,
    INTERSECTION,
    IS_COPY,
    MOVED,
    PLACED,
    POPULATION,
    SET_IN_TABLE,
    SIDE,
    SUM,
    TOGGLE,
    TRUTH_IN_TABLE,
    UNION,
    WHEN,
    WITH_PLACED,
    WITHIN,
    Bitboard,
    Machine,
    Member,
    Node,
)
from lifedsl.engines.simulation.bitboards.kernels.pieces import (
    combined_by_piece,
    gathered,
    is_in_pieces,
    number_by_piece,
)
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    are_apart,
    are_equal,
    at_place_of,
    combined,
    greatest_x,
    is_empty,
    is_within,
    least_x,
    nothing,
    population,
)
from lifedsl.engines.simulation.bitboards.kernels.shapes import has_match, is_copy_among, moved_by
from lifedsl.engines.simulation.bitboards.kernels.stepping import generation, step_on_board
from lifedsl.jit.primitives import inlined, subroutine
from lifedsl.jit.records import run_of


@subroutine
def phase_of(m: Machine, member: Member, t: int) -> Bitboard:
    """Return the cells that a still or periodic member has at a time, if nothing disturbs the member."""
    phases = member.form.phases
    return at_place_of(m, member, phases.first[t % phases.length if phases.length > 1 else 0].cells)


@subroutine
def with_placed(m: Machine, cells: Bitboard, t: int, after: int) -> Bitboard:
    """Return the union of a set and of the members that were placed after the time `after`, in their phase at `t`."""
    for branch in run_of(m.contact.branches + 1, m.contact.count):
        if branch.placed_at > after:
            cells = combined(m, UNION, cells, phase_of(m, branch.member, t))
    return cells


@inlined
def _set_value(m: Machine, node: Node) -> Bitboard:
    """Return the set that a node stands for. The node's operands already have their values."""
    op, first, second = node.op, node.first.cells, node.second.cells
    if op == WITH_PLACED:
        return with_placed(m, m.generations[node.data].cells, node.data, node.data)
    if op == GENERATION:
        return generation(m, node.data)
    if op <= TOGGLE:
        is_scattered = is_in_pieces(first) or is_in_pieces(second)
        return combined_by_piece(m, op, first, second) if is_scattered else combined(m, op, first, second)
    if op == SET_IN_TABLE:
        entry = node.entries[node.level.option]
        return at_place_of(m, entry, entry.shape)
    if op == PLACED:
        if node.data == 0:
            return with_placed(m, nothing(m), 0, -1)
        return phase_of(m, m.contact.branches[node.data].member, 0) if node.data <= m.contact.count else nothing(m)
    if op == WHEN:
        return second
    first = gathered(m, first, Bitboard(m, 0))
    if op == MOVED:
        return moved_by(m, first, node.move)
    return step_on_board(m, combined(m, INTERSECTION, first, m.board) if m.clip else first)


@inlined
def _number_value(m: Machine, node: Node) -> int:
    """Return the number or truth that a node stands for. The node's operands already have their values."""
    op, first, second = node.op, node.first.cells, node.second.cells
    if op <= CONTAINS and (is_in_pieces(first) or (op <= APART and is_in_pieces(second))):
        return number_by_piece(m, node)
    if op == WITHIN:
        return int(is_within(first, second))
    if op == BEGIN:
        m.generations[node.data].cells, m.now, m.period, m.has_escaped = first, 0, 0, 0
        return 1
    if op == EQUAL:
        return int(are_equal(first, second))
    if op == APART:
        return int(are_apart(first, second))
    if op == POPULATION:
        return population(first)
    if op == IS_COPY:
        return int(is_copy_among(first, node.shapes))
    if op == CONTAINS:
        return int(has_match(first, node.wanted))
    if op == TRUTH_IN_TABLE:
        return int(node.truths[node.level.option])
    if op == SIDE:
        return first.height if node.data or is_empty(first) else greatest_x(first) + 1 - least_x(first)
    generation(m, m.last)
    return 1 - m.has_escaped


@inlined
def _is_known(node: Node) -> bool:
    """Return whether the value that a node holds is up to date."""
    return bool(node.stamp == node.clock[0])


@inlined
def _go_on_with_sum(node: Node) -> Node:
    """Add up more of a sum, and return the operand that is needed next, or none once the sum's truth is known.

    The adding stops as soon as the remaining addends cannot change whether the bound is reached.
    """
    addend, total = node.cursor, node.total
    while total + addend.least < 0 <= total + addend.most:
        if not _is_known(addend.operand):
            node.cursor, node.total = addend, total
            return addend.operand
        total += addend.weight * addend.operand.value
        addend += 1
    node.value = total + addend.least >= 0
    return Node(node, 0)


@inlined
def _go_on(m: Machine, node: Node) -> Node:
    """Work out a node's value and return none, or return an operand whose value is needed first."""
    if node.op == SUM:
        return _go_on_with_sum(node)
    if not _is_known(node.first):
        return node.first
    if node.op == CASE:
        case = Node(m, node.first.value)
        if not _is_known(case):
            return case
        node.value = case.value
    elif node.op == WHEN and node.first.value == 0:
        node.cells = nothing(m)
    elif not _is_known(node.second):
        return node.second
    else:
        m.arena = node.level
        node.value = _set_value(m, node).address if node.op < SUM else _number_value(m, node)
    return Node(m, 0)


@subroutine
def value_of(m: Machine, root: Node) -> int:
    """Bring the value of a node up to date, and return the value.

    Each node notes its caller in place of a recursion, so no depth of terms can overflow the stack.
    """
    node, steps = Node(m, 0), 4
    needed = node if _is_known(root) else root
    while needed or node:
        if needed:
            needed.caller, needed.cursor, needed.total = node, needed.addends, -needed.bound
            node = needed
        needed, steps = _go_on(m, node), steps + 1
        if not needed:
            node.stamp = node.clock[0]
            node = node.caller
    m.work += steps >> 2
    return root.value


@inlined
def cells_of(m: Machine, node: Node) -> Bitboard:
    """Bring a node that stands for a set up to date, and return the set."""
    return Bitboard(m, value_of(m, node))
