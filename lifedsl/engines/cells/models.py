"""Turns the kernels' models into claims, and leaves out those that were found before."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from lifedsl.compile.decoding import Decoder
from lifedsl.compile.layout import Layout
from lifedsl.engines.cells.backtracker import Model
from lifedsl.engines.cells.case_search import CaseSearch
from lifedsl.engines.cells.space import Space
from lifedsl.problem.definition import Claim, History, Partial, Site
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network


class Models:
    """Models that differ only out of sight, or in nothing that `distinct` lists, are one solution."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._decoder = Decoder(layout)
        self.excluded: set[bytes] = set()

    def exclude(self, solution: History) -> None:
        self.excluded.add(bytes(map(solution.state, self._projection)))

    def claim(self, space: Space, model: Model) -> Claim | None:
        """None if it is excluded."""
        states = model[space.inputs]
        if self.excluded:
            inputs = np.where(states, TRUE, FALSE).tolist()
            projection = Network(0).rebuilt(self._layout.network, list(self._projection.values()), inputs)
            if bytes(literal == TRUE for literal in projection) in self.excluded:
                return None
        return self._decoder.claim((np.flatnonzero(states) + 1).tolist())

    @cached_property
    def _projection(self) -> dict[Site, int]:
        return {site: self._layout.in_network(site) for site in self._layout.projection()}


def partial_of(search: CaseSearch) -> Partial | None:
    """Generation 0 of the lines that were complete. Without its dying cells that would mean nothing."""
    if search.furthest is None or search.builder.space.rule.has_dying:
        return None
    (length, line, model), space = search.furthest, search.builder.space
    shown = model[space.codes] & (space.coords[:, 2] == 0) & (space.lines[space.codes >> 1] < line)
    return Partial(frozenset((x, y) for x, y, _ in space.coords[shown].tolist()), length) if shown.any() else None
