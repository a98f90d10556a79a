"""Formulas in which a cell of a generation is its cell of the still life, toggled if it differs.

Comparing it with the still life, or with another generation, then cancels the still life. So a limit on the changed
cells prunes before their states are known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations

from lifedsl.compile.formulas import Formulas
from lifedsl.compile.shapes import Members
from lifedsl.compile.sites import Sites
from lifedsl.life.geometry import Cell, Rect
from lifedsl.problem.definition import Op, Problem, Site, Term
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network


class Toggles(Network):
    """It knows which literals are a cell of the still life, toggled or not."""

    def __init__(self, input_count: int, free_count: int) -> None:
        super().__init__(input_count)
        self._parts = {sign * cell: (sign * cell, FALSE) for cell in range(1, free_count + 1) for sign in (1, -1)}

    def toggled(self, still: int, differs: int) -> int:
        if abs(still) == TRUE:
            return differs if still == FALSE else -differs
        literal = super().xor(still, differs)
        self._parts[literal], self._parts[-literal] = (still, differs), (-still, differs)
        return literal

    def xor(self, left: int, right: int) -> int:
        (first, its), (second, others) = self._parts.get(left, (0, 0)), self._parts.get(right, (0, 0))
        if first and abs(first) == abs(second):
            return super().xor(its, others) * (1 if first == second else -1)
        return super().xor(left, right)


class ToggledFormulas(Formulas):
    """Most specs speak of a generation only to compare it with the still life, so its own cells are made at need."""

    def __init__(
        self,
        problem: Problem,
        sites: Sites,
        network: Toggles,
        images: Mapping[int, int],
        still: Members,
        differences: Callable[[int], Members],
    ) -> None:
        """`images` has the literal of each input of the sites, and `differences` those of a later generation."""
        self._images, self._differences = images, differences
        self._still = {cell: literal for cell, literal in still.items() if literal != FALSE}
        super().__init__(problem, sites, network)

    def _site(self, site: Site) -> int:
        return self._images[self.sites.inputs[site]]

    def _set(self, term: Term) -> Members:
        if term.op is Op.GEN:
            return _Generation(term.data, self.problem.world.window(term.data), self._site)
        for one, other in permutations((self._sets[key] for key in term.operands if term.op is Op.TOGGLE), 2):
            if isinstance(one, _Generation) and one.time and self._is_still(other):
                return self._differences(one.time)
        return super()._set(term)

    def _is_still(self, members: Members) -> bool:
        return {cell: literal for cell, literal in members.items() if literal != FALSE} == self._still


@dataclass(eq=False)
class _Generation(Mapping[Cell, int]):
    time: int
    window: Rect
    literal_at: Callable[[Site], int]

    def __getitem__(self, cell: Cell) -> int:
        return self.literal_at((*cell, self.time))

    def __iter__(self) -> Iterator[Cell]:
        return iter(self.window.cells())

    def __len__(self) -> int:
        return self.window.area
