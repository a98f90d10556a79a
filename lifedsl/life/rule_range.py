"""The least and the greatest isotropic rule in which a history is the same.

A history meets only some transitions. Those that it meets are fixed, and each of the others may be had or not.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from lifedsl.life.board import Edge
from lifedsl.life.dying import Dying
from lifedsl.life.geometry import NEIGHBOURHOOD, Cells, Rect
from lifedsl.life.rule import NEIGHBOURHOODS, Rule, transition_of, transitions
from lifedsl.life.world import VACUUM, World


def rule_range(world: World, generations: Sequence[Cells], dying: Sequence[Dying]) -> tuple[Rule, Rule] | None:
    """The generations take in all their extents. None if the history tells apart two images of a neighbourhood."""
    lives = dies = 0
    for number in _neighbourhoods(world, generations, dying):
        if world.rule.outcomes[number]:
            lives |= transitions()[transition_of(number)]
        else:
            dies |= transitions()[transition_of(number)]
    dies |= transitions()["B0"] * world.rule.has_dying  # no Generations rule has it
    least, greatest = (Rule(table, states=world.rule.states) for table in (lives, (1 << NEIGHBOURHOODS) - 1 & ~dies))
    return None if lives & dies else (least, greatest)


def _neighbourhoods(world: World, generations: Sequence[Cells], dying: Sequence[Dying]) -> set[int]:
    board, background, met = world.board, world.known_background, set[int]()

    def number(is_alive: Callable[[int, int], bool], x: int, y: int) -> int:
        return sum(is_alive(x + dx, y + dy) << bit for bit, (dx, dy) in enumerate(NEIGHBOURHOOD))

    def is_alive(t: int, x: int, y: int) -> bool:
        cell = board.wrap(x, y)
        return cell in generations[t] if world.extent(t).holds(cell) else background.alive(*cell, t)

    for t in range(world.last):
        area = world.ruled(t + 1)
        if board.is_infinite:
            tile = Rect(0, 0, background.width, background.height).cells()
            met.update(number(partial(background.alive, t=t), *cell) for cell in tile)
        if board.edge is Edge.GROWING and background == VACUUM:  # all the others see nothing, as the tile does
            cells = {(x + dx, y + dy) for x, y in generations[t] for dx, dy in NEIGHBOURHOOD}
        else:
            cells = set(area.cells())
        cells = cells.difference(world.exempt_at(t + 1), *dying[t])
        met.update(number(partial(is_alive, t), *cell) for cell in cells)
    return met
