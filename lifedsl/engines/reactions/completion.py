"""A SAT solver that knows only the neighbourhoods that the still life may have.

A plain search completes most still lifes at once, but can wander for ever in a large zone. The solver then either
proves that there is no completion, or gives one for the search to try first. The search still checks all else.
"""

from __future__ import annotations

import numpy as np

from lifedsl.encodings.interface import Step
from lifedsl.encodings.tabular import encode_direct
from lifedsl.engines.propagation.data import DEAD, TRAIL, literals_of
from lifedsl.engines.reactions.grid import BIT_AT, stable_sets
from lifedsl.engines.reactions.kernels.bitsets import WORDS
from lifedsl.engines.reactions.kernels.data import AROUND, WITH_BIT, Grid, Stack
from lifedsl.life.geometry import CENTRE
from lifedsl.life.world import World
from lifedsl.sat.cnf import FALSE, Cnf
from lifedsl.solvers.backends import open_solver
from lifedsl.solvers.catalogue import SOLVERS, NoModel

_SOLVER = "glucose3"  # it tries dead cells first
_CONFLICTS = 20_000


class Completer:
    def __init__(self, world: World, grid: Grid, choice_count: int) -> None:
        self._grid, self._choice_count = grid, choice_count
        self._around = grid.around.reshape(-1, AROUND).astype(np.int64)
        cnf, rule = Cnf(), world.rule.as_moore
        cnf.new_variables(choice_count - 1)
        for codes in np.take_along_axis(self._around, BIT_AT[grid.phases], 1):
            if (codes > DEAD).any():
                cells = literals_of(codes)
                encode_direct(cnf, rule, Step(world.rule.masked(cells, FALSE), cells[CENTRE], 0, 0, 0, world.board))
        self._solver = open_solver(SOLVERS[_SOLVER], cnf, 0, None, [])
        self._solver.load()

    def live_variables(self, stack: Stack) -> list[int] | None:
        """Of a completion. None if there is none, and nothing if the solver gave up."""
        self._solver.forget_exclusions()
        for clause in self._ruled_out(stack):
            self._solver.exclude(clause)
        known = stack.state.trail[: stack.state.status[TRAIL]].astype(np.int64)
        model = self._solver.solve(literals_of(known[(known > DEAD) & (known < 2 * self._choice_count)]), _CONFLICTS)
        if isinstance(model, NoModel):
            return None if model is NoModel.UNSATISFIABLE else []
        return [literal for literal in model[: self._choice_count - 1] if literal > 0]

    def _ruled_out(self, stack: Stack) -> list[list[int]]:
        """A clause against each stable neighbourhood that fits the known cells, and that has been cut."""
        lost, fixed = stable_sets(self._grid) & ~stack.allowed.reshape(-1, WORDS), self._grid.fixed.reshape(-1, WORDS)
        values = stack.state.values[self._around >> 1]
        for bit in range(AROUND):
            known = values[:, bit] != 0
            lost[known] &= fixed[WITH_BIT + 2 * bit + (values[known, bit] - 1 ^ self._around[known, bit] & 1)]
        cells, numbers = np.nonzero(np.unpackbits(lost.view(np.uint8), 1, bitorder="little"))
        against = self._around[cells] ^ numbers[:, None] >> np.arange(AROUND) & 1
        literals = np.reshape(literals_of(np.where(values[cells], DEAD, against).ravel()), (-1, AROUND))
        return [[literal for literal in row if literal != FALSE] for row in literals.tolist()]
