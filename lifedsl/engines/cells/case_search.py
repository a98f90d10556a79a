"""Runs the backtrackers of all the cases of one space, on several threads.

Each thread takes a branch and works on it for a slice of time. If a thread would be idle, a backtracker that has ended
its slice gives away one of its untried branches. That is work stealing, done between slices so that it needs no lock.
"""

from __future__ import annotations

import hashlib
import json
from collections import deque
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cached_property

from lifedsl.engines.cells.backtracker import Backtracker, Branch, Model, Progress
from lifedsl.engines.cells.cases import Cases
from lifedsl.engines.cells.instances import Case, CaseBuilder
from lifedsl.engines.cells.kernels.data import HITS, STORES
from lifedsl.engines.cells.nogood_table import NogoodTable
from lifedsl.engines.propagation.data import EXHAUSTED, SOLVED, WORK

SLICE = 50_000  # operations, each the trial of one cell. They take about a hundredth of a second
_SLICES_FOR_A_THREAD = 3  # at a time, since handing them out takes a core too
_WORK_TO_LAY_OUT = 4  # operations that take as long as laying out one step


class CaseSearch:
    """Up to `breadth` branches take turns. That is slower to exhaust them, but quicker to meet a solution."""

    def __init__(self, builder: CaseBuilder, cases: Cases, memory: NogoodTable, threads: int, breadth: int) -> None:
        self.builder, self.cases = builder, cases
        self.effort = 0
        self.furthest: Progress | None = None
        self._nogoods, self._threads, self._breadth = memory, threads, breadth
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._waiting = deque(map(Branch, range(len(cases))))
        self._paused: deque[Backtracker] = deque()
        self._running: dict[Future[int], Backtracker] = {}
        self._latest: deque[Case] = deque(maxlen=2 * threads)  # that were laid out

    @cached_property
    def digest(self) -> str:
        """Of all that gives a branch its meaning."""
        space = self.builder.space
        layout = space.coords.tolist(), space.codes.tolist(), space.inputs.tolist(), self.cases.describe()
        return hashlib.sha256(json.dumps(layout).encode()).hexdigest()

    @property
    def is_over(self) -> bool:
        return not (self._waiting or self._paused or self._running)

    @property
    def first_case(self) -> int:
        """Of those that it is working on."""
        under_way = [backtracker.case for backtracker in (*self._paused, *self._running.values())]
        return min(under_way, default=self._waiting[0].case if self._waiting else len(self.cases))

    def restart(self, branches: Iterable[Branch]) -> None:
        self.stop()
        self._waiting, self._paused = deque(branches), deque()

    def require(self, required: list[int]) -> None:
        """These in place of the literals so far, which follow from them."""
        self.restart(self.rest())
        self.builder = self.builder._replace(required=required)
        self._latest.clear()

    def rest(self) -> list[Branch]:
        self.stop()
        return [*(branch for backtracker in self._paused for branch in backtracker.rest()), *self._waiting]

    def stop(self) -> None:
        """Wait for the threads. A backtracker that has a solution stays at it, and one that is exhausted stays so."""
        for future, backtracker in self._running.items():
            future.result()
            self._paused.append(backtracker)
        self._running.clear()

    def resume(self) -> Model | None:
        """Until one slice has ended. The other threads work on meanwhile."""
        backtracker, outcome = self._after_a_slice()
        status = backtracker.status
        self.effort += int(status[WORK])
        self._nogoods.count(int(status[STORES]), int(status[HITS]))
        status[WORK] = status[STORES] = status[HITS] = 0
        if backtracker.length > (self.furthest.length if self.furthest else 0):
            self.furthest = backtracker.furthest()
        if outcome != EXHAUSTED:
            self._paused.append(backtracker)
        return backtracker.take_solution() if outcome == SOLVED else None

    def _after_a_slice(self) -> tuple[Backtracker, int]:
        if self._pool is None:
            backtracker = self._next_backtracker()
            return backtracker, backtracker.resume(self._nogoods.table, SLICE)
        wanted = self._threads + 1  # so that a thread finds its next slice waiting
        while len(self._running) < wanted and (self._paused or self._waiting):
            backtracker = self._next_backtracker()
            lack = wanted - 1 - len(self._running) - len(self._paused) - len(self._waiting)
            self._waiting += filter(None, (backtracker.give_away() for _ in range(lack)))
            self._running[self._pool.submit(backtracker.resume, self._nogoods.table, _SLICES_FOR_A_THREAD * SLICE)] = (
                backtracker
            )
        future = wait(self._running, return_when=FIRST_COMPLETED).done.pop()
        return self._running.pop(future), future.result()

    def _next_backtracker(self) -> Backtracker:
        if len(self._paused) >= (self._breadth if self._waiting else 1):
            return self._paused.popleft()
        case, path = self._waiting.popleft()
        return Backtracker(self._laid_out(case), path, self._nogoods.words)

    def _laid_out(self, number: int) -> Case:
        if not (case := next((each for each in self._latest if each.number == number), None)):
            self.effort += _WORK_TO_LAY_OUT * len(self.builder.space.steps)
            case = self.builder.case(number, self.cases.renaming(number), self.cases.assumed[number])
            self._latest.append(case)
        return case
