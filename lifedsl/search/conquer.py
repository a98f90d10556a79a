"""Cube and conquer: hand out the parts of the space, and split each that outlasts its budget."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from lifedsl.base.errors import Fault
from lifedsl.compile.layout import Layout
from lifedsl.lang.problem import History
from lifedsl.search.clock import Clock
from lifedsl.search.cubes import Part, halves, split
from lifedsl.search.executor import Executor
from lifedsl.search.journal import Journal
from lifedsl.search.messages import Ended, Exhausted, Found, Lost, Recipe, Working
from lifedsl.search.tally import Tally
from lifedsl.search.tasks import BATCH, CubeTask

_LEVELS_PER_SPLIT = 3
_MOST_LOSSES = 3
_TASKS_PER_BUDGET = 8


class Conquest:
    """A part's solutions stay with it until it is done, so a part that is split or run again repeats none."""

    def __init__(self, recipe: Recipe, tally: Tally, budget: int | None, journal: Journal | None) -> None:
        self._recipe = recipe
        self._tally = tally
        self._budget = budget
        self._journal = journal
        self._sites = Layout(tally.problem, recipe.order).visible_sites()
        self._waiting: list[Part] = []  # a stack, which keeps it short
        self._running: dict[int, Part] = {}
        self._done: set[int] = set()  # tickets that have exhausted their part, and are about to end
        self._improved: set[int] = set()  # tickets that end early, to be run again under a new bound
        self._tickets = count()

    def run(self, parts: list[Part], executor: Executor, clock: Clock) -> Iterator[History]:
        """Yield the solutions that the tally accepts, until it is full or no part is left."""
        tally = self._tally
        self._waiting = [piece for part in parts for piece in split(part, self._sites, 0, BATCH // 2)]
        tally.share_done = 1 - sum(part.share for part in parts)
        while (self._waiting or self._running) and not tally.is_full:
            self._hand_out(executor)
            ticket, event = clock.wait(executor) or (0, None)
            if isinstance(event, Found):
                if tally.scouting:
                    self._improved.add(ticket)
                else:
                    self._running[ticket].known.append(event.solution)
                if tally.accepts(event.solution):
                    if self._journal:
                        self._journal.record_solution(event.solution)
                    yield event.solution
            elif isinstance(event, Working):
                tally.stats = event.stats._replace(conflicts=None)
            elif isinstance(event, Exhausted):
                self._finish(self._running[ticket])
                self._done.add(ticket)
            elif isinstance(event, Ended | Lost):
                self._take_back(ticket, event)

    def _hand_out(self, executor: Executor) -> None:
        tally = self._tally
        while self._waiting and (idle := executor.capacity() - len(self._running)) > 0:
            if len(self._waiting) < idle:
                largest = min(range(len(self._waiting)), key=lambda index: len(self._waiting[index].cube))
                pieces = halves(self._waiting[largest], self._sites)
                self._waiting[largest : largest + 1] = pieces
                if len(pieces) > 1:
                    continue
            ticket, part = next(self._tickets), self._waiting.pop()
            most = 1 if tally.scouting else min(BATCH - len(part.known), tally.remaining or BATCH)
            can_split = len(halves(part._replace(known=[]), self._sites)) > 1
            # More workers get longer cubes, so that the rate at which cubes come back stays within one core's means.
            scale = max(1, executor.capacity() // _TASKS_PER_BUDGET)
            budget = self._budget * scale if self._budget and can_split else None
            executor.submit(ticket, CubeTask(self._recipe, part.cube, tuple(part.known), tally.bound, most, budget))
            self._running[ticket] = part

    def _finish(self, part: Part) -> None:
        self._tally.share_done = (self._tally.share_done or 0) + part.share
        if self._journal:
            self._journal.record_done(part.cube)

    def _take_back(self, ticket: int, event: Ended | Lost) -> None:
        part = self._running.pop(ticket)
        if ticket in self._done:
            self._done.remove(ticket)
        elif isinstance(event, Lost):
            if part.losses + 1 == _MOST_LOSSES:
                raise Fault(f"a solver process {event.reason}, {_MOST_LOSSES} times on the same cube")
            self._tally.on_note(f"a solver process {event.reason}; its cube is searched again")
            self._waiting += split(part._replace(losses=part.losses + 1), self._sites, 0, BATCH // 2)
        elif ticket in self._improved:
            self._waiting.append(part)
        else:
            levels = 0 if len(part.known) > BATCH // 2 else _LEVELS_PER_SPLIT
            self._waiting += split(part._replace(losses=0), self._sites, levels, BATCH // 2)
        self._improved.discard(ticket)
