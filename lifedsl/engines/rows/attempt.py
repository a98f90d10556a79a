"""The row engine's settings."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.engines.interface import Attempt, Searcher, Settled
from lifedsl.engines.rows.ship import Ship
from lifedsl.lang.problem import Claim, Problem


@dataclass(frozen=True, kw_only=True)
class RowAttempt(Attempt):
    engine: str = "rows"
    name: str = "rows"
    in_parcels: bool = True
    kernels: str = "lifedsl.engines.rows.kernel"
    ship: Ship
    memory: int  # for the tree and the threads

    def open(self, problem: Problem) -> Searcher:
        self.load_kernels()
        from lifedsl.engines.rows.searcher import RowSearcher

        return RowSearcher(problem, self.ship, self.threads, self.memory)


@dataclass(frozen=True, kw_only=True)
class PlainAnswer(Attempt):
    """For a spec that needs no search."""

    engine: str = "rows"
    name: str = "rows"
    in_parcels: bool = True
    is_empty_board: bool

    def open(self, problem: Problem) -> Searcher:
        return Settled(problem, [Claim(frozenset(), problem.world.rule)] * self.is_empty_board)
