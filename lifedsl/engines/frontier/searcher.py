"""The tables as a searcher."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from random import Random

import numpy as np

from lifedsl.base.errors import OutOfMemory
from lifedsl.compile.decoding import Decoder
from lifedsl.engines.frontier.schedule import best_schedule
from lifedsl.engines.frontier.tables import Array, Tables
from lifedsl.engines.interface import Checkpoint, Count, Searcher, Stats, Stop
from lifedsl.life.sliced import numbers_of
from lifedsl.problem.batches import BATCH_SIZE, Claims
from lifedsl.problem.definition import Claim, Cube, History, Problem
from lifedsl.sat.cnf import FALSE, TRUE

_SAMPLE_SIZE = 20
_FEWEST_FOR_BATCHES = 200  # solutions


class FrontierSearcher(Searcher):
    """A searcher that fills the frontier tables, and then counts or lists solutions from the tables.

    With an objective the searcher finds only the best solutions of its cube.
    """

    effort = 0

    def __init__(self, problem: Problem, memory: int, seed: int) -> None:
        self._objective = problem.objective
        self._bound: int | None = None
        self._schedule = best_schedule(problem)
        self._decoder = Decoder(self._schedule.layout)
        self._memory = memory
        self._chance = Random(seed)
        self.start()

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        layout = self._schedule.layout
        self._tables = Tables(self._schedule, [layout.of_site(site) * (1 if state else -1) for site, state in cube])
        self._excluded: set[Hashable] = set()
        self._listing: Iterator[list[int]] | None = None
        self._bulk: Iterator[Array] | None = None

    def exclude(self, solution: History) -> None:
        """Leave `solution` out of the listing.

        The listing passes each solution once, so only the solutions that are known before the listing starts are kept.
        """
        if self._listing is None:
            self._excluded.add((solution.generations, *solution.unknowns.values()))

    def tighten(self, bound: int) -> None:
        self._bound = bound

    def stats(self) -> Stats:
        tables, total = self._tables, len(self._schedule.variables)
        return Stats(progress=f"{tables.turn:,} of {total:,} cells, {tables.size:,} frontiers")

    def find(self, budget: int | None) -> Claim | Stop:
        if stop := self._fill():
            return stop
        self._listing = self._listing or self._tables.solutions()
        for true in self._listing:
            claim = self._decoder.claim(true)
            if not self._excluded or (tuple(claim.generations or ()), *claim.unknowns.values()) not in self._excluded:
                return claim
        return Stop.EXHAUSTED

    def find_batch(self) -> Claims | Stop | None:
        layout = self._schedule.layout
        if stop := self._fill():
            return stop
        if self._listing or layout.problem.unknowns or self._tables.count < _FEWEST_FOR_BATCHES:
            return None
        self._bulk = self._bulk or self._tables.solutions_in_bulk(BATCH_SIZE)
        if (values := next(self._bulk, None)) is None:
            return Stop.EXHAUSTED
        # A variable that no turn decides is false, and so is the one more column that stands for such variables.
        columns = {variable: turn for turn, variable in enumerate(self._schedule.variables)}
        literals = [layout.of_site((x, y, 0)) for x, y in layout.problem.world.board.rect.cells()]
        bits = np.pad(values, ((0, 0), (0, 1)))[:, [columns.get(abs(literal), -1) for literal in literals]]
        return Claims(numbers_of(bits ^ np.array([each == TRUE or FALSE < each < 0 for each in literals])))

    def count(self) -> Count | Stop:
        if stop := self._fill():
            return stop
        sample = (next(self._tables.solutions(self._chance)) for _ in range(_SAMPLE_SIZE))
        return Count(self._tables.count, [self._decoder.claim(true) for true in sample])

    def _fill(self) -> Stop | None:
        """Make the next table and return `PAUSED`, or return None if the tables are finished and hold a solution.

        Return `EXHAUSTED` if no solution reaches the bound. Raise `OutOfMemory` if the tables would not fit.
        """
        tables, objective = self._tables, self._objective
        if not tables.is_finished:
            if tables.bytes_needed > self._memory:
                self.start()  # frees the tables
                raise OutOfMemory("frontier")
            self.effort += tables.size
            tables.advance()
            return Stop.PAUSED
        falls_short = objective and self._bound is not None and objective.improves(self._bound, tables.optimum)
        return Stop.EXHAUSTED if falls_short or not tables.size else None
