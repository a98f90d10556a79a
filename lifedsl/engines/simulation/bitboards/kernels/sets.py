"""Sets of cells as bitboards. Each takes only the room of its bounding box, and is never changed once it is made."""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.jit.primitives import Pointer, Vector, bit_count, funnel, highest_bit, inlined, lowest_bit, subroutine
from lifedsl.jit.vectors import LANES, any_bits, load, nonzero_lanes, splat, store


@inlined
def allocated(m: Pointer, top: int, height: int, left: int, width: int) -> int:
    """Its rows are not cleared. If there is no room it is the empty set, which must not be written to."""
    level, stride = m[at.ARENA], height + at.PADDING
    cells: int = m[level + at.FREE]
    end = cells + at.ROWS + width * stride
    if end + LANES > m[level + at.END]:
        m[at.IS_FULL] = 1
        return at.NOTHING
    m[level + at.FREE] = end
    m[cells + at.TOP], m[cells + at.HEIGHT], m[cells + at.LEFT], m[cells + at.WIDTH] = top, height, left, width
    m[cells + at.STRIDE] = stride
    store(m, cells + at.ROWS - LANES, splat(0))
    for column in range(width):
        store(m, cells + at.ROWS + column * stride + height, splat(0))
        store(m, cells + at.ROWS + (column + 1) * stride - LANES, splat(0))
    return cells


@subroutine
def blank(m: Pointer, top: int, height: int, left: int, width: int) -> int:
    cells = allocated(m, top, height, left, width)
    for column in range(m[cells + at.WIDTH]):
        for row in range(0, height, LANES):
            store(m, cells + at.ROWS + column * m[cells + at.STRIDE] + row, splat(0))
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
def _address_or_dead(m: Pointer, cells: int, column: int, y: int) -> int:
    """Outside the set, that of some dead rows."""
    index, row = column - m[cells + at.LEFT], min(max(y - m[cells + at.TOP], -LANES), m[cells + at.HEIGHT])
    return int(cells + at.ROWS + (index * m[cells + at.STRIDE] + row if 0 <= index < m[cells + at.WIDTH] else -LANES))


@inlined
def word(m: Pointer, cells: int, column: int, y: int) -> int:
    return int(m[_address_or_dead(m, cells, column, y)])


@inlined
def rows_from(m: Pointer, cells: int, column: int, y: int) -> Vector:
    return load(m, _address_or_dead(m, cells, column, y))


@inlined
def window(m: Pointer, cells: int, x: int, y: int) -> int:
    """The 64 cells from this one on."""
    low = word(m, cells, x >> 6, y)
    return funnel(word(m, cells, (x >> 6) + 1, y), low, x & 63) if x & 63 else low


@inlined
def column_bits(m: Pointer, cells: int, column: int) -> int:
    first, bits = address(m, cells, column, m[cells + at.TOP]), splat(0)
    for row in range(0, m[cells + at.HEIGHT], LANES):
        bits |= load(m, first + row)
    return any_bits(bits)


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
    first, end = cells + at.ROWS, cells + at.ROWS + (m[cells + at.HEIGHT] - 1 & -LANES)
    while not nonzero_lanes(load(m, first)):
        first += LANES
    while not nonzero_lanes(load(m, end)):
        end -= LANES
    first, end = first + lowest_bit(nonzero_lanes(load(m, first))), end + highest_bit(nonzero_lanes(load(m, end))) + 1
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
def paste(m: Pointer, target: int, source: int) -> None:
    """Into a blank set, where their boxes overlap."""
    for column in range(m[target + at.LEFT], right(m, target)):
        for y in range(m[target + at.TOP], bottom(m, target)):
            m[address(m, target, column, y)] = word(m, source, column, y)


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
    cells, bits = allocated(m, top, end - top, left, past - left), splat(0)
    in_a, in_b = splat(-(op != at.INTERSECTION)), splat(-(op in (at.UNION, at.TOGGLE)))
    in_both = splat(-(op in (at.UNION, at.INTERSECTION)))
    for column in range(left, left + m[cells + at.WIDTH]):
        for y in range(top, end, LANES):
            ours, theirs = rows_from(m, a, column, y), rows_from(m, b, column, y)
            rows = ours & (theirs & in_both | ~theirs & in_a) | ~ours & theirs & in_b
            store(m, address(m, cells, column, y), rows)
            bits |= rows
    return trimmed_column(m, cells, any_bits(bits)) if past - left == 1 else trimmed(m, cells)


@subroutine
def is_within(m: Pointer, part: int, whole: int) -> bool:
    outside = splat(0)
    for column in range(m[part + at.LEFT], right(m, part)):
        for y in range(m[part + at.TOP], bottom(m, part), LANES):
            outside |= load(m, address(m, part, column, y)) & ~rows_from(m, whole, column, y)
    return not nonzero_lanes(outside)


@inlined
def are_equal(m: Pointer, a: int, b: int) -> bool:
    if m[a + at.BITS] != m[b + at.BITS] or m[a + at.TOP] != m[b + at.TOP] or m[a + at.HEIGHT] != m[b + at.HEIGHT]:
        return False
    return is_within(m, a, b) and is_within(m, b, a)


@subroutine
def are_apart(m: Pointer, a: int, b: int) -> bool:
    top, end, common = max(m[a + at.TOP], m[b + at.TOP]), min(bottom(m, a), bottom(m, b)), splat(0)
    for column in range(max(m[a + at.LEFT], m[b + at.LEFT]), min(right(m, a), right(m, b))):
        ours, theirs = address(m, a, column, top), address(m, b, column, top)
        for row in range(0, end - top, LANES):
            common |= load(m, ours + row) & load(m, theirs + row)
    return not nonzero_lanes(common)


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
