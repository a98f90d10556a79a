"""One case of a search, laid out for the kernels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifedsl.engines.cells.cuts import Cuts
from lifedsl.engines.cells.kernels.data import Instance
from lifedsl.engines.cells.space import Space, unique_rows
from lifedsl.engines.propagation.arrays import constraints_of
from lifedsl.engines.propagation.data import ALIVE, DEAD, Integers, literals_of
from lifedsl.engines.propagation.gates import Gates
from lifedsl.life.board import Edge
from lifedsl.life.world import VACUUM
from lifedsl.problem.definition import Problem
from lifedsl.sat.network import Network


class Case(NamedTuple):
    """One case of a search: the arrays for the kernels, and what a backtracker needs to start and to read a model."""

    number: int
    instance: Instance
    rename: Integers  # by code: the code that stands for it in this case
    lines: Integers  # by variable
    first_line: int  # the line of the cell that the case starts from
    given: list[int]  # the codes that are true from the start


class CaseBuilder(NamedTuple):
    """What the cases of one search have in common."""

    space: Space
    cuts: Cuts
    required: list[int]
    key_words: int
    is_one_object: bool

    def case(self, number: int, rename: Integers, assumed: Sequence[int]) -> Case:
        """Build the kernels' arrays for the case in which `rename[code]` replaces each code and `assumed` are true."""
        space = self.space
        blocks, gates = unique_rows(rename[space.blocks]), self._gates(rename, assumed)
        steps = np.vstack([unique_rows(rename[space.essential_steps]), blocks])
        cuts, key_codes, key_sums = self.cuts.of_case(steps, rename, assumed, gates, self.key_words)
        constraints = constraints_of(space.rule, steps, gates, block_count=len(blocks))
        instance = Instance(constraints, cuts, key_codes, key_sums, len(space.lines), self.is_one_object)
        # A variable that another stands for is in no step, so any state will do.
        unused = [code for code in np.flatnonzero(rename != np.arange(len(rename))).tolist() if code & 1]
        first_line = min((int(space.lines[code >> 1]) for code in assumed), default=0)
        return Case(number, instance, rename, space.lines, first_line, [ALIVE, *unused, *assumed, *gates.required])

    def _gates(self, rename: Integers, assumed: Sequence[int]) -> Gates:
        """Return the gates of the requirements, simplified by one case's renaming and assumed codes."""
        space, known = self.space, np.arange(len(rename))
        for code in assumed:
            known[code], known[code ^ 1] = ALIVE, DEAD
        network = Network(len(space.lines) - 1)
        required = network.rebuilt(space.network, self.required, literals_of(known[rename[space.inputs]]))
        return Gates(network, required, space.lines)


def can_prune_parts(problem: Problem, space: Space) -> bool:
    """Return whether the spec forbids parts, and the kernels may prune for that by the argument of `kernels/parts.py`.

    The argument needs a periodic pattern on the vacuum, in which each cell is alive exactly if its variable is true.
    """
    world = problem.world
    has_plain_edge = world.board.edge in (Edge.PLANE, Edge.WALLED, Edge.CYLINDER) or world.board.is_plain_torus
    is_plain = has_plain_edge and world.background == VACUUM and not (world.exempt or world.past or problem.unknowns)
    has_plain_codes = bool(np.all((space.codes & 1) == (space.codes <= DEAD)))
    return bool(problem.forbids_parts and problem.periods and is_plain and has_plain_codes)
