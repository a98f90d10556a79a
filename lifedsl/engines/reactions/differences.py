"""A spec's constraints, said of the still life and of where each generation differs from it.

The variables are: the free cells of the still life, any other unknowns, and a difference for each generation after the
first and each cell of the grid.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from functools import cached_property
from itertools import chain

import numpy as np

from lifedsl.compile.formulas import listed_literals, reaches, rebuilt_sum
from lifedsl.compile.shapes import Members
from lifedsl.engines.propagation.arrays import constraints_of, firsts_of
from lifedsl.engines.propagation.data import STEP, Integers, codes_of
from lifedsl.engines.propagation.gates import Gates
from lifedsl.engines.reactions.grid import cells_of, grid_of
from lifedsl.engines.reactions.kernels.data import Instance
from lifedsl.engines.reactions.local_gates import LocalGates
from lifedsl.engines.reactions.recognition import Reaction
from lifedsl.engines.reactions.toggles import ToggledFormulas, Toggles
from lifedsl.engines.reactions.watching import watches_of
from lifedsl.life.geometry import Cell, Rect
from lifedsl.sat.cnf import FALSE, TRUE


class _Images(dict[int, int]):
    """A map from the inputs of one network to the literals of another, each of which is made at first need.

    Most cells of most generations are never spoken of.
    """

    def __init__(self, make: Callable[[int], int]) -> None:
        super().__init__({TRUE: TRUE})
        self._make = make

    def __missing__(self, number: int) -> int:
        return self.setdefault(number, self._make(number))


class Differences:
    """A reaction's constraints, restated over the still life and each generation's differences from the still life.

    `heeds_distinct` says whether solutions are told apart by the spec's `distinct` line, if there is one.
    """

    def __init__(self, reaction: Reaction, heeds_distinct: bool) -> None:
        self._reaction = reaction
        formulas, root = reaction.formulas, reaction.merges.root
        self._world = world = formulas.sites.world
        self._index = {cell: index for index, cell in enumerate(cells_of(world))}
        self._windows: dict[Rect, tuple[list[Cell], Integers]] = {}  # a window's cells, and their places in `_index`
        unknowns = [root(number) for site, number in formulas.sites.inputs.items() if not isinstance(site, tuple)]
        roots = dict.fromkeys([*reaction.free_roots, *(abs(each) for each in unknowns if abs(each) != TRUE)])
        self.choice_count = len(roots) + 1  # the variables that are decided, and variable 0
        self._literals = {TRUE: TRUE, FALSE: FALSE}
        self._literals |= {sign * each: sign * number for number, each in enumerate(roots, 1) for sign in (1, -1)}
        self._network = Toggles(len(roots) + world.last * len(self._index), len(roots))
        self._still = {cell: self._literals[literal] for cell, literal in reaction.still.items()}
        self._grid = grid_of(world, self._still, self.choice_count)
        ring = [cell for cell in self._index if not world.window(world.last).holds(cell)]
        self._required = [-self._difference(cell, t) for cell in ring for t in world.times[1:]]
        self._images = _Images(self._image)
        self._required += filter(None, map(self._forced_difference, reaction.merges.merged()))
        self._required += self._rebuilt(reaction.required)
        unread = reaction.unread if heeds_distinct else reaction.unread._replace(distinct=None).pruned()
        rest = ToggledFormulas(unread, formulas.sites, self._network, self._images, self._still, self._differences)
        self._required += rest.lines(*{line.keyword for line in unread.constraints})
        listed = listed_literals(formulas, self._network, self._rebuilt) if heeds_distinct else []
        listed += listed_literals(rest, self._network, list)
        is_listed = heeds_distinct and (formulas.problem.distinct, unread.distinct) != (None, None)
        variables = abs(np.fromiter(chain(*listed) if is_listed else range(1, self.choice_count), np.int64))
        is_input = variables <= self._network.input_count
        self._listed_inputs = variables[is_input]
        self._listed_gates = variables[~is_input & (variables != TRUE)].tolist()
        self._objective = rebuilt_sum(formulas.objective, self._rebuilt) + rest.objective
        self._asked = unread if unread.objective else formulas.problem
        counted = [literal for literal, _ in self._objective]
        # The search branches on some local gates, so their codes must not hang on the bound.
        cone = self._network.cone([*self._network.conjuncts(self._required), *self._listed_gates, *counted])
        self._local = LocalGates(self._network, cone, self._grid, self.choice_count)

    def code(self, site_input: int) -> int:
        """Return the kernels' code for a site's input, where the site is a cell of the start or a bit of an unknown."""
        return int(codes_of([self._images[site_input]])[0])

    def instance(self, bound: int | None) -> tuple[Instance, Integers, Integers]:
        """Return the kernels' instance, the codes that have to be true, and the variables that tell solutions apart.

        Unless `bound` is None, the objective is required to be that good or better.
        """
        network, local, required = self._network, self._local, list(self._required)
        if bound is not None:
            required.append(reaches(self._asked, network, self._objective, bound))
        size, differences = len(self._index), range(self.choice_count, network.input_count + 1)
        times = np.append(np.zeros(self.choice_count, np.int64), 1 + np.arange(len(differences)) // size)
        gates = Gates(network, required, times, self._listed_gates, local.implying)
        watches, heeded = watches_of(gates, differences, size)
        constraints = constraints_of(self._world.rule, np.zeros((0, STEP), np.int64), gates, heeded)
        literals, variables, places = local.found[gates.has(local.found[:, 0])].T
        codes = np.array(gates.codes(literals.tolist()), np.int64)
        instance = Instance(
            constraints=constraints,
            grid=self._grid,
            disturbance=np.array([self._index[cell] for cell in self._reaction.disturbance], np.int64),
            start_differs=codes_of(map(self._literals.__getitem__, self._reaction.disturbance.values())),
            watches=watches,
            first_local=firsts_of(variables, network.input_count + 1),
            locals=np.column_stack([codes, places])[np.lexsort([codes, variables])].astype(np.int32).ravel(),
            local_supports=local.supports(),
            choice_count=self.choice_count,
            last=self._world.last,
        )
        listed = np.append(self._listed_inputs, np.array(gates.watched, np.int64) >> 1)
        return instance, np.array(gates.required, np.int64), listed

    @cached_property
    def digest(self) -> str:
        """A digest of what the codes in a path stand for, by which a checkpoint of another numbering is known."""
        numbering = [list(self._literals), list(self._index), self._local.implying.tolist()]
        return hashlib.sha256(json.dumps(numbering).encode()).hexdigest()

    def shared_codes(self, other: Differences) -> range:
        """Return the codes that mean the same in both numberings: all those of choices and differences, or none."""
        is_alike = list(self._literals) == list(other._literals) and self._index == other._index
        return range(2 * self._network.input_count + 2 if is_alike else 0)

    def times_and_others(self, variables: Integers) -> tuple[Integers, Integers]:
        """Return the generation of each variable that is a difference, and the variables that are not differences."""
        is_difference = (variables >= self.choice_count) & (variables <= self._network.input_count)
        return (variables[is_difference] - self.choice_count) // len(self._index) + 1, variables[~is_difference]

    def _rebuilt(self, literals: list[int]) -> list[int]:
        """Copy literals of the reaction's formulas into the network of differences, and return the copies."""
        return self._network.rebuilt(self._reaction.formulas.network, literals, self._images)

    def _image(self, number: int) -> int:
        """Return the literal in the network of differences that stands for the input `number` of the formulas."""
        site, root = self._reaction.formulas.sites.all[number - 1], self._reaction.merges.root(number)
        if not isinstance(site, tuple) or site[2] == 0 or self._forced_difference(number):
            return self._literals[root]
        return self._network.toggled(self._still.get(site[:2], FALSE), self._difference(site[:2], site[2]))

    def _forced_difference(self, number: int) -> int:
        """Return the literal that the merges force about whether the cell of the input `number` differs.

        The literal is the cell's difference, or its negation. Return 0 if the merges force neither, or if the input is
        no cell of a later generation.
        """
        site, root = self._reaction.formulas.sites.all[number - 1], self._reaction.merges.root(number)
        if not isinstance(site, tuple) or site[2] == 0:
            return 0
        state, still = self._literals.get(root, 0), self._still.get(site[:2], FALSE)
        difference = self._difference(site[:2], site[2])
        if state == still:
            return -difference
        return difference if state == -still else 0

    def _differences(self, t: int) -> Members:
        """Return, for each cell of generation `t`, the variable that says that the cell differs from the still life."""
        if (window := self._world.window(t)) not in self._windows:
            self._windows[window] = (cells := window.cells()), np.array([self._index[cell] for cell in cells])
        cells, indexes = self._windows[window]
        return dict(zip(cells, (self.choice_count + (t - 1) * len(self._index) + indexes).tolist(), strict=True))

    def _difference(self, cell: Cell, t: int) -> int:
        """Return the variable that says that the cell differs from the still life in generation `t`, from 1 on."""
        return self.choice_count + (t - 1) * len(self._index) + self._index[cell]
