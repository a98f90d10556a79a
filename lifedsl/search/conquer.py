"""Cube and conquer: hand out parts of the space, and split each that outlasts its budget.

A cube fixes the first few sites of an order. Cubes that differ in a site share no solution, so workers can search
them with no word between them, and a finished cube is progress that can be written down. Nobody knows beforehand
where the hard parts are, so the search starts with one cube, and splits whichever proves hard.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from lifedsl.base.errors import Fault
from lifedsl.compile.layout import Layout
from lifedsl.engines.interface import Attempt, Goal, Stats
from lifedsl.lang.problem import History
from lifedsl.search.cubes import Part, halves, split
from lifedsl.search.events import Exhausted, Found, Working
from lifedsl.search.findings import Findings
from lifedsl.search.journal import Journal
from lifedsl.search.tasks import BATCH, CubeTask
from lifedsl.workers.clock import Clock
from lifedsl.workers.executor import Executor
from lifedsl.workers.messages import Ended, Lost

_LEVELS_PER_SPLIT = 3
_MOST_LOSSES = 3
_TASKS_PER_BUDGET = 8


class Conquest:
    """A part's solutions stay with it until it is done, so a part that is split or run again repeats none."""

    def __init__(self, attempt: Attempt, findings: Findings, budget: int | None, journal: Journal | None) -> None:
        self._attempt = attempt
        self._findings = findings
        self._budget = budget
        self._journal = journal
        layout = Layout(findings.problem, attempt.order)
        self._sites = layout.telling_sites() if findings.goal is Goal.COUNT else layout.visible_sites()
        self._waiting: list[Part] = []  # a stack, which keeps it short
        self._running: dict[int, Part] = {}
        self._done: set[int] = set()  # tasks that have exhausted their part, and are about to end
        self._improved: set[int] = set()  # tasks that end early, to be run again under a new bound
        self._task_ids = count()

    def run(self, parts: list[Part], executor: Executor, clock: Clock) -> Iterator[History]:
        """Yield the solutions that `findings` accepts, until it is full or no part is left."""
        findings, attempt = self._findings, self._attempt
        self._waiting = [piece for part in parts for piece in split(part, self._sites, 0, BATCH // 2)]
        findings.share_done = 1 - sum(part.share for part in parts)
        while (self._waiting or self._running) and not findings.is_full:
            self._hand_out(executor)
            headway = f"{len(self._running):,} under way, {len(self._waiting):,} waiting"
            findings.running = {attempt.name: Working(attempt.engine, attempt.name, stats=Stats(headway=headway))}
            task_id, event = clock.wait(executor) or (0, None)
            if isinstance(event, Found):
                if findings.in_first_stage:
                    self._improved.add(task_id)
                else:
                    self._running[task_id].known.append(event.solution)
                if findings.accepts(event.solution):
                    if self._journal:
                        self._journal.record_solution(event.solution)
                    yield event.solution
            elif isinstance(event, Working):
                findings.hear(event)
                findings.winner = event
            elif isinstance(event, Exhausted):
                self._finish(self._running[task_id])
                self._done.add(task_id)
            elif isinstance(event, Ended | Lost):
                self._take_back(task_id, event)

    def _hand_out(self, executor: Executor) -> None:
        findings = self._findings
        while self._waiting and (idle := executor.capacity() - len(self._running)) > 0:
            if len(self._waiting) < idle:
                largest = min(range(len(self._waiting)), key=lambda index: len(self._waiting[index].cube))
                pieces = halves(self._waiting[largest], self._sites)
                self._waiting[largest : largest + 1] = pieces
                if len(pieces) > 1:
                    continue
            task_id, part = next(self._task_ids), self._waiting.pop()
            most = 1 if findings.in_first_stage else min(BATCH - len(part.known), findings.remaining or BATCH)
            can_split = len(halves(part._replace(known=[]), self._sites)) > 1
            # More workers get longer cubes, so that the rate at which cubes come back stays within one core's means.
            scale = max(1, executor.capacity() // _TASKS_PER_BUDGET)
            budget = self._budget * scale if self._budget and can_split else None
            executor.submit(
                task_id, CubeTask(self._attempt, part.cube, tuple(part.known), findings.bound, most, budget)
            )
            self._running[task_id] = part

    def _finish(self, part: Part) -> None:
        self._findings.share_done = (self._findings.share_done or 0) + part.share
        if self._journal:
            self._journal.record_done(part.cube)

    def _take_back(self, task_id: int, event: Ended | Lost) -> None:
        part = self._running.pop(task_id)
        if task_id in self._done:
            self._done.remove(task_id)
        elif isinstance(event, Lost):
            if part.losses + 1 == _MOST_LOSSES:
                raise Fault(f"a solver process {event.reason}, {_MOST_LOSSES} times on the same cube")
            self._findings.on_note(f"a solver process {event.reason}; its cube is searched again")
            self._waiting += split(part._replace(losses=part.losses + 1), self._sites, 0, BATCH // 2)
        elif task_id in self._improved:
            self._waiting.append(part)
        else:
            levels = 0 if len(part.known) > BATCH // 2 else _LEVELS_PER_SPLIT
            self._waiting += split(part._replace(losses=0), self._sites, levels, BATCH // 2)
        self._improved.discard(task_id)
