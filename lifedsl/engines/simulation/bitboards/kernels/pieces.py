"""Sets whose cells lie far apart, as several bitboards. Time and memory then follow the cells, not their bounding box.

Every `REGROUPING` generations a large pattern is cut along wide empty lines, and pieces that have come near are joined.
Nothing spreads faster than the rule's range. So until the next regrouping the pieces stay more than `SEPARATION` cells
apart, and each steps as it would alone. Any function here also takes a plain bitboard, as a set of one piece.
"""

from __future__ import annotations

from lifedsl.engines.simulation.bitboards.kernels.layout import (
    APART,
    CONTAINS,
    DIFFERENCE,
    EQUAL,
    FAR,
    INTERSECTION,
    POPULATION,
    SIDE,
    UNION,
    Bitboard,
    Machine,
    Node,
    Pieces,
)
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    are_apart,
    blank,
    bottom,
    column_bits,
    combined,
    greatest_x,
    is_empty,
    is_within,
    least_x,
    nothing,
    paste,
    population,
    right,
    trimmed,
    word,
)
from lifedsl.engines.simulation.bitboards.kernels.shapes import has_match, is_copy_among
from lifedsl.jit.primitives import inlined, subroutine
from lifedsl.jit.records import offset_of

REGROUPING = 16  # generations
SEPARATION = 16  # dead lines
_MOST_PIECES = 64
_FIRST_PIECE = offset_of(Pieces, "first_piece")


@inlined
def is_in_pieces(cells: Bitboard) -> bool:
    return cells.width < 0


@inlined
def piece_count(cells: Bitboard) -> int:
    return max(-cells.width, 1)


@inlined
def piece(cells: Bitboard, index: int) -> Bitboard:
    return Bitboard(cells, cells.memory[cells.address + _FIRST_PIECE + index]) if is_in_pieces(cells) else cells


@inlined
def room_for_pieces(m: Machine, most: int) -> Bitboard:
    """Return a set with no piece yet, and room for so many. It is valid only once `finished` has returned it.

    If the arena has no room, mark the machine as full. `add_piece` then does nothing.
    """
    level = m.arena
    if level.free + _FIRST_PIECE + most > level.end:
        m.is_full = 1
        return nothing(m)
    cells = Bitboard(m, level.free)
    level.free, cells.width = level.free + _FIRST_PIECE + most, 0
    return cells


@inlined
def _set_piece(cells: Bitboard, index: int, part: Bitboard) -> None:
    cells.memory[cells.address + _FIRST_PIECE + index] = part.address


@inlined
def add_piece(cells: Bitboard, part: Bitboard) -> None:
    """Add a piece to a set that has room for it, unless the piece is empty."""
    if not (is_empty(cells) or is_empty(part)):
        _set_piece(cells, -cells.width, part)
        cells.width -= 1


@inlined
def finished(m: Machine, cells: Bitboard) -> Bitboard:
    """Return a set whose pieces have all been added: a plain bitboard, unless there are several."""
    return nothing(m) if cells.width == 0 else piece(cells, 0) if cells.width == -1 else cells


@inlined
def _boxes_meet(a: Bitboard, b: Bitboard) -> bool:
    return a.top < bottom(b) and b.top < bottom(a) and a.left < right(b) and b.left < right(a)


@subroutine
def gathered(m: Machine, cells: Bitboard, near: Bitboard) -> Bitboard:
    """Return a plain bitboard of the set's pieces whose boxes meet that of `near`, or of all if `near` is none."""
    if not is_in_pieces(cells):
        return cells
    whole = nothing(m)
    for index in range(piece_count(cells)):
        if not near or _boxes_meet(piece(cells, index), near):
            whole = combined(m, UNION, whole, piece(cells, index))
    return whole


@subroutine
def combined_by_piece(m: Machine, op: int, a: Bitboard, b: Bitboard) -> Bitboard:
    """Return the union, intersection, difference or symmetric difference of two sets that may be in pieces."""
    if op != INTERSECTION and op != DIFFERENCE:
        return combined(m, op, gathered(m, a, Bitboard(m, 0)), gathered(m, b, Bitboard(m, 0)))
    cells = room_for_pieces(m, piece_count(a))
    for index in range(piece_count(a)):
        add_piece(cells, combined(m, op, piece(a, index), gathered(m, b, piece(a, index))))
    return finished(m, cells)


@subroutine
def _population(cells: Bitboard) -> int:
    count = 0
    for index in range(piece_count(cells)):
        count += population(piece(cells, index))
    return count


@subroutine
def _side(cells: Bitboard, axis: int) -> int:
    """Return the width of the bounding box of a set that is in pieces, or its height if `axis` is 1."""
    first, end = FAR, -FAR
    for index in range(piece_count(cells)):
        part = piece(cells, index)
        first = min(first, part.top if axis else least_x(part))
        end = max(end, bottom(part) if axis else greatest_x(part) + 1)
    return end - first


@inlined
def _holds_for_each_piece(m: Machine, op: int, a: Bitboard, b: Bitboard) -> bool:
    """Return whether `a` is apart from `b`, if `op` is `APART`, and otherwise whether `a` is within `b`."""
    for index in range(piece_count(a)):
        part = piece(a, index)
        other = gathered(m, b, part)
        if not (are_apart(part, other) if op == APART else is_within(part, other)):
            return False
    return True


@inlined
def _has_match(m: Machine, cells: Bitboard, node: Node) -> bool:
    """Return whether the set holds the node's pattern. A small pattern can lie only in one piece."""
    for cell in node.wanted:
        if max(abs(cell.dx), abs(cell.dy)) > SEPARATION:
            return has_match(gathered(m, cells, Bitboard(m, 0)), node.wanted)
    for index in range(piece_count(cells)):  # noqa: SIM110 - a kernel has no generators
        if has_match(piece(cells, index), node.wanted):
            return True
    return False


@inlined
def _is_copy(m: Machine, cells: Bitboard, node: Node) -> bool:
    """Return whether the set is a copy of one of the node's shapes. The pieces are gathered only if a size fits."""
    width, height = _side(cells, 0), _side(cells, 1)
    for shape in node.shapes:
        if shape.cells.height == height and 64 * shape.cells.width >= width:
            return is_copy_among(gathered(m, cells, Bitboard(m, 0)), node.shapes)
    return False


@subroutine
def number_by_piece(m: Machine, node: Node) -> int:
    """Return the number or truth of a node that measures or compares sets, of which at least one is in pieces."""
    op, a, b, mark = node.op, node.first.cells, node.second.cells, m.arena.free
    if op == POPULATION:
        return _population(a)
    if op == SIDE:
        return _side(a, node.data)
    if op <= APART:
        holds = (op != EQUAL or _population(a) == _population(b)) and _holds_for_each_piece(m, op, a, b)
    else:
        holds = _has_match(m, a, node) if op == CONTAINS else _is_copy(m, a, node)
    m.arena.free = mark
    return int(holds)


@subroutine
def _are_near(a: Bitboard, b: Bitboard, gap: int) -> bool:
    """Return whether the boxes of two sets have fewer than `gap` lines between them, both down and across."""
    if a.top >= bottom(b) + gap or b.top >= bottom(a) + gap:
        return False
    return least_x(a) <= greatest_x(b) + gap and least_x(b) <= greatest_x(a) + gap


@inlined
def _join_near_pieces(m: Machine, cells: Bitboard, gap: int) -> None:
    """Join pieces until each two have `gap` dead lines between their boxes."""
    index = 1
    while index < -cells.width and not m.is_full:
        other = 0
        while other < index and not _are_near(piece(cells, other), piece(cells, index), gap):
            other += 1
        if other == index:
            index += 1
        else:
            _set_piece(cells, other, combined(m, UNION, piece(cells, other), piece(cells, index)))
            _set_piece(cells, index, piece(cells, -cells.width - 1))
            cells.width += 1
            index = 1


@subroutine
def _part_of(m: Machine, cells: Bitboard, top: int, end: int, left: int, past: int) -> Bitboard:
    """Return the cells of a set from the row `top` up to `end`, and from the column `left` up to `past`."""
    part = blank(m, top, end - top, left, past - left)
    if is_empty(part):
        return part
    paste(part, cells)
    return trimmed(part)


@inlined
def _cut_in_two(m: Machine, cells: Bitboard, index: int, gap: int) -> bool:
    """Cut one piece along `gap` dead rows, or along whole dead columns that are as wide. Return whether it has any."""
    part, dead = piece(cells, index), 0
    top, end, left, past = part.top, bottom(part), part.left, right(part)
    for y in range(top, end):
        bits = 0
        for column in range(left, past):
            bits |= word(part, column, y)
        dead = 0 if bits else dead + 1
        if dead == gap:
            _set_piece(cells, index, _part_of(m, part, top, y, left, past))
            add_piece(cells, _part_of(m, part, y, end, left, past))
            return True
    for column in range(left, past):
        dead = 0 if column_bits(part, column) else dead + 64
        if dead >= gap:
            _set_piece(cells, index, _part_of(m, part, top, end, left, column))
            add_piece(cells, _part_of(m, part, top, end, column, past))
            return True
    return False


@subroutine
def regrouped(m: Machine, before: Bitboard) -> Bitboard:
    """Return the same set in pieces that cannot come within `SEPARATION` of each other before the next regrouping."""
    gap, cells = 2 * m.reach * REGROUPING + SEPARATION, room_for_pieces(m, _MOST_PIECES)
    for index in range(piece_count(before)):
        add_piece(cells, piece(before, index))
    _join_near_pieces(m, cells, gap)
    index = 0
    while index < -cells.width < _MOST_PIECES and not m.is_full:
        if not _cut_in_two(m, cells, index, gap):
            index += 1
    return nothing(m) if m.is_full else finished(m, cells)
