"""Whether a spec asks for single objects with a small population, wherever they lie."""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from lifedsl.engines import thresholds
from lifedsl.life.board import Edge
from lifedsl.life.geometry import IDENTITY, Move
from lifedsl.problem.definition import Op, Problem


class SmallObject(NamedTuple):
    """What the growth of objects needs to know of a spec."""

    period: int
    is_exact: bool  # whether shorter periods are ruled out
    bounded: int  # the generation, below the period, whose population is bounded
    fewest: int  # live cells in that generation
    most: int
    may_turn: bool  # whether every turn and mirror of the rule takes a solution to a solution, if the image fits


def small_object_of(problem: Problem) -> SmallObject | None:
    """Return what the spec asks for, or None unless that is one small still life or oscillator at any place."""
    world, rule = problem.world, problem.world.rule
    if not problem.forbids_parts or not problem.cycle or problem.cycle[1] != Move() or problem.unknowns:
        return None
    period, terms = problem.cycle[0], problem.terms.values()
    is_open_plane = world.board.edge is Edge.PLANE or (world.board.edge is Edge.GROWING and period == 1)
    if (
        not is_open_plane
        or rule.has_dying
        or rule.reach > 1
        or world.board.rect.area * period > thresholds.GROWTH_LARGEST
    ):
        return None
    if any(
        op is Op.ALIVE or (op is Op.CELLS and data) or (op is Op.MOVED and data.transform != IDENTITY)
        for op, _, data in terms
    ):
        return None
    fewest, most = _population_bounds(problem, period)
    bounded = min(range(period), key=most.__getitem__)
    if most[bounded] > min(thresholds.GROWTH_MOST_CELLS, world.board.rect.area * thresholds.GROWTH_DENSEST):
        return None
    is_exact = any(line.exact and (line.period, line.moves[0]) == problem.cycle for line in problem.periods)
    may_turn = not any(term.op in (Op.MOVED, Op.SPAN, Op.CONTAINS, Op.IS_COPY) for term in terms)
    return SmallObject(period, is_exact, bounded, fewest[bounded], int(most[bounded]), may_turn)


def _population_bounds(problem: Problem, period: int) -> tuple[list[int], list[float]]:
    """Return the fewest and the most live cells that the lines plainly allow each generation of a period."""
    terms, fewest, most = problem.terms, [0] * period, [inf] * period
    for line in problem.conjuncts():
        is_negated = terms[line.formula].op is Op.NOT
        op, operands, data = terms[terms[line.formula].operands[0] if is_negated else line.formula]
        if op is not Op.AT_LEAST or len(operands) != 1:
            continue
        weight, bound = (-data[0][0], 1 - data[1]) if is_negated else (data[0][0], data[1])
        counted = terms[operands[0]]
        parts = [terms[key] for key in counted.operands] if counted.op is Op.UNION else [counted]
        for t in (part.data % period for part in parts if part.op is Op.GEN):
            if weight < 0:
                most[t] = min(most[t], bound // weight)
            elif counted.op is Op.GEN:
                fewest[t] = max(fewest[t], -(-bound // weight))
    return fewest, most
