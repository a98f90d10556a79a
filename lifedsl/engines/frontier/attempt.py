"""The frontier engine's settings."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.engines.interface import Attempt, Searcher, Tallier
from lifedsl.problem.definition import Problem


@dataclass(frozen=True, kw_only=True)
class FrontierAttempt(Attempt):
    engine: str = "frontier"
    name: str = "frontier"
    opens: type = Tallier
    memory: int
    seed: int

    def open(self, problem: Problem, threads: int) -> Searcher:
        from lifedsl.engines.frontier.searcher import FrontierSearcher

        return FrontierSearcher(problem, self.memory, self.seed)
