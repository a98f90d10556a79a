"""Patterns that come back to their shape on the empty plane: still lifes, oscillators and ships."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from lifedsl.life.board import Board
from lifedsl.life.dying import aged, nothing_dying
from lifedsl.life.geometry import Cell, Cells, bounding_box, shifted
from lifedsl.life.rule import Rule
from lifedsl.life.simulator import step_alone

LONGEST_PERIOD = 1000
_MOST_GROWTH = 20  # in population, past which a pattern is taken never to come back

Layers = tuple[Cells, ...]  # the live cells, and then the cells of each dying state


class Periodic(NamedTuple):
    """One full period of a still life, an oscillator or a ship."""

    phases: tuple[Layers, ...]
    shift: Cell  # how far the pattern moves in one period

    def at(self, t: int, place: Cell) -> Layers:
        """Return the pattern at time `t`, which may be before 0, shifted by `place`."""
        laps, phase = divmod(t, len(self.phases))
        dx, dy = place[0] + laps * self.shift[0], place[1] + laps * self.shift[1]
        return tuple(shifted(cells, dx, dy) for cells in self.phases[phase])


@lru_cache(maxsize=1024)
def as_periodic(rule: Rule, layers: Layers, longest: int = LONGEST_PERIOD) -> Periodic | None:
    """Run a pattern on the empty plane until its shape comes back, and return its phases and its displacement.

    Return None if the shape is not back within `longest` generations, or if the population grows too much. The rule
    must not have B0.
    """
    first = (*layers, *nothing_dying(rule.states))[: rule.states - 1]
    phases, seen, (shape, (left, top)) = [first], set[Layers](), cropped(first)
    while len(phases) <= longest and len(phases[-1][0]) <= _MOST_GROWTH * (len(first[0]) + 100):
        following = stepped(rule, phases[-1])
        if len(following[0]) == len(first[0]) and (moved := cropped(following))[0] == shape:
            return Periodic(tuple(phases), (moved[1][0] - left, moved[1][1] - top))
        if following in seen:  # the pattern has settled into a cycle that does not have the first shape
            break
        phases.append(following)
        seen.add(following)
    return None


def stepped(rule: Rule, layers: Layers) -> Layers:
    """Return the live and dying cells one generation on, on the empty plane."""
    live, dying = layers[0], layers[1:]
    following = step_alone(rule, Board(1, 1), live).difference(*dying)
    return following, *aged(dying, live, following)


def cropped(layers: Layers) -> tuple[Layers, Cell]:
    """Return the pattern shifted so that its top left is (0, 0), and where that corner was before."""
    left, top, *_ = bounding_box([cell for cells in layers for cell in cells])
    return tuple(shifted(cells, -left, -top) for cells in layers), (left, top)
