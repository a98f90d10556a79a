"""`step`, `contains` and `connected` as gates."""

from __future__ import annotations

from functools import cached_property
from itertools import count

from lifedsl.compile.rule_gates import RuleGates
from lifedsl.compile.sites import Sites
from lifedsl.encodings.interface import Step
from lifedsl.life.geometry import IDENTITY, NEIGHBOURHOOD, Cell, Cells, Move
from lifedsl.sat.cnf import FALSE
from lifedsl.sat.network import Network

Members = dict[Cell, int]  # a set: for each cell that it may hold, the literal that says so


class Shapes:
    def __init__(self, network: Network, sites: Sites) -> None:
        self._network = network
        self._sites = sites
        self._world = sites.world
        self.steps: list[Step] = []  # of each cell of each stepped set. Each set has a time of its own, after the last
        self._times = count(sites.world.last + 1)

    @cached_property
    def _rule(self) -> RuleGates:
        return RuleGates(self._network, self._world.rule, self._sites.transition)

    def step(self, members: Members) -> Members:
        board = self._world.board
        if self._world.is_bounded:
            area = board.rect.cells()
            members = {cell: members[cell] for cell in area if cell in members}
        else:  # there is no B0 here, so nothing is born far from a member
            area = sorted({near for cell in members for near in (cell, *self._world.around(cell))})
        t, following = next(self._times), {}
        for x, y in area:
            cells = [members.get(board.wrap(x + dx, y + dy), FALSE) for dx, dy in NEIGHBOURHOOD]
            if (literal := self._rule.by_counts(cells)) != FALSE:
                following[x, y] = literal
                self.steps.append(Step(self._world.rule.masked(cells, FALSE), literal, x, y, t, board))
        return following

    def contains(self, members: Members, wanted: Cells) -> int:
        """A copy's first cell is a member, so the members give every place to try."""
        (left, top), copies = min(wanted), []
        for x, y in members:
            inside = set(self._world.board.images(Move(IDENTITY, x - left, y - top), wanted))
            if inside <= members.keys():
                rim = {near for cell in inside for near in self._world.around(cell)} - inside
                literals = [*(members[cell] for cell in inside), *(-members.get(cell, FALSE) for cell in rim)]
                copies.append(self._network.all_of(literals))
        return self._network.any_of(copies)

    def connected(self, members: Members) -> int:
        indexes = {cell: index for index, cell in enumerate(members)}
        edges = [
            (indexes[cell], indexes[near]) for cell in members for near in self._world.around(cell) if near in members
        ]
        return self._network.connected(list(members.values()), edges)
