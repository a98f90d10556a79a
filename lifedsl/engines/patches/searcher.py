"""Builds a solution, and then shares its effort between improving that and limiting the objective."""

from __future__ import annotations

import random
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING

from lifedsl.compile.decoding import Decoder
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER
from lifedsl.engines.interface import Searcher, Stats, Stop
from lifedsl.engines.patches.building import Builder
from lifedsl.engines.patches.improving import improve
from lifedsl.engines.patches.limiting import limits, most_of_all
from lifedsl.engines.patches.windows import Patchwork, Values, Window, gain_of
from lifedsl.lang.problem import Claim, Cube, History, Problem
from lifedsl.sat.cnf import TRUE
from lifedsl.solvers.catalogue import NoModel

if TYPE_CHECKING:
    from lifedsl.engines.patches.mending import Mender

_SHARE_FOR_LIMITS = 0.2
_LIVE_CELLS_TO_ANNEAL = 30  # for fewer, blocks are built in less time than Numba takes to load


class PatchSearcher(Searcher):
    def __init__(self, problem: Problem, seed: int, load_kernels: Callable[[], None]) -> None:
        super().__init__(problem)
        self._load_kernels = load_kernels
        self._layout = Layout(problem, READING_ORDER)
        self._decoder = Decoder(self._layout)
        self._chance = random.Random(seed)
        self._sign, self._constant = (
            (problem.objective.sign, problem.objective.constant) if problem.objective else (0, 0)
        )
        self._limit = self._layout.objective_limit()
        self._headway = ""
        self._work: Patchwork | None = None
        self.enter(())

    def enter(self, cube: Cube) -> None:
        self._work, self._tries = None, self._search(cube)

    def find(self, budget: int | None) -> Claim | Stop:
        start = self._effort()
        for values in self._tries:
            if values is not None:
                return self._decoder.claim(variable for variable, state in values.items() if state)
            if budget is not None and self._effort() - start >= budget:
                return Stop.PAUSED
        return Stop.EXHAUSTED

    def exclude(self, solution: History) -> None:
        """After a solution it is asked only for a better one."""

    def apply_bound(self, bound: int) -> None:
        """`_wanted` reads it."""

    def stats(self) -> Stats:
        return Stats(headway=self._headway, limit=self._limit)

    def _effort(self) -> int:
        return self._work.effort if self._work else 0

    def _wanted(self, gain: int) -> int:
        """The least gain that is worth a claim, and more than this."""
        return gain + 1 if self.bound is None else max(gain + 1, self._sign * (self.bound - self._constant))

    def _search(self, cube: Cube) -> Iterator[Values | None]:
        """Yields after each try, with the values if they are worth a claim."""
        layout = self._layout
        work = self._work = Patchwork(layout, [layout.in_network(site) * (1 if state else -1) for site, state in cube])
        values = yield from self._first_solution(work)
        if values is None:
            return
        gain = gain_of(work, work.terms, values)
        yield values if self._wanted(gain - 1) == gain else None
        assert self.problem.objective, "it cannot list solutions"
        limiting, most, spent, start = limits(work), most_of_all(work.terms), 0, work.effort
        for reached, headway in self._improvements(work, values):
            self._headway = headway
            yield values if reached > gain and self._wanted(reached - 1) == reached else None
            gain = reached
            while spent < _SHARE_FOR_LIMITS * (work.effort - start):
                before = work.effort
                if (limit := next(limiting, None)) is None:
                    break
                most, spent = min(most, limit), spent + work.effort - before
                self._limit = self._limit if cube else self._constant + self._sign * most
                yield None
            if self._wanted(gain) > most:
                return

    def _improvements(self, work: Patchwork, values: Values) -> Iterator[tuple[int, str]]:
        if _seeks_a_parent(work):
            self._load_kernels()
            from lifedsl.engines.patches.leaning import improve_by_leaning

            yield from improve_by_leaning(work, values, self._chance)
        yield from improve(work, values, self._wanted, self._chance)

    def _first_solution(self, work: Patchwork) -> Generator[None, None, Values | None]:
        hint = {abs(literal): literal > 0 for literal in self._layout.hinted()}
        maker: Builder | Mender
        if hint and not isinstance(near := Window(work, work.variables, {}, guesses=hint).solve(1), NoModel):
            return near
        if _seeks_a_parent(work):
            self._load_kernels()
            from lifedsl.engines.patches import mending

            maker = mending.Mender(work, hint, self._chance)
        else:
            maker = Builder(work, hint)
        for self._headway in maker.tries():
            yield
        return None if maker.has_none else maker.values


def _seeks_a_parent(work: Patchwork) -> bool:
    """Beliefs are about one step to given cells. They help little with more steps, or if a period ties the two ends."""
    problem, alive = work.layout.problem, sum(step.next == TRUE for step in work.steps)
    return problem.world.last == 1 and not problem.periods and alive >= _LIVE_CELLS_TO_ANNEAL
