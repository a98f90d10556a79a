"""A SAT solver that knows only that the still life is stable.

A plain search completes most still lifes at once, but can wander for ever in a large zone. The solver then either
proves that no completion is stable, or gives one for the search to try first. The search still checks all else.
"""

from __future__ import annotations

from lifedsl.encodings.interface import Step
from lifedsl.engines.options import Options
from lifedsl.engines.propagation.data import DEAD, STEP, Codes, Integers, literals_of
from lifedsl.engines.toolchain import toolchain_for
from lifedsl.life.world import World
from lifedsl.sat.cnf import Cnf
from lifedsl.solvers.backends import open_solver
from lifedsl.solvers.catalogue import SOLVERS, NoModel

_SOLVER = "glucose3"  # it tries dead cells first
_CONFLICTS = 20_000


class Completer:
    def __init__(self, world: World, steps: Codes, choice_count: int) -> None:
        self._choice_count = choice_count
        cnf, rule = Cnf(), world.rule.on_eight
        cnf.new_variables(choice_count - 1)
        encoding = toolchain_for(world.rule, Options(encoding="direct")).encoding
        for codes in steps.reshape(-1, STEP):
            if (codes > DEAD).any():
                *cells, centre = literals_of(codes.astype(int))
                encoding.encode(cnf, rule, Step(cells, centre, 0, 0, 0, world.board))
        self._solver = open_solver(SOLVERS[_SOLVER], cnf, 0, None, [])
        self._solver.load()

    def live_variables(self, known: Integers) -> list[int] | None:
        """Of a stable completion of these codes. None if there is none, and nothing if the solver gave up."""
        assumed = literals_of(known[(known > DEAD) & (known < 2 * self._choice_count)])
        model = self._solver.solve(assumed, _CONFLICTS)
        if isinstance(model, NoModel):
            return None if model is NoModel.UNSATISFIABLE else []
        return [literal for literal in model[: self._choice_count - 1] if literal > 0]
