"""From a model of the clauses to the solution that it claims."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress

from lifedsl.compile.layout import Layout
from lifedsl.lang.problem import Claim
from lifedsl.life.board import Edge
from lifedsl.sat.cnf import TRUE


class Decoder:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._problem = layout.problem
        self._variable_count = len(layout.variable_sites)
        world = layout.problem.world
        self._cells = [world.board.extent(t, world.last).cells() for t in world.times]
        self._literals = [[layout.of_site((x, y, t)) for x, y in cells] for t, cells in enumerate(self._cells)]
        self._transitions = {name: layout.of_site(name) for name in world.rule.free_transitions}

    def claim(self, model: Iterable[int]) -> Claim:
        """A variable that the model leaves out is in no clause, and is taken as false."""
        true = {TRUE, *model}
        true.update([-variable for variable in range(1, self._variable_count + 1) if variable not in true])
        world = self._problem.world
        generations = [
            frozenset(compress(cells, map(true.__contains__, literals)))
            for cells, literals in zip(self._cells, self._literals, strict=True)
        ]
        start = generations[0]
        if world.board.edge is Edge.OPEN:
            generations = [frozenset(filter(world.board.rect.holds, cells)) for cells in generations]
        rule = world.rule.choose(name for name, literal in self._transitions.items() if literal in true)
        unknowns = {u.name: u.value(lambda site: self._layout.of_site(site) in true) for u in self._problem.unknowns}
        return Claim(start, rule, generations, unknowns)
