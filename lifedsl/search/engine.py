"""A problem compiled by one recipe and loaded into a solver, spoken to in cells and solutions."""

from __future__ import annotations

import time

from lifedsl.base.errors import Fault
from lifedsl.compile.compiler import Compiled
from lifedsl.compile.forward import start_sites
from lifedsl.lang.problem import History, Problem
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.search.decoding import Decoder
from lifedsl.search.messages import Cube, NoModel, Recipe, Stats
from lifedsl.search.solvers import open_solver
from lifedsl.search.verify import WrongSolution


class Engine:
    def __init__(self, problem: Problem, recipe: Recipe) -> None:
        started = time.perf_counter()
        self._problem = problem
        self._compiled = Compiled(problem, recipe.encoding, recipe.counter, recipe.order, recipe.broken)
        cnf, layout = self._compiled.cnf, self._compiled.layout
        self._stats = Stats(recipe.name, cnf.variable_count, cnf.clause_count, time.perf_counter() - started)
        self._solver = open_solver(recipe.solver, cnf, recipe.seed, recipe.sweep)
        self._decoder = Decoder(layout)
        self._variable_count = len(layout.variable_sites)
        self._bound: int | None = None
        self._assumptions: list[int] = []
        # Where the start and the rule decide the history, they are enough to tell solutions apart.
        sites = start_sites(layout) if problem.world.is_decided_by_start else layout.visible_sites()
        self._telling = [(site, layout.of_site(site)) for site in sites]

    def stats(self) -> Stats:
        return self._stats._replace(conflicts=self._solver.conflicts())

    def enter(self, cube: Cube) -> None:
        """Search only this cube from now on, with no solution excluded."""
        layout = self._compiled.layout
        literals = (layout.of_site(site) if state else -layout.of_site(site) for site, state in cube)
        self._assumptions = [literal for literal in literals if literal != TRUE]
        self._solver.forget_exclusions()

    def exclude(self, solution: History) -> None:
        self._solver.exclude([-literal if solution.state(site) else literal for site, literal in self._telling])

    def require_objective(self, bound: int | None) -> None:
        """For good: a looser bound later changes nothing."""
        objective = self._problem.objective
        if objective and bound is not None and objective.improves(bound, self._bound):
            self._bound = bound
            self._compiled.require_objective(bound)

    def find(self, budget: int | None) -> History | NoModel:
        if FALSE in self._assumptions:
            return NoModel.UNSATISFIABLE
        model = self._solver.solve(self._assumptions, budget)
        if isinstance(model, NoModel):
            return model
        try:
            solution = self._decoder.solution(model[: self._variable_count])
            objective, value = self._problem.objective, solution.objective
            if objective and self._bound is not None and objective.improves(self._bound, value):
                raise WrongSolution(f"its objective is {value}, short of the bound {self._bound}")
        except WrongSolution as error:
            raise Fault(f"a solution from {self._stats.strategy} failed its check: {error}") from None
        return solution
