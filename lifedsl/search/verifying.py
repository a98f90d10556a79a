"""An open attempt in a worker. Whatever it finds is verified here, before anything else sees it."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lifedsl.base.errors import Fault, WrongAnswer
from lifedsl.engines.interface import Attempt, ParcelSearcher, Stop
from lifedsl.lang.problem import Claim, Cube, History, Problem
from lifedsl.search.events import Counted, Working
from lifedsl.search.verify import HasParts, WrongSolution, verified
from lifedsl.workers.usage import cpu_seconds, peak_megabytes

_CONFLICTS_PER_REJECTION = 20  # about as long as it takes


class VerifyingSearcher:
    def __init__(self, problem: Problem, attempt: Attempt) -> None:
        self._attempt = attempt
        self._name = os.urandom(8)
        self._cpu_at_start, started = cpu_seconds(), time.perf_counter()
        self._searcher = attempt.open(problem)
        work = self._searcher.stats().work
        self._compile_seconds = time.perf_counter() - started - (work.load_seconds if work else 0)
        self._search_seconds = 0.0
        self._cube: Cube = ()
        self.exclude, self.tighten = self._searcher.exclude, self._searcher.tighten

    @property
    def in_parcels(self) -> ParcelSearcher:
        assert isinstance(self._searcher, ParcelSearcher)
        return self._searcher

    def working(self) -> Working:
        used = self._compile_seconds, self._search_seconds, cpu_seconds() - self._cpu_at_start, peak_megabytes()
        return Working(self._attempt.engine, self._attempt.name, self._searcher.stats(), self._name, *used)

    def enter(self, cube: Cube) -> None:
        self._cube = cube
        self._searcher.enter(cube)

    def find(self, budget: int | None) -> History | Stop:
        with self._timing():
            return self._find(budget)

    @contextmanager
    def _timing(self) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self._search_seconds += time.perf_counter() - started

    def _find(self, budget: int | None) -> History | Stop:
        while budget is None or budget > 0:
            claim = self._searcher.find(budget)
            if isinstance(claim, Stop):
                return claim
            try:
                return self._checked(claim)
            except HasParts as error:
                assert error.history
                self._searcher.reject(error.history)
                budget = budget and budget - _CONFLICTS_PER_REJECTION
            except WrongSolution as error:
                raise self._fault(error) from None
        return Stop.PAUSED

    def count(self, budget: int | None) -> Counted | Stop:
        with self._timing():
            answer = self._searcher.count(budget)
        if isinstance(answer, Stop):
            return answer
        try:
            return Counted(answer.total, len({self._checked(claim).identity for claim in answer.sample}))
        except WrongSolution as error:
            raise self._fault(error) from None

    def _fault(self, error: WrongSolution) -> Fault:
        return WrongAnswer(f"a solution from {self._attempt.name} failed its check: {error}")

    def _checked(self, claim: Claim) -> History:
        problem, bound = self._searcher.problem, self._searcher.bound
        solution = verified(problem, claim)
        if problem.objective and bound is not None and problem.objective.improves(bound, solution.objective):
            raise WrongSolution(f"its objective is {solution.objective}, short of the bound {bound}")
        if not solution.lies_in(self._cube):  # it would be counted again in the cube that holds it
            raise WrongSolution("it lies outside the cube that was searched")
        return solution
