"""The sets that a spec's constraints make still lifes, however they are worded.

A set is one if it has to equal its own step, or if it is a generation that has to equal the next.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lifedsl.compile.formulas import Formulas
from lifedsl.compile.merging import Merges
from lifedsl.compile.shapes import Members
from lifedsl.sat.cnf import FALSE


class StillLife(NamedTuple):
    members: Members
    conjuncts: set[int]  # of those required, the ones that say nothing more than that it is still
    time: int | None = None  # if it is a generation: the later of the two that are equal


def still_lifes(formulas: Formulas, merges: Merges) -> Iterator[StillLife]:
    network, sites = formulas.network, formulas.sites
    required = set(network.conjuncts(formulas.required())) if formulas.stepped else set()

    def merged(literals: set[int]) -> set[int]:
        roots = [merges.root(number) for number in range(1, network.input_count + 1)]
        return set(network.conjuncts(network.rebuilt(network, list(literals), roots)))

    for before, after in formulas.stepped:
        same = (-network.xor(before.get(cell, FALSE), after.get(cell, FALSE)) for cell in {**before, **after})
        if (conjuncts := set(network.conjuncts(same))) <= required or merged(conjuncts) <= merged(required):
            yield StillLife(before, conjuncts & required)
    for t in () if sites.world.rule.has_dying else reversed(sites.world.times[1:]):  # dying cells could hold one still
        cells = sites.world.window(t).cells()
        if all(merges.root(sites.anywhere(x, y, t - 1)) == merges.root(sites.inputs[x, y, t]) for x, y in cells):
            yield StillLife(sites.generation(t), set(), t)
