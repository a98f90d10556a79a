"""The cell map: which literal stands for each site, and the problem's formulas over those literals.

Sites that every solution makes equal share a variable, and those that it fixes are constants. A period or a symmetry
then costs no clauses at all, and the solver never has to discover it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lifedsl.compile.formulas import Formulas
from lifedsl.compile.merging import find_merges
from lifedsl.compile.orders import Order
from lifedsl.compile.sites import STEADY_BACKGROUND
from lifedsl.lang.problem import Problem, Site
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network


class Layout:
    """Sites take the variables 1, 2, 3, ... in the given order, whatever the encoding."""

    def __init__(self, problem: Problem, order: Order) -> None:
        self.problem = problem
        self.order = order
        self.formulas = formulas = Formulas(problem)
        self.sites = formulas.sites
        merges = find_merges(formulas)
        # Item v - 1 is the first site that has the variable v.
        self.variable_sites: list[Site] = []
        self._literals = {TRUE: TRUE, FALSE: FALSE}
        variables = dict(self._literals)
        for site in sorted(self.sites.all, key=order.key):
            number = self.sites.inputs[site]
            root = merges.root(number)
            if root not in variables:
                self.variable_sites.append(site)
                variables[root], variables[-root] = len(self.variable_sites), -len(self.variable_sites)
            self._literals[number] = variables[root]

        self.network = Network(len(self.variable_sites))
        inputs = [self._literals[number] for number in range(1, len(self.sites.all) + 1)]
        self.required = self.network.rebuilt(formulas.network, formulas.required(), inputs)
        counted = self.network.rebuilt(formulas.network, [literal for literal, _ in formulas.objective], inputs)
        self._objective = [(literal, term[1]) for literal, term in zip(counted, formulas.objective, strict=True)]

    def of_input(self, literal: int) -> int:
        """The literal for one that `sites` gave."""
        return self._literals[literal] if literal > 0 else -self._literals[-literal]

    def of_site(self, site: Site) -> int:
        return self._literals[self.sites.inputs[site]]

    def visible_sites(self) -> list[Site]:
        """One site for each variable that tells solutions apart, in order."""
        return [site for site in self.variable_sites if self.sites.is_visible(site)]

    def start_sites(self) -> list[Site]:
        """One site for each variable of the rule or of generation 0."""
        firsts: dict[int, Site] = {}
        for site in sorted(self.sites.all, key=self.order.key):
            if site != STEADY_BACKGROUND if isinstance(site, str) else site[2] == 0:
                firsts.setdefault(abs(self.of_site(site)), site)
        return [site for variable, site in firsts.items() if variable != TRUE]

    def cell_map(self, spell: Callable[[int], str] = str) -> Iterator[str]:
        """Lines for comments that say which literal each site is."""
        yield "cell X Y T LITERAL: (X, Y) is alive in generation T exactly when LITERAL is true"
        constants = {TRUE: "alive", FALSE: "dead"}
        for number, site in enumerate(self.sites.all, 1):
            literal = self._literals[number]
            place = f"rule {site}" if isinstance(site, str) else f"cell {site[0]} {site[1]} {site[2]}"
            yield f"{place} {constants.get(literal) or spell(literal)}"

    def objective_reaches(self, value: int) -> int:
        """The network's literal for "the objective is this good or better"."""
        objective = self.problem.objective
        assert objective is not None
        sign = 1 if objective.maximize else -1
        terms = [(literal, sign * weight) for literal, weight in self._objective]
        return self.network.at_least(terms, sign * (value - objective.constant))
