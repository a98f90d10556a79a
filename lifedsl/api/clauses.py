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
    r"""The clauses of one spec, for use with another solver. `Spec.compile` makes them.

    Iterating gives each clause as a list of DIMACS literals, and `len()` gives the number of clauses. The objective is
    not among the clauses: only `wcnf` and `opb` write the objective. Each text format has comments that give the
    literal of each cell.

    Attributes:
        encoding: The name of the rule's encoding.
        counter: The name of the encoding of population counts.

    Example:
        >>> from pysat.solvers import Solver
        >>> clauses = lifedsl.parse("board 2x2\nperiod 1").compile()
        >>> with Solver(bootstrap_with=clauses) as solver:
        ...     solver.solve(), clauses.decode(solver.get_model()).apgcode
        (True, 'xs4_33')
        >>> _ = pathlib.Path("block.cnf").write_text("".join(clauses.dimacs()))
    """

    def __init__(self, problem: Problem, tools: Toolchain) -> None:
        """Keep a problem and the tools that will compile it at first need. Programs call `Spec.compile` instead."""
        self._problem, self._tools = problem, tools
        self.encoding, self.counter, _ = tools.names
        self._cached: dict[bool, Compiled] = {}
        self._variables: dict[str, int] = {}

    def _compiled(self, named: bool = False) -> Compiled:
        """Return the compiled problem, which is made once and kept. With `named` the variables have Knuth's names.

        The clauses are the same either way, and the names only take time.
        """
        if named not in self._cached:
            if named and self._problem.world.last >= len(TIME_CODES):
                raise InputError(f"Knuth's names have codes for generations 0 to {len(TIME_CODES) - 1} only")
            self._cached[named] = self._tools.compile(self._problem, keep_names=named)
            self._cached[named].name_cells()
        return self._cached[named]

    @property
    def variable_count(self) -> int:
        """The number of variables, which are numbered from 1."""
        return self._compiled().cnf.variable_count

    def __len__(self) -> int:
        """Return the number of clauses."""
        return self._compiled().cnf.clause_count

    def __iter__(self) -> Iterator[list[int]]:
        """Yield each clause as a list of DIMACS literals."""
        return self._compiled().cnf.clauses()

    def literal(self, x: int, y: int, t: int) -> int | bool:
        """Return the literal that is true exactly when a cell is alive in a generation.

        Args:
            x: The cell's column, from 0 at the left.
            y: The cell's row, from 0 at the top.
            t: The generation.

        Returns:
            A DIMACS literal, or True or False if the cell is fixed as alive or dead. Test with `isinstance(..., bool)`,
            since True equals the literal 1.

        Raises:
            InputError: The spec has no generation `t`.
        """
        layout = self._compiled().layout
        if t not in layout.problem.world.times:
            raise InputError(f"there is no generation {t}")
        literal = layout.of_input(layout.sites.cell_literal(x, y, t))
        return {TRUE: True, FALSE: False}.get(literal, literal)

    def dimacs(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """Return the clauses as DIMACS text.

        For a model counter, a `c p show` line lists the variables that tell solutions apart. If the spec has a
        `distinct` line, the text may have more variables and clauses, which define the values that the line lists.

        Args:
            seed: 0 keeps the order of the clauses. Any other seed shuffles the clauses.
            header: More lines for the comments at the top.

        Returns:
            Pieces of text, to be joined or written one after another.
        """
        compiled = self._compiled() if self._problem.distinct is None else self._tools.compile(self._problem)
        shown = [abs(compiled.literal(site)) for site in compiled.layout.projection()]
        return dimacs_text(_shuffled(compiled.cnf, seed), chain(header, compiled.layout.cell_map()), shown)

    def knuth(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """Return the clauses as text in Knuth's format, which has named variables and `~` for negation.

        Args:
            seed: 0 keeps the order of the clauses. Any other seed shuffles the clauses.
            header: More lines for the comments at the top.

        Returns:
            Pieces of text, to be joined or written one after another.

        Raises:
            InputError: The spec has more generations than Knuth's names have codes for.
        """
        compiled = self._compiled(named=True)
        names = variable_names(compiled.cnf)
        cell_map = compiled.layout.cell_map(lambda literal: ("~" if literal < 0 else "") + names[abs(literal) - 1])
        return knuth_text(_shuffled(compiled.cnf, seed), chain(header, cell_map))

    def wcnf(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """Return the clauses as WCNF text for a MaxSAT solver, with the objective as soft clauses.

        Of several objectives only the first is written. A comment says how to get the objective's value from the
        solver's cost.

        Args:
            seed: 0 keeps the order of the clauses. Any other seed shuffles the clauses.
            header: More lines for the comments at the top.

        Returns:
            Pieces of text, to be joined or written one after another.

        Raises:
            InputError: The objective's weights add up to 2^63 or more. This is raised when the first piece is read.
        """
        return wcnf_text(*self._with_costs(seed, header, costs_negations=True))

    def opb(self, seed: int = 0, header: Iterable[str] = ()) -> Iterator[str]:
        """Return the clauses and the objective as OPB text for a pseudo-Boolean solver.

        Of several objectives only the first is written. A comment says how to get the objective's value from the
        solver's cost.

        Args:
            seed: 0 keeps the order of the clauses. Any other seed shuffles the clauses.
            header: More lines for the comments at the top.

        Returns:
            Pieces of text, to be joined or written one after another.
        """
        return opb_text(*self._with_costs(seed, header, costs_negations=False))

    def _with_costs(
        self, seed: int, header: Iterable[str], costs_negations: bool
    ) -> tuple[Cnf, dict[int, int], Iterable[str]]:
        """Return the shuffled clauses, the objective's cost for each true literal, and the comments for a file.

        The problem is compiled afresh, since the objective's gates add clauses. `costs_negations` says whether the
        format can put a cost on a negated variable. If not, the format writes such a cost c as -c on the variable, and
        the comment that gives the objective's value makes up for the missing c.
        """
        compiled, costs = self._tools.compile(self._problem), dict[int, int]()
        if objective := compiled.layout.problem.objective:
            costs, value_at_no_cost = compiled.costs()
            if not costs_negations:
                value_at_no_cost -= objective.sign * sum(cost for literal, cost in costs.items() if literal < 0)
            header = [*header, f"objective: {value_at_no_cost} {'-' if objective.maximize else '+'} cost"]
        return _shuffled(compiled.cnf, seed), costs, chain(header, compiled.layout.cell_map())

    def knuth_variable(self, name: str) -> int | None:
        """Return the DIMACS variable that has a name in Knuth's format.

        A cell has the same name and variable under every encoding.

        Args:
            name: A name as the method `knuth` writes it, such as "1a1", without `~`.

        Returns:
            The variable's number, or None if no variable has the name.

        Raises:
            InputError: The spec has more generations than Knuth's names have codes for.
        """
        if not self._variables:
            names = variable_names(self._compiled(named=True).cnf)
            self._variables = {name: variable for variable, name in enumerate(names, 1)}
        return self._variables.get(name)

    def decode(self, model: Iterable[int]) -> Solution:
        """Turn a solver's model into a solution, which is replayed and checked against the spec.

        Args:
            model: The true DIMACS literals. A variable that is left out is taken as false.

        Returns:
            The `Solution`.

        Raises:
            InputError: The model is not a solution of the spec.
        """
        from lifedsl.compile.decoding import Decoder
        from lifedsl.report.solution import solution_maker
        from lifedsl.search.verify import Rejected, WrongSolution, verified

        layout = self._compiled().layout
        try:
            return solution_maker(layout.problem)(verified(layout.problem, Decoder(layout).claim(model)))[0]
        except Rejected as error:
            hint = "the clauses cannot say that; ask the solver for another model, or use `lifedsl run`"
            raise InputError(f"the model is not a solution: {error}", hint=hint) from None
        except WrongSolution as error:
            raise InputError(
                f"the model is not a solution: {error}",
                hint="were the clauses written from this spec, with these parameters?",
            ) from None


def _shuffled(cnf: Cnf, seed: int) -> Cnf:
    """Return a copy of the CNF that is shuffled by the seed, or the CNF itself if the seed is 0."""
    if not seed:
        return cnf
    shuffled = Cnf.of(cnf.variable_count, list(cnf.shuffled(seed)))
    shuffled.names = cnf.names
    return shuffled
