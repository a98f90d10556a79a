"""The frontier engine's settings."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.engines.interface import Attempt, Searcher
from lifedsl.lang.problem import Problem


@dataclass(frozen=True, kw_only=True)
class FrontierAttempt(Attempt):
    engine: str = "frontier"
    name: str = "frontier"
    counts: bool = True
    memory: int
    seed: int

    def open(self, problem: Problem) -> Searcher:
        from lifedsl.engines.frontier.searcher import FrontierSearcher

        return FrontierSearcher(problem, self.memory, self.seed)
