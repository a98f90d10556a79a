"""From one generation to the next. Once a history repeats, its later generations are the earlier ones again."""

from __future__ import annotations

from lifedsl.engines.simulation.bitboards.kernels.layout import DIFFERENCE, INTERSECTION, ROWS, Bitboard, Machine
from lifedsl.engines.simulation.bitboards.kernels.pieces import (
    REGROUPING,
    add_piece,
    finished,
    gathered,
    is_in_pieces,
    piece,
    piece_count,
    regrouped,
    room_for_pieces,
)
from lifedsl.engines.simulation.bitboards.kernels.sets import (
    add_cell,
    address,
    allocated,
    are_equal,
    blank,
    combined,
    greatest_x,
    is_empty,
    is_within,
    least_x,
    nothing,
    paste,
    right,
    trimmed,
    trimmed_column,
    word,
)
from lifedsl.engines.simulation.calls import step_rows
from lifedsl.jit.primitives import highest_bit, inlined, subroutine

_TALLEST_WHOLE = 128  # rows. A generation of no more, in at most two columns, is not worth cutting into pieces


@inlined
def step_on_plane(m: Machine, cells: Bitboard) -> Bitboard:
    """Return the next generation of a set on the unbounded plane."""
    m.work += 1
    if cells.width != 1 or cells.bits < 0 or cells.bits & 1 or m.reach > 1:
        return _step_across_columns(m, cells)
    rows, source = cells.height + 2, cells.address + ROWS - 2
    image = allocated(m, cells.top - 1, rows, cells.left, 1)
    if is_empty(image):
        return image
    return trimmed_column(image, step_rows(m.memory, m.narrow_rule, source, source, source, image.address + ROWS, rows))


@inlined
def _column_from(m: Machine, cells: Bitboard, column: int, y: int) -> int:
    """Return the address of a set's column from the row `y` down, or of dead rows if the set lacks the column."""
    return address(cells, column, y) if cells.left <= column < right(cells) else m.zeros


@subroutine
def _step_across_columns(m: Machine, cells: Bitboard) -> Bitboard:
    """Return the next generation on the plane of a set that may fill, or spread to, several columns."""
    if is_empty(cells):
        return cells
    reach, left, past = m.reach, cells.left, right(cells)
    top, rows, source = cells.top - reach, cells.height + 2 * reach, cells
    if reach > 1:  # such a rule reads more dead rows than lie round a set
        source = blank(m, top - reach, rows + 2 * reach, left, past - left)
        paste(source, cells)
    left, past = least_x(cells) - reach >> 6, (greatest_x(cells) + reach >> 6) + 1
    image = allocated(m, top, rows, left, past - left)
    if m.is_full:
        return nothing(m)
    for column in range(left, past):
        west, east = _column_from(m, source, column - 1, top - reach), _column_from(m, source, column + 1, top - reach)
        centre = _column_from(m, source, column, top - reach)
        step_rows(m.memory, m.wide_rule, west, centre, east, address(image, column, top), rows)
    m.work += (past - left) * rows * reach * reach >> 5
    return trimmed(image)


@subroutine
def _with_ghosts(m: Machine, cells: Bitboard) -> Bitboard:
    """Return the set together with a copy, just off the board, of each cell that is seen across a joined side."""
    wider = blank(m, -m.reach, m.board.height + 2 * m.reach, m.board.left - 1, m.board.width + 2)
    if is_empty(wider):
        return wider
    paste(wider, cells)
    for ghost in m.ghosts:
        if word(cells, ghost.source_x >> 6, ghost.source_y) >> (ghost.source_x & 63) & 1:
            add_cell(wider, ghost.x, ghost.y)
    return trimmed(wider)


@subroutine
def step_on_board(m: Machine, cells: Bitboard) -> Bitboard:
    """Return the next generation of a set on the spec's board, with its joined sides or walls."""
    image = step_on_plane(m, _with_ghosts(m, cells) if m.ghosts else cells)
    return combined(m, INTERSECTION, image, m.clip) if m.clip else image


@inlined
def fits(m: Machine, cells: Bitboard) -> bool:
    """Return whether a generation stays inside the area that it may not leave, if there is such an area."""
    return not m.fit or is_within(cells, m.fit)


@inlined
def _following(m: Machine, cells: Bitboard, t: int) -> Bitboard:
    """Return the live cells at the time `t` that follow from a plain bitboard of live cells just before."""
    history, cells = m.generations, step_on_board(m, cells)
    for ago in range(2, m.dying_states + 2):
        lately, before = gathered(m, history[t - ago].cells, cells), gathered(m, history[t - 1].cells, cells)
        cells = combined(m, DIFFERENCE, cells, combined(m, DIFFERENCE, lately, before))
    return cells


@subroutine
def _following_by_piece(m: Machine, before: Bitboard, t: int) -> Bitboard:
    """Return the live cells at the time `t`, given those just before as a set in pieces."""
    cells = room_for_pieces(m, piece_count(before))
    for index in range(piece_count(before)):
        add_piece(cells, _following(m, piece(before, index), t))
    return finished(m, cells)


@subroutine
def _have_equal_pieces(a: Bitboard, b: Bitboard) -> bool:
    """Return whether two sets are made of the same pieces, in the same order."""
    if piece_count(a) != piece_count(b):
        return False
    for index in range(piece_count(a)):  # noqa: SIM110 - a kernel has no generators
        if not are_equal(piece(a, index), piece(b, index)):
            return False
    return True


@inlined
def _repeats(m: Machine, t: int, period: int) -> bool:
    """Return whether the state at the time `t` is the same as one period earlier.

    The generations just before tell which cells are dying, so those generations have to repeat too.
    """
    for ago in range(m.dying_states + 1):
        now, then = m.generations[t - ago].cells, m.generations[t - ago - period].cells
        if not (_have_equal_pieces(now, then) if is_in_pieces(now) or is_in_pieces(then) else are_equal(now, then)):
            return False
    return True


@subroutine
def generation(m: Machine, wanted: int) -> Bitboard:
    """Return the live cells at a time, after running the history on as far as that.

    To notice that the history repeats, each generation is compared with the one two steps back, and with the one at
    the last power of two, as in Brent's search for a cycle.
    """
    history = m.generations
    for t in range(m.now + 1, wanted + 1):
        if m.period:
            history[t].cells = history[t - m.period].cells
            continue
        before = history[t - 1].cells
        cells = _following_by_piece(m, before, t) if is_in_pieces(before) else _following(m, before, t)
        if (
            t % REGROUPING == 0
            and not (m.clip or m.fit)
            and (not 0 <= cells.width <= 2 or cells.height > _TALLEST_WHOLE)
        ):
            cells = regrouped(m, cells)
        history[t].cells = cells
        if not fits(m, cells):
            history[t].cells, m.has_escaped, m.period = nothing(m), 1, 1
        elif t > 1 and _repeats(m, t, 2):
            m.period = 2
        elif t > 16 and _repeats(m, t, t - (1 << highest_bit(t - 1))):
            m.period = t - (1 << highest_bit(t - 1))
    m.now = max(m.now, wanted)
    return history[wanted].cells
