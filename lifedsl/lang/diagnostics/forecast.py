"""A quick forecast of the number of clauses, so that a hopeless spec is refused before it fills the memory."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import isqrt

from lifedsl.base.errors import Diagnostic, InputError, Location
from lifedsl.base.limits import Limits
from lifedsl.life.rule import Rule
from lifedsl.life.world import World
from lifedsl.problem.definition import Op, Problem, Term, Unknown, needed_terms
from lifedsl.sat.network import HEAVIEST_REPEATED

# Clauses for one step of one cell, in round figures.
_TOTALISTIC_STEP = 90
_ISOTROPIC_STEP = 300
_SEARCHED_STEP = 1000
_NEIGHBOUR_AT_RANGE = 12
_MEMBER_CELL = 8  # for each cell of each member of a list that is chosen from
_MOST_CLAUSES_IN_MEMORY = 10**9  # at some tens of bytes each, in Python and again in the solver
_CONNECTED_PAIR = 10  # for each two cells of the set


def excess_of_world(limits: Limits, world: World, time_line: Location, board_line: Location) -> Diagnostic | None:
    """Return the error for a history with too many cells or clauses, or None.

    The error is placed at `time_line` for cells, and at `board_line` for clauses. The hint names every limit that would
    have to be raised, and none if the clauses could fit in no memory.
    """
    needs = {"cells": world.cell_count, "clauses": _rule_cost(world)}
    passed = [name for name, need in needs.items() if need > getattr(limits, name)]
    if not passed:
        return None
    hint = "shorten the time range, shrink the board, or leave so few starts open that each can be run"
    if needs["clauses"] <= _MOST_CLAUSES_IN_MEMORY:
        hint = "if that is meant, add `" + " ".join(f"--limit {name}={needs[name]}" for name in passed) + "`"
    if "cells" in passed:
        message = f"the generations have {needs['cells']:,} cells in all; the limit is {limits.cells:,}"
        return Diagnostic("error", message, time_line, hint)
    message = f"this board and time range need about {needs['clauses']:,} clauses; the limit is {limits.clauses:,}"
    return Diagnostic("error", message, board_line, hint)


def excess_of_problem(limits: Limits, problem: Problem) -> Diagnostic | None:
    """Return the error for the line that takes the forecast of clauses past the limit, or None if no line does."""
    try:
        _check_problem_size(limits, problem)
    except InputError as error:
        return error.diagnostic()
    return None


def _check_problem_size(limits: Limits, problem: Problem) -> None:
    """Add up the forecast of clauses line by line, and raise `InputError` at the line that passes the limit."""
    total = _rule_cost(problem.world)
    what = "with this line the spec needs about {} clauses"
    forecast, world = Forecast(problem.terms, {unknown.name: unknown for unknown in problem.unknowns}), problem.world
    for choice in problem.choices.values():
        total += _MEMBER_CELL * sum(len(form.places) * len(form.shape) for form in choice.forms)
        total += _counter_cost([len(choice)], [1], choice.most + 1)
        limits.check("clauses", total, what, choice.location)
    for constraint in problem.constraints:
        total += forecast.added_clauses(world, [constraint.formula])
        limits.check("clauses", total, what, constraint.location)
    for objective in problem.objectives or filter(None, [problem.objective]):
        total += forecast.added_clauses(world, objective.operands)
        total += _counter_cost([forecast.sizes[key] for key in objective.operands], objective.weights, None)
        limits.check("clauses", total, what, objective.location)
    for keys, *_ in problem.distinct or ():
        total += forecast.added_clauses(world, keys)
        limits.check("clauses", total, what, problem.lines.get("distinct"))


class Forecast:
    """A running estimate of the clauses that terms need, in which each term is counted once.

    The table of terms and the unknowns may still grow.
    """

    def __init__(self, terms: Mapping[int, Term], unknowns: Mapping[str, Unknown]) -> None:
        self._terms = terms
        self._unknowns = unknowns
        self._counted: set[int] = set()
        self.sizes: dict[int, int] = {}  # the most cells that each term may hold, or 1 for a formula

    def added_clauses(self, world: World, roots: Iterable[int]) -> int:
        """Estimate the clauses for the terms `roots` and all their operands, leaving out the terms counted before."""
        keys = needed_terms(self._terms, roots, self._counted)
        return sum(_cost(world, self._unknowns, key, self._terms[key], self.sizes) for key in keys)


def _step_cost(rule: Rule) -> int:
    """Estimate the clauses for one step of one cell under the rule."""
    if rule.reach > 1:
        return _NEIGHBOUR_AT_RANGE * len(rule.neighbours)
    return _SEARCHED_STEP if rule.free else _TOTALISTIC_STEP if rule.is_totalistic else _ISOTROPIC_STEP


def _rule_cost(world: World) -> int:
    """Estimate the clauses that make the whole history obey the rule."""
    start_area, past = world.extent(0).area, len(world.past)
    return (_step_cost(world.rule) + past) * (world.cell_count - start_area * (1 + past)) + 5 * past * start_area


def _cost(world: World, unknowns: Mapping[str, Unknown], key: int, term: Term, sizes: dict[int, int]) -> int:
    """Estimate the clauses for one term without its operands, and store in `sizes[key]` the most cells it may hold.

    `sizes` must have the operands already.
    """
    board, (op, keys, data) = world.board, term
    operands = [sizes[operand] for operand in keys]
    sizes[key] = 1
    if op is Op.CELLS:
        sizes[key] = len(data)
    elif op in (Op.GEN, Op.BACKGROUND):
        sizes[key] = world.window(data).area
    elif op is Op.INTERSECTION:
        sizes[key] = min(operands)
        return sizes[key] * len(operands)
    elif op in (Op.MOVED, Op.DIFFERENCE):
        sizes[key] = operands[0]
        return operands[0]
    elif op in (Op.UNION, Op.TOGGLE):
        # Sets seldom reach far off the board, and a long chain of unions overlaps itself.
        sizes[key] = min(sum(operands), max(*operands, world.window(world.last).area))
    elif op is Op.UNKNOWN_SET:
        sizes[key] = len(unknowns[data].domain)
    elif op is Op.MEMBER:
        _, region, _, choice = unknowns[data[0]]
        sizes[key] = len(region)
        return sum(len(form.places) * (len(form.shape) + _MEMBER_CELL) for form in choice.forms) if choice else 0
    elif op is Op.WHEN:
        sizes[key] = operands[1]
        return 3 * operands[1]
    elif op is Op.STEP:  # on the plane a compact set grows by its rim
        sizes[key] = board.rect.area if world.is_bounded else (isqrt(operands[0]) + 2 * world.rule.reach) ** 2
        return sizes[key] * _step_cost(world.rule)
    elif op is Op.CONTAINS:
        return operands[0] * 4 * (len(data) + 2)
    elif op is Op.IS_COPY:
        return operands[0] * (sum(map(len, data)) + sum(set(map(len, data))))
    elif op is Op.SPAN:
        sizes[key] = min(operands[0], world.window(world.last)[2 + data])
    elif op is Op.CONNECTED:
        return _CONNECTED_PAIR * operands[0] ** 2
    elif op is Op.AT_LEAST:
        return _counter_cost(operands, *data)
    return sum(operands)


def _counter_cost(sizes: Sequence[int], weights: Sequence[int], bound: int | None) -> int:
    """Estimate the clauses for comparing a weighted count with `bound`, or with any bound if that is None.

    Operand i has `sizes[i]` literals of weight `weights[i]`. The estimate is a totalizer's size: the literals, times
    the bound or what the bound leaves, whichever is less. Heavy weights are costed by their binary digits instead.
    """
    literals = sum(sizes)
    total = sum(size * abs(weight) for size, weight in zip(sizes, weights, strict=True))
    if total > HEAVIEST_REPEATED * literals:
        return 14 * literals * max(map(abs, weights)).bit_length()
    if bound is None:
        return total * total // 2
    bound -= sum(size * weight for size, weight in zip(sizes, weights, strict=True) if weight < 0)
    return total * max(1, min(bound, total - bound + 1))
