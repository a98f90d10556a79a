"""A search in parcels, for a journal or a cluster.

A task takes a parcel of unfinished work, searches for a while, and hands back what is left, cut into more parcels if
workers are idle. So no work is done twice, and the parcels that are waiting or under way are always the whole of what
is left. Writing those down is a checkpoint, and a lost task's parcel is simply handed out again.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from lifedsl.base.errors import Fault
from lifedsl.engines.interface import Attempt, Parcel
from lifedsl.lang.problem import History
from lifedsl.search.events import Found, GaveUp, Left, Working
from lifedsl.search.findings import Findings
from lifedsl.search.journal import Journal
from lifedsl.search.plan import OutOfMemory
from lifedsl.search.tasks import ParcelTask
from lifedsl.workers.clock import Clock
from lifedsl.workers.executor import Executor
from lifedsl.workers.messages import Ended, Lost

# A task is given this share of the time so far, within these bounds: little is lost by a kill, or spent on packing.
SHARE_OF_TIME, SHORTEST_SECONDS, _LONGEST_SECONDS = 0.2, 0.5, 40.0
_HANDING_BACK_SECONDS = 10  # that a search which is stopped waits for its tasks' work
_MOST_LOSSES = 3
_DONE = Parcel(-1, b"")  # stands for the parcel of a task that has handed back its rest, and is about to end


def relay(
    attempt: Attempt, findings: Findings, journal: Journal | None, executor: Executor, clock: Clock
) -> Iterator[History]:
    """Yield the solutions that `findings` accepts, until it is full or no parcel is left."""
    saved = journal.parcels(attempt.engine) if journal else None
    waiting: list[Parcel | None] = [None] if saved is None else list(saved)
    running: dict[int, Parcel | None] = {}
    task_ids, started, losses = count(), clock.elapsed(), 0
    fresh_starts: set[Parcel] = set()  # several tasks may each ask for the same search from the beginning
    deadline = None
    while (waiting or running) and not findings.is_full:
        if not running:
            clock.check()
        waiting.sort(key=lambda parcel: -parcel.rank if parcel else 0)
        while waiting and deadline is None and len(running) < executor.capacity():
            parcel = running[task_id := next(task_ids)] = waiting.pop()
            seconds = min(max(SHARE_OF_TIME * (clock.elapsed() - started), SHORTEST_SECONDS), _LONGEST_SECONDS)
            pieces = 1 + max(0, executor.capacity() - len(running) - len(waiting))
            executor.submit(task_id, ParcelTask(attempt, parcel, seconds, pieces))
        if deadline is None and clock.is_stopped and journal and attempt.can_pause:
            executor.tell("hand back", running)
            deadline = clock.elapsed() + _HANDING_BACK_SECONDS
        if deadline is None or not running or clock.elapsed() > deadline:
            clock.check()
        task_id, event = clock.poll(executor) or (0, None)
        if isinstance(event, Working):
            findings.hear(event)
            findings.winner = event
        elif isinstance(event, Found) and findings.accepts(event.solution):
            if journal:
                journal.record_solution(event.solution)
            yield event.solution
        elif isinstance(event, GaveUp):
            raise OutOfMemory(attempt.engine)
        elif isinstance(event, Left):
            waiting += [parcel for parcel in event.parcels if parcel not in fresh_starts]
            fresh_starts.update(parcel for parcel in event.parcels if parcel.rank == 0)
            running[task_id], losses = _DONE, 0
            left = [parcel for parcel in (*waiting, *running.values()) if parcel is not _DONE]
            if journal and left:
                journal.record_parcels(attempt.engine, [parcel for parcel in left if parcel])
        elif isinstance(event, Ended | Lost) and (parcel := running.pop(task_id)) is not _DONE:
            waiting.append(parcel)
            if isinstance(event, Lost):
                if (losses := losses + 1) == _MOST_LOSSES * executor.capacity():
                    raise Fault(f"a search process {event.reason}, {losses} times in a row")
                findings.on_note(f"a search process {event.reason}; its work is done again")
    if journal and not findings.is_full:
        journal.record_done(())
