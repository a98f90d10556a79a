"""The work that a worker process does: search one unit, and say what is left of the unit."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass

from lifedsl.base.errors import Interrupted, OutOfMemory
from lifedsl.base.log import captured_log
from lifedsl.engines.interface import Attempt, Goal, Stop
from lifedsl.jit.loading import NotCompiled
from lifedsl.problem.batches import Claims
from lifedsl.problem.definition import History
from lifedsl.search.ledger.changes import Counted
from lifedsl.search.ledger.ledger import Ledger, WorkUnit
from lifedsl.search.tasks.events import Compiling, Event, Found, Interleaved, Job, Logged, News, Remainder
from lifedsl.search.tasks.open_attempt import OpenAttempt
from lifedsl.workers.messages import Workspace

# In operations. Turns grow, since a solver starts its descent again in each turn.
_FIRST_TURN, _LONGEST_TURN = 200_000, 5_000_000
_LEADERS_SHARE = 3  # the leader's turn is this many times the turns of all the other attempts on its core
# Opening a follower takes about as long as this many turns, so a shorter first turn would hardly save time.
_TURNS_TO_OPEN = 3
_HEARTBEAT_SECONDS = 0.1  # between two heartbeats
_CELLS_AT_A_TIME = 2000  # solutions that come quickly are sent together, once their starts have this many cells


@dataclass(eq=False, repr=False)
class SearchTask:
    """An order to a worker to search one unit of work, with attempts that take turns.

    The task ends when an attempt exhausts the unit, or when the task reaches its limit of solutions, operations or
    seconds.
    """

    attempts: Interleaved
    unit: WorkUnit
    bound: int | None  # the value of the objective that solutions must reach
    most: int | None = None  # the limit on solutions
    budget: int | None = None  # the limit on operations
    seconds: float = math.inf
    shares: int = 1  # the most parts into which the rest of a checkpoint is cut
    threads: int = 1
    is_divided: bool = True  # or else this is a race, in which each attempt has the whole space
    leads: bool = False  # whether the first attempt is the likeliest winner of a race
    leader_gives_way: bool = False  # whether the first attempt, after its head start, is the least likely winner
    counts_models: bool = False  # whether to count, and list nothing
    lists_evenly: bool = False  # whether solutions come at an even pace, and so can wait to be sent together
    fallbacks: Interleaved = ()  # attempts that take turns while all of `attempts` wait for kernels

    @property
    def searched_cube(self) -> WorkUnit | None:
        """The task's unit if the unit is one of the ledger's cubes, and None in a race or on a checkpoint."""
        return self.unit if self.is_divided and self.attempts[0].takes_cubes else None

    def __call__(self, workspace: Workspace[Job]) -> Iterator[Event]:
        """Search the unit, and yield the events for the coordinator."""
        with captured_log(workspace.job.is_logged) as lines:
            for event in self._take_turns(workspace):
                while lines:
                    yield Logged(*lines.popleft())
                yield event

    def _take_turns(self, workspace: Workspace[Job]) -> Iterator[Event]:
        """Give the attempts turns of growing length until one attempt ends the task, and yield their events."""
        team = _Team()
        racers, fallbacks = (
            [_Racer(self, workspace, attempt, team) for attempt in attempts]
            for attempts in (self.attempts, self.fallbacks)
        )
        # A racer with a core to itself pauses only to report, unless the racer has to hear of better bounds.
        is_alone = len(racers) == 1 and not self.is_divided and workspace.job.goal is not Goal.OPTIMISE
        turn, longest = (_LONGEST_TURN, 4 * _LONGEST_TURN) if is_alone else (_FIRST_TURN, _LONGEST_TURN)
        turn = self.budget or turn
        newest = len(racers)  # the index of the last racer to join. After a head start, one racer joins in each round
        leader = racers[0].attempt
        for racer in racers[1:]:  # a lucky guess may save writing the clauses
            attempt = racer.attempt
            goes_first = attempt.head_start and not attempt.is_complete and attempt.name not in workspace.kept
            if goes_first and leader.tool_names and (yield from racer.take_turn(attempt.head_start)):
                return
        if (self.leads or not leader.is_complete) and leader.head_start:
            spent = workspace.kept[leader.name].effort if leader.name in workspace.kept else 0  # in earlier tasks
            if spent < leader.head_start and (yield from racers[0].take_turn(leader.head_start - spent)):
                return
            if self.leader_gives_way:
                racers.append(racers.pop(0))
            elif racers[1:] and (yield from racers[newest := 1].take_turn(_TURNS_TO_OPEN * turn)):
                return
        # While a follower has its turn, all the leader's threads wait.
        leaders_share = _LEADERS_SHARE * (len(racers) - 1) * self.threads**2 if self.leads and racers[1:] else 1
        while True:
            newest += 1
            for number, racer in enumerate(racers[: newest + 1]):
                if (yield from racer.take_turn(turn * (leaders_share if number == 0 else 1))):
                    return
            waiting = [racer.attempt.engine for racer in racers if racer.is_waiting]
            yield from (Compiling(engine, len(waiting) == len(racers) and not fallbacks) for engine in waiting)
            if len(waiting) == len(racers):
                for racer in fallbacks:
                    if (yield from racer.take_turn(_FIRST_TURN)):
                        return
                time.sleep(0 if fallbacks else _HEARTBEAT_SECONDS)
            if not self.is_divided or self.seconds == math.inf:  # or else the task has to see the clock often
                turn = min(turn * 3 // 2, longest)


class _Team:
    """The racers of one task. What one racer finds, all the racers pass over."""

    def __init__(self) -> None:
        self.found_count = 0
        self.first_batch: list[History] = []  # for a racer that is opened late
        self.inboxes: list[deque[History]] = []  # for each racer: the solutions that its searcher has yet to hear of

    def share(self, solution: History) -> None:
        """Count a solution that a racer has found, and put the solution in the inbox of every racer."""
        self.found_count += 1
        if self.found_count <= Ledger.batch:
            self.first_batch.append(solution)
        for inbox in self.inboxes:
            inbox.append(solution)


class _Racer:
    """One attempt as it runs within a task: the open searcher, and the solutions still to hear of or to send."""

    def __init__(self, task: SearchTask, workspace: Workspace[Job], attempt: Attempt, team: _Team) -> None:
        self.attempt = attempt
        self.is_waiting = False
        self._task, self._workspace, self._team = task, workspace, team
        self._open: OpenAttempt | None = None
        self._started = self._last_beat = 0.0
        self._effort_limit = 0
        self._inbox = deque[History]()
        self._unsent: list[History] = []

    def take_turn(self, turn: int) -> Generator[Event, None, bool]:
        """Search for about `turn` operations, and yield the events. Return whether the whole task is over.

        The first turn opens the attempt. If the attempt's kernels are not compiled yet, set `is_waiting` and pass the
        turn.
        """
        if self._open is None:
            self._started = self._started or time.monotonic()
            try:
                self._open, self.is_waiting = self._open_attempt(), False
            except NotCompiled:
                self.is_waiting = True
                return False
            yield self._open.heartbeat()
        try:
            ending = yield from self._search(self._open, self._open.effort + turn)
        except Interrupted:
            yield self._open.heartbeat()
            raise
        except OutOfMemory:
            if self._task.budget is None:
                raise
            ending = Stop.PAUSED  # a smaller cube may fit
        yield from self._report(self._open)
        if ending:
            cuts = self._task.is_divided and isinstance(ending, Stop)
            checkpoints = self._open.checkpoints(self._task.shares) if cuts else None
            yield Remainder(self.attempt.name, ending is Stop.EXHAUSTED, checkpoints)
        return bool(ending)

    def _open_attempt(self) -> OpenAttempt:
        """Return the open attempt, set to search the task's unit and to pass over the known solutions.

        A worker keeps an open attempt from task to task, with all that the searcher has learnt.
        """
        task, problem, kept = self._task, self._workspace.job.problem, self._workspace.kept
        opened: OpenAttempt | None = kept.get(self.attempt.name)
        # A kept searcher's bound may come from a solution that was lost on the way, with an earlier task.
        objective, bound = problem.objective, opened.bound if opened else None
        told = task.bound, self._news.bound
        if opened is None or (
            objective and bound is not None and all(objective.improves(bound, each) for each in told)
        ):
            waited = time.monotonic() - self._started
            opened = kept[self.attempt.name] = OpenAttempt(problem, self.attempt, task.threads, waited)
        if task.is_divided:
            opened.start(task.unit.cube, task.unit.checkpoint)
        self._inbox += self._team.first_batch
        self._team.inboxes.append(self._inbox)
        for solution in task.unit.known.values():
            opened.exclude(solution)
        self._started, self._effort_limit = time.monotonic(), opened.effort + (task.budget or 2**62)
        return opened

    @property
    def _news(self) -> News:
        return self._workspace.news or News(None)

    def _search(self, opened: OpenAttempt, turn_end: int) -> Generator[Event, None, Stop | bool]:
        """Search until the attempt's effort reaches `turn_end`, and yield heartbeats and solutions on the way.

        Return False if only the turn is over. If the task is over, return the `Stop` that ended the task, or True if
        the task has found enough solutions.
        """
        task, (problem, goal, _) = self._task, self._workspace.job
        # In a cube, or with a limit on solutions, each solution has to be known by itself.
        lists_freely = goal is Goal.COUNT and not (task.counts_models or task.most or task.searched_cube)
        sends_together = task.lists_evenly or opened.searcher.answers_promptly
        while True:
            is_due = self._news.hands_back or time.monotonic() > self._started + task.seconds
            for bound in (task.bound, self._news.bound):
                opened.tighten(bound)
            while self._inbox:
                solution = self._inbox.popleft()
                if problem.objective and goal is Goal.OPTIMISE:
                    opened.tighten(problem.objective.one_better(solution.objective or 0))
                else:
                    opened.exclude(solution)
            budget = max(1, min(turn_end, self._effort_limit) - opened.effort)
            batch = opened.find_batch() if lists_freely else None
            answer = (
                opened.count()
                if task.counts_models
                else batch or opened.find(budget if self.attempt.can_pause else None)
            )
            if isinstance(answer, Counted):
                yield from (opened.heartbeat(), answer)
                return Stop.EXHAUSTED
            if isinstance(answer, Claims):
                yield Found(self.attempt.name, answer)
                if is_due:
                    return Stop.PAUSED
            elif isinstance(answer, History):
                self._unsent.append(answer)
                self._team.share(answer)
                if self._team.found_count == task.most:
                    return True
                if goal is not Goal.COUNT:
                    yield from self._report(opened)
                elif not sends_together or len(self._unsent) * len(answer.start) > _CELLS_AT_A_TIME:
                    yield from self._send_solutions()
            elif answer is Stop.EXHAUSTED or is_due:
                return answer
            if opened.effort >= self._effort_limit:
                return Stop.PAUSED
            if opened.effort >= turn_end:
                return False
            if time.monotonic() > self._last_beat + _HEARTBEAT_SECONDS:
                yield from self._report(opened)

    def _report(self, opened: OpenAttempt) -> Iterator[Event]:
        """Yield a heartbeat, and then the solutions that have not been sent yet."""
        self._last_beat = time.monotonic()
        yield opened.heartbeat()
        yield from self._send_solutions()

    def _send_solutions(self) -> Iterator[Found]:
        if self._unsent:
            yield Found(self.attempt.name, self._unsent)
            self._unsent = []
