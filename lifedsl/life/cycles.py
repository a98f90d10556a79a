"""Patterns that come back to their shape on the empty plane: still lifes, oscillators and ships."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, pairwise
from math import lcm
from typing import NamedTuple

from lifedsl.life.board import Board
from lifedsl.life.dying import aged, nothing_dying
from lifedsl.life.geometry import Cell, Cells, Rect, bounding_box, shifted
from lifedsl.life.rule import Rule
from lifedsl.life.simulator import step_alone

LONGEST_PERIOD = 1000
_MOST_GROWTH = 20  # in population, past which a pattern is taken never to come back

Layers = tuple[Cells, ...]  # the live cells, and then those of each dying state


class Periodic(NamedTuple):
    phases: tuple[Layers, ...]
    shift: Cell  # after all the phases

    def at(self, t: int, place: Cell) -> Layers:
        """At any time, also before 0."""
        laps, phase = divmod(t, len(self.phases))
        dx, dy = place[0] + laps * self.shift[0], place[1] + laps * self.shift[1]
        return tuple(shifted(cells, dx, dy) for cells in self.phases[phase])


@lru_cache(maxsize=1024)
def as_periodic(rule: Rule, layers: Layers, longest: int = LONGEST_PERIOD) -> Periodic | None:
    """None if it does not come back within so many generations. The rule has no B0."""
    first = (*layers, *nothing_dying(rule.states))[: rule.states - 1]
    phases, (shape, (left, top)) = [first], _cropped(first)
    while len(phases) <= longest and len(phases[-1][0]) <= _MOST_GROWTH * (len(first[0]) + 100):
        following = _stepped(rule, phases[-1])
        if len(following[0]) == len(first[0]) and (cropped := _cropped(following))[0] == shape:
            return Periodic(tuple(phases), (cropped[1][0] - left, cropped[1][1] - top))
        phases.append(following)
    return None


def come_from_afar(rule: Rule, members: Sequence[tuple[Cells, Cell]]) -> bool:
    """Whether these shapes, at these places, can have run side by side for ever without disturbing each other.

    That has to hold for each two, and for all together. Each shape has a cycle.
    """
    return not disturbing_pairs(rule, members) and (len(members) < 3 or _are_undisturbed(rule, tuple(members)))


def disturbing_pairs(rule: Rule, members: Sequence[tuple[Cells, Cell]]) -> list[tuple[int, int]]:
    return [
        (i, j)
        for (i, (first, (x, y))), (j, (second, (u, v))) in combinations(enumerate(members), 2)
        if not _are_undisturbed(rule, ((first, (0, 0)), (second, (u - x, v - y))))
    ]


@lru_cache(maxsize=1 << 16)
def _are_undisturbed(rule: Rule, members: tuple[tuple[Cells, Cell], ...]) -> bool:
    """It goes back lap by lap. Members of the same speed repeat with each lap, and the others part for good."""
    cycles = [cycle for shape, _ in members if (cycle := as_periodic(rule, (shape,)))]
    lap, end = lcm(*(len(cycle.phases) for cycle in cycles)), 0
    shifts = [tuple(each * lap // len(cycle.phases) for each in cycle.shift) for cycle in cycles]
    while True:
        paths = [
            [cycle.at(t, place) for t in range(end - lap, end + 1)]
            for cycle, (_, place) in zip(cycles, members, strict=True)
        ]
        boxes = [bounding_box([cell for layers in path for cells in layers for cell in cells]) for path in paths]
        near = [
            (a[1], b[1])
            for a, b in combinations(zip(boxes, shifts, strict=True), 2)
            if not (_stays_behind(*a, *b, rule.reach) or _stays_behind(*b, *a, rule.reach))
        ]
        if not near:  # no cell sees two of them, so each steps as it would alone
            return True
        together = [
            tuple(frozenset[Cell]().union(*each) for each in zip(*now, strict=True)) for now in zip(*paths, strict=True)
        ]
        if any(_stepped(rule, before) != after for before, after in pairwise(together)):
            return False
        if all(shift == other for shift, other in near):
            return True
        end -= lap


def _stays_behind(box: Rect, shift: Sequence[int], other: Rect, its_shift: Sequence[int], reach: int) -> bool:
    """Whether the first box is so far left of the other, or above, that no cell sees both in this lap or before."""
    gaps = other.x - box.columns.stop, other.y - box.rows.stop
    return any(gap >= 2 * reach and ours >= its for gap, ours, its in zip(gaps, shift, its_shift, strict=True))


def _stepped(rule: Rule, layers: Layers) -> Layers:
    live, dying = layers[0], layers[1:]
    following = step_alone(rule, Board(1, 1), live).difference(*dying)
    return following, *aged(dying, live, following)


def _cropped(layers: Layers) -> tuple[Layers, Cell]:
    left, top, *_ = bounding_box([cell for cells in layers for cell in cells])
    return tuple(shifted(cells, -left, -top) for cells in layers), (left, top)
