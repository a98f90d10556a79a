"""The built-in names and functions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from lifedsl.base.errors import InputError, plural
from lifedsl.base.limits import MAX_INTEGER
from lifedsl.lang.algebra import EMPTY, FALSE, TRUE, weighted_sum
from lifedsl.lang.context import Context, Operand
from lifedsl.lang.literals import read_named_file
from lifedsl.lang.problem import Op
from lifedsl.lang.values import CellSet, Formula, Placed, Value
from lifedsl.life.geometry import IDENTITY, TRANSFORMS, Move, Rect
from lifedsl.sat.circuit import read_circuit

Operands = Sequence[Operand]


class Function(NamedTuple):
    apply: Callable[[Context, Operands], Value]
    parameters: tuple[str, ...] | None = None  # None: any number, the last perhaps with a `for`


def _time(context: Context, operand: Operand) -> int:
    t, last = context.integer(operand), context.last()
    if not 0 <= t <= last:
        raise InputError(
            f"there is no generation {t}" + f": time runs from 0 to {last}" * (last < MAX_INTEGER),
            context.at(operand.node),
            f"add or change the line `time 0..{t}`" if t > 0 else "time starts at 0",
        )
    return t


def _gen(context: Context, operands: Operands) -> CellSet:
    return context.algebra.gen(_time(context, operands[0]))


def _alive(context: Context, operands: Operands) -> Formula:
    board, t = context.board(), _time(context, operands[2])
    x, y = board.wrap(*map(context.integer, operands[:2]))
    if board.window(t).holds((x, y)):
        return Formula(context.algebra.term(Op.ALIVE, data=(x, y, t)))
    _warn_if_outside(context, operands[0], Rect(x, y, 1, 1), f"the cell ({x}, {y})", t)
    return FALSE


def _dead(context: Context, operands: Operands) -> Formula:
    return context.algebra.negation(_alive(context, operands))


def _warn_if_outside(context: Context, operand: Operand, rect: Rect, what: str, t: int) -> None:
    """A loop often runs over the edge on purpose, so only a single mention is suspect."""
    board = context.board()
    if context.repeats == 1 and not board.window(t).holds(board.wrap(rect.x, rect.y)):
        hint = f"x runs from 0 to {board.width - 1} and y from 0 to {board.height - 1}"
        context.warn(operand.node, f"{what} is outside the board, and never alive", hint)


def _region(context: Context, operand: Operand, rect: Rect, what: str) -> CellSet:
    _warn_if_outside(context, operand, rect, what, context.last())
    return context.rect(rect)


def _cell(context: Context, operands: Operands) -> CellSet:
    x, y = map(context.integer, operands)
    return _region(context, operands[0], Rect(x, y, 1, 1), f"the cell ({x}, {y})")


def _row(context: Context, operands: Operands) -> CellSet:
    y = context.integer(operands[0])
    return _region(context, operands[0], Rect(0, y, context.board().width, 1), f"row {y}")


def _column(context: Context, operands: Operands) -> CellSet:
    x = context.integer(operands[0])
    return _region(context, operands[0], Rect(x, 0, 1, context.board().height), f"column {x}")


def _rect(context: Context, operands: Operands) -> CellSet:
    rect = Rect(*map(context.integer, operands))
    if min(rect.width, rect.height) < 0:
        raise InputError("a rectangle cannot have a negative size", hint="it reads `rect(x, y, width, height)`")
    return context.rect(rect)


def _shift(context: Context, operands: Operands) -> Value:
    return context.moved(operands[0], Move(IDENTITY, *map(context.integer, operands[1:])))


def _transform(name: str, context: Context, operands: Operands) -> Value:
    return context.moved(operands[0], context.transform(name))


def _union(context: Context, operands: Operands) -> CellSet:
    return context.algebra.union([context.cell_set(operand) for operand in operands])


def _intersection(context: Context, operands: Operands) -> CellSet:
    if not operands:
        return context.rect(context.board().rect)
    return context.algebra.intersection([context.cell_set(operand) for operand in operands])


def _count(context: Context, operands: Operands) -> Value:
    if len(operands) == 1 and isinstance(operands[0].value, CellSet | Placed):
        return context.algebra.count(context.cell_set(operands[0]))
    if operands and isinstance(operands[0].value, CellSet | Placed):
        raise InputError(
            "`count` takes one set, or any number of formulas",
            hint="write `count(union(...))` for the cells in any of the sets, or `sum(count(...) for ...)`",
        )
    return weighted_sum((context.algebra.count(context.formula(operand)), 1) for operand in operands)


def _sum(context: Context, operands: Operands) -> Value:
    return weighted_sum((context.number(operand), 1) for operand in operands)


def _circuit(context: Context, operands: Operands) -> Formula:
    if not operands or not isinstance(operands[0].value, str):
        raise InputError("`circuit` needs a file name first", hint='it reads `circuit("file", F1, F2)`')
    circuit = read_named_file(context, operands[0].value, read_circuit)
    if len(operands) - 1 != circuit.input_count:
        raise InputError(f"the circuit has {plural(circuit.input_count, 'input')}, not {len(operands) - 1}")
    context.spend(len(circuit.gates), len(circuit.gates) * context.repeats)
    return circuit.build(context.algebra, [context.formula(operand) for operand in operands[1:]])


CONSTANTS: dict[str, Callable[[Context], Value]] = {
    "true": lambda _: TRUE,
    "false": lambda _: FALSE,
    "empty": lambda _: EMPTY,
    "board": lambda context: context.rect(context.board().rect),
    "width": lambda context: context.stated_board().width,
    "height": lambda context: context.stated_board().height,
    "last": lambda context: context.stated_last(),
}
FUNCTIONS: dict[str, Function] = {
    "gen": Function(_gen, ("t",)),
    "alive": Function(_alive, ("x", "y", "t")),
    "dead": Function(_dead, ("x", "y", "t")),
    "cell": Function(_cell, ("x", "y")),
    "row": Function(_row, ("y",)),
    "column": Function(_column, ("x",)),
    "rect": Function(_rect, ("x", "y", "width", "height")),
    "shift": Function(_shift, ("SET", "dx", "dy")),
    **{name: Function(partial(_transform, name), ("SET",)) for name in TRANSFORMS},
    "union": Function(_union),
    "intersection": Function(_intersection),
    "count": Function(_count),
    "sum": Function(_sum),
    "circuit": Function(_circuit),
}
