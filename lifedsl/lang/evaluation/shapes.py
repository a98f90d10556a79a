"""The built-in functions that take a set as a shape: to step, turn, grow, measure or look for the shape."""

from __future__ import annotations

from collections.abc import Sequence

from lifedsl.base.errors import InputError
from lifedsl.lang.evaluation.context import Context
from lifedsl.lang.evaluation.lists import shapes_in
from lifedsl.lang.evaluation.operands import Operand
from lifedsl.lang.evaluation.sets import cell_set, cell_set_of_any_size, layers_of, moved_set, warn_if_dying
from lifedsl.lang.evaluation.values import ListValue, Placed
from lifedsl.life.dying import aged, nothing_dying
from lifedsl.life.geometry import IDENTITY, TURNS, Move, at_origin, bounding_box, orient
from lifedsl.life.objects import islands_of
from lifedsl.life.pattern import tight_pattern
from lifedsl.life.rule import Rule
from lifedsl.life.simulator import step_alone
from lifedsl.problem.algebra import CellSet, Formula, Number
from lifedsl.problem.definition import Op
from lifedsl.problem.meaning import contains, is_copy


def step(context: Context, operands: Sequence[Operand]) -> CellSet:
    """Evaluate `step(SET)` or `step(SET, n)`: the live cells after the set has run alone for one or n generations."""
    algebra, (board, rule, *_) = context.algebra, context.board_and_rule()
    cells = context.checked_finite(cell_set_of_any_size(context, operands[0]), "a step of this set")
    count = operands[1].coordinate() if operands[1:] else 1
    if count < 0:
        hint = "to go back in time, name the parent with `unknown s within board`, and compare `step(s)`"
        raise InputError(f"a set cannot be stepped {count} generations", operands[1].location, hint)
    if rule.may_have("B0") and not context.board_and_rule().is_bounded:
        hint = "use `gen(t)`, which shows only the board, or a torus or walled board"
        refuse_b0(context.settled_rule(), "the whole plane comes alive, so `step` has no set to give", hint)
    context.budget.spend(count)
    fixed = None if rule.free else algebra.fixed_cells(cells)
    clauses, recent, dying = 0, list[CellSet](), nothing_dying(rule.states)
    for done in range(1, count + 1):
        if fixed is None:
            blocked, recent = algebra.difference(algebra.union(recent), cells), [cells, *recent][: len(dying)]
            cells = algebra.difference(CellSet(algebra.term(Op.STEP, (cells,))), blocked)
            if (clauses := clauses + context.clauses_for([cells.term])) > context.limits.clauses:
                context.limits.check("clauses", clauses * count // done, "so many steps need about {} clauses or more")
        else:
            context.budget.spend_on_cells(len(fixed))
            context.budget.spend(len(fixed), 0)
            following = step_alone(rule, board, fixed).difference(*dying)
            fixed, dying = following, aged(dying, fixed, following)
    context.checked_bounds(bounding_box(fixed or ()))
    return cells if fixed is None else algebra.cells(fixed)


def refuse_b0(rule: Rule, trouble: str, hint: str) -> None:
    """Refuse a rule that has B0, or that lets the search choose B0. `trouble` says what B0 would break.

    `hint` is for a rule that has B0. A partial rule may allow B0 without naming it, so the error then says how to leave
    B0 out.
    """
    if rule.has("B0"):
        raise InputError(f"under B0 {trouble}", hint=hint)
    if rule.may_have("B0"):
        without = rule._replace(free=rule.free & ~rule.transition_tables["B0"])
        message = f"the `rule` line lets the search choose birth on 0 neighbours, and then {trouble}"
        raise InputError(message, hint=f"leave that out by `rule {without}`")


def turned(context: Context, operands: Sequence[Operand]) -> Placed:
    """Evaluate `turned(SET, k)`: a constant set in the orientation k, from 0 to 7, with its top left at (0, 0)."""
    layers, k = layers_of(context, operands[0]), operands[1].coordinate()
    if not 0 <= k <= 7:
        hint = "0 to 3 are quarter turns, and 4 to 7 the same after a mirror"
        raise InputError(f"there is no turn {k}", operands[1].location, hint)
    context.budget.spend_on_cells(sum(map(len, layers)))
    live, *dying = (orient(TURNS[k], cells) for cells in layers)
    label = getattr(operands[0].value, "label", None)
    return Placed(tight_pattern(live, dying=dying), label=label and label.turned(TURNS[k]))


def grow(context: Context, operands: Sequence[Operand]) -> CellSet:
    """Evaluate `grow(SET)`: the set together with all the neighbours of its cells."""
    algebra, world, cells = context.algebra, context.board_and_rule(), cell_set(context, operands[0])
    context.budget.spend_on_cells(len(algebra.fixed_cells(cells) or ()))
    shifted = (moved_set(context, cells, Move(IDENTITY, dx, dy)) for dx, dy in world.rule.touching)
    return algebra.union([cells, *shifted])


def contains_copy(context: Context, operands: Sequence[Operand]) -> Formula:
    """Evaluate `contains(SET, PATTERN)`: the formula that the set holds an isolated copy of the pattern.

    The copy may be shifted but not turned, and no other cell of the set touches the copy. For a list of patterns, any
    member will do.
    """
    algebra, cells = context.algebra, context.checked_finite(cell_set(context, operands[0]), "a look through this set")
    if isinstance(operands[1].value, ListValue):
        every = [shape.pattern.live for shape in shapes_in(context, operands[1])]
    else:
        every = layers_of(context, operands[1])[:1]
    warn_if_dying(context, operands[1])
    fixed, formulas = algebra.fixed_cells(cells), []
    for wanted in every:
        if fixed is not None or not wanted:
            context.budget.spend(len(fixed or ()) * len(wanted), 0)
            formulas.append(algebra.constant(contains(context.board_and_rule(), fixed or frozenset(), wanted)))
        else:
            formulas.append(Formula(algebra.term(Op.CONTAINS, (cells,), wanted)))
    return algebra.any_of(formulas)


def is_copy_of(context: Context, operands: Sequence[Operand]) -> Formula:
    """Evaluate `is_copy(SET, PATTERN)`: the formula that the set is a shift of the pattern, or of a list's member."""
    algebra, cells = (
        context.algebra,
        context.checked_finite(cell_set_of_any_size(context, operands[0]), "the shape of this set"),
    )
    warn_if_dying(context, operands[1])
    shapes = tuple(sorted({at_origin(shape.pattern.live) for shape in shapes_in(context, operands[1])}, key=sorted))
    if (fixed := algebra.fixed_cells(cells)) is not None:
        return algebra.constant(is_copy(context.board(), fixed, shapes))
    return Formula(algebra.term(Op.IS_COPY, (cells,), shapes))


def side_of(axis: int, context: Context, operands: Sequence[Operand]) -> Number:
    """Evaluate `width(SET)` if `axis` is 0, or `height(SET)` if `axis` is 1: a side of the set's bounding box."""
    algebra, cells = (
        context.algebra,
        context.checked_finite(cell_set_of_any_size(context, operands[0]), "the size of this set"),
    )
    if (fixed := algebra.fixed_cells(cells)) is not None:
        return bounding_box(fixed)[2 + axis]
    return algebra.count(CellSet(algebra.term(Op.SPAN, (cells,), axis)))


def connected(context: Context, operands: Sequence[Operand]) -> Formula:
    """Evaluate `connected(SET)`: the formula that the set is empty or in one piece."""
    algebra, cells = context.algebra, cell_set(context, operands[0])
    if (fixed := algebra.fixed_cells(cells)) is not None:
        context.budget.spend(len(fixed), 0)
        return algebra.constant(len(islands_of(context.board_and_rule(), fixed)) < 2)
    return Formula(algebra.term(Op.CONNECTED, (cells,)))
