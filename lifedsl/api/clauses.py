"""A spec's own clauses, for other solvers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING

from lifedsl.base.errors import InputError
from lifedsl.compile.compiler import Compiled
from lifedsl.encodings.schemes.knuth import TIME_CODES
from lifedsl.engines.toolchain import Toolchain
from lifedsl.problem.definition import Problem
from lifedsl.sat.cnf import FALSE, TRUE, Cnf
from lifedsl.sat.exchange import dimacs_text, knuth_text, variable_names
from lifedsl.sat.optimising import opb_text, wcnf_text

if TYPE_CHECKING:
    from lifedsl.report.solution import Solution


class Clauses:
    """Iterating gives each clause as a list of DIMACS literals. The objective is not among them.

    The methods that give text give it in pieces, with the cell map in comments. A seed other than 0 shuffles the
    clauses, and `header` has more comments.
    """

    def __init__(self, problem: Problem, tools: Toolchain) -> None:
        self._problem, self._tools = problem, tools
        self.encoding, self.counter, _ = tools.names
        self._cached: dict[bool, Compiled] = {}
        self._variables: dict[str, int] = {}

    def _compiled(self, named: bool = False) -> Compiled:
        """The clauses are the same with names, which only take time."""
        if named not in self._cached:
            if named and self._problem.world.last >= len(TIME_CODES):
                raise InputError(f"Knuth's names have codes for generations 0 to {len(TIME_CODES) - 1} only")
            self._cached[named] = self._tools.compile(self._problem, keep_names=named)
            self._cached[named].name_cells()
        return self._cached[named]

    @property
    def variable_count(self) -> int:
        return self._compiled().cnf.variable_count

    def __len__(self) -> int:
        return self._compiled().cnf.clause_count

    def __iter__(self) -> Iterator[list[int]]:
        return self._compiled().cnf.clauses()

    def literal(self, x: int, y: int, t: int) -> int | bool:
        """The literal for "alive", or the cell's state if the spec fixes it."""
        layout = self._compiled().layout
        if t not in layout.problem.world.times:
            raise InputError(f"there is no generation {t}")
        literal = layout.of_input(layout.sites.anywhere(x, y, t))
        return {TRUE: True, FALSE: False}.get(literal, literal)

    def dimacs(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """With the variables that tell solutions apart, for a model counter. What `distinct` lists gets some."""
        compiled = self._compiled() if self._problem.distinct is None else self._tools.compile(self._problem)
        shown = [abs(compiled.literal(site)) for site in compiled.layout.projection()]
        return dimacs_text(_shuffled(compiled.cnf, seed), chain(header, compiled.layout.cell_map()), shown)

    def knuth(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """In Knuth's format of named variables."""
        compiled = self._compiled(named=True)
        names = variable_names(compiled.cnf)
        cell_map = compiled.layout.cell_map(lambda literal: "~" * (literal < 0) + names[abs(literal) - 1])
        return knuth_text(_shuffled(compiled.cnf, seed), chain(header, cell_map))

    def wcnf(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """With the objective as soft clauses."""
        return wcnf_text(*self._with_costs(seed, header, negations_count=True))

    def opb(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """As pseudo-Boolean constraints, with the objective."""
        return opb_text(*self._with_costs(seed, header, negations_count=False))

    def _with_costs(
        self, seed: int, header: Iterable[str], negations_count: bool
    ) -> tuple[Cnf, dict[int, int], Iterable[str]]:
        """Compiled apart, since the objective's gates add clauses."""
        compiled, costs = self._tools.compile(self._problem), dict[int, int]()
        if objective := compiled.layout.problem.objective:
            costs, free = compiled.costs()
            if not negations_count:
                free -= objective.sign * sum(cost for literal, cost in costs.items() if literal < 0)
            header = [*header, f"objective: {free} {'-' if objective.maximize else '+'} cost"]
        return _shuffled(compiled.cnf, seed), costs, chain(header, compiled.layout.cell_map())

    def knuth_variable(self, name: str) -> int | None:
        """The variable that has this name in Knuth's format. Cells have the same under every encoding."""
        if not self._variables:
            names = variable_names(self._compiled(named=True).cnf)
            self._variables = {name: variable for variable, name in enumerate(names, 1)}
        return self._variables.get(name)

    def decode(self, model: Iterable[int]) -> Solution:
        """The solution that these true literals spell, replayed and checked."""
        from lifedsl.compile.decoding import Decoder
        from lifedsl.report.solution import Solution
        from lifedsl.search.verify import Rejected, WrongSolution, verified

        layout = self._compiled().layout
        try:
            return Solution(verified(layout.problem, Decoder(layout).claim(model)), layout.problem)
        except Rejected as error:
            hint = "the clauses cannot say that; ask the solver for another model, or use `lifedsl run`"
            raise InputError(f"the model is not a solution: {error}", hint=hint) from None
        except WrongSolution as error:
            raise InputError(
                f"the model is not a solution: {error}",
                hint="were the clauses written from this spec, with these parameters?",
            ) from None


def _shuffled(cnf: Cnf, seed: int) -> Cnf:
    if not seed:
        return cnf
    shuffled = Cnf.of(cnf.variable_count, list(cnf.shuffled(seed)))
    shuffled.names = cnf.names
    return shuffled
