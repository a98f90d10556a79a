"""The geometry of a sweep: where it starts, and the smaller boxes that it may try first.

A sweep is a SAT solver that is made to decide the cells line by line, across the board. The rule is local, so a
wrong choice shows within a line or two, and what the solver learns from it is about those few lines. Left to choose
its own variables, a solver jumps about the board and finds the same dead ends much later. The work grows steeply
with the length of a line, so the sweep takes the shorter ones.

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
    """The order from `side`, or else the one whose lines have fewer free cells; and one along the other axis."""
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
    """From a ship's front, each line then comes as soon as the lines that it is made from."""
    inward_x, inward_y = SIDES[start]
    for line in problem.periods if not problem.world.board.joins_y else ():
        [move] = line.moves
        advance = -(inward_x * move.dx + inward_y * move.dy)
        if advance > 0 and orient(move.transform, [(inward_x, inward_y)]) == [(inward_x, inward_y)]:
            return Order(start, then, skew=(line.period, advance))
    return Order(start, then)


def growing_boxes(problem: Problem, order: Order, squares: bool) -> tuple[Rect, ...]:
    """Strips along the sweep, or squares, from the narrowest up: a sweep's cost soars with the length of a line."""
    board = problem.world.board
    if problem.any_length or board.edge is not Edge.PLANE or problem.world.background != VACUUM:
        return ()
    turns = {move.transform for line in problem.constraints for move in line.moves} - {IDENTITY}

    def span(length: int, most: int, is_centred: bool, far_side: str) -> tuple[int, int]:
        """Against the side that the pattern is slid to, unless a symmetry holds it in the middle."""
        spare = max(0, length - most)
        if is_centred:
            return spare // 2, length - spare // 2 * 2
        return spare * (far_side in (order.start, order.then)), length - spare

    boxes = []
    for line in range(_SHORTEST_LINE, board.height if order.lines_are_columns else board.width):
        depth = line if squares else board.rect.area
        across, down = (depth, line) if order.lines_are_columns else (line, depth)
        x, width = span(board.width, across, bool(turns - {"flip_y"}), "right")
        y, height = span(board.height, down, bool(turns - {"flip_x"}), "bottom")
        boxes.append(Rect(x, y, width, height))
    return tuple(box for box in dict.fromkeys(boxes) if box != board.rect)
