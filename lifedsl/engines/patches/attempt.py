"""The patch engine's settings."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.engines.interface import Attempt, Searcher
from lifedsl.problem.definition import Problem


@dataclass(frozen=True, kw_only=True)
class PatchAttempt(Attempt):
    engine: str = "patches"
    name: str = "patches"
    seed: int

    def open(self, problem: Problem, threads: int) -> Searcher:
        from lifedsl.engines.patches.searcher import PatchSearcher

        return PatchSearcher(problem, self.seed)
