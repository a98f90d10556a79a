"""The work that a worker process does. A task is called with the worker's `Workspace`, and yields events."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from lifedsl.base.errors import Interrupted
from lifedsl.engines.interface import Attempt, Goal, Parcel, Stop
from lifedsl.lang.problem import Cube, History
from lifedsl.search.events import Counted, Event, Exhausted, Found, FoundMany, GaveUp, Job, Left
from lifedsl.search.verifying import VerifyingSearcher
from lifedsl.workers.messages import Workspace

# Each solution is excluded by a clause. No solver holds more of them than this, so none slows down.
BATCH = 500
_FEW, _SECONDS_PER_CONFLICT = 10, 4e-5
_CELLS_AT_A_TIME = 2000
# The budgets of the first and of the longest turn. Turns grow, since a solver starts its descent again in each.
_SHARED_TURNS = 2000, 50_000
_LONE_TURNS = 50_000, 200_000  # an attempt with a core to itself pauses only to report


@dataclass(eq=False, repr=False)
class RaceTask:
    """Search the whole space by each attempt in turn, until one exhausts it or `most` solutions are found."""

    attempts: tuple[Attempt, ...]
    bound: int | None
    most: int | None

    def __call__(self, workspace: Workspace[Job]) -> Iterator[Event]:
        found: list[History] = []
        racers = deque(self._race(workspace, attempt, found) for attempt in self.attempts)
        while racers:
            for event in racers[0]:
                if event is None:
                    racers.rotate(-1)
                    break
                yield event
                if isinstance(event, GaveUp):
                    racers.popleft()
                    break
            else:
                return

    def _race(self, workspace: Workspace[Job], attempt: Attempt, found: list[History]) -> Iterator[Event | None]:
        """Yields None at the end of each turn, and ends when the task is over. All the racers share `found`."""
        problem, goal = workspace.job
        searcher = _opened(workspace, attempt)
        yield searcher.working()
        # Even alone, an optimiser pauses often, to hear of better bounds from other workers.
        turn, longest_turn = _SHARED_TURNS if len(self.attempts) > 1 or goal is Goal.OPTIMISE else _LONE_TURNS
        excluded, last_word = 0, 0.0
        # An opening only restricts the search, and the whole space comes last, so only that can prove anything.
        for cube in (*(() if goal is Goal.COUNT else attempt.openings(problem)), ()):
            searcher.enter(cube)
            while True:
                searcher.tighten(self.bound)
                searcher.tighten(workspace.news)
                if problem.objective and goal is Goal.OPTIMISE and found:
                    searcher.tighten(problem.objective.one_better(found[-1].objective or 0))
                else:
                    for solution in found[excluded:]:
                        searcher.exclude(solution)
                    excluded = len(found)
                try:
                    answer = searcher.find(turn if attempt.can_pause else None)
                except Interrupted:
                    yield searcher.working()
                    raise
                if answer is Stop.EXHAUSTED:
                    break
                is_last = len(found) + 1 == self.most
                if isinstance(answer, Stop) or goal is not Goal.COUNT or is_last or time.monotonic() > last_word + 0.1:
                    last_word = time.monotonic()
                    yield searcher.working()
                if isinstance(answer, Stop):
                    turn, last_word = min(turn * 3 // 2, longest_turn), 0.0
                    yield GaveUp(attempt.name) if answer is Stop.GAVE_UP else None
                    continue
                found.append(answer)
                yield Found(answer)
                if is_last:
                    return
        yield from (searcher.working(), Exhausted())


@dataclass(eq=False, repr=False)
class CountTask:
    """For an attempt that `counts`: count all the solutions that reach the bound, or list them."""

    attempt: Attempt
    bound: int | None
    lists: bool

    def __call__(self, workspace: Workspace[Job]) -> Iterator[Event]:
        searcher = _opened(workspace, self.attempt)
        searcher.tighten(self.bound)
        found: list[History] = []
        while True:
            answer = (searcher.find if self.lists else searcher.count)(_LONE_TURNS[0])
            if isinstance(answer, History):
                found.append(answer)
                if len(found) * len(answer.start) < _CELLS_AT_A_TIME and len(found) < BATCH:
                    continue
            yield from (searcher.working(), FoundMany(found))
            found = []
            if isinstance(answer, Counted):
                yield answer
                return
            if answer is Stop.EXHAUSTED or answer is Stop.GAVE_UP:
                yield Exhausted() if answer is Stop.EXHAUSTED else GaveUp(self.attempt.name)
                return


@dataclass(eq=False, repr=False)
class CubeTask:
    """Search a cube for solutions other than the known ones, until the budget or `most` is reached.

    It never tightens the bound by itself: the searcher outlives the task, whose result may be lost on the way.
    """

    attempt: Attempt
    cube: Cube
    known: tuple[History, ...]
    bound: int | None
    most: int | None
    budget: int | None

    def __call__(self, workspace: Workspace[Job]) -> Iterator[Event]:
        searcher = _opened(workspace, self.attempt)
        searcher.enter(self.cube)
        searcher.tighten(self.bound)
        for solution in self.known:
            searcher.exclude(solution)
        yield searcher.working()
        # Slow solutions hide a cube's size from the budget, which counts from the last of them.
        count, due = 0, time.monotonic() + (self.budget * _SECONDS_PER_CONFLICT if self.budget else math.inf)
        while count != self.most and (count < _FEW or time.monotonic() < due):
            answer = searcher.find(self.budget)
            if isinstance(answer, Stop):
                yield searcher.working()
                if answer is Stop.EXHAUSTED:
                    yield Exhausted()
                return
            yield Found(answer)
            count += 1
            searcher.exclude(answer)
        yield searcher.working()


@dataclass(eq=False, repr=False)
class ParcelTask:
    """Search a parcel for about so long, or until there is any news, and say what is left of it."""

    attempt: Attempt
    parcel: Parcel | None
    seconds: float
    pieces: int

    def __call__(self, workspace: Workspace[Job]) -> Iterator[Event]:
        searcher = _opened(workspace, self.attempt)
        searcher.in_parcels.take(self.parcel)
        due = time.monotonic() + self.seconds
        while True:
            is_due = workspace.news or time.monotonic() > due
            answer = searcher.find((1 if is_due else _SHARED_TURNS[0]) if self.attempt.can_pause else None)
            yield searcher.working()
            if isinstance(answer, History):
                yield Found(answer)
                if workspace.job.goal is Goal.FIND:
                    return
            if answer is Stop.GAVE_UP:
                yield GaveUp(self.attempt.name)
                return
            if answer is Stop.EXHAUSTED or (is_due and not searcher.in_parcels.has_more_to_tell()):
                yield Left(searcher.in_parcels.rest(self.pieces))
                return


def _opened(workspace: Workspace[Job], attempt: Attempt) -> VerifyingSearcher:
    """Kept from task to task, with all that it has learnt."""
    if attempt.name not in workspace.kept:
        workspace.kept[attempt.name] = VerifyingSearcher(workspace.job.problem, attempt)
    searcher: VerifyingSearcher = workspace.kept[attempt.name]
    return searcher
