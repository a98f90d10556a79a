"""Clauses loaded into a solver, spoken to in cells and solutions."""

from __future__ import annotations

from lifedsl.compile.compiler import Compiled
from lifedsl.compile.decoding import Decoder
from lifedsl.engines.interface import Searcher, Stats, Stop
from lifedsl.lang.problem import Claim, Cube, History
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.solvers.backends import open_solver
from lifedsl.solvers.catalogue import NoModel, SolverKind


class SatSearcher(Searcher):
    def __init__(self, compiled: Compiled, solver: SolverKind, seed: int, sweep: bool) -> None:
        cnf, layout = compiled.cnf, compiled.layout
        super().__init__(layout.problem)
        self._compiled = compiled
        self._size = cnf.variable_count, cnf.clause_count
        self._solver = open_solver(solver, cnf, seed, sweep)
        self._decoder = Decoder(layout)
        self._variable_count = len(layout.variable_sites)
        self._assumptions: list[int] = []
        # Where the start and the rule decide the history, they are enough to tell solutions apart.
        sites = layout.start_sites() if self.problem.world.is_decided_by_start else layout.visible_sites()
        self._telling = [(site, layout.of_site(site)) for site in sites]

    def stats(self) -> Stats:
        conflicts = self._solver.conflicts()
        return Stats(*self._size, conflicts, f"{conflicts:,} conflicts" if conflicts else "")

    def enter(self, cube: Cube) -> None:
        layout = self._compiled.layout
        literals = (layout.of_site(site) if state else -layout.of_site(site) for site, state in cube)
        self._assumptions = [literal for literal in literals if literal != TRUE]
        self._solver.forget_exclusions()

    def exclude(self, solution: History) -> None:
        self._solver.exclude([-literal if solution.state(site) else literal for site, literal in self._telling])

    def apply_bound(self, bound: int) -> None:
        self._compiled.require_objective(bound)

    def find(self, budget: int | None) -> Claim | Stop:
        if FALSE in self._assumptions:
            return Stop.EXHAUSTED
        model = self._solver.solve(self._assumptions, budget)
        if isinstance(model, NoModel):
            return Stop.EXHAUSTED if model is NoModel.UNSATISFIABLE else Stop.PAUSED
        return self._decoder.claim(model[: self._variable_count])
