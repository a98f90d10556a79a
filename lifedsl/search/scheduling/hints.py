"""Whether a spec's hint is a solution."""

from __future__ import annotations

from typing import cast

from lifedsl.base.errors import InputError
from lifedsl.engines.interface import Goal, Request
from lifedsl.engines.options import Options
from lifedsl.problem.algebra import Algebra
from lifedsl.problem.definition import Claim, Constraint, History, Op, Problem
from lifedsl.search.ledger.ledger import WorkUnit
from lifedsl.search.scheduling.plan import Plan
from lifedsl.search.tasks.events import Found, Job
from lifedsl.search.tasks.task import SearchTask
from lifedsl.search.verify import WrongSolution, verified
from lifedsl.workers.clock import Clock

_BUDGET = 5_000_000  # operations


def solution_from_hint(problem: Problem, options: Options, clock: Clock) -> History | None:
    """Return a solution whose generation 0 is the spec's hint, or None if no such solution is found quickly.

    Where generation 0 leaves something open, such as the rule or an unknown, an engine settles the rest within a
    budget.
    """
    world, hint = problem.world, problem.hint
    if hint is None or not all(map(world.board.rect.holds, hint)):
        return None
    if world.is_decided_by_start and not world.rule.free and not problem.unknowns:
        try:
            return verified(problem, Claim(hint, world.rule))
        except WrongSolution:
            return None
    algebra = Algebra(problem.terms)
    is_hint = algebra.term(Op.EMPTY, [algebra.toggle(algebra.gen(0), algebra.cells(hint))])
    line = Constraint("require", is_hint, problem.lines["hint"])
    hinted = problem._replace(terms=algebra.terms, constraints=(*problem.constraints, line)).pruned()
    try:
        attempt = Plan(Request(hinted, options, Goal.FIND)).in_cubes
    except InputError:  # the engine that was named does not take the hinted problem
        return None
    task = SearchTask((attempt,), WorkUnit(), None, most=1, budget=_BUDGET)
    events = list(clock.run(Job(hinted, Goal.FIND), task))
    return next((cast(History, event.solutions[0]) for event in events if isinstance(event, Found)), None)
