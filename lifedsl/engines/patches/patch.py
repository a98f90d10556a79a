"""The clauses of one patch.

Some variables are freed, and those that have values are held. A patch's clauses are the constraints that read a freed
variable. A step of the rule may also read a variable that has no value yet, which is then left open, and a formula that
does is left out. So with nothing held the clauses are a part of the problem's, and what they rule out is ruled out.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Generator, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from lifedsl.compile.layout import Layout
from lifedsl.compile.steps import distinct_steps
from lifedsl.compile.tiling import in_blocks, place_of
from lifedsl.encodings.encoders.totalizer import TOTALIZER
from lifedsl.encodings.registry import encoding_for
from lifedsl.encodings.sums import at_least
from lifedsl.life.geometry import Cell, Rect, bounding_box
from lifedsl.sat.cnf import FALSE, TRUE, Cnf
from lifedsl.sat.network import Network, Weighted
from lifedsl.sat.tseitin import Tseitin, by_counter
from lifedsl.solvers.backends import IncrementalSolver
from lifedsl.solvers.catalogue import SOLVERS, NoModel

Values = dict[int, bool]  # by the layout's variables
_TURN = 20_000  # conflicts


class Gain(NamedTuple):
    """A part of the objective, signed so that more is better."""

    literal: int
    gain: int
    reads: frozenset[int]


class PatchIndex:
    """A problem's variables by place, and its constraints by variable."""

    def __init__(self, layout: Layout, also_required: Iterable[int]) -> None:
        self.layout = layout
        self.effort = 0  # of all its patches, in operations
        self.variables = range(1, len(layout.variable_sites) + 1)
        self._at: dict[Cell, list[int]] = defaultdict(list)
        for variable in self.variables:
            self._at[place_of(layout, variable)].append(variable)
        self.area = bounding_box([*self._at] or [(0, 0)])
        self.steps = list(distinct_steps(layout.sites, layout.of_input))
        self.steps_of = _readers({abs(literal) for literal in (*step.cells, step.next)} for step in self.steps)
        self.formulas = [(f, self._reads(f)) for f in layout.network.conjuncts([*layout.required, *also_required])]
        self.formulas_of = _readers(reads for _, reads in self.formulas)
        sign = layout.problem.objective.sign if layout.problem.objective else 0
        self.terms = [Gain(literal, sign * weight, self._reads(literal)) for literal, weight in layout.objective]
        self.terms_of = _readers(term.reads for term in self.terms)

    def within(self, rect: Rect) -> list[int]:
        """A rectangle that holds the whole area takes every variable."""
        wrap = self.layout.problem.world.board.wrap
        places = dict.fromkeys(wrap(x, y) for x, y in rect.cells())
        return [variable for place in places for variable in self._at.get(place, ())]

    def blocks(self, side: int, offset: Cell = (0, 0)) -> list[Rect]:
        area = self.area
        return [
            Rect(x - offset[0], y - offset[1], side, side)
            for y in range(area.rows.start, area.rows.stop + offset[1], side)
            for x in range(area.columns.start, area.columns.stop + offset[0], side)
        ]

    def _reads(self, literal: int) -> frozenset[int]:
        network = self.layout.network
        literals = [literal, *(operand for gate in network.cone([literal]) for operand in network.gates[gate].operands)]
        return frozenset(abs(literal) for literal in literals if abs(literal) <= network.input_count)


def _readers(all_reads: Iterable[Collection[int]]) -> dict[int, list[int]]:
    """For each variable, the numbers of those that read it. Those that read none are under TRUE."""
    readers: dict[int, list[int]] = defaultdict(list)
    for number, reads in enumerate(all_reads):
        for variable in [variable for variable in reads if variable != TRUE] or [TRUE]:
            readers[variable].append(number)
    return readers


class Patch:
    def __init__(
        self,
        index: PatchIndex,
        freed: Sequence[int],
        values: Mapping[int, bool],
        terms: Sequence[Gain] = (),
        guesses: Mapping[int, bool] | None = None,
    ) -> None:
        """`terms` are those to improve, and read only variables that are freed or held."""
        self._index, self._freed = index, freed
        cnf = Cnf()
        self._literals = literals = _Literals(cnf, freed, values)
        rule = index.layout.problem.world.rule.as_moore
        encoding = encoding_for(rule, None)
        for step in map(index.steps.__getitem__, self._touched(index.steps_of)):
            encoding.encode(
                cnf, rule, step._replace(cells=[literals[cell] for cell in step.cells], next=literals[step.next])
            )
        known = set(freed)
        formulas = (index.formulas[number] for number in self._touched(index.formulas_of))
        whole = [formula for formula, reads in formulas if all(v in known or v in values for v in reads)]
        self._network = Network(len(freed))
        self._gates = Tseitin(self._network, cnf, by_counter(cnf, partial(at_least, TOTALIZER), self._in_blocks))
        self._gates.require(*self._network.rebuilt(index.layout.network, whole, literals))
        counted = self._network.rebuilt(index.layout.network, [term.literal for term in terms], literals)
        self._gains: list[Weighted] = [(literal, term.gain) for literal, term in zip(counted, terms, strict=True)]
        guessed = [literals[v if guesses[v] else -v] for v in freed if v in guesses] if guesses else []
        self._solver = IncrementalSolver(SOLVERS["glucose4"], cnf, 0, guesses=guessed)
        index.effort += 1 + len(cnf.flat)

    @property
    def holds_nothing(self) -> bool:
        """Whether having no model proves that the problem has none."""
        return not self._literals.holds_some

    def require_gain(self, least: int) -> None:
        self._gates.require(self._network.at_least(self._gains, least))

    def solve(self, budget: int) -> Values | NoModel:
        """The values of the freed variables."""
        before, model = self._solver.effort, self._solver.solve(budget=budget)
        self._index.effort += 1 + self._solver.effort - before
        if isinstance(model, NoModel):
            return model
        true = set(model[: len(self._freed)])
        return {variable: local in true for local, variable in enumerate(self._freed, 1)}

    def solve_in_turns(self, budget: int) -> Generator[None, None, Values | NoModel]:
        """Yields after each, so that the engine can share a core."""
        for spent in range(0, budget, _TURN):
            answer = self.solve(min(_TURN, budget - spent))
            yield
            if answer is not NoModel.OUT_OF_BUDGET:
                return answer
        return NoModel.OUT_OF_BUDGET

    def _touched(self, readers: Mapping[int, list[int]]) -> list[int]:
        return sorted({number for variable in (*self._freed, TRUE) for number in readers.get(variable, ())})

    def _in_blocks(self, literals: list[int]) -> list[int]:
        def place(literal: int) -> Cell:
            return place_of(self._index.layout, self._freed[self._network.first_input(literal) - 1])

        return in_blocks([(place(literal), literal) for literal in literals])


class _Literals(dict[int, int]):
    """From the layout's literals to a patch's."""

    def __init__(self, cnf: Cnf, freed: Sequence[int], values: Mapping[int, bool]) -> None:
        super().__init__({TRUE: TRUE, **dict(zip(freed, cnf.new_variables(len(freed)), strict=True))})
        self._cnf, self._values = cnf, values
        self.holds_some = False

    def __missing__(self, literal: int) -> int:
        if literal < 0:
            local = -self[-literal]
        elif literal in self._values:
            local, self.holds_some = TRUE if self._values[literal] else FALSE, True
        else:
            local = self._cnf.new_variable()
        self[literal] = local
        return local


def truths(index: PatchIndex, literals: Sequence[int], values: Mapping[int, bool]) -> list[bool]:
    """Of literals of the layout's network, which read only variables that have values."""
    return [state == TRUE for state in Network(0).rebuilt(index.layout.network, literals, _Literals(Cnf(), (), values))]


def gain_of(index: PatchIndex, terms: Sequence[Gain], values: Mapping[int, bool]) -> int:
    states = truths(index, [term.literal for term in terms], values)
    return sum(term.gain for term, holds in zip(terms, states, strict=True) if holds)
