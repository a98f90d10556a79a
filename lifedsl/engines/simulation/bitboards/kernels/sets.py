"""Sets of cells as bitboards. Each takes only the room of its bounding box, and is never changed once it is made."""

from typing import Any

from llvmlite import ir

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.jit.primitives import Pointer, bit_count, funnel, highest_bit, inlined, lowest_bit, primitive, subroutine

_VECTOR = ir.VectorType(ir.IntType(64), at.VECTOR)


@primitive
def clear_vector(builder: Any, m: Pointer, address: Any) -> None:
    builder.store(_VECTOR(None), builder.bitcast(builder.gep(m, [address]), _VECTOR.as_pointer()), align=8)


@inlined
def allocated(m: Pointer, top: int, height: int, left: int, width: int) -> int:
    """Its rows are not cleared. If there is no room it is the empty set, which must not be written to."""
    level, stride = m[at.ARENA], height + at.PADDING
    cells: int = m[level + at.FREE]
    end = cells + at.ROWS + width * stride
    if end + at.VECTOR > m[level + at.END]:
        m[at.IS_FULL] = 1
        return at.NOTHING
    m[level + at.FREE] = end
    m[cells + at.TOP], m[cells + at.HEIGHT], m[cells + at.LEFT], m[cells + at.WIDTH] = top, height, left, width
    m[cells + at.STRIDE], m[cells + at.ROWS - 2], m[cells + at.ROWS - 1] = stride, 0, 0
    for column in range(width):
        clear_vector(m, cells + at.ROWS + column * stride + height)
        clear_vector(m, cells + at.ROWS + (column + 1) * stride - at.VECTOR)
    return cells


@subroutine
def blank(m: Pointer, top: int, height: int, left: int, width: int) -> int:
    cells = allocated(m, top, height, left, width)
    for column in range(m[cells + at.WIDTH]):
        for row in range(0, height, at.VECTOR):
            clear_vector(m, cells + at.ROWS + column * m[cells + at.STRIDE] + row)
    return cells


@inlined
def bottom(m: Pointer, cells: int) -> int:
    """Past its last row."""
    return int(m[cells + at.TOP] + m[cells + at.HEIGHT])


@inlined
def right(m: Pointer, cells: int) -> int:
    return int(m[cells + at.LEFT] + m[cells + at.WIDTH])


@inlined
def address(m: Pointer, cells: int, column: int, y: int) -> int:
    return int(cells + at.ROWS + (column - m[cells + at.LEFT]) * m[cells + at.STRIDE] + y - m[cells + at.TOP])


@inlined
def word(m: Pointer, cells: int, column: int, y: int) -> int:
    if m[cells + at.LEFT] <= column < right(m, cells) and m[cells + at.TOP] <= y < bottom(m, cells):
        return int(m[address(m, cells, column, y)])
    return 0


@inlined
def window(m: Pointer, cells: int, x: int, y: int) -> int:
    """The 64 cells from this one on."""
    return funnel(word(m, cells, (x >> 6) + 1, y), word(m, cells, x >> 6, y), x & 63)


@inlined
def column_bits(m: Pointer, cells: int, column: int) -> int:
    first, bits = address(m, cells, column, m[cells + at.TOP]), 0
    for row in range(m[cells + at.HEIGHT]):
        bits |= m[first + row]
    return bits


@inlined
def least_x(m: Pointer, cells: int) -> int:
    left: int = m[cells + at.LEFT]
    return 64 * left + lowest_bit(m[cells + at.BITS] if m[cells + at.WIDTH] == 1 else column_bits(m, cells, left))


@inlined
def greatest_x(m: Pointer, cells: int) -> int:
    last = right(m, cells) - 1
    return 64 * last + highest_bit(m[cells + at.BITS] if m[cells + at.WIDTH] == 1 else column_bits(m, cells, last))


@inlined
def trimmed_column(m: Pointer, cells: int, bits: int) -> int:
    """For a set of one column, with the OR of its words. The header moves down to the first live row."""
    if bits == 0:
        return at.NOTHING
    first, end = cells + at.ROWS, cells + at.ROWS + m[cells + at.HEIGHT]
    while m[first] == 0:
        first += 1
    while m[end - 1] == 0:
        end -= 1
    moved = first - at.ROWS
    top, left, stride = m[cells + at.TOP] + moved - cells, m[cells + at.LEFT], m[cells + at.STRIDE]
    m[moved + at.TOP], m[moved + at.HEIGHT], m[moved + at.LEFT], m[moved + at.WIDTH] = top, end - first, left, 1
    m[moved + at.STRIDE], m[moved + at.BITS] = stride, bits
    return moved


@subroutine
def trimmed(m: Pointer, cells: int) -> int:
    if m[cells + at.WIDTH] == 1:
        return trimmed_column(m, cells, column_bits(m, cells, m[cells + at.LEFT]))
    top, end, left, last, bits = bottom(m, cells), m[cells + at.TOP], right(m, cells), 0, 0
    for column in range(m[cells + at.LEFT], right(m, cells)):
        its_bits = column_bits(m, cells, column)
        if its_bits:
            left, last, bits = min(left, column), column, bits | its_bits
            origin, above, below = address(m, cells, column, 0), m[cells + at.TOP], bottom(m, cells)
            while m[origin + above] == 0:
                above += 1
            while m[origin + below - 1] == 0:
                below -= 1
            top, end = min(top, above), max(end, below)
    if bits == 0:
        return at.NOTHING
    moved, stride = address(m, cells, left, top) - at.ROWS, m[cells + at.STRIDE]
    m[moved + at.TOP], m[moved + at.HEIGHT], m[moved + at.LEFT] = top, end - top, left
    m[moved + at.WIDTH], m[moved + at.STRIDE], m[moved + at.BITS] = last + 1 - left, stride, bits
    return moved


@inlined
def blend(m: Pointer, op: int, target: int, source: int) -> None:
    """Where their boxes overlap."""
    top, end = max(m[target + at.TOP], m[source + at.TOP]), min(bottom(m, target), bottom(m, source))
    for column in range(max(m[target + at.LEFT], m[source + at.LEFT]), min(right(m, target), right(m, source))):
        to, fro = address(m, target, column, top), address(m, source, column, top)
        for row in range(end - top):
            old, new = m[to + row], m[fro + row]
            if op == at.UNION:
                m[to + row] = old | new
            elif op == at.TOGGLE:
                m[to + row] = old ^ new
            else:
                m[to + row] = old & new if op == at.INTERSECTION else old & ~new


@subroutine
def combined(m: Pointer, op: int, a: int, b: int) -> int:
    if a == at.NOTHING or b == at.NOTHING:
        return at.NOTHING if op == at.INTERSECTION else a if b == at.NOTHING or op == at.DIFFERENCE else b
    top, end, left, past = m[a + at.TOP], bottom(m, a), m[a + at.LEFT], right(m, a)
    if op == at.INTERSECTION:
        top, end = max(top, m[b + at.TOP]), min(end, bottom(m, b))
        left, past = max(left, m[b + at.LEFT]), min(past, right(m, b))
        if top >= end or left >= past:
            return at.NOTHING
    elif op != at.DIFFERENCE:
        top, end = min(top, m[b + at.TOP]), max(end, bottom(m, b))
        left, past = min(left, m[b + at.LEFT]), max(past, right(m, b))
    cells = blank(m, top, end - top, left, past - left)
    blend(m, at.UNION, cells, a)
    blend(m, op, cells, b)
    if op == at.UNION and cells != at.NOTHING:
        m[cells + at.BITS] = m[a + at.BITS] | m[b + at.BITS]
        return cells
    return trimmed(m, cells)


@subroutine
def is_within(m: Pointer, part: int, whole: int) -> bool:
    if part == at.NOTHING:
        return True
    top = m[part + at.TOP]
    if top < m[whole + at.TOP] or bottom(m, part) > bottom(m, whole):
        return False
    if m[part + at.LEFT] < m[whole + at.LEFT] or right(m, part) > right(m, whole):
        return False
    outside = 0
    for column in range(m[part + at.LEFT], right(m, part)):
        ours, theirs = address(m, part, column, top), address(m, whole, column, top)
        for row in range(m[part + at.HEIGHT]):
            outside |= m[ours + row] & ~m[theirs + row]
    return outside == 0


@inlined
def are_equal(m: Pointer, a: int, b: int) -> bool:
    if m[a + at.BITS] != m[b + at.BITS] or m[a + at.TOP] != m[b + at.TOP] or m[a + at.HEIGHT] != m[b + at.HEIGHT]:
        return False
    return is_within(m, a, b) and is_within(m, b, a)


@subroutine
def are_apart(m: Pointer, a: int, b: int) -> bool:
    top, end, common = max(m[a + at.TOP], m[b + at.TOP]), min(bottom(m, a), bottom(m, b)), 0
    for column in range(max(m[a + at.LEFT], m[b + at.LEFT]), min(right(m, a), right(m, b))):
        ours, theirs = address(m, a, column, top), address(m, b, column, top)
        for row in range(end - top):
            common |= m[ours + row] & m[theirs + row]
    return common == 0


@subroutine
def population(m: Pointer, cells: int) -> int:
    count = 0
    for column in range(m[cells + at.WIDTH]):
        first = cells + at.ROWS + column * m[cells + at.STRIDE]
        for row in range(m[cells + at.HEIGHT]):
            count += bit_count(m[first + row])
    return count


@subroutine
def shifted_set(m: Pointer, cells: int, dx: int, dy: int) -> int:
    if cells == at.NOTHING:
        return cells
    left, last = least_x(m, cells) + dx >> 6, greatest_x(m, cells) + dx >> 6
    top, height = m[cells + at.TOP], m[cells + at.HEIGHT]
    image, bits = allocated(m, top + dy, height, left, last + 1 - left), 0
    if image == at.NOTHING:
        return image
    if left == last and m[cells + at.WIDTH] == 1:  # no cell leaves the word, so the shift may as well go round
        for row in range(height):
            m[image + at.ROWS + row] = funnel(m[cells + at.ROWS + row], m[cells + at.ROWS + row], -dx & 63)
        m[image + at.BITS] = funnel(m[cells + at.BITS], m[cells + at.BITS], -dx & 63)
        return image
    for column in range(left, last + 1):
        for y in range(top, top + height):
            moved = window(m, cells, 64 * column - dx, y)
            m[address(m, image, column, y + dy)] = moved
            bits |= moved
    m[image + at.BITS] = bits
    return image


@inlined
def add_cell(m: Pointer, cells: int, x: int, y: int) -> None:
    m[address(m, cells, x >> 6, y)] |= 1 << (x & 63)


@inlined
def entry_set(m: Pointer, entry: int) -> int:
    return shifted_set(m, m[entry + at.SHAPE], m[entry + at.X], m[entry + at.Y])
