"""A whole search, stage by stage.

The first stage looks for one solution, the best if there is an objective. This stage may break every symmetry, and
so settles "none" and the optimum soonest. With several objectives there is such a stage for each objective. The last
stage collects the solutions that were asked for. Each stage has a plan and a ledger. The ledger starts from what is
known already, and then work queues hand the ledger's open work to the workers.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from lifedsl.base.errors import CannotGoOn, Fault
from lifedsl.engines.interface import Goal, Request
from lifedsl.engines.options import Options
from lifedsl.engines.registry import ENGINES
from lifedsl.problem.any_length import endless_ships
from lifedsl.problem.batches import Finding
from lifedsl.problem.definition import SYMMETRY_KINDS, History, Problem
from lifedsl.problem.objectives import after_settling
from lifedsl.search.journal.interface import NoJournal, Recorder
from lifedsl.search.ledger.ledger import Ledger
from lifedsl.search.monitor import Monitor
from lifedsl.search.outcome import Outcome, outcome_of
from lifedsl.search.progress import Progress, progress_of
from lifedsl.search.scheduling.plan import Plan
from lifedsl.search.scheduling.race import first_queue
from lifedsl.search.scheduling.work_queue import WorkQueue, work_through
from lifedsl.search.tasks.events import Job
from lifedsl.workers.clock import Clock, Stopped
from lifedsl.workers.opening import open_executor

if TYPE_CHECKING:
    from lifedsl.search.ledger.orbits import Orbits

_CELLS_PLANNED_AT_ONCE = 50_000
_log = logging.getLogger(__name__)


class Search:
    """One search of a problem. Iterate over `solutions()` once. `outcome()` tells at any time what is established."""

    def __init__(self, problem: Problem, options: Options, clock: Clock | None = None) -> None:
        self.clock = clock or Clock(options.timeout)
        self.monitor = Monitor()
        self.on_improvement: Callable[[History], None] = lambda solution: None
        self.plans: dict[Goal, Plan] = {}  # in the order of the stages. Empty if the time ran out while planning
        self._problem, self._options = problem, options
        self._wanted = None if options.find == "all" else options.find or 1
        self._started = self.clock.elapsed()
        self._ended: float | None = None
        self._complete = False
        self._recalled = 0  # how many solutions of the present stage came from the journal
        if self._wanted is None and problem.any_length:
            raise endless_ships(problem.lines.get("board"))
        with suppress(Stopped):  # the stages are planned now, so that a bad choice is refused before anything runs
            self.plans = self._plan_stages()
        self._ledger = Ledger(problem, next(iter(self.plans), Goal.FIND), self._wanted)

    def solutions(self) -> Generator[Finding, None, None]:
        """Run the search, and yield the solutions, one at a time or in batches.

        With an objective the solutions are optimal. If the search is cut short before it collects any, yield only the
        best solution so far.
        """
        try:
            if self.plans:
                with closing(self._open_journal()) as journal:
                    yield from self._run_stages(journal)
                self._complete = True
        except (Stopped, Fault) as ending:
            if self._ledger.best and self._ledger.count == 0:
                yield self._ledger.best
            if isinstance(ending, Fault):
                raise
        finally:
            self._ended = self.clock.elapsed()

    def progress(self) -> Progress:
        return progress_of(self._ledger, self.monitor, self._recalled, self.clock.elapsed() - self._started)

    def outcome(self) -> Outcome:
        seconds = (self.clock.elapsed() if self._ended is None else self._ended) - self._started
        return outcome_of(self._ledger, self.monitor, self._complete, seconds, self.clock.interrupted)

    def plan_lines(self) -> Iterator[str]:
        """Yield lines that say which engines each stage would run, and why the others would not."""
        for stage, (goal, plan) in enumerate(self.plans.items()):
            yield f"{'Then to' if stage else 'To'} {goal.value}:"
            yield from (f"  {line}" for line in plan.description())

    def _plan_stages(self) -> dict[Goal, Plan]:
        """Decide which stages the search needs, and return the plan for each stage's goal, in the order of running."""
        problem, options, wanted = self._problem, self._options, self._wanted
        first = Goal.OPTIMISE if problem.objective else Goal.FIND
        if wanted == 1:
            return {first: self._make_plan(Request(problem, options, first))}
        collecting = self._make_plan(Request(problem, options, Goal.COUNT))
        # Symmetry cannot be broken while all solutions are collected, but can be in asking whether there are any.
        gains = wanted is None and options.strategy != "plain" and len(problem.broken_symmetries) < len(SYMMETRY_KINDS)
        if problem.objective or (gains and not collecting.priority.settles_by_listing):
            return {first: self._make_plan(Request(problem, options, first)), Goal.COUNT: collecting}
        return {Goal.COUNT: collecting}

    def _make_plan(self, request: Request) -> Plan:
        """Ask the engines for their offers, and return the plan.

        On a large problem the asking takes a while, so the clock can break the asking off with `Stopped`.
        """
        is_large = request.problem.world.cell_count > _CELLS_PLANNED_AT_ONCE
        return self.clock.call(lambda: Plan(request)) if is_large else Plan(request)

    def _open_journal(self) -> Recorder:
        if self._options.journal is None:
            return NoJournal()
        from lifedsl.search.journal.file import Journal

        with self.clock.paused():
            return Journal(Path(self._options.journal), self._problem, self.plans[self._ledger.goal].in_cubes.order)

    def _run_stages(self, journal: Recorder) -> Iterator[Finding]:
        """Run each stage in turn, and yield the solutions that the search is for."""
        known = self._solution_from_hint()
        while self._ledger.goal is not Goal.COUNT:
            for solution in self._run_stage(journal, known):
                if self._problem.objective and isinstance(solution, History):
                    self.on_improvement(solution)
            if not (known := self._ledger.best):
                return
            if len(self._ledger.optima) + 1 < len(self._problem.objectives):
                self._go_on_to_the_next_objective(known)
            elif Goal.COUNT in self.plans:
                break
            else:
                self._complete = True
                yield known
                return
        ledger = self._ledger
        self._ledger = Ledger(
            ledger.problem, Goal.COUNT, self._wanted, ledger.best, ledger.optima, self._plan_by_orbits()
        )
        yield from self._run_stage(journal, known)

    def _go_on_to_the_next_objective(self, best: History) -> None:
        """Begin the stage in which the objectives so far are held at the values of the best solution."""
        optima = best.objectives[: len(self._ledger.optima) + 1]
        problem = after_settling(self._problem, optima)
        self._ledger, self.monitor.limit = Ledger(problem, Goal.OPTIMISE, self._wanted, best, optima), None
        self.plans = {goal: self._make_plan(Request(problem, self._options, goal)) for goal in self.plans}

    def _solution_from_hint(self) -> History | None:
        """Return a solution that starts from the spec's hint, or None. Tell the user if the hint will go unused."""
        if self._problem.hint is None:
            return None
        from lifedsl.search.scheduling.hints import solution_from_hint

        hinted = solution_from_hint(self._problem, self._options, self.clock)
        engine = ENGINES[self.plans[self._ledger.goal].leader.engine]
        if hinted:
            self.monitor.winner = self.monitor.winner._replace(attempt="the hint")
        elif not engine.follows_hints:
            self.monitor.note(f"the hint leads to no solution at once, and `{engine.name}` does not use it further")
        return hinted

    def _plan_by_orbits(self) -> Orbits | None:
        """Replan the collecting stage to find only one solution of each symmetry class, if such a plan gains.

        Return the `Orbits` that then make the rest of each class, or None if the plan stays as it was.
        """
        if self._wanted is not None or not self.plans[Goal.COUNT].may_expand:
            return None
        from lifedsl.search.ledger.orbits import Orbits

        plan = self._make_plan(self.plans[Goal.COUNT].request._replace(expands=True))
        if orbits := Orbits.of(self._ledger.problem) if plan.leader.broken else None:
            self.plans[Goal.COUNT] = plan
        return orbits

    def _run_stage(self, journal: Recorder, known: History | None) -> Iterator[Finding]:
        """Run the present stage until its ledger is closed, and yield each new solution.

        Solutions come first from the journal, then from `known`, which the hint or an earlier stage gave, and then from
        the engines.
        """
        ledger, plan = self._ledger, self.plans[self._ledger.goal]
        with self.clock.paused():
            yield from ledger.restore(journal.changes(), self._options.count)
        ledger.order, ledger.on_change, self._recalled = journal.order, journal.record, ledger.count
        ledger.is_recorded = self._options.journal is not None
        if known:
            yield from ledger.admit(known)
        if _log.isEnabledFor(logging.INFO):
            _log.info("%s", "\n  ".join([f"the plan to {ledger.goal.value}:", *plan.description()]))
        queue = None
        while not ledger.is_closed:
            if not (queue or self._options.timeout or any(attempt.is_complete for attempt in plan.racers())):
                self.monitor.note(
                    "only random starts can be tried, so without `--timeout` this search can go on for ever"
                )
            queue = queue or first_queue(ledger, self.monitor, plan)
            try:
                yield from self._work_through(queue)
                queue = queue.successor
            except CannotGoOn as trouble:
                self._hand_over(plan, trouble)
                queue = None

    def _work_through(self, queue: WorkQueue) -> Iterator[Finding]:
        """Open an executor, run the queue's tasks there, and yield the solutions that the ledger admits."""
        job = Job(self._ledger.problem, self._ledger.goal, _log.isEnabledFor(logging.INFO))
        _log.info("the open work goes to: %s", type(queue).__name__.lower())
        try:
            with closing(open_executor(job, queue.processes, self._options.scheduler, self.monitor.note)) as executor:
                yield from work_through(queue, executor, self.clock)
        finally:
            self.monitor.end_attempts()

    def _hand_over(self, plan: Plan, trouble: CannotGoOn) -> None:
        """Drop the engine that gave up from the plan, and tell the user. Raise `trouble` if no engine is left."""
        if not plan.drop(trouble.engine):
            if self._options.engine:
                trouble.hint = f"{trouble.hint}, or name no engine"
            raise trouble
        note = f"{trouble.message}, so it hands over to `{plan.leader.engine}`"
        if self._problem.any_length:
            note += ", which may find a ship but can never prove that there is none"
        self.monitor.note(note)
