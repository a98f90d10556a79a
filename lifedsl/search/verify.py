"""Check a claimed solution against the problem, with plain sets and the simulator. Nothing here knows clauses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, cast

from lifedsl.base.errors import Fault
from lifedsl.life.dying import Dying, nothing_dying
from lifedsl.life.geometry import Cells
from lifedsl.life.simulator import Escaped, replay
from lifedsl.life.world import World
from lifedsl.problem.any_length import at_length
from lifedsl.problem.choices import Member
from lifedsl.problem.definition import Chosen, Claim, History, Objective, Op, Problem
from lifedsl.problem.meaning import evaluate, total

_LONGEST_SHIP = 10**6


class WrongSolution(Fault):
    """The error for a claim that is not a solution of the problem."""


class Rejected(WrongSolution):
    """The error for a claim that fails only `forbid parts` or `from afar`.

    Engines may leave these two conditions to the verifier, so the engine is not at fault. `history` is the replayed
    claim.
    """

    def __init__(self, message: str, history: History | None = None) -> None:
        super().__init__(message)
        self.history = history


def verified(problem: Problem, claim: Claim) -> History:
    """Replay a claim, check every line of the spec on the result, and return the solution.

    Raise `Rejected` if the claim fails only `forbid parts` or `from afar`, and `WrongSolution` for any other failure.
    """
    start, rule, generations, unknowns, length, start_dying = claim
    if problem.any_length:
        if type(length) is not int or not 0 < length <= _LONGEST_SHIP:
            raise WrongSolution("it has no length")
        problem = at_length(problem, length)
    world = problem.world._replace(rule=rule) if problem.world.rule.free else problem.world
    if rule.free or not problem.world.rule.includes(rule):
        raise WrongSolution(f"the rule {rule} is not one that the spec allows")
    if len(unknowns) != len(problem.unknowns) or not all(u.allows(unknowns.get(u.name)) for u in problem.unknowns):
        raise WrongSolution("an unknown is missing or out of its range")
    is_whole = world.is_decided_by_start if generations is None else len(generations) == world.last + 1
    if not is_whole or not all(map(world.extent(0).holds, start)):
        raise WrongSolution("it does not fit the board and the time range")
    dying = start_dying = start_dying or nothing_dying(rule.states)
    if dying:
        occupied, extent = start.union(*dying), world.extent(0)
        is_one_each = len(occupied) == len(start) + sum(map(len, dying))
        if len(dying) != len(world.past) or not is_one_each or not all(map(extent.holds, occupied)):
            raise WrongSolution("its dying cells do not fit the board and the rule, or a cell has two states")
        dying = tuple(frozenset(filter(world.board.rect.holds, cells)) for cells in dying)
    try:
        history = replay(world, start, generations or (), start_dying)
    except Escaped as error:
        raise WrongSolution(str(error)) from None
    for t, claimed in enumerate(generations or ()):
        if claimed != history[t]:
            raise WrongSolution(f"generation {t} does not follow from the start by the rule")
    values, members, not_from_afar = _best_reading(problem, world, history, unknowns, dying)
    broken = [line for line in problem.constraints if not values[line.formula]]
    if plain := [line for line in broken if problem.terms[line.formula].op is not Op.ONE_OBJECT]:
        raise WrongSolution(f"it breaks line {plain[0].location.line} of the spec")
    objective, listed = problem.objective, problem.distinct
    solution = History(
        tuple(history),
        start,
        rule,
        _score(values, objective) if objective else None,
        {unknown.name: unknowns[unknown.name] for unknown in problem.unknowns},
        None if listed is None else tuple(_listed_value(values, value.operands, value.weights) for value in listed),
        length,
        dying,
        start_dying,
        tuple(_score(values, each) for each in problem.objectives),
        members,
    )
    if not_from_afar:
        raise Rejected(f"the members of `{not_from_afar}` cannot have come from afar", solution)
    if broken:
        raise Rejected(f"it has parts, which line {broken[0].location.line} of the spec forbids", solution)
    return solution


class _Reading(NamedTuple):
    """What a history comes to under one way of making each chosen set from members."""

    values: dict[int, Any]  # of each term, by its key
    members: dict[str, list[Member]]
    not_from_afar: str  # the name of an unknown whose members fail `from afar`, or ""


def _best_reading(
    problem: Problem, world: World, history: Sequence[Cells], unknowns: Mapping[str, Chosen], dying: Dying
) -> _Reading:
    """Evaluate the terms under the choice of members that suits the spec best.

    Several choices may make the same set, and a solution needs just one under which the whole spec holds. Among those,
    the objectives decide. Raise `WrongSolution` if no choice makes a set.
    """
    choices, looped = problem.choices, problem.looped_choices
    options: list[list[tuple[list[Member], bool]]] = []
    for name, choice in choices.items():
        options.append([])
        for way in choice.ways_to_make(world, cast(Cells, unknowns[name])):
            options[-1].append((way, is_from_afar := choice.has_come_from_afar(world, way, (history[0], *dying))))
            if name not in looped:  # nothing else tells the ways apart
                options[-1] = options[-1][-1:]
                if is_from_afar:
                    break
        if not options[-1]:
            raise WrongSolution(f"`{name}` is not made of members of its list")

    def reading(ways: Sequence[tuple[list[Member], bool]]) -> _Reading:
        members = {name: way for name, (way, _) in zip(choices, ways, strict=True)}
        cells = {name: [choices[name].cells_of(world.board, each) for each in members[name]] for name in looped}
        failed = next((name for name, (_, passes) in zip(choices, ways, strict=True) if not passes), "")
        values = evaluate(problem.terms.items(), world, history, unknowns, problem.cycle, dying, cells)
        return _Reading(values, members, failed)

    def merit(each: _Reading) -> tuple[int, ...]:
        lines = [line for line in problem.constraints if line != problem.forbids_parts]
        objectives = filter(None, [problem.objective, *problem.objectives])
        scores = (objective.sign * _score(each.values, objective) for objective in objectives)
        return all(each.values[line.formula] for line in lines), not each.not_from_afar, *scores

    readings = map(reading, product(*options))
    return max(readings, key=merit) if looped else next(readings)


def _listed_value(values: dict[int, Any], operands: tuple[int, ...], weights: tuple[int, ...] | None) -> Any:
    """Return the value of an item of `distinct`: the set of the one operand, or with `weights` a weighted sum.

    `values` holds the value of each term.
    """
    return values[operands[0]] if weights is None else total(values, operands, weights)


def _score(values: dict[int, Any], objective: Objective) -> int:
    """Return the value of the objective, given the value of each term."""
    return objective.constant + total(values, objective.operands, objective.weights)
