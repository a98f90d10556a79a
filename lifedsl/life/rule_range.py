"""The least and the greatest isotropic rule in which a history is the same.

A history meets only some transitions. The transitions that it meets are fixed, and a rule may have or lack the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from lifedsl.life.board import Edge
from lifedsl.life.dying import Dying
from lifedsl.life.geometry import Cells, Rect
from lifedsl.life.rule import NEIGHBOURHOODS, Rule, transitions
from lifedsl.life.world import VACUUM, World


def rule_range(world: World, generations: Sequence[Cells], dying: Sequence[Dying]) -> tuple[Rule, Rule] | None:
    """Return the least and the greatest isotropic rule under which the history is the same.

    Return None if no isotropic rule fits, because the history tells apart two orientations of a neighbourhood. Each of
    `generations` must cover its whole extent, so on an open board the cells round the window too.
    """
    if world.rule.counts is not None:
        return _range_of_counts(world.rule, _neighbourhoods(world, generations, dying))
    lives = dies = 0
    for number in _neighbourhoods(world, generations, dying):
        table = transitions()[world.rule.transition_of(number)]
        if world.rule.outcomes[number]:
            lives |= table
        else:
            dies |= table
    if world.rule.has_dying:  # no Generations rule has B0
        dies |= transitions()["B0"]
    least, greatest = (Rule(table, states=world.rule.states) for table in (lives, (1 << NEIGHBOURHOODS) - 1 & ~dies))
    return None if lives & dies else (least, greatest)


def _range_of_counts(rule: Rule, neighbourhoods: set[int]) -> tuple[Rule, Rule]:
    """Return the least and the greatest rule of longer range that agree with `rule` on the given neighbourhoods.

    Only rules without B0 that count the same neighbours as `rule` are considered.
    """
    centre, neighbours = len(rule.square) // 2, rule.neighbour_bits
    met = {(bool(number >> centre & 1), (number & neighbours).bit_count()) for number in {0, *neighbourhoods}}

    def counts(alive: bool, is_greatest: bool) -> frozenset[int]:
        """Return the counts for survival if `alive`, or else for birth.

        A count that the history never meets is included only if `is_greatest`.
        """
        every = range(len(rule.neighbours) + 1)
        return frozenset(n for n in every if (rule.next_state(alive, n) if (alive, n) in met else is_greatest))

    least, greatest = (rule._replace(counts=(counts(False, each), counts(True, each))) for each in (False, True))
    return least, greatest


def _neighbourhoods(world: World, generations: Sequence[Cells], dying: Sequence[Dying]) -> set[int]:
    """Return the number of each neighbourhood to which the history applies the rule, in the background too."""
    board, background, met = world.board, world.known_background, set[int]()

    def number(is_alive: Callable[[int, int], bool], x: int, y: int) -> int:
        """Return the neighbourhood of (x, y) as a number, with a bit for each live cell."""
        return sum(is_alive(x + dx, y + dy) << bit for bit, (dx, dy) in enumerate(world.rule.square))

    def is_alive(t: int, x: int, y: int) -> bool:
        cell = board.wrap(x, y)
        return cell in generations[t] if world.extent(t).holds(cell) else background.alive(*cell, t)

    for t in range(world.last):
        area = world.stepped_area(t + 1)
        if board.is_infinite:
            tile = Rect(0, 0, background.width, background.height).cells()
            met.update(number(partial(background.alive, t=t), *cell) for cell in tile)
        if board.edge is Edge.GROWING and background == VACUUM:  # cells far from live ones see only vacuum
            cells = {(x + dx, y + dy) for x, y in generations[t] for dx, dy in world.rule.square}
        else:
            cells = set(area.cells())
        cells = cells.difference(world.exempt_at(t + 1), *dying[t])
        met.update(number(partial(is_alive, t), *cell) for cell in cells)
    return met
