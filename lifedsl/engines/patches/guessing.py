"""Guesses at a parent of a known generation, and solving a window with them.

A dense pattern has few parents, and a block that is solved in just any way often leads nowhere ten cells further on.
`beliefs.py` estimates each cell from far around. The solver assumes the likely values, and lets go of the least sure
of those that a contradiction blames. It says "none" only when it assumes nothing, so a bad guess costs only time.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from lifedsl.compile.steps import allowed_neighbourhoods, steps
from lifedsl.compile.tiling import place_of
from lifedsl.engines.patches.windows import Patchwork, Values, Window
from lifedsl.life.geometry import Cell, Rect
from lifedsl.life.rule import NEIGHBOURHOODS
from lifedsl.sat.cnf import TRUE
from lifedsl.solvers.catalogue import NoModel

_TILE, _OVERLAP = 56, 8  # in cells
_CROWDED = 0.2  # of the cells
_LEAST_LEANING = 0.1  # of a cell's chance, from a half
_NOISE = 0.03  # for each failure, so that the next try, or another seed, goes another way
_BUDGET, _MOST_SLOW_TRIES = 30_000, 3
_KEPT_OF_BLAMED, _KEPT_IF_SLOW = 0.9, 0.7
_CELLS_PER_CONFLICT = 20  # so many take about as long, in one round


class Guesser:
    """Beliefs cost more than an easy window does, so they are worked out tile by tile, where they are asked for."""

    def __init__(self, work: Patchwork, chance: random.Random) -> None:
        self._work, self._chance = work, chance
        self._leanings: dict[int, float] = {}  # by variable: its chance to be true, less a half
        self._tables: dict[Cell, int] = {}
        area = work.area
        width, height = (-(-size // max(1, round(size / _TILE))) for size in (area.width, area.height))
        self._tiles_left = [Rect(x, y, width, height) for y in area.rows[::height] for x in area.columns[::width]]
        world = work.layout.problem.world
        # With more generations, the earlier ones matter too much for beliefs about one step to help.
        self._target = {(step.x, step.y) for step in work.steps if step.next == TRUE and world.last == 1}

    def is_crowded(self, rect: Rect) -> bool:
        """Whether so much of the target lies here that parents are scarce."""
        return len(self._target.intersection(rect.cells())) >= _CROWDED * rect.area

    def study(self, rect: Rect) -> Iterator[None]:
        """Work out the beliefs for the tiles that meet the rectangle. Yields often."""
        from lifedsl.engines.patches.beliefs import Beliefs  # loads NumPy

        work, layout = self._work, self._work.layout
        self._tables = self._tables or {
            (step.x, step.y): allowed_neighbourhoods(layout.problem.world.rule, step)
            for step in steps(layout.sites, layout.of_input)
        }
        anything = (1 << NEIGHBOURHOODS) - 1
        for tile in [tile for tile in self._tiles_left if any(map(tile.holds, rect.cells()))]:
            self._tiles_left.remove(tile)
            around, reach = tile.grown(_OVERLAP, _OVERLAP), work.area.grown(2, 2)
            columns, rows = (
                [x for x in around.columns if x in reach.columns],
                [y for y in around.rows if y in reach.rows],
            )
            beliefs = Beliefs([[self._tables.get((x, y), anything) for x in columns] for y in rows])
            for _ in beliefs.settle():
                work.effort += beliefs.alive.size // _CELLS_PER_CONFLICT
                yield
            for variable in work.within(tile):
                site = layout.variable_sites[variable - 1]
                if isinstance(site, tuple) and site[2] == 0 and tile.holds(site[:2]):
                    self._leanings[variable] = float(beliefs.alive[site[1] - rows[0], site[0] - columns[0]]) - 0.5

    def guesses(self, variables: Sequence[int], failures: int) -> list[int]:
        """Literals, the surest first."""
        leanings = (
            (self._leanings[v] + self._chance.gauss(0, _NOISE * failures), v) for v in variables if v in self._leanings
        )
        ranked = sorted(leanings, key=lambda pair: -abs(pair[0]))
        return [v if leaning > 0 else -v for leaning, v in ranked if abs(leaning) > _LEAST_LEANING]


class Assumptions:
    """What the windows of one block assume: the values of decided cells until they are let go, and guesses elsewhere.

    The fewer cells are loose, the shorter the search. So a decided cell is let go only when a contradiction blames it
    and no guess, or when it lies so near the block that it nearly always would be.
    """

    def __init__(self, work: Patchwork, values: Values) -> None:
        self._work, self._values = work, values
        self._loose: set[int] = set()

    def let_go(self, rect: Rect) -> None:
        self._loose.update(self._work.within(rect))

    def solve(self, window: Window, freed: Sequence[int], guesses: list[int]) -> Iterator[Values | None]:
        """Yields after each try, and ends with a model or when the assumptions or the tries are used up."""
        values, slow_tries = self._values, 0
        while slow_tries < _MOST_SLOW_TRIES:
            kept = [v if values[v] else -v for v in freed if v in values and v not in self._loose]
            guessed = [literal for literal in guesses if abs(literal) in self._loose or abs(literal) not in values]
            answer = window.solve(_BUDGET, kept + guessed)
            if not isinstance(answer, NoModel):
                yield answer
                return
            yield None
            if answer is NoModel.OUT_OF_BUDGET:
                guesses, slow_tries = _without_least_sure(guesses, guessed, _KEPT_IF_SLOW), slow_tries + 1
            elif blamed := window.blamed(guessed):
                guesses = _without_least_sure(guesses, blamed, _KEPT_OF_BLAMED)
            elif blamed := window.blamed(kept):
                for variable in map(abs, blamed):
                    self._loose.add(variable)
                    self.let_go(Rect(*place_of(self._work.layout, variable), 1, 1).grown(1, 1))
            else:
                return


def _without_least_sure(guesses: list[int], suspects: list[int], share_kept: float) -> list[int]:
    dropped = set(suspects[int(len(suspects) * share_kept) :])
    return [literal for literal in guesses if literal not in dropped]
