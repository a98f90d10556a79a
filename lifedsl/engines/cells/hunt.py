"""The search of all the cases of one space, on several threads.

Each thread takes a branch, and works on it a slice at a time. When no branch is waiting, a walker that comes back from
its slice gives one away.
"""

from __future__ import annotations

import hashlib
import json
from collections import deque
from collections.abc import Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import cached_property

from lifedsl.engines.cells.cases import Cases
from lifedsl.engines.cells.kernels.data import HITS, STORES
from lifedsl.engines.cells.memory import Memory
from lifedsl.engines.cells.puzzles import Blueprint, Case
from lifedsl.engines.cells.walker import Branch, Model, Progress, Walker
from lifedsl.engines.propagation.data import EXHAUSTED, SOLVED, WORK

SLICE = 50_000  # operations, each the trial of one cell. They take about a hundredth of a second
_SLICES_FOR_A_THREAD = 3  # at a time, since handing them out takes a core too
_WORK_TO_LAY_OUT = 4  # operations that take as long as laying out one step


class Hunt:
    """Up to `breadth` branches take turns. That is slower to exhaust them, but quicker to meet a solution."""

    def __init__(self, blueprint: Blueprint, cases: Cases, memory: Memory, threads: int, breadth: int) -> None:
        self.blueprint, self.cases = blueprint, cases
        self.effort = 0
        self.furthest: Progress | None = None
        self._memory, self._threads, self._breadth = memory, threads, breadth
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._waiting = deque(map(Branch, range(len(cases))))
        self._paused: deque[Walker] = deque()
        self._running: dict[Future[int], Walker] = {}
        self._latest: deque[Case] = deque(maxlen=2 * threads)  # that were laid out

    @cached_property
    def digest(self) -> str:
        """Of all that gives a branch its meaning."""
        space = self.blueprint.space
        layout = space.spots.tolist(), space.codes.tolist(), space.inputs.tolist(), self.cases.describe()
        return hashlib.sha256(json.dumps(layout).encode()).hexdigest()

    @property
    def is_over(self) -> bool:
        return not (self._waiting or self._paused or self._running)

    @property
    def first_case(self) -> int:
        """Of those that it is working on."""
        under_way = [walker.case for walker in (*self._paused, *self._running.values())]
        return min(under_way, default=self._waiting[0].case if self._waiting else len(self.cases))

    def restart(self, branches: Iterable[Branch]) -> None:
        self.stop()
        self._waiting, self._paused = deque(branches), deque()

    def require(self, required: list[int]) -> None:
        """These in place of the literals so far, which follow from them."""
        self.restart(self.rest())
        self.blueprint = self.blueprint._replace(required=required)
        self._latest.clear()

    def rest(self) -> list[Branch]:
        self.stop()
        return [*(branch for walker in self._paused for branch in walker.rest()), *self._waiting]

    def stop(self) -> None:
        """Wait for the threads. A walker that has a solution stays at it, and one that is exhausted stays so."""
        for future, walker in self._running.items():
            future.result()
            self._paused.append(walker)
        self._running.clear()

    def go_on(self) -> Model | None:
        """Until one slice has ended. The other threads work on meanwhile."""
        walker, outcome = self._after_a_slice()
        status = walker.status
        self.effort += int(status[WORK])
        self._memory.count(int(status[STORES]), int(status[HITS]))
        status[WORK] = status[STORES] = status[HITS] = 0
        if walker.length > (self.furthest.length if self.furthest else 0):
            self.furthest = walker.furthest()
        if outcome != EXHAUSTED:
            self._paused.append(walker)
        return walker.take_solution() if outcome == SOLVED else None

    def _after_a_slice(self) -> tuple[Walker, int]:
        if self._pool is None:
            walker = self._next_walker()
            return walker, walker.go_on(self._memory.table, SLICE)
        wanted = self._threads + 1  # so that a thread finds its next slice waiting
        while len(self._running) < wanted and (self._paused or self._waiting):
            walker = self._next_walker()
            lack = wanted - 1 - len(self._running) - len(self._paused) - len(self._waiting)
            self._waiting += filter(None, (walker.give_away() for _ in range(lack)))
            self._running[self._pool.submit(walker.go_on, self._memory.table, _SLICES_FOR_A_THREAD * SLICE)] = walker
        future = wait(self._running, return_when=FIRST_COMPLETED).done.pop()
        return self._running.pop(future), future.result()

    def _next_walker(self) -> Walker:
        if len(self._paused) >= (self._breadth if self._waiting else 1):
            return self._paused.popleft()
        case, path = self._waiting.popleft()
        return Walker(self._laid_out(case), path, self._memory.words)

    def _laid_out(self, number: int) -> Case:
        if not (case := next((each for each in self._latest if each.number == number), None)):
            self.effort += _WORK_TO_LAY_OUT * len(self.blueprint.space.steps)
            case = self.blueprint.case(number, self.cases.renaming(number), self.cases.assumed[number])
            self._latest.append(case)
        return case
