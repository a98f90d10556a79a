"""Optimisation from the bound, which MaxSAT solvers call linear UNSAT-SAT search.

Other attempts improve a solution until nothing better is left. This one asks for the best value that is not yet ruled
out. Such a demand is tight, so it is soon refuted, and each refutation moves the bound that the user sees. The first
demand that is met gives an optimal solution.
"""

from __future__ import annotations

from lifedsl.compile.compiler import Compiled
from lifedsl.engines.interface import Checkpoint, Stats, Stop
from lifedsl.engines.sat.searcher import SatSearcher
from lifedsl.problem.definition import Claim, Cube
from lifedsl.sat.cnf import TRUE
from lifedsl.solvers.catalogue import SolverKind

# After so many claims in a row have fallen to so few conflicts, it leaps. Heavy weights would take for ever otherwise.
_EASY_CLAIMS, _EASY_CONFLICTS = 16, 100


class BoundSearcher(SatSearcher):
    def __init__(self, compiled: Compiled, solver: SolverKind, seed: int) -> None:
        super().__init__(compiled, solver, seed, None)
        assert self.problem.objective and self._limit is not None
        self._sign = self.problem.objective.sign
        self._open = self._limit  # no better value is left in the cube
        self._bound: int | None = None
        self._easy_claims = self._conflicts_before = 0

    def stats(self) -> Stats:
        stats = super().stats()
        return stats._replace(progress=", ".join(filter(None, [f"trying for {self._asked()}", stats.progress])))

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        super().start(cube)
        assert self._limit is not None
        self._open, self._easy_claims = self._limit, 0

    def tighten(self, bound: int) -> None:
        self._bound, self._easy_claims = bound, 0

    def find(self, budget: int | None) -> Claim | Stop:
        if self._bound is not None and self._sign * (self._bound - self._open) > 0:
            return Stop.EXHAUSTED
        claim = self._compiled.objective_witness(asked := self._asked())
        answer = self._find_in([claim] * (claim != TRUE), budget and self._solver.conflicts_for(budget))
        if answer is not Stop.EXHAUSTED or claim == TRUE:
            return answer
        self._open = asked - self._sign
        self._limit = self._limit if self._assumptions else self._open
        conflicts = self._solver.work().conflicts or 0
        self._easy_claims = self._easy_claims + 1 if conflicts - self._conflicts_before < _EASY_CONFLICTS else 0
        self._conflicts_before = conflicts
        return Stop.PAUSED

    def _asked(self) -> int:
        leap = (1 << max(0, self._easy_claims - _EASY_CLAIMS)) - 1
        if self._bound is not None:
            leap = min(leap, max(0, self._sign * (self._open - self._bound)) // 2)
        return self._open - self._sign * leap
