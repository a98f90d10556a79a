"""What a search established."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from lifedsl.lang.problem import Partial
from lifedsl.search.events import Working

Status = Literal["sat", "optimal", "unsat", "unknown"]


@dataclass(eq=False, repr=False)
class Outcome:
    status: Status
    count: int = 0
    complete: bool = True  # whether all that was asked for was done
    exhaustive: bool = False  # whether there are no solutions but these
    objective: int | None = None
    winner: Working = field(default_factory=Working)
    seconds: float = 0.0  # the whole search, compiling included
    read_seconds: float = 0.0  # checking the spec and waiting for kernels, which count as compiling
    interrupted: bool = False
    replayed: int | None = None  # if the solutions were counted and not listed: how many were verified
    partial: Partial | None = None
    bound: int | None = None  # if an optimisation was cut short: no objective is better

    def stats(self) -> dict[str, Any]:
        winner = self.winner
        return {
            "variables": winner.stats.variables,
            "clauses": winner.stats.clauses,
            "compile_seconds": round(self.read_seconds + winner.compile_seconds, 4),
            "solve_seconds": round(max(0.0, self.seconds - winner.compile_seconds), 4),
            "conflicts": winner.stats.conflicts,
            "strategy": winner.attempt,
            "engine": winner.engine,
        } | ({} if self.replayed is None else {"replayed": self.replayed})

    def as_json(self, solutions: Sequence[object]) -> dict[str, Any]:
        return {
            "status": self.status,
            "complete": self.complete,
            "count": self.count,
            "objective": self.objective,
            "solutions": solutions,
            "stats": self.stats(),
        } | ({} if self.bound is None else {"bound": self.bound})
