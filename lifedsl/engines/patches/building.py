"""A first solution, block by block.

Each block is solved together with a margin of decided cells, which may be redone, and a look-ahead of undecided ones,
which only shows that the block leads somewhere and is thrown away. Every constraint is in the last patch that sets
any of its variables, with the others held, so what stands at the end is a solution.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

from lifedsl.engines.patches.patch import Patch, Patchwork, Values
from lifedsl.life.geometry import Rect
from lifedsl.solvers.catalogue import NoModel

_BLOCK, _MARGIN, _MARGIN_STEP, _LOOK_AHEAD = 8, 3, 3, 5  # in cells; the margin takes a step after each failure
_BUDGET = 40_000  # conflicts, doubled after each failure


class Builder:
    """`values` is a solution once `tries` has ended, unless that has proved that there is none."""

    def __init__(self, work: Patchwork, hint: Mapping[int, bool]) -> None:
        self._work, self._hint = work, hint
        self.values: Values = {}
        self.has_none = False

    def tries(self) -> Iterator[str]:
        """Yields its progress after each."""
        blocks = self._work.blocks(_BLOCK)
        for done, block in enumerate(blocks):
            for _ in self._settle(block):
                yield f"{done:,} of {len(blocks):,} blocks"
            if self.has_none:
                return

    def _settle(self, block: Rect) -> Iterator[None]:
        work, values = self._work, self.values
        ahead = {v for v in work.within(block.grown(_LOOK_AHEAD, _LOOK_AHEAD)) if v not in values}
        for failures in count():
            margin = _MARGIN + failures * _MARGIN_STEP
            reach = block.grown(max(margin, _LOOK_AHEAD), max(margin, _LOOK_AHEAD))
            redone = {variable for variable in work.within(block.grown(margin, margin)) if variable in values}
            freed = [variable for variable in work.within(reach) if variable in redone or variable in ahead]
            patch = Patch(work, freed, values, guesses=self._hint)
            answer = yield from patch.solve_in_turns(_BUDGET << failures)
            if not isinstance(answer, NoModel):
                values |= {variable: answer[variable] for variable in (*redone, *work.within(block))}
                return
            if answer is NoModel.UNSATISFIABLE and patch.holds_nothing:
                self.has_none = True
                return
