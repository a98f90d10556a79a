"""The main loop of a search, which hands open work to workers, and enters what comes back in the ledger."""

from __future__ import annotations

import logging
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from itertools import count

from lifedsl.base.errors import Fault
from lifedsl.engines.interface import Goal
from lifedsl.problem.batches import Claims, Finding
from lifedsl.search.ledger.changes import Counted
from lifedsl.search.ledger.ledger import Ledger
from lifedsl.search.monitor import Monitor
from lifedsl.search.tasks.events import Compiling, Found, Heartbeat, Logged, News, Remainder
from lifedsl.search.tasks.task import SearchTask
from lifedsl.workers.clock import Clock, Stopped
from lifedsl.workers.executor import Executor
from lifedsl.workers.messages import Ended, Lost

_MOST_LOSSES = 3
_HANDING_BACK_SECONDS, _LAST_HEARTBEAT_SECONDS, _ENDING_SECONDS = 10, 1, 0.015


class WorkQueue(ABC):
    """One way to turn a ledger's open work into tasks: `race.py`, `cubes.py` or `checkpoints.py`."""

    processes = 1
    hands_back_when_stopped = False  # whether tasks are asked for their checkpoints before they are killed

    def __init__(self, ledger: Ledger, monitor: Monitor) -> None:
        self.ledger, self.monitor = ledger, monitor
        self.successor: WorkQueue | None = None  # set once another queue should take the open work over

    @abstractmethod
    def next_task(self, running: Collection[SearchTask], capacity: int) -> SearchTask | None:
        """Return a task that should start now, if there is one. `capacity` tasks can run at a time."""

    @abstractmethod
    def take_back(self, task: SearchTask, left: Remainder) -> None:
        """Enter in the ledger the end of a task. `left` says what the task did not get to of its unit of work."""

    def handle_loss(self, task: SearchTask, reason: str, running: Collection[SearchTask]) -> None:
        """Deal with the death of a task's process: tell the user, or raise `Fault` after too many deaths on a unit.

        The task's unit of work is still open, and so is handed out again.
        """
        task.unit.losses += 1
        if task.unit.losses == _MOST_LOSSES:
            raise Fault(f"a solver process {reason}, {_MOST_LOSSES} times on the same unit of work")
        self.monitor.note(f"a solver process {reason}; its work is done again")


def work_through(queue: WorkQueue, executor: Executor, clock: Clock) -> Iterator[Finding]:
    """Run the queue's tasks on the executor, and yield the solutions that the ledger admits.

    End when the ledger is closed or the queue names a successor. If the clock stops, wait a little for the tasks' last
    reports, and raise `Stopped`.
    """
    ledger, monitor, task_ids = queue.ledger, queue.monitor, count()
    running: dict[int, SearchTask] = {}
    last_reports: dict[int, object] = {}
    awaited, stopped_at = set[int](), None
    while not (ledger.is_closed or queue.successor):
        if stopped_at is None and clock.is_stopped:
            awaited, stopped_at = _wind_up(queue, executor, running, last_reports.keys()), clock.elapsed()
        if stopped_at is not None:
            patience = _HANDING_BACK_SECONDS if queue.hands_back_when_stopped else _LAST_HEARTBEAT_SECONDS
            if awaited.isdisjoint(running) or clock.elapsed() > stopped_at + patience:
                raise Stopped
        while stopped_at is None and (task := queue.next_task(running.values(), executor.capacity())):
            running[task_id := next(task_ids)] = task
            executor.submit(task_id, task)
        with clock.paused(all(_is_idle(last_reports.get(task_id)) for task_id in running)):
            task_id, event = clock.poll(executor) or (0, None)
        match event:
            case Logged(logger, message):
                logging.getLogger(logger).info("%s", message)
            case Compiling(engine):
                monitor.note_once(f"compiling the engine `{engine}`, which is done once, in the background")
            case Heartbeat():
                monitor.record_heartbeat(event, ledger.problem.objective)
            case Counted():
                ledger.take_count(event)
                monitor.credit(running[task_id].attempts[0].name)
                _let_end(executor, task_id)
            case Found(attempt, solutions):
                for each in [solutions] if isinstance(solutions, Claims) else solutions:
                    cube = running[task_id].searched_cube
                    if admitted := ledger.admit_batch(each) if isinstance(each, Claims) else ledger.admit(each, cube):
                        monitor.credit(attempt)
                        if ledger.goal is Goal.OPTIMISE:
                            executor.tell(News(ledger.bound, stopped_at is not None), _tasks_that_pause(running))
                        yield from admitted
                if ledger.is_full:
                    _let_end(executor, task_id)
            case Ended():
                left = last_reports.pop(task_id)
                assert isinstance(left, Remainder)
                monitor.credit(left.attempt)
                queue.take_back(running.pop(task_id), left)
            case Lost(reason):
                if stopped_at is None:
                    queue.handle_loss(running.pop(task_id), reason, running.values())
                awaited.discard(task_id)
        if isinstance(event, Compiling | Heartbeat | Remainder):
            last_reports[task_id] = event


def _is_idle(report: object) -> bool:
    """Return whether a task's latest report says that the task only waits for kernels to be compiled.

    Such waiting does not count against the time limit.
    """
    return isinstance(report, Compiling) and report.is_idle


def _tasks_that_pause(running: Mapping[int, SearchTask]) -> set[int]:
    """Return the ids of the tasks that pause now and then, and so can be told news."""
    return {task_id for task_id, task in running.items() if task.attempts[0].can_pause}


def _wind_up(
    queue: WorkQueue, executor: Executor, running: Mapping[int, SearchTask], heard: Collection[int]
) -> set[int]:
    """Ask the running tasks for their last reports, and return the ids of the tasks to wait for.

    A solver that never pauses has to be interrupted. `heard` has the ids of the tasks that have reported before.
    """
    if queue.hands_back_when_stopped:
        executor.tell(News(queue.ledger.bound, hands_back=True), _tasks_that_pause(running))
        return _tasks_that_pause(running)
    return executor.interrupt(set(heard) - _tasks_that_pause(running))


def _let_end(executor: Executor, task_id: int) -> None:
    """Wait a moment for a task that is about to end, so that the task's worker can be kept and not killed.

    Events that come meanwhile are dropped.
    """
    for _ in range(5):
        if executor.poll(_ENDING_SECONDS / 5) == (task_id, Ended()):
            return
