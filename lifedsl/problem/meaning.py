"""What terms mean, on plain sets. This module is the definition that everything else is checked against."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from lifedsl.life.board import Board
from lifedsl.life.dying import Dying
from lifedsl.life.geometry import IDENTITY, Cell, Cells, Move, at_origin, bounding_box
from lifedsl.life.objects import Cycle, has_parts, islands_of
from lifedsl.life.simulator import step_alone
from lifedsl.life.world import World
from lifedsl.problem.definition import Chosen, Op, Term


def evaluate(
    terms: Iterable[tuple[int, Term]],
    world: World,
    history: Sequence[Cells],
    unknowns: Mapping[str, Chosen],
    cycle: Cycle | None = None,
    dying: Dying = (),
    members: Mapping[str, Sequence[Cells]] = {},
) -> dict[int, Any]:
    """Return the set or truth value that each term has in a history, by the term's key.

    `terms` holds (key, term) pairs, operands first. `cycle` is the period and move by which `forbid parts` judges the
    history, and `dying` holds the dying cells of generation 0. `members` holds the chosen members of each unknown
    that a loop goes over.
    """
    values: dict[int, Any] = {}
    for key, (op, keys, data) in terms:
        operands = [values[operand] for operand in keys]
        value: Any
        match op:
            case Op.GEN:
                value = history[data] if data >= 0 else dying[~data]
            case Op.CELLS | Op.TRUTH:
                value = data
            case Op.TOGGLE | Op.XOR:
                value = operands[0] ^ operands[1]
            case Op.EMPTY | Op.NOT:
                value = not operands[0]
            case Op.ALIVE:
                value = data[:2] in history[data[2]]
            case Op.AND:
                value = all(operands)
            case Op.OR:
                value = any(operands)
            case Op.AT_LEAST:
                value = total(values, keys, data[0]) >= data[1]
            case Op.MOVED:
                value = frozenset(world.board.images(data, operands[0]))
            case Op.UNION:
                value = frozenset.union(*operands)
            case Op.INTERSECTION:
                value = frozenset.intersection(*operands)
            case Op.DIFFERENCE:
                value = operands[0] - operands[1]
            case Op.BACKGROUND:
                value = world.known_background.cells_in(world.window(data), data)
            case Op.UNKNOWN_SET:
                value = unknowns[data]
            case Op.MEMBER:
                value = members[data[0]][data[1]] if data[1] < len(members[data[0]]) else frozenset()
            case Op.BIT:
                value = bool(unknowns[data[0]] - data[2] >> data[1] & 1)
            case Op.WHEN:
                value = operands[1] if operands[0] else frozenset()
            case Op.STEP:
                value = step_alone(world.rule, world.board, operands[0])
            case Op.CONTAINS:
                value = contains(world, operands[0], data)
            case Op.IS_COPY:
                value = is_copy(world.board, operands[0], data)
            case Op.SPAN:
                value = span(operands[0], data)
            case Op.CONNECTED:
                value = len(islands_of(world, operands[0])) < 2
            case Op.ONE_OBJECT:
                value = not has_parts(world, history, cycle, dying)
        values[key] = value
    return values


def total(values: Mapping[int, Any], keys: Iterable[int], weights: Iterable[int]) -> int:
    """Return the weighted sum of the values at `keys`. A set counts its cells, and a truth value counts 1 if true."""
    amounts = (int(values[key]) if isinstance(values[key], bool) else len(values[key]) for key in keys)
    return sum(amount * weight for amount, weight in zip(amounts, weights, strict=True))


def contains(world: World, cells: Cells, wanted: Cells) -> bool:
    """Return whether `cells` holds a shifted copy of `wanted` that touches no other cell of `cells`."""
    if not wanted:
        return True
    copies = copies_from(world.board, cells, wanted)
    return any(copy <= cells and all(cells.intersection(world.around(at)) <= copy for at in copy) for copy in copies)


def is_copy(board: Board, cells: Cells, shapes: Collection[Cells]) -> bool:
    """Return whether `cells` is a shifted copy of one of the shapes, each of which has its top left at (0, 0)."""
    if not board.joins_x or not cells:
        return at_origin(cells) in shapes
    return any(copy == cells for shape in shapes if shape for copy in copies_from(board, cells, shape))


def copies_from(board: Board, starts: Iterable[Cell], shape: Cells) -> Iterator[Cells]:
    """Yield, for each of the `starts`, the shape shifted on the board so that its least cell lies on that start."""
    left, top = min(shape)
    return (frozenset(board.images(Move(IDENTITY, x - left, y - top), shape)) for x, y in starts)


def span(cells: Cells, axis: int) -> Cells:
    """Return a cell (i, 0) for each column i of the cells' bounding box, or for each row i if `axis` is 1."""
    box = bounding_box(cells)
    return frozenset((i, 0) for i in (box.columns, box.rows)[axis])
