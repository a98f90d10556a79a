"""Turning a set, and looking for a shape in one."""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    add_cell,
    blank,
    bottom,
    greatest_x,
    least_x,
    population,
    right,
    shifted_set,
    trimmed,
    window,
    word,
)
from lifedsl.jit.primitives import Pointer, lowest_bit, subroutine, without_lowest


@subroutine
def moved_by(m: Pointer, cells: int, move: int) -> int:
    """A move is a matrix and then a shift."""
    a, b, c, d, dx, dy = m[move], m[move + 1], m[move + 2], m[move + 3], m[move + 4], m[move + 5]
    if cells == at.NOTHING or (a == 1 and d == 1):
        return shifted_set(m, cells, dx, dy)
    x0, x1, y0, y1 = least_x(m, cells), greatest_x(m, cells), m[cells + at.TOP], bottom(m, cells) - 1
    u0, u1, v0, v1 = a * x0 + b * y0 + dx, a * x1 + b * y1 + dx, c * x0 + d * y0 + dy, c * x1 + d * y1 + dy
    left = min(u0, u1) >> 6
    image = blank(m, min(v0, v1), abs(v1 - v0) + 1, left, (max(u0, u1) >> 6) + 1 - left)
    if image == at.NOTHING:
        return image
    for column in range(m[cells + at.LEFT], right(m, cells)):
        for y in range(y0, y1 + 1):
            bits = word(m, cells, column, y)
            while bits:
                x = 64 * column + lowest_bit(bits)
                add_cell(m, image, a * x + b * y + dx, c * x + d * y + dy)
                bits = without_lowest(bits)
    return trimmed(m, image)


@subroutine
def is_copy_among(m: Pointer, cells: int, shapes: int) -> bool:
    """The list has each shape's population and then the shape. With as many cells, to hold it is to be it."""
    count = population(m, cells)
    for item in range(shapes + 1, shapes + 1 + m[shapes], 2):
        shape = m[item + 1]
        if m[item] == count and m[shape + at.HEIGHT] == m[cells + at.HEIGHT]:
            if count == 0:
                return True
            x, top, missing = least_x(m, cells), m[cells + at.TOP], 0
            for column in range(m[shape + at.WIDTH]):
                for y in range(m[shape + at.HEIGHT]):
                    missing |= word(m, shape, column, y) & ~window(m, cells, x + 64 * column, top + y)
            if missing == 0:
                return True
    return False


@subroutine
def has_match(m: Pointer, cells: int, wanted: int) -> bool:
    """The list has offsets from a live cell, each with 0 if it has to be alive and -1 if dead."""
    for column in range(m[cells + at.LEFT], right(m, cells)):
        for y in range(m[cells + at.TOP], bottom(m, cells)):
            places, item = word(m, cells, column, y), wanted + 1
            while places and item <= wanted + m[wanted]:
                places &= window(m, cells, 64 * column + m[item], y + m[item + 1]) ^ m[item + 2]
                item += 3
            if places:
                return True
    return False
