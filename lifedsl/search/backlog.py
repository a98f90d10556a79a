"""The one loop of a search: hand pieces to workers, take back solutions and what is left, and record them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from itertools import count

from lifedsl.base.errors import Fault
from lifedsl.engines.interface import Goal
from lifedsl.problem.definition import History
from lifedsl.search.events import Compiling, Counted, Found, Left, News, Piece, Working
from lifedsl.search.findings import Findings
from lifedsl.search.task import SearchTask
from lifedsl.workers.clock import Clock, Stopped
from lifedsl.workers.executor import Executor
from lifedsl.workers.messages import Ended, Lost

_MOST_LOSSES = 3
_HANDING_BACK_SECONDS, _LAST_WORD_SECONDS, _ENDING_SECONDS = 10, 1, 0.015


class Backlog(ABC):
    """The work that is left. `race.py`, `cubes.py` and `parcels.py` are the ways to cut it into pieces."""

    processes = 1
    saves_when_stopped = False

    def __init__(self, findings: Findings, waiting: list[Piece]) -> None:
        self.findings = findings
        self.waiting = waiting
        self.is_settled = False  # even if pieces are left

    @abstractmethod
    def next_task(self, running: Collection[Piece], capacity: int) -> SearchTask | None:
        """For a piece that it takes from `waiting`, if one should start now."""

    @abstractmethod
    def is_new(self, solution: History, piece: Piece) -> bool:
        """Asked in the second stage, about each solution that a task finds."""

    @abstractmethod
    def take_back(self, piece: Piece, left: Left, running: Collection[Piece]) -> None: ...

    def lose(self, piece: Piece, reason: str, running: Collection[Piece]) -> None:
        piece.losses += 1
        if piece.losses == _MOST_LOSSES:
            raise Fault(f"a solver process {reason}, {_MOST_LOSSES} times on the same piece of work")
        self.findings.on_note(f"a solver process {reason}; its work is done again")
        self.waiting.append(piece)


def work_through(backlog: Backlog, executor: Executor, clock: Clock) -> Iterator[History]:
    """Yield the solutions that the findings accept, until those are full or no work is left."""
    findings, task_ids = backlog.findings, count()
    findings.running.clear()
    running: dict[int, Piece] = {}
    last_words: dict[int, object] = {}
    awaited, stopped_at = set[int](), None
    while (backlog.waiting or running) and not (findings.is_full or backlog.is_settled):
        if stopped_at is None and clock.is_stopped:
            awaited, stopped_at = _wind_up(backlog, executor, running, last_words.keys()), clock.elapsed()
        if stopped_at is not None:
            patience = _HANDING_BACK_SECONDS if backlog.saves_when_stopped else _LAST_WORD_SECONDS
            if awaited.isdisjoint(running) or clock.elapsed() > stopped_at + patience:
                raise Stopped
        while (
            stopped_at is None
            and backlog.waiting
            and (task := backlog.next_task(running.values(), executor.capacity()))
        ):
            running[task_id := next(task_ids)] = task.piece
            executor.submit(task_id, task)
        with clock.paused(all(_is_idle(last_words.get(task_id)) for task_id in running)):
            task_id, event = clock.poll(executor) or (0, None)
        match event:
            case Compiling(engine):
                findings.note_once(f"compiling the engine `{engine}`, which is done once, in the background")
            case Working():
                findings.hear(event)
            case Counted(total, replayed):
                findings.count, findings.replayed = min(total, findings.wanted or total), replayed
            case Found(attempt, solutions):
                for solution in solutions:
                    is_new = findings.in_first_stage or backlog.is_new(solution, running[task_id])
                    if is_new and findings.accepts(solution, attempt):
                        if findings.goal is Goal.OPTIMISE:
                            executor.tell(News(findings.bound, stopped_at is not None), _pausing(running))
                        yield solution
                if findings.is_full:
                    _let_end(executor, task_id)
            case Ended():
                left = last_words.pop(task_id)
                assert isinstance(left, Left)
                backlog.take_back(running.pop(task_id), left, running.values())
            case Lost(reason):
                if stopped_at is None:
                    backlog.lose(running.pop(task_id), reason, running.values())
                awaited.discard(task_id)
        if isinstance(event, Compiling | Working | Left):
            last_words[task_id] = event


def _is_idle(word: object) -> bool:
    """Waiting for kernels does not count against the time limit, if nothing else can be done meanwhile."""
    return isinstance(word, Compiling) and word.is_idle


def _pausing(running: dict[int, Piece]) -> set[int]:
    return {task_id for task_id, piece in running.items() if piece.lane[0].can_pause}


def _wind_up(backlog: Backlog, executor: Executor, running: dict[int, Piece], heard: Collection[int]) -> set[int]:
    """Returns the tasks to wait for. A solver that never pauses has to be interrupted to say how far it got."""
    if backlog.saves_when_stopped:
        executor.tell(News(backlog.findings.bound, hands_back=True), _pausing(running))
        return _pausing(running)
    return executor.interrupt(set(heard) - _pausing(running))


def _let_end(executor: Executor, task_id: int) -> None:
    """Give a task that is about to end a moment to do so, so that its worker can be kept."""
    for _ in range(3):
        if executor.poll(_ENDING_SECONDS / 3) == (task_id, Ended()):
            return
