"""From one generation to the next. Once a history repeats, its later generations are the earlier ones again."""

from __future__ import annotations

from typing import Any, cast

from llvmlite import ir

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    add_cell,
    address,
    allocated,
    are_equal,
    blank,
    combined,
    greatest_x,
    is_within,
    least_x,
    paste,
    right,
    trimmed,
    trimmed_column,
    word,
)
from lifedsl.jit.primitives import Pointer, highest_bit, inlined, primitive, subroutine
from lifedsl.jit.vectors import WORD

RULE_CODE = ir.FunctionType(WORD, [*[WORD.as_pointer()] * 4, WORD])
LANES_CODE = ir.FunctionType(WORD, [WORD.as_pointer(), WORD, WORD])


@primitive
def step_rows(builder: Any, m: Pointer, code: Any, west: Any, centre: Any, east: Any, target: Any, rows: Any) -> int:
    """Calls what `rule_code.py` made."""
    columns = [builder.gep(m, [each]) for each in (west, centre, east, target)]
    return cast(int, builder.call(builder.inttoptr(code, RULE_CODE.as_pointer()), [*columns, rows]))


@primitive
def step_lanes(builder: Any, m: Pointer, code: Any, first: Any, rows: Any, columns: Any) -> int:
    arguments = [builder.gep(m, [first]), rows, columns]
    return cast(int, builder.call(builder.inttoptr(code, LANES_CODE.as_pointer()), arguments))


@inlined
def on_plane(m: Pointer, cells: int) -> int:
    m[at.WORK] += 1
    if m[cells + at.WIDTH] != 1 or m[cells + at.BITS] < 0 or m[cells + at.BITS] & 1 or m[at.REACH] > 1:
        return _across_columns(m, cells)
    rows, source = m[cells + at.HEIGHT] + 2, cells + at.ROWS - 2
    image = allocated(m, m[cells + at.TOP] - 1, rows, m[cells + at.LEFT], 1)
    if image == at.NOTHING:
        return image
    return trimmed_column(m, image, step_rows(m, m[at.NARROW_RULE], source, source, source, image + at.ROWS, rows))


@inlined
def _from_row(m: Pointer, cells: int, column: int, y: int) -> int:
    return address(m, cells, column, y) if m[cells + at.LEFT] <= column < right(m, cells) else int(m[at.ZEROS])


@subroutine
def _across_columns(m: Pointer, cells: int) -> int:
    if cells == at.NOTHING:
        return cells
    reach, left, past = m[at.REACH], m[cells + at.LEFT], right(m, cells)
    top, rows, source = m[cells + at.TOP] - reach, m[cells + at.HEIGHT] + 2 * reach, cells
    if reach > 1:  # it reads more dead rows than a set has round it
        source = blank(m, top - reach, rows + 2 * reach, left, past - left)
        paste(m, source, cells)
    left, past = least_x(m, cells) - reach >> 6, (greatest_x(m, cells) + reach >> 6) + 1
    image = allocated(m, top, rows, left, past - left)
    if m[at.IS_FULL]:
        return at.NOTHING
    for column in range(left, past):
        west, east = _from_row(m, source, column - 1, top - reach), _from_row(m, source, column + 1, top - reach)
        centre = _from_row(m, source, column, top - reach)
        step_rows(m, m[at.WIDE_RULE], west, centre, east, address(m, image, column, top), rows)
    m[at.WORK] += (past - left) * rows * reach * reach >> 5
    return trimmed(m, image)


@subroutine
def _with_ghosts(m: Pointer, cells: int) -> int:
    """With a copy of each cell that is seen across a joined side."""
    board, ghosts = m[at.BOARD], m[at.GHOSTS]
    wider = blank(
        m, -m[at.REACH], m[board + at.HEIGHT] + 2 * m[at.REACH], m[board + at.LEFT] - 1, m[board + at.WIDTH] + 2
    )
    if wider == at.NOTHING:
        return wider
    paste(m, wider, cells)
    for item in range(ghosts + 1, ghosts + 1 + m[ghosts], 4):
        if word(m, cells, m[item + 2] >> 6, m[item + 3]) >> (m[item + 2] & 63) & 1:
            add_cell(m, wider, m[item], m[item + 1])
    return trimmed(m, wider)


@subroutine
def on_board(m: Pointer, cells: int) -> int:
    image = on_plane(m, _with_ghosts(m, cells) if m[at.GHOSTS] else cells)
    return combined(m, at.INTERSECTION, image, m[at.CLIP]) if m[at.CLIP] else image


@inlined
def fits(m: Pointer, cells: int) -> bool:
    return m[at.FIT] == 0 or is_within(m, cells, m[at.FIT])


@inlined
def _repeats(m: Pointer, now: int, period: int) -> bool:
    """The generations that tell the dying cells have to repeat too."""
    for ago in range(m[at.DYING_STATES] + 1):  # noqa: SIM110 - a kernel has no generators
        if not are_equal(m, m[now - ago], m[now - ago - period]):
            return False
    return True


@subroutine
def generation(m: Pointer, wanted: int) -> int:
    """It looks back two generations, and to the last power of two, as in Brent's search for a cycle."""
    first = m[at.GENERATIONS]
    for t in range(m[at.NOW] + 1, wanted + 1):
        if m[at.PERIOD]:
            m[first + t] = m[first + t - m[at.PERIOD]]
            continue
        cells = on_board(m, m[first + t - 1])
        for ago in range(2, m[at.DYING_STATES] + 2):
            cells = combined(m, at.DIFFERENCE, cells, combined(m, at.DIFFERENCE, m[first + t - ago], m[first + t - 1]))
        m[first + t] = cells
        if not fits(m, cells):
            m[first + t], m[at.HAS_ESCAPED], m[at.PERIOD] = at.NOTHING, 1, 1
        elif t > 1 and _repeats(m, first + t, 2):
            m[at.PERIOD] = 2
        elif t > 16 and _repeats(m, first + t, t - (1 << highest_bit(t - 1))):
            m[at.PERIOD] = t - (1 << highest_bit(t - 1))
    m[at.NOW] = max(m[at.NOW], wanted)
    return int(m[first + wanted])
