"""A draft gives a value to every variable of a problem of one step, and may have faults: constraints that it breaks."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lifedsl.compile.tiling import place_of
from lifedsl.engines.patches.windows import Patchwork, Values, truths
from lifedsl.life.geometry import Cell
from lifedsl.life.rule import NEIGHBOURHOODS, Rule
from lifedsl.sat.cnf import TRUE

Draft = NDArray[np.bool_]  # by variable; item 0 stands for TRUE
Literals = NDArray[np.int64]


def variables_of(literals: Literals) -> NDArray[np.int64]:
    """Their places in a draft."""
    return np.abs(literals) % TRUE


def states_in(draft: Draft, literals: Literals) -> NDArray[np.bool_]:
    states: NDArray[np.bool_] = draft[variables_of(literals)] ^ (literals < 0)
    return states


def next_states(rule: Rule) -> NDArray[np.bool_]:
    return np.array([rule.table >> number & 1 for number in range(NEIGHBOURHOODS)], np.bool_)


def as_values(draft: Draft) -> Values:
    return dict(enumerate(draft[1:].tolist(), 1))


class Checker:
    def __init__(self, work: Patchwork) -> None:
        self._work = work
        self._rule = next_states(work.layout.problem.world.rule)
        self._cells = np.array([step.cells for step in work.steps], np.int64).reshape(-1, 9)
        self._next = np.array([step.next for step in work.steps], np.int64)
        self._follows = ~np.isin(variables_of(self._next), np.append(variables_of(self._cells), 0))

    def follow_the_rule(self, draft: Draft) -> None:
        """Sets the cells of generation 1 that are neither given nor tied to generation 0."""
        following = self._next[self._follows]
        draft[variables_of(following)] = self._results(draft)[self._follows] ^ (following < 0)

    def broken_steps(self, draft: Draft) -> list[Cell]:
        numbers = np.flatnonzero(self._results(draft) != states_in(draft, self._next))
        return [(step.x, step.y) for step in map(self._work.steps.__getitem__, numbers)]

    def broken_formulas(self, draft: Draft) -> list[Cell]:
        """Each is taken to lie at the first variable that it reads."""
        work = self._work
        states = truths(work, [formula for formula, _ in work.formulas], as_values(draft)) if work.formulas else []
        broken = (reads for (_, reads), holds in zip(work.formulas, states, strict=True) if not holds)
        return [place_of(work.layout, min(reads)) if reads else (0, 0) for reads in broken]

    def _results(self, draft: Draft) -> Any:
        return self._rule[states_in(draft, self._cells) @ (1 << np.arange(9))]
