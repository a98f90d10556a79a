"""Several attempts search the whole space at once, and the first to finish decides.

Which attempt suits a problem is hard to tell beforehand, and the best is often a hundred times faster than the
next. Running a few costs at most their number in time, and insures against a bad guess. Each is complete alone, so
they need to share nothing but the best objective.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Hashable, Sequence
from contextlib import closing

from lifedsl.base.errors import Fault
from lifedsl.engines.interface import Attempt, Goal
from lifedsl.lang.problem import History
from lifedsl.search.events import Exhausted, Found, GaveUp, Job, Working
from lifedsl.search.findings import Findings
from lifedsl.search.plan import Lane, OutOfMemory
from lifedsl.search.tasks import BATCH, RaceTask
from lifedsl.workers.clock import Clock, Stopped
from lifedsl.workers.executor import LocalExecutor
from lifedsl.workers.messages import Ended, Lost
from lifedsl.workers.packing import packed

_HEAD_START_SECONDS, _LAST_WORDS_SECONDS = 0.04, 1.0
_BATCH_OF_OBJECTS = 25  # each costs several histories with parts, so cubes pay sooner


def _hear_last_words(executor: LocalExecutor, task_ids: set[int], findings: Findings) -> None:
    """A solver that never pauses has to be interrupted to say how far it got."""
    task_ids, due = executor.interrupt(task_ids), time.monotonic() + _LAST_WORDS_SECONDS
    while task_ids and time.monotonic() < due:
        task_id, event = executor.poll(0.01) or (0, None)
        if isinstance(event, Working):
            findings.hear(event)
        elif isinstance(event, Ended | Lost):
            task_ids.discard(task_id)


def race(
    lanes: Sequence[Lane],
    findings: Findings,
    known: dict[Hashable, History],
    clock: Clock,
    on_poll: Callable[[], None] = lambda: None,
) -> Generator[History, None, Attempt | None]:
    """Run each lane on a core, and yield the solutions that `findings` accepts. All that are met join `known`.

    Returns None when the search is over. If solutions prove plentiful, it returns the attempt that was
    quickest to a batch of them, for cubes to go on with.
    """
    goal = findings.goal
    batch = _BATCH_OF_OBJECTS if findings.problem.forbids_parts else BATCH
    most = {Goal.FIND: 1, Goal.OPTIMISE: None, Goal.COUNT: min(batch, findings.wanted or batch)}[goal]
    if goal is Goal.COUNT and lanes[0][0].in_parcels:  # cubes cannot go on from it
        most = None
    listeners = {task_id for task_id, lane in enumerate(lanes) if lane[0].can_pause}
    latest: dict[int, Working] = {}  # from each lane that is running
    given_up: set[str] = set()
    launched, others_due = 0, clock.elapsed() + _HEAD_START_SECONDS
    with closing(LocalExecutor(packed(Job(findings.problem, goal)), len(lanes))) as executor:
        while True:
            # The first lane gets a short start, in which most small searches end with one process.
            while launched < len(lanes) and (launched == 0 or clock.elapsed() > others_due or not latest):
                leader = lanes[launched][0]
                executor.submit(launched, RaceTask(lanes[launched], findings.bound, most))
                latest[launched] = findings.running[leader.name] = Working(leader.engine, leader.name)
                launched += 1
            on_poll()
            if clock.is_stopped:
                _hear_last_words(executor, {n for n in latest if n not in listeners and latest[n].searcher}, findings)
                raise Stopped
            task_id, event = clock.poll(executor) or (0, None)
            if isinstance(event, Working):
                latest[task_id] = event
                findings.hear(event)
                findings.winner = findings.winner if findings.winner.attempt else event
            elif isinstance(event, Found):
                is_new = findings.in_first_stage or event.solution.identity not in known
                if not findings.in_first_stage:
                    known[event.solution.identity] = event.solution
                if is_new and findings.accepts(event.solution):
                    findings.winner = latest[task_id]
                    if goal is Goal.OPTIMISE:
                        executor.tell(findings.bound, listeners)
                    yield event.solution
                if findings.is_full:
                    executor.settle(task_id)
                    return None
            elif isinstance(event, Exhausted):
                findings.winner = latest[task_id]
                executor.settle(task_id)
                return None
            elif isinstance(event, GaveUp):
                findings.running.pop(event.attempt)
                given_up.add(event.attempt)
            elif isinstance(event, Ended) and given_up.issuperset(attempt.name for attempt in lanes[task_id]):
                name = latest.pop(task_id).engine
                if not latest and launched == len(lanes):
                    raise OutOfMemory(name)
            elif isinstance(event, Ended):
                findings.winner = latest[task_id]
                return next(attempt for attempt in lanes[task_id] if attempt.name == findings.winner.attempt)
            elif isinstance(event, Lost):
                report = f"the solver process for {latest.pop(task_id).attempt} {event.reason}"
                if not latest and launched == len(lanes):
                    raise Fault(report)
                for attempt in lanes[task_id]:
                    findings.running.pop(attempt.name, None)
                findings.on_note(f"{report}; the others go on")
