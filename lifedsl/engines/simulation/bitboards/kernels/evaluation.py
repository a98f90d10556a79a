"""The values of terms, each worked out only when it is needed. So a run goes no further than its checks ask."""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    are_apart,
    are_equal,
    combined,
    entry_set,
    greatest_x,
    is_within,
    least_x,
    population,
    shifted_set,
)
from lifedsl.engines.simulation.bitboards.kernels.shapes import has_match, is_copy_among, moved_by
from lifedsl.engines.simulation.bitboards.kernels.stepping import generation, on_board
from lifedsl.jit.primitives import Pointer, inlined, subroutine


@subroutine
def phase_of(m: Pointer, member: int, t: int) -> int:
    phases = m[member + at.FORM] + at.PHASES
    count = m[m[phases]]
    return shifted_set(m, m[m[phases] + 1 + (t % count if count > 1 else 0)], m[member + at.X], m[member + at.Y])


@subroutine
def with_placed(m: Pointer, cells: int, t: int, after: int) -> int:
    """With the members that were placed after some time, as they are at the time t."""
    contact = m[at.CONTACT]
    for count in range(1, m[contact + at.COUNT] + 1):
        branch = m[contact + at.BRANCHES] + count * at.BRANCH
        if m[branch + at.PLACED_AT] > after:
            cells = combined(m, at.UNION, cells, phase_of(m, m[branch + at.MEMBER], t))
    return cells


@inlined
def _set_value(m: Pointer, node: int, op: int, first: int, second: int) -> int:
    data = m[node + at.DATA]
    if op == at.WITH_PLACED:
        return with_placed(m, m[m[at.GENERATIONS] + data], data, data)
    if op == at.GENERATION:
        return generation(m, data)
    if op <= at.TOGGLE:
        return combined(m, op, first, second)
    if op == at.SET_IN_TABLE:
        return entry_set(m, data + at.ENTRY * m[m[node + at.LEVEL] + at.OPTION])
    if op == at.PLACED:
        return with_placed(m, at.NOTHING, 0, -1)
    if op == at.WHEN:
        return second
    if op == at.MOVED:
        return moved_by(m, first, data)
    return on_board(m, combined(m, at.INTERSECTION, first, m[at.BOARD]) if m[at.CLIP] else first)


@inlined
def _number_value(m: Pointer, node: int, op: int, first: int, second: int) -> int:
    data: int = m[node + at.DATA]
    if op == at.WITHIN:
        return int(is_within(m, first, second))
    if op == at.BEGIN:
        m[m[at.GENERATIONS] + data], m[at.NOW], m[at.PERIOD], m[at.HAS_ESCAPED] = first, 0, 0, 0
        return 1
    if op == at.EQUAL:
        return int(are_equal(m, first, second))
    if op == at.APART:
        return int(are_apart(m, first, second))
    if op == at.POPULATION:
        return population(m, first)
    if op == at.IS_COPY:
        return int(is_copy_among(m, first, data))
    if op == at.CONTAINS:
        return int(has_match(m, first, data))
    if op == at.TRUTH_IN_TABLE:
        return int(m[data + m[m[node + at.LEVEL] + at.OPTION]])
    if op == at.SIDE:
        return (
            int(m[first + at.HEIGHT]) if data or first == at.NOTHING else greatest_x(m, first) + 1 - least_x(m, first)
        )
    generation(m, m[at.LAST])
    return int(1 - m[at.HAS_ESCAPED])


@inlined
def _is_known(m: Pointer, node: int) -> bool:
    return bool(m[node + at.STAMP] == m[m[node + at.CLOCK]])


@inlined
def _go_on_with_sum(m: Pointer, node: int) -> int:
    """It stops once the rest cannot change whether the bound is reached."""
    addend, total = m[node + at.CURSOR], m[node + at.TOTAL]
    while total + m[addend + at.LEAST] < 0 <= total + m[addend + at.MOST]:
        operand: int = m[addend + at.OPERAND]
        if not _is_known(m, operand):
            m[node + at.CURSOR], m[node + at.TOTAL] = addend, total
            return operand
        total += m[addend + at.WEIGHT] * m[operand + at.VALUE]
        addend += at.ADDEND
    m[node + at.VALUE] = total + m[addend + at.LEAST] >= 0
    return 0


@inlined
def _go_on(m: Pointer, node: int) -> int:
    """Returns the operand that it needs first, or 0 once it has its value."""
    op, first, second = m[node + at.OP], int(m[node + at.FIRST]), int(m[node + at.SECOND])
    if op == at.SUM:
        return _go_on_with_sum(m, node)
    if not _is_known(m, first):
        return first
    if op == at.WHEN and m[first + at.VALUE] == 0:
        m[node + at.VALUE] = at.NOTHING
    elif not _is_known(m, second):
        return second
    else:
        m[at.ARENA], a, b = m[node + at.LEVEL], m[first + at.VALUE], m[second + at.VALUE]
        m[node + at.VALUE] = _set_value(m, node, op, a, b) if op < at.SUM else _number_value(m, node, op, a, b)
    return 0


@subroutine
def value_of(m: Pointer, root: int) -> int:
    """Each node notes its caller, so no depth of terms can overflow the stack."""
    node, needed, steps = 0, 0 if _is_known(m, root) else root, 4
    while needed or node:
        if needed:
            m[needed + at.CALLER], m[needed + at.CURSOR] = node, m[needed + at.DATA]
            m[needed + at.TOTAL], node = -m[needed + at.BOUND], needed
        needed, steps = _go_on(m, node), steps + 1
        if needed == 0:
            m[node + at.STAMP] = m[m[node + at.CLOCK]]
            node = m[node + at.CALLER]
    m[at.WORK] += steps >> 2
    return int(m[root + at.VALUE])
