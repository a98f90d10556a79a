"""A spec's constraints, said of the still life and of where each generation differs from it.

A cell of a generation is its cell of the still life, toggled if it differs. Comparing it with the still life, or with
another generation, then cancels the still life. So a limit on the changed cells prunes before their states are known.

The variables are: the free cells of the still life, any other unknowns, and a difference for each generation after the
first and each cell of the *grid*. That is the board, with the ring of cells around it that have to stay dead.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from lifedsl.compile.formulas import reaches
from lifedsl.engines.propagation.arrays import constraints_of
from lifedsl.engines.propagation.data import DEAD, STEP, Integers, codes_of
from lifedsl.engines.propagation.gates import Gates
from lifedsl.engines.reactions.kernels import Scene
from lifedsl.engines.reactions.recognition import Reaction
from lifedsl.life.board import Edge
from lifedsl.life.geometry import NEIGHBOURHOOD
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network


class _Toggles(Network):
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


class Differences:
    def __init__(self, reaction: Reaction, heeds_distinct: bool) -> None:
        self._reaction = reaction
        formulas, root = reaction.formulas, reaction.merges.root
        self._world = world = formulas.sites.world
        board, area = world.board, world.board.window(world.last)
        has_ring = board.edge is not Edge.WALLED and not board.joins_y
        self._grid = (area.grown(not board.joins_x, 1) if has_ring else area).cells()
        self._index = {cell: index for index, cell in enumerate(self._grid)}
        unknowns = [root(number) for site, number in formulas.sites.inputs.items() if not isinstance(site, tuple)]
        roots = dict.fromkeys([*reaction.free_roots, *(abs(each) for each in unknowns if abs(each) != TRUE)])
        self.choice_count = len(roots) + 1  # the variables that are decided, and variable 0
        self._literals = {TRUE: TRUE, FALSE: FALSE}
        self._literals |= {sign * each: sign * number for number, each in enumerate(roots, 1) for sign in (1, -1)}
        self._network = _Toggles(len(roots) + world.last * len(self._grid), len(roots))
        self._required: list[int] = []
        self._images = {number: self._image(number) for number in formulas.sites.inputs.values()} | {TRUE: TRUE}
        self._required += self._rebuilt(reaction.required)
        is_listed = heeds_distinct and formulas.problem.distinct is not None
        self._telling = self._listed() if is_listed else list(range(1, self.choice_count))

    def code_of(self, site_input: int) -> int:
        """For a site of the start, or of an unknown."""
        return int(codes_of([self._images[site_input]])[0])

    def scene(self, bound: int | None) -> tuple[Scene, list[int], list[int]]:
        """With the codes that have to be true, and those that tell solutions apart."""
        formulas, network, required = self._reaction.formulas, self._network, list(self._required)
        if bound is not None:
            counted = self._rebuilt([literal for literal, _ in formulas.objective])
            weighted = zip(counted, (weight for _, weight in formulas.objective), strict=True)
            required.append(reaches(formulas.problem, network, weighted, bound))
        gates = Gates(network, required, [0] * (network.input_count + 1), self._telling)
        steps, (first_reader, readers) = self._steps(), self._readers()
        constraints = constraints_of(self._world.rule, steps, gates)
        size, window = len(self._grid), self._world.board.window(self._world.last)
        mentioned = np.diff(constraints.first_use)[::2] > 0
        mentioned[np.array([*gates.required, *gates.watched], np.int64) >> 1] = True
        watched = np.flatnonzero(mentioned[self.choice_count : network.input_count + 1])
        scene = Scene(
            constraints=constraints,
            outcomes=np.array(self._world.rule.outcomes, np.int8),
            first_reader=first_reader,
            readers=readers,
            is_outside=np.array([not window.holds(cell) for cell in self._grid], np.int8),
            disturbance=np.array([self._index[cell] for cell in self._reaction.disturbance], np.int64),
            first_watched=np.searchsorted(watched, size * np.arange(self._world.last + 1)),
            watched=watched % size,
            free_steps=np.flatnonzero((steps > DEAD).any(1)),
            choice_count=self.choice_count,
            last=self._world.last,
        )
        return scene, gates.required, gates.watched

    def _rebuilt(self, literals: list[int]) -> list[int]:
        return self._network.rebuilt(self._reaction.formulas.network, literals, self._images)

    def _image(self, number: int) -> int:
        """What an input of the formulas stands for. If the merges settle a difference, that is required."""
        site, root = self._reaction.formulas.sites.all[number - 1], self._reaction.merges.root(number)
        if not isinstance(site, tuple) or site[2] == 0:
            return self._literals[root]
        still = self._literals[self._reaction.still.get(site[:2], FALSE)]
        differs = self.choice_count + (site[2] - 1) * len(self._grid) + self._index[site[:2]]
        if abs(settled := self._literals.get(root, 0)) == abs(still):
            self._required.append(-differs if settled == still else differs)
            return settled
        return self._network.toggled(still, differs)

    def _listed(self) -> list[int]:
        """The literals of what `distinct` lists."""
        literals = []
        for value in self._reaction.formulas.listed:
            if isinstance(value, dict):
                literals += self._rebuilt(list(value.values()))
            else:
                counted = self._rebuilt([literal for literal, _ in value])
                literals += self._network.digits(zip(counted, (weight for _, weight in value), strict=True))
        return [literal for literal in dict.fromkeys(literals) if abs(literal) != TRUE]

    @cached_property
    def _neighbours(self) -> Integers:
        """By cell of the grid and place in its neighbourhood: the cell that is read there, or -1."""
        board, rule = self._world.board, self._world.rule
        around = ([self._index.get(board.wrap(x + dx, y + dy), -1) for dx, dy in NEIGHBOURHOOD] for x, y in self._grid)
        return np.array([rule.masked(cells, -1) for cells in around], np.int64)

    def _steps(self) -> Integers:
        """For each cell of the grid, the step that keeps the still life as it is."""
        still = self._reaction.still
        codes = np.append(codes_of(self._literals[still.get(cell, FALSE)] for cell in self._grid), DEAD)
        return np.column_stack([codes[self._neighbours], codes[:-1]])

    def _readers(self) -> tuple[Integers, Integers]:
        """By cell: each cell that reads it, times 16, plus the place at which it does."""
        read = self._neighbours.ravel()
        order = np.argsort(read, kind="stable")
        firsts = np.searchsorted(read[order], np.arange(len(self._grid) + 1))
        return firsts, order // (STEP - 1) * 16 + order % (STEP - 1)
