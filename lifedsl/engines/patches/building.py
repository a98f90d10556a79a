"""A first solution, block by block.

Each block is solved together with a margin of decided cells, which may be redone, and a look-ahead of undecided ones,
which only shows that the block leads somewhere and is thrown away. Every constraint is in the last window that sets
any of its variables, with the others held, so what stands at the end is a solution.
"""

from __future__ import annotations

from collections.abc import Generator, Mapping
from itertools import count

from lifedsl.engines.patches.windows import Patchwork, Values, Window
from lifedsl.solvers.catalogue import NoModel

_BLOCK, _MARGIN, _WIDENING, _LOOK_AHEAD = 8, 3, 3, 5  # in cells
_BUDGET = 20_000
_QUICK_TRIES = 2


def build(work: Patchwork, hint: Mapping[int, bool]) -> Generator[str, None, Values | None]:
    """Yields its headway after each window. None is a proof that there is no solution."""
    if hint and not isinstance(near := Window(work, work.variables, {}, guesses=hint).solve(1), NoModel):
        return near
    values: Values = {}
    blocks = work.blocks(_BLOCK)
    for done, block in enumerate(blocks):
        for failures in count():
            margin = _MARGIN + failures * _WIDENING
            redone = {variable for variable in work.within(block.grown(margin, margin)) if variable in values}
            # The look-ahead does not widen: undecided cells are what makes a window hard.
            ahead = {v for v in work.within(block.grown(_LOOK_AHEAD, _LOOK_AHEAD)) if v not in values}
            reach = max(margin, _LOOK_AHEAD)
            freed = [v for v in work.within(block.grown(reach, reach)) if v in redone or v in ahead]
            window = Window(work, freed, values, guesses=hint, is_hard=failures >= _QUICK_TRIES)
            answer = yield from _solved(window, _BUDGET << failures + 1, f"{done:,} of {len(blocks):,} blocks")
            if not isinstance(answer, NoModel):
                values |= {variable: answer[variable] for variable in (*redone, *work.within(block))}
                break
            if answer is NoModel.UNSATISFIABLE and window.holds_nothing:
                return None
    return values


def _solved(window: Window, budget: int, headway: str) -> Generator[str, None, Values | NoModel]:
    """In turns, so that the engine can share a core."""
    for _ in range(budget // _BUDGET):
        answer = window.solve(_BUDGET)
        yield headway
        if answer is not NoModel.OUT_OF_BUDGET:
            return answer
    return NoModel.OUT_OF_BUDGET
