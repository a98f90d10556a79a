"""Finding the unknown still life in a spec, from the equalities that its constraints imply.

A set is a still life if it has to equal its own step, or if it is a generation that has to equal the next. It is the
one that is sought if each cell of the start is either fixed, in both, or has to be that cell of the set.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lifedsl.compile.formulas import Formulas
from lifedsl.compile.merging import Merges, stated_merges
from lifedsl.compile.shapes import Members
from lifedsl.life.geometry import Cell
from lifedsl.problem.definition import Problem
from lifedsl.sat.cnf import FALSE, TRUE


class Reaction(NamedTuple):
    formulas: Formulas
    merges: Merges
    still: dict[Cell, int]  # for each cell of the board: a constant, or a root of the merges
    disturbance: list[Cell]  # where the start differs from it
    required: list[int]  # all else than that it is still

    @property
    def free_roots(self) -> list[int]:
        """Of the still life, without their signs."""
        return list(dict.fromkeys(abs(root) for root in self.still.values() if abs(root) != TRUE))


def recognised(problem: Problem) -> Reaction | None:
    formulas = Formulas(problem)
    merges, required = stated_merges(formulas), formulas.network.conjuncts(formulas.required())
    start = {cell: merges.root(literal) for cell, literal in formulas.sites.generation(0).items()}
    for members, saying_so in _still_lifes(formulas, merges, set(required)):
        roots = {cell: merges.root(literal) for cell, literal in members.items()}
        still = {cell: roots.pop(cell, FALSE) for cell in start}
        disturbance = [cell for cell in start if still[cell] != start[cell]]
        if set(roots.values()) <= {FALSE} and all(abs(start[cell]) == abs(still[cell]) == TRUE for cell in disturbance):
            return Reaction(formulas, merges, still, disturbance, [each for each in required if each not in saying_so])
    return None


def _still_lifes(formulas: Formulas, merges: Merges, required: set[int]) -> Iterator[tuple[Members, set[int]]]:
    """Each with the conjuncts that say nothing more than that it is still."""
    network, sites = formulas.network, formulas.sites

    def merged(literals: set[int]) -> set[int]:
        roots = [merges.root(number) for number in range(1, network.input_count + 1)]
        return set(network.conjuncts(network.rebuilt(network, list(literals), roots)))

    for before, after in formulas.stepped:
        same = (-network.xor(before.get(cell, FALSE), after.get(cell, FALSE)) for cell in before | after)
        if (conjuncts := set(network.conjuncts(same))) <= required or merged(conjuncts) <= merged(required):
            yield before, conjuncts & required
    for t in reversed(sites.world.times[1:]):
        cells = sites.world.board.window(t).cells()
        if all(merges.root(sites.anywhere(x, y, t - 1)) == merges.root(sites.inputs[x, y, t]) for x, y in cells):
            yield sites.generation(t), set()
