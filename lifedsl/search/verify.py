"""Check a claimed solution against the problem, with plain sets and the simulator. Nothing here knows clauses."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lifedsl.base.errors import Fault
from lifedsl.lang.problem import Claim, History, Op, Problem
from lifedsl.life.geometry import Cells
from lifedsl.life.simulator import Escaped, replay
from lifedsl.life.world import World


class WrongSolution(Fault):
    """What was offered as a solution is not one."""


def verified(problem: Problem, claim: Claim) -> History:
    start, rule, generations = claim
    world = problem.world._replace(rule=rule) if problem.world.rule.free else problem.world
    if rule.free or not problem.world.rule.includes(rule):
        raise WrongSolution(f"the rule {rule} is not one that the spec allows")
    is_whole = world.is_decided_by_start if generations is None else len(generations) == world.last + 1
    if not is_whole or not all(map(world.board.extent(0, world.last).holds, start)):
        raise WrongSolution("it does not fit the board and the time range")
    try:
        history = replay(world, start, generations or ())
    except Escaped as error:
        raise WrongSolution(str(error)) from None
    for t, claimed in enumerate(generations or ()):
        if claimed != history[t]:
            raise WrongSolution(f"generation {t} does not follow from the start by the rule")
    values = _evaluate(problem, world, history)
    for constraint in problem.constraints:
        if not values[constraint.formula]:
            raise WrongSolution(f"it breaks line {constraint.location.line} of the spec")
    objective = problem.objective
    score = objective.constant + _total(values, objective.operands, objective.weights) if objective else None
    return History(tuple(history), start, rule, score)


def _evaluate(problem: Problem, world: World, history: Sequence[Cells]) -> dict[int, Any]:
    """The set or truth value of every term."""
    values: dict[int, Any] = {}
    for key, (op, keys, data) in problem.terms.items():
        operands = [values[operand] for operand in keys]
        value: Any
        match op:
            case Op.GEN:
                value = history[data]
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
                value = _total(values, keys, data[0]) >= data[1]
            case Op.MOVED:
                value = frozenset(world.board.images(data, operands[0]))
            case Op.UNION:
                value = frozenset.union(*operands)
            case Op.INTERSECTION:
                value = frozenset.intersection(*operands)
            case Op.DIFFERENCE:
                value = operands[0] - operands[1]
            case Op.BACKGROUND:
                value = world.known_background.cells_in(world.board.window(data), data)
        values[key] = value
    return values


def _total(values: dict[int, Any], keys: Sequence[int], weights: Sequence[int]) -> int:
    amounts = (int(values[key]) if isinstance(values[key], bool) else len(values[key]) for key in keys)
    return sum(amount * weight for amount, weight in zip(amounts, weights, strict=True))
