"""Builds a first solution, one block of the board after another.

A SAT solver gets the block, a margin of earlier cells that it may change, and some later cells. The later ones are only
a look-ahead: they show that the block can be continued, and their values are thrown away. If it fails, the margin
grows. The result is a solution, because each constraint is part of the last patch that sets one of its variables.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

from lifedsl.engines.patches.patch import Patch, PatchIndex, Values
from lifedsl.life.geometry import Rect
from lifedsl.solvers.catalogue import NoModel

_BLOCK, _MARGIN, _MARGIN_STEP, _LOOK_AHEAD = 8, 3, 3, 5  # in cells; the margin takes a step after each failure
_BUDGET = 40_000  # conflicts, doubled after each failure


class Builder:
    """`values` is a solution once `tries` has ended, unless that has proved that there is none."""

    def __init__(self, index: PatchIndex, hint: Mapping[int, bool]) -> None:
        self._index, self._hint = index, hint
        self.values: Values = {}
        self.has_none = False

    def tries(self) -> Iterator[str]:
        """Yields its progress after each."""
        blocks = self._index.blocks(_BLOCK)
        for done, block in enumerate(blocks):
            for _ in self._settle(block):
                yield f"{done:,} of {len(blocks):,} blocks"
            if self.has_none:
                return

    def _settle(self, block: Rect) -> Iterator[None]:
        index, values = self._index, self.values
        ahead = {v for v in index.within(block.grown(_LOOK_AHEAD, _LOOK_AHEAD)) if v not in values}
        for failures in count():
            margin = _MARGIN + failures * _MARGIN_STEP
            reach = block.grown(max(margin, _LOOK_AHEAD), max(margin, _LOOK_AHEAD))
            redone = {variable for variable in index.within(block.grown(margin, margin)) if variable in values}
            freed = [variable for variable in index.within(reach) if variable in redone or variable in ahead]
            patch = Patch(index, freed, values, guesses=self._hint)
            answer = yield from patch.solve_in_turns(_BUDGET << failures)
            if not isinstance(answer, NoModel):
                values |= {variable: answer[variable] for variable in (*redone, *index.within(block))}
                return
            if answer is NoModel.UNSATISFIABLE and patch.holds_nothing:
                self.has_none = True
                return
