"""The tables as a searcher."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from random import Random

from lifedsl.compile.decoding import Decoder
from lifedsl.engines.frontier.schedule import best_schedule
from lifedsl.engines.frontier.tables import Tables
from lifedsl.engines.interface import Count, Searcher, Stats, Stop
from lifedsl.lang.problem import Claim, Cube, History, Problem

_ENTRIES_PER_CONFLICT, _ENTRIES_PER_TURN = 1500, 5000
_LONGEST_TURN = 8_000_000  # entries, so that progress is told often
_SAMPLE_SIZE = 20


class FrontierSearcher(Searcher):
    """With an objective it finds only the best solutions of its cube."""

    def __init__(self, problem: Problem, memory: int, seed: int) -> None:
        super().__init__(problem)
        self._schedule = best_schedule(problem)
        self._decoder = Decoder(self._schedule.layout)
        self._memory = memory
        self._chance = Random(seed)
        self.enter(())

    def enter(self, cube: Cube) -> None:
        layout = self._schedule.layout
        self._tables = Tables(self._schedule, [layout.of_site(site) * (1 if state else -1) for site, state in cube])
        self._excluded: set[Hashable] = set()
        self._listing: Iterator[list[int]] | None = None

    def exclude(self, solution: History) -> None:
        """The listing passes each solution once, so only those that are known before it starts need be kept."""
        if self._listing is None:
            self._excluded.add((solution.generations, *solution.unknowns.values()))

    def apply_bound(self, bound: int) -> None:
        """The tables stay as they are."""

    def stats(self) -> Stats:
        tables, total = self._tables, len(self._schedule.variables)
        return Stats(headway=f"{tables.turn:,} of {total:,} cells, {tables.size:,} frontiers")

    def find(self, budget: int | None) -> Claim | Stop:
        if stop := self._fill(budget):
            return stop
        self._listing = self._listing or self._tables.solutions()
        for true in self._listing:
            claim = self._decoder.claim(true)
            if not self._excluded or (tuple(claim.generations or ()), *claim.unknowns.values()) not in self._excluded:
                return claim
        return Stop.EXHAUSTED

    def count(self, budget: int | None) -> Count | Stop:
        if stop := self._fill(budget):
            return stop
        sample = (next(self._tables.solutions(self._chance)) for _ in range(_SAMPLE_SIZE))
        return Count(self._tables.count, [self._decoder.claim(true) for true in sample])

    def _fill(self, budget: int | None) -> Stop | None:
        """None once the tables are ready, and hold a solution that reaches the bound."""
        tables, objective = self._tables, self.problem.objective
        allowed = float("inf") if budget is None else min(budget * _ENTRIES_PER_CONFLICT, _LONGEST_TURN)
        while not tables.is_finished:
            if tables.bytes_needed > self._memory:
                self.enter(())  # frees them
                return Stop.GAVE_UP
            if allowed < 0:
                return Stop.PAUSED
            allowed -= tables.size + _ENTRIES_PER_TURN
            tables.advance()
        falls_short = objective and self.bound is not None and objective.improves(self.bound, tables.optimum)
        return Stop.EXHAUSTED if falls_short or not tables.size else None
