"""A problem as clauses whose models, read through the layout, are its solutions."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING

from lifedsl.compile.breaking import break_symmetries
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER, Order
from lifedsl.compile.steps import encode_steps
from lifedsl.compile.tiling import in_tiles
from lifedsl.encodings.interface import Encoding
from lifedsl.encodings.knuth import cell_name
from lifedsl.problem.definition import Problem, Site
from lifedsl.sat.cnf import Cnf
from lifedsl.sat.counters import WASTE, Counter
from lifedsl.sat.network import positive_weights
from lifedsl.sat.tseitin import Tseitin

if TYPE_CHECKING:
    from lifedsl.compile.waste.counting import Solved


class Compiled:
    """With `broken` kinds of symmetry, only some solutions of each class are left, but never none."""

    def __init__(
        self,
        problem: Problem,
        encoding: Encoding,
        counter: Counter,
        order: Order = READING_ORDER,
        broken: Collection[str] = (),
        keep_names: bool = False,
        amounts: Solved | None = None,
    ) -> None:
        self.layout = layout = Layout(problem, order)
        self.cnf = Cnf(keep_names)
        self.cnf.new_variables(len(layout.variable_sites))
        encode_steps(self.cnf, encoding, layout.sites, layout.of_input, order.lines_are_columns)
        self._waste_bounds = None
        if counter == WASTE:
            from lifedsl.compile.waste.counting import WasteBounds

            self._waste_bounds = WasteBounds(layout, amounts)
        shortcut = self._waste_bounds.falls_short if self._waste_bounds else None
        self._gates = Tseitin(layout.network, self.cnf, counter, partial(in_tiles, layout), shortcut)
        self._gates.require(*layout.required)
        if broken:
            break_symmetries(self.cnf, layout, broken)

    def require_objective(self, value: int) -> None:
        """Leave only the solutions whose objective is this good or better."""
        self._gates.require(self.layout.objective_reaches(value))

    def objective_witness(self, value: int) -> int:
        """A literal that can be true exactly where the objective is this good or better."""
        return self._gates.implying(self.layout.objective_reaches(value))

    def objective_limit(self) -> int | None:
        """No objective is better, as far as is known without a search."""
        limit, objective = self.layout.objective_limit(), self.layout.problem.objective
        if self._waste_bounds and objective and limit is not None:
            weights = self.layout.objective_weights()
            if waste := self._waste_bounds.for_sum(weights):
                return limit - objective.sign * (sum(weights.values()) - waste.limit)
        return limit

    def costs(self) -> tuple[dict[int, int], int]:
        """How much worse the objective is for each literal that is true, and its value if none is."""
        objective = self.layout.problem.objective
        assert objective is not None
        costs, constant = positive_weights((literal, -objective.sign * each) for literal, each in self.layout.objective)
        exact = {self._gates.exactly(literal): cost for literal, cost in costs.items()}
        return exact, objective.constant - objective.sign * constant

    def literal(self, site: Site) -> int:
        """For any site, also one of what `distinct` lists, whose clauses are added at first need."""
        return self._gates.exactly(self.layout.in_network(site))

    def name_cells(self, first_time: int = 0) -> None:
        """Give the sites' variables Knuth's names, if names are kept. Merged cells take the first one's."""
        if self.cnf.names is not None:
            for variable, site in enumerate(self.layout.variable_sites, 1):
                if isinstance(site, tuple) and site[2] >= 0:
                    self.cnf.names[variable] = cell_name(site[0], site[1], site[2] + first_time)
                else:
                    self.cnf.names[variable] = site if isinstance(site, str) else f"u{variable}"
