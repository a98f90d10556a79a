"""The geometry of a sweep: where it starts, and the smaller boxes that it may try first.

A sweep is a SAT solver that is made to decide the cells line by line, across the board. The rule is local, so a
wrong choice shows within a line or two, and what the solver learns from it is about those few lines. Left to choose
its own variables, a solver jumps about the board and finds the same dead ends much later. The work grows steeply
with the length of a line, so the sweep takes the shorter lines.

Everything here follows from the problem's shape and heading, so a turned problem gets the turned sweep.
"""

from __future__ import annotations

from lifedsl.compile.orders import SIDES, Order
from lifedsl.life.board import Edge
from lifedsl.life.geometry import IDENTITY, Rect, orient
from lifedsl.life.world import VACUUM
from lifedsl.problem.definition import Problem

_SHORTEST_LINE = 5


def sweep_orders(problem: Problem, side: str | None) -> tuple[Order, Order]:
    """Return two orders for a sweep: the preferred one, and one along the other axis.

    The preferred order starts from `side`. If `side` is None, it runs along a board of any length, and otherwise takes
    the lines with fewer free cells.
    """
    board, (dx, dy) = problem.world.board, problem.heading
    # A spaceship is far more constrained at its front than at its back.
    front_x, front_y = "right" if dx > 0 else "left", "bottom" if dy > 0 else "top"
    mirror_x, mirror_y = (name in problem.imposed_symmetries for name in ("flip_x", "flip_y"))
    row, column = board.width / (1 + mirror_x), board.height / (1 + mirror_y)
    # A sweep towards a ship's mirror line has no edge to slide the ship against, which about doubles its lines.
    if mirror_x != mirror_y and (dx or dy):
        row, column = row * (1 + mirror_y), column * (1 + mirror_x)
    if problem.any_length:
        side = side or (front_y if problem.any_length.is_vertical else front_x)
    side = side or (front_x if column < row or (column == row and dx) else front_y)
    other = front_y if side in ("left", "right") else front_x
    return _order(problem, side, other), _order(problem, other, front_x if other == front_y else front_y)


def _order(problem: Problem, start: str, then: str) -> Order:
    """Return the order that goes line by line from the side `start`, and along each line from the side `then`.

    From a ship's front the order is skewed, so that each line comes as soon as the lines that it is made from.
    Where members are chosen and there is no period, generation 0 comes first, since the rest then follows.
    """
    inward_x, inward_y = SIDES[start]
    if problem.choices and not problem.periods:
        return Order(start, then, by_generation=True)
    if problem.world.board.joins_y:
        return Order(start, then)
    for line in problem.periods:
        [move] = line.moves
        advance = -(inward_x * move.dx + inward_y * move.dy)
        if advance > 0 and orient(move.transform, [(inward_x, inward_y)]) == [(inward_x, inward_y)]:
            return Order(start, then, skew=(line.period, advance))
    return Order(start, then)


def growing_boxes(problem: Problem, order: Order, squares: bool) -> tuple[Rect, ...]:
    """Return ever wider parts of the board for a sweep to try first: strips along the sweep, or else squares.

    The narrowest comes first, since a sweep's cost soars with the length of a line. Only a plane board of fixed size on
    an empty background has any.
    """
    board = problem.world.board
    if problem.any_length or board.edge is not Edge.PLANE or problem.world.background != VACUUM:
        return ()
    turns = {move.transform for line in problem.constraints for move in line.moves} - {IDENTITY}

    def span(length: int, most: int, is_centred: bool, far_side: str) -> tuple[int, int]:
        """Return the start and size of an interval of about `most` cells on an axis of `length` cells.

        The interval lies against the side that the pattern is slid to, unless a symmetry holds the pattern in the
        middle. `far_side` names the side at the high end of the axis.
        """
        spare = max(0, length - most)
        if is_centred:
            return spare // 2, length - spare // 2 * 2
        return (spare if far_side in (order.start, order.then) else 0), length - spare

    boxes = []
    for line in range(_SHORTEST_LINE, board.height if order.lines_are_columns else board.width):
        depth = line if squares else board.rect.area
        across, down = (depth, line) if order.lines_are_columns else (line, depth)
        x, width = span(board.width, across, bool(turns - {"flip_y"}), "right")
        y, height = span(board.height, down, bool(turns - {"flip_x"}), "bottom")
        boxes.append(Rect(x, y, width, height))
    return tuple(box for box in dict.fromkeys(boxes) if box != board.rect)
