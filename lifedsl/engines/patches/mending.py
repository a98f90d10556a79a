"""A first parent of a crowded pattern: a draft of the whole board, whose faults are mended one window at a time.

A crowded pattern has few parents, and a block that is solved in just any way often leads nowhere ten cells further on.
Annealing weighs all places at once, and leaves only a few faults. Each window round one is annealed again, with another
size and prior, and the result is kept unless it has more faults.

Annealing knows only the rule, and proves nothing. So SAT has a share of the tries. It mends what the other constraints
ask for, and a window that has no model with nothing held proves that there is no parent.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from lifedsl.engines.patches.annealing import Annealer
from lifedsl.engines.patches.drafts import Checker, Draft, as_values
from lifedsl.engines.patches.windows import Patchwork, Values, Window
from lifedsl.life.geometry import Cell, Rect
from lifedsl.solvers.catalogue import NoModel

_DRAFT_RADIUS, _DRAFT_PRIOR, _DRAFT_ROUNDS = 4, 0.45, 200
_RADIUS, _RADIUS_STEP, _MOST_RADIUS = 10, 2, 26  # in cells; each failure adds a step
_ROUNDS, _ROUNDS_STEP = 100, 5
_PRIORS = (0.3, 0.6)
_SOLVER_SHARE = 0.1  # of the effort
_SOLVER_RADIUS, _SOLVER_RADIUS_STEP = 4, 3
_BUDGET = 2000  # conflicts, doubled after each failure
_QUICK_TRIES = 3  # after these, a stronger solver takes over
_SPOT = 6  # a fault that has moved no further counts as the same one


class Mender:
    """`values` is a solution once `tries` has ended, unless that has proved that there is none."""

    def __init__(self, work: Patchwork, hint: Mapping[int, bool], chance: random.Random) -> None:
        self._work, self._chance = work, chance
        self._checker, self._annealer = Checker(work), Annealer(work)
        self._draft = np.array([True, *(hint.get(variable, False) for variable in work.variables)])
        self._broken_steps, self._broken_formulas = self._faults_of(self._draft)
        self._annealings: Counter[Cell] = Counter()
        self._solvings: Counter[Cell] = Counter()
        self.has_none = False

    @property
    def values(self) -> Values:
        return as_values(self._draft)

    def tries(self) -> Iterator[str]:
        """Yields its headway after each."""
        work, solving = self._work, 0
        if self._broken_steps:
            self._anneal(self._broken_steps, _DRAFT_RADIUS, _DRAFT_PRIOR, _DRAFT_ROUNDS)
        start = work.effort
        while (faults := self._broken_steps + self._broken_formulas) and not self.has_none:
            headway, before = f"{len(faults):,} left to mend", work.effort
            if self._broken_steps and solving >= _SOLVER_SHARE * (work.effort - start):
                self._anneal_near(*_least_tried(self._broken_steps, self._annealings))
                yield headway
            else:
                yield from (headway for _ in self._solve_near(*_least_tried(faults, self._solvings)))
                solving += work.effort - before

    def _anneal_near(self, fault: Cell, failures: int) -> None:
        radius = min(_RADIUS + failures * _RADIUS_STEP, _MOST_RADIUS)
        x, y = (coordinate + self._chance.randint(-(radius // 4), radius // 4) for coordinate in fault)
        self._anneal([(x, y)], radius, self._chance.uniform(*_PRIORS), _ROUNDS + failures * _ROUNDS_STEP)

    def _anneal(self, centres: Collection[Cell], radius: int, prior: float, rounds: int) -> None:
        self._offer(self._annealer.annealed(self._draft, centres, radius, prior, rounds))

    def _solve_near(self, fault: Cell, failures: int) -> Iterator[None]:
        work, radius = self._work, _SOLVER_RADIUS + failures * _SOLVER_RADIUS_STEP
        freed, budget = work.within(Rect(*fault, 1, 1).grown(radius, radius)), _BUDGET << failures
        window = Window(work, freed, self.values, is_hard=failures >= _QUICK_TRIES)
        answer = yield from window.solve_in_turns(budget)
        if not isinstance(answer, NoModel):
            self._draft[list(answer)] = list(answer.values())
            self._broken_steps, self._broken_formulas = self._faults_of(self._draft)
        elif answer is NoModel.UNSATISFIABLE:
            alone = Window(work, freed, {}, is_hard=failures >= _QUICK_TRIES)
            self.has_none = (yield from alone.solve_in_turns(budget)) is NoModel.UNSATISFIABLE

    def _offer(self, draft: Draft) -> None:
        steps, formulas = self._faults_of(draft)
        if len(steps + formulas) <= len(self._broken_steps + self._broken_formulas):
            self._draft, self._broken_steps, self._broken_formulas = draft, steps, formulas

    def _faults_of(self, draft: Draft) -> tuple[list[Cell], list[Cell]]:
        self._checker.follow_the_rule(draft)
        return self._checker.broken_steps(draft), self._checker.broken_formulas(draft)


def _least_tried(faults: list[Cell], tries: Counter[Cell]) -> tuple[Cell, int]:
    """With its number of tries so far. Counts one more."""
    fault = min(faults, key=tries.__getitem__)
    tries.update(Rect(*fault, 1, 1).grown(_SPOT, _SPOT).cells())
    return fault, tries[fault] - 1
