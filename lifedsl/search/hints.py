"""Whether a spec's hint is a solution."""

from __future__ import annotations

from dataclasses import replace

from lifedsl.engines.interface import Attempt, Goal
from lifedsl.problem.definition import Claim, History, Problem
from lifedsl.search.events import Found, Job, WorkUnit
from lifedsl.search.task import SearchTask
from lifedsl.search.verify import WrongSolution, verified
from lifedsl.workers.clock import Clock

_BUDGET = 5_000_000  # operations


def solution_from_hint(problem: Problem, attempt: Attempt, clock: Clock) -> History | None:
    """A solution whose generation 0 is the hint. Where that leaves something open, the attempt settles it."""
    world, hint = problem.world, problem.hint
    if hint is None or not all(map(world.board.rect.holds, hint)):
        return None
    if world.is_decided_by_start and not world.rule.free and not problem.unknowns:
        try:
            return verified(problem, Claim(hint, world.rule))
        except WrongSolution:
            return None
    if not attempt.takes_cubes:
        return None
    cube = tuple(((x, y, 0), (x, y) in hint) for x, y in world.board.rect.cells())
    task = SearchTask(WorkUnit((replace(attempt, broken=frozenset()),), cube), None, most=1, budget=_BUDGET)
    events = list(clock.run(Job(problem, Goal.FIND), task))
    return next((event.solutions[0] for event in events if isinstance(event, Found)), None)
