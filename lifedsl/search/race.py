"""Several recipes search the whole space at once, and the first to finish decides."""

from __future__ import annotations

from collections.abc import Generator, Hashable, Sequence
from contextlib import closing

from lifedsl.base.errors import Fault
from lifedsl.lang.problem import History
from lifedsl.search.clock import Clock
from lifedsl.search.executor import LocalExecutor, packed
from lifedsl.search.messages import Ended, Exhausted, Found, Job, Lost, Recipe, Stats, Working
from lifedsl.search.tally import Tally
from lifedsl.search.tasks import BATCH, RaceTask

_HEAD_START_SECONDS = 0.04


def identity(solution: History) -> Hashable:
    return solution.generations, solution.rule


def race(
    teams: Sequence[tuple[Recipe, ...]], tally: Tally, known: dict[Hashable, History], clock: Clock
) -> Generator[History, None, Recipe | None]:
    """Run each team on a core, and yield the solutions that the tally accepts. All that are met join `known`.

    Returns None when the search is over. If solutions prove plentiful, it returns the recipe that was
    quickest to a batch of them, for cubes to go on with.
    """
    most: int | None = min(BATCH, tally.wanted or BATCH)
    if tally.scouting:
        most = None if tally.problem.objective else 1
    listeners = {ticket for ticket, team in enumerate(teams) if team[0].solver.can_take_turns}
    running: dict[int, Stats] = {}
    launched, others_due = 0, clock.elapsed() + _HEAD_START_SECONDS
    with closing(LocalExecutor(packed(Job(tally.problem, tally.scouting)), len(teams))) as executor:
        while True:
            # The first team gets a short start, in which most small searches end with one process.
            while launched < len(teams) and (launched == 0 or clock.elapsed() > others_due or not running):
                executor.submit(launched, RaceTask(teams[launched], tally.bound, most))
                running[launched] = Stats(teams[launched][0].name)
                launched += 1
            ticket, event = clock.wait(executor) or (0, None)
            if isinstance(event, Working):
                running[ticket] = event.stats
                tally.stats = tally.stats if tally.stats.strategy else event.stats
            elif isinstance(event, Found):
                is_new = tally.scouting or identity(event.solution) not in known
                if not tally.scouting:
                    known[identity(event.solution)] = event.solution
                if is_new and tally.accepts(event.solution):
                    tally.stats = running[ticket]
                    if tally.scouting and tally.bound is not None:
                        executor.hint(tally.bound, listeners)
                    yield event.solution
                if tally.is_full:
                    executor.settle(ticket)
                    return None
            elif isinstance(event, Exhausted):
                tally.stats = running[ticket]
                executor.settle(ticket)
                return None
            elif isinstance(event, Ended):
                tally.stats = running[ticket]
                return next(recipe for recipe in teams[ticket] if recipe.name == tally.stats.strategy)
            elif isinstance(event, Lost):
                report = f"the solver process for {running.pop(ticket).strategy} {event.reason}"
                if not running and launched == len(teams):
                    raise Fault(report)
                tally.on_note(f"{report}; the others go on")
