"""All the solutions at once, from an engine that needs no race and no cubes for that."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator
from contextlib import closing

from lifedsl.engines.interface import Attempt
from lifedsl.lang.problem import History
from lifedsl.search.events import Counted, FoundMany, GaveUp, Job, Working
from lifedsl.search.findings import Findings
from lifedsl.search.plan import OutOfMemory
from lifedsl.search.tasks import CountTask
from lifedsl.workers.clock import Clock


def count_or_list(
    attempt: Attempt, findings: Findings, known: Collection[Hashable], lists: bool, clock: Clock
) -> Iterator[History]:
    """If the attempt gives up, it does so before it has listed any."""
    findings.running = {}
    with closing(clock.run(Job(findings.problem, findings.goal), CountTask(attempt, findings.bound, lists))) as events:
        for event in events:
            if isinstance(event, Working):
                findings.hear(event)
                findings.winner = event
            elif isinstance(event, FoundMany):
                for solution in event.solutions:
                    if not (known and solution.identity in known) and findings.accepts(solution):
                        yield solution
                if findings.is_full:
                    break
            elif isinstance(event, Counted):
                findings.count, findings.replayed = min(event.total, findings.wanted or event.total), event.replayed
            elif isinstance(event, GaveUp):
                raise OutOfMemory(attempt.engine)
