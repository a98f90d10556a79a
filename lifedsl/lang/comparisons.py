"""Comparisons of numbers and of sets."""

from __future__ import annotations

from lifedsl.lang.context import Context, Operand
from lifedsl.lang.values import CellSet, Formula, Placed
from lifedsl.life.geometry import bounding_box


def compare(context: Context, left: Operand, operator: str, right: Operand) -> Formula:
    algebra = context.algebra
    if operator == "matches":
        return _matches(context, left, right)
    if operator == "!=":
        return algebra.negation(compare(context, left, "==", right))
    if operator == "within" or (operator == "==" and isinstance(left.value, CellSet | Placed)):
        first, second = context.cell_set(left), context.cell_set(right)
        _warn_if_sticking_out(context, left, first, second)
        if operator == "within":
            return algebra.within(first, second)
        _warn_if_sticking_out(context, right, second, first)
        return algebra.equal(first, second)
    smaller, larger = context.number(left), context.number(right)
    if operator == "==":
        return algebra.all_of([algebra.at_least(smaller, larger), algebra.at_least(larger, smaller)])
    if operator in (">", ">="):
        smaller, larger = larger, smaller
    return algebra.at_least(larger, smaller, margin=int(operator in ("<", ">")))


def _matches(context: Context, left: Operand, right: Operand) -> Formula:
    algebra = context.algebra
    cells, placed = context.cell_set(left), context.pattern(right)
    pattern = placed.pattern
    context.spend_on_cells(pattern.rect.area)
    live = context.placed(pattern.live, placed.moves)
    dead = context.placed(frozenset(pattern.rect.cells()) - pattern.live - pattern.unstated, placed.moves)
    _warn_if_sticking_out(context, right, live, cells)
    if algebra.fixed_cells(algebra.intersection([live, dead])):
        context.warn(right.node, "this pattern is larger than the board, and wraps round onto itself")
    return algebra.all_of([algebra.within(live, cells), algebra.is_empty(algebra.intersection([cells, dead]))])


def _warn_if_sticking_out(context: Context, operand: Operand, needed: CellSet, holder: CellSet) -> None:
    """For fixed cells that have to be in a set which depends on the solution. Loops may try many places."""
    cells = context.algebra.fixed_cells(needed)
    if not cells or context.repeats > 1 or context.algebra.fixed_cells(holder) is not None:
        return
    board = context.board()
    if not all(map(board.window(context.last()).holds, cells)):
        box = bounding_box(cells)
        context.warn(
            operand.node,
            f"this sticks out of the {board.width}x{board.height} board, where no cell is alive",
            f"it covers x from {box.x} to {box.columns[-1]} and y from {box.y} to {box.rows[-1]}: "
            "move it with `at (x, y)`, or enlarge the board",
        )
