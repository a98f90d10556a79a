"""A first solution, block by block.

Each block is solved together with a margin of decided cells, which may be redone, and a look-ahead of undecided ones,
which only shows that the block leads somewhere and is thrown away. Every constraint is in the last window that sets
any of its variables, with the others held, so what stands at the end is a solution.
"""

from __future__ import annotations

import math
import random
from collections.abc import Generator, Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from lifedsl.engines.patches.guessing import Assumptions, Guesser
from lifedsl.engines.patches.windows import Patchwork, Values, Window
from lifedsl.life.geometry import Rect
from lifedsl.solvers.catalogue import NoModel

_TURN = 20_000  # conflicts
_LOOSE_MARGIN = 2  # in cells, and one more for each failure


class Pace(NamedTuple):
    """The sizes of a block's windows, in cells, and their budgets. The margin and the budget grow with each failure."""

    block: int
    margin: int
    margin_step: int
    look_ahead: int
    budget: int
    budget_factor: float
    quick_tries: float  # after these, a stronger solver takes over


# Without guesses, undecided cells are what makes a window hard. With them, a wide window is better than a long try.
_BLIND = Pace(8, 3, 3, look_ahead=5, budget=40_000, budget_factor=2, quick_tries=2)
_GUIDED = Pace(16, 10, 3, look_ahead=10, budget=3000, budget_factor=1.3, quick_tries=math.inf)


class Builder:
    """`values` is a solution once `tries` has ended, unless that has proved that there is none."""

    def __init__(self, work: Patchwork, hint: Mapping[int, bool], chance: random.Random) -> None:
        self._work, self._hint = work, hint
        self._guesser = Guesser(work, chance)
        self._is_guided = not hint and any(map(self._guesser.is_crowded, work.blocks(_GUIDED.block)))
        self._pace = _GUIDED if self._is_guided else _BLIND
        self.values: Values = {}
        self.has_none = False

    def tries(self) -> Iterator[str]:
        """Yields its headway after each."""
        work = self._work
        if self._hint and not isinstance(
            near := Window(work, work.variables, {}, guesses=self._hint).solve(1), NoModel
        ):
            self.values = near
            return
        blocks = work.blocks(self._pace.block)
        for done, block in enumerate(blocks):
            for _ in self._settle(block):
                yield f"{done:,} of {len(blocks):,} blocks"
            if self.has_none:
                return

    def _settle(self, block: Rect) -> Iterator[None]:
        work, values, guesser, pace = self._work, self.values, self._guesser, self._pace
        assumptions = Assumptions(work, values)
        ahead = {v for v in work.within(block.grown(pace.look_ahead, pace.look_ahead)) if v not in values}
        for failures in count():
            margin = pace.margin + failures * pace.margin_step
            reach = block.grown(max(margin, pace.look_ahead), max(margin, pace.look_ahead))
            if self._is_guided and (failures or guesser.is_crowded(block)):
                yield from guesser.study(reach)
            redone = {variable for variable in work.within(block.grown(margin, margin)) if variable in values}
            freed = [variable for variable in work.within(reach) if variable in redone or variable in ahead]
            window = Window(work, freed, values, guesses=self._hint, is_hard=failures >= pace.quick_tries)
            assumptions.let_go(block.grown(_LOOSE_MARGIN + failures, _LOOSE_MARGIN + failures))
            guesses = guesser.guesses(freed, failures)
            guided = assumptions.solve(window, freed, guesses) if guesses else ()
            answer = yield from _solved(window, guided, int(pace.budget * pace.budget_factor**failures))
            if not isinstance(answer, NoModel):
                values |= {variable: answer[variable] for variable in (*redone, *work.within(block))}
                return
            if answer is NoModel.UNSATISFIABLE and window.holds_nothing:
                self.has_none = True
                return


def _solved(window: Window, guided: Iterable[Values | None], budget: int) -> Generator[None, None, Values | NoModel]:
    """By the guided tries, or else with no assumptions. In turns, so that the engine can share a core."""
    for near in guided:
        yield
        if near is not None:
            return near
    for spent in range(0, budget, _TURN):
        answer = window.solve(min(_TURN, budget - spent))
        yield
        if answer is not NoModel.OUT_OF_BUDGET:
            return answer
    return NoModel.OUT_OF_BUDGET
