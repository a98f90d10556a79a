"""The members that a branch may place next. A set of members has a bit for each."""

from __future__ import annotations

from typing import Any

from llvmlite import ir

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.members import relation
from lifedsl.engines.simulation.bitboards.kernels.sets import bottom, right, word
from lifedsl.jit.primitives import Pointer, inlined, lowest_bit, primitive, subroutine, without_lowest

NO_MEMBER = 0
_SQUARE = 5  # the side of the square that each cell of a member sees


@primitive
def _unite_block(builder: Any, m: Pointer, target: Any, source: Any) -> None:
    kind = ir.VectorType(ir.IntType(64), at.BLOCK).as_pointer()
    ours, theirs = (builder.bitcast(builder.gep(m, [each]), kind) for each in (target, source))
    builder.store(builder.or_(builder.load(ours, align=8), builder.load(theirs, align=8)), ours, align=8)


@inlined
def add_seeing_cell(m: Pointer, members: int, x: int, y: int) -> None:
    contact = m[at.CONTACT]
    x, y = x - m[contact + at.AREA_X], y - m[contact + at.AREA_Y]
    if 0 <= x < m[contact + at.AREA_WIDTH] and 0 <= y < m[contact + at.AREA_HEIGHT]:
        seeing = m[contact + at.SEEN_BY] + (y * m[contact + at.AREA_WIDTH] + x) * m[contact + at.WORDS]
        for index in range(m[m[contact + at.SPANS] + 2 * y], m[m[contact + at.SPANS] + 2 * y + 1], at.BLOCK):
            _unite_block(m, members + index, seeing + index)


@subroutine
def take_seeing(m: Pointer, branch: int, cells: int) -> None:
    """As candidates. A cell is passed over if no member in the cone sees it, or if all that do see another."""
    members, sight = m[branch + at.CANDIDATES], m[m[at.CONTACT] + at.SIGHT] - m[branch + at.TIME]
    for index in range(m[m[at.CONTACT] + at.WORDS]):
        m[members + index] = 0
    top, end = (
        max(m[cells + at.TOP], m[branch + at.CONE_BOTTOM] - sight),
        min(bottom(m, cells), m[branch + at.CONE_TOP] + sight + 1),
    )
    left, last = m[branch + at.CONE_RIGHT] - sight, m[branch + at.CONE_LEFT] + sight
    for column in range(m[cells + at.LEFT], right(m, cells)):
        for y in range(top, end):
            bits, taken = word(m, cells, column, y), -_SQUARE
            while bits:
                bit, bits = lowest_bit(bits), without_lowest(bits)
                following = lowest_bit(bits) if bits else 64 + _SQUARE
                if 64 * column + bit > last:
                    break
                if 64 * column + bit >= left and (following - taken > _SQUARE or 64 * column + following > last):
                    add_seeing_cell(m, members, 64 * column + bit, y)
                    taken = bit


@inlined
def next_candidate(m: Pointer, branch: int) -> int:
    first, candidates, available = m[branch + at.NEXT], m[branch + at.CANDIDATES], m[branch + at.AVAILABLE]
    mask = -1 << (first & 63)
    for index in range(first >> 6, m[m[at.CONTACT] + at.WORDS]):
        bits, mask = m[candidates + index] & m[available + index] & mask, -1
        if bits:
            m[branch + at.NEXT] = 64 * index + lowest_bit(bits) + 1
            return 64 * index + lowest_bit(bits)
    return NO_MEMBER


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
        if found == at.TOUCHING or (found == at.CLASHING and m[branch + at.PLACED_AT] > 0):
            return at.TOUCHING
        worst = min(worst, found)
    return worst
