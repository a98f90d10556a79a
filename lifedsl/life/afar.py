"""Whether objects can have come from afar: run backwards for ever, the objects never disturb each other.

Each object is periodic, so its earlier phases are known without a search. The test goes back one common period at a
time. Objects of the same velocity stand as they did a period later, and the others part for good, so the test ends. The
rule is applied only at the times when the boxes of two objects are close enough for a cell to see both.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from itertools import combinations, product
from math import lcm
from operator import and_
from typing import NamedTuple

from lifedsl.life.cycles import Layers, as_periodic, cropped, stepped
from lifedsl.life.geometry import Cell, Rect, bounding_box, shifted, square_round
from lifedsl.life.objects import joined
from lifedsl.life.rule import Rule

Object = tuple[Layers, Cell]  # a still life, an oscillator or a ship with its top left at (0, 0), and its place
_GAPS = (16, 8, 4, 2, 1)  # times the rule's range: the distances at which cells are tried as one object


def come_from_afar(rule: Rule, members: Sequence[Object], others: Sequence[Object] = ()) -> bool:
    """Return whether the members can have come from afar, past each other and past the other objects.

    No member may disturb a member or another object, and nor may all of them together. What the other objects did to
    each other is not the members' fault, so then only pairs count.
    """
    if any(_disturb_each_other(rule, *pair) for pair in (*combinations(members, 2), *product(members, others))):
        return False
    if not _stay_undisturbed_together(rule, members):
        return False
    return not (members and others and _others_are_undisturbed(rule, tuple(others))) or are_undisturbed(
        rule, (*members, *others)
    )


def disturbing_pairs(rule: Rule, members: Sequence[Object]) -> list[tuple[int, int]]:
    """Return the indexes of each two members that disturb each other when run backwards."""
    return [
        (i, j)
        for (i, first), (j, second) in combinations(enumerate(members), 2)
        if _disturb_each_other(rule, first, second)
    ]


@lru_cache(maxsize=256)
def objects_with_a_past(rule: Rule, layers: Layers) -> list[Object]:
    """Return the still lifes, oscillators and ships of a generation. All other cells are left out.

    Cells that share a neighbour mostly make one object. Where that leaves cells over, wider groups are tried first,
    since a shuttle works only with its blocks, and last the islands that step as they would alone.
    """

    def only(cells: set[Cell]) -> Layers:
        """Return the part of the generation that lies in `cells`, state by state."""
        return tuple(layer & cells for layer in layers)

    def groups(cells: set[Cell], gap: int) -> list[set[Cell]]:
        """Split the cells into groups, linking cells that are at most `gap` times the rule's range apart."""
        return joined(cells, partial(square_round, radius=gap * rule.reach))

    left = set[Cell]().union(*layers)
    clusters = [cropped(only(group)) for group in groups(left, 2)]
    if all(as_periodic(rule, shape) for shape, _ in clusters):
        return clusters
    found = []
    for gap in _GAPS:
        for group in groups(left, gap):
            shape, place = cropped(only(group))
            if as_periodic(rule, shape) and (gap > 1 or _step_apart(rule, only(group), only(left - group))):
                found.append((shape, place))
                left -= group
    return found


def _step_apart(rule: Rule, first: Layers, second: Layers) -> bool:
    """Return whether two patterns, side by side, step as each would alone."""
    return stepped(rule, union_of([first, second])) == union_of([stepped(rule, first), stepped(rule, second)])


def union_of(patterns: Sequence[Layers]) -> Layers:
    """Return the patterns laid over each other, state by state."""
    return tuple(frozenset[Cell]().union(*each) for each in zip(*patterns, strict=True))


def _disturb_each_other(rule: Rule, first: Object, second: Object) -> bool:
    """Return whether two objects, run backwards for ever, fail at some time to step as each would alone."""
    return _meeting(rule, first, second) is None


def are_undisturbed(rule: Rule, objects: Sequence[Object]) -> bool:
    """Return whether the objects, run backwards for ever, always step together as each would alone."""
    return all(_step_apart_at(rule, objects, t) for t in _close_times(rule, objects)[0])


def _stay_undisturbed_together(rule: Rule, objects: Sequence[Object]) -> bool:
    """Return whether objects of which no two disturb each other are also undisturbed all together.

    A cell that sees at most two of the objects steps as it does with just those. So only the times matter at which some
    three are all close to each other.
    """
    times = set[int]()
    for three in combinations(objects, 3):
        meetings = [_meeting(rule, *pair) for pair in combinations(three, 2)]
        passing = [each[0] for each in meetings if each and not each[1]]
        if not passing:
            return are_undisturbed(rule, objects)
        times |= frozenset.intersection(*passing)
    return all(_step_apart_at(rule, objects, t) for t in times)


def _meeting(rule: Rule, first: Object, second: Object) -> tuple[frozenset[int], bool] | None:
    """Return what `_close_times` gives for two objects, or None if the objects disturb each other."""
    (x, y), (u, v) = first[1], second[1]
    return _meeting_at_offset(rule, first[0], second[0], u - x, v - y)


@lru_cache(maxsize=1 << 17)
def _meeting_at_offset(
    rule: Rule, first: Layers, second: Layers, dx: int, dy: int
) -> tuple[frozenset[int], bool] | None:
    times, repeats = _close_times(rule, pair := [(first, (0, 0)), (second, (dx, dy))])
    return (frozenset(times), repeats) if all(_step_apart_at(rule, pair, t) for t in times) else None


def _close_times(rule: Rule, objects: Sequence[Object]) -> tuple[list[int], bool]:
    """Return the times before 0 at which a cell may see two of the objects, and whether such times go on for ever.

    The search goes back lap by lap, a lap being the least common multiple of the periods. It ends once the objects that
    have not parted for good all have one velocity. Every earlier lap is then a repeat, and its times are left out.
    """
    tracks, gap = [_track_of(rule, layers) for layers, _ in objects], 2 * rule.reach
    lap, end, times = lcm(*(len(track.phases) for track in tracks)), 0, set[int]()
    pairs = list(combinations(zip(tracks, (place for _, place in objects), strict=True), 2))
    while pairs:
        repeating = True
        for pair in pairs[:]:
            (ours, (x, y)), (theirs, (u, v)) = pair
            # How far the second object has moved from the first, one lap further back.
            back_x, back_y = (
                a * lap // len(ours.phases) - b * lap // len(theirs.phases)
                for a, b in zip(ours.shift, theirs.shift, strict=True)
            )
            has_parted = True
            for t in range(end - lap, end):
                (_, left, top, right, bottom), (_, left2, top2, right2, bottom2) = ours.at(t, x, y), theirs.at(t, u, v)
                sides = left2 - right > gap, left - right2 > gap, top2 - bottom > gap, top - bottom2 > gap
                if not any(sides):
                    times.add(t)
                has_parted &= any(map(and_, sides, (back_x >= 0, back_x <= 0, back_y >= 0, back_y <= 0)))
            if has_parted:
                pairs.remove(pair)
            else:
                repeating &= not (back_x or back_y)
        if pairs and repeating:
            return sorted(times, reverse=True), True
        end -= lap
    return sorted(times, reverse=True), False


class _Track(NamedTuple):
    """An object's way through one period, with the top left of its first phase at (0, 0)."""

    phases: list[tuple[Layers, Rect]]  # each phase with its top left at (0, 0), and the box in which it really lies
    shift: Cell

    def at(self, t: int, x: int, y: int) -> tuple[Layers, int, int, int, int]:
        """Return the shape at a time, and its least and greatest x and y, if the object stands at (x, y) at time 0."""
        laps, phase = divmod(t, len(self.phases))
        shape, (left, top, width, height) = self.phases[phase]
        left, top = left + x + laps * self.shift[0], top + y + laps * self.shift[1]
        return shape, left, top, left + width - 1, top + height - 1


@lru_cache(maxsize=1024)
def _track_of(rule: Rule, layers: Layers) -> _Track:
    cycle = as_periodic(rule, layers)
    assert cycle
    boxes = (bounding_box([cell for cells in phase for cell in cells]) for phase in cycle.phases)
    return _Track([(cropped(phase)[0], box) for phase, box in zip(cycle.phases, boxes, strict=True)], cycle.shift)


def _step_apart_at(rule: Rule, objects: Sequence[Object], t: int) -> bool:
    """Return whether the objects, as they stand at a time, step together as each would alone."""
    now = [_track_of(rule, layers).at(t, *place) for layers, place in objects]
    _, x, y, *_ = now[0]
    return _shapes_step_apart(rule, tuple([(shape, left - x, top - y) for shape, left, top, *_ in now]))


@lru_cache(maxsize=1 << 16)
def _shapes_step_apart(rule: Rule, shapes: tuple[tuple[Layers, int, int], ...]) -> bool:
    def together(patterns: Iterable[Layers]) -> Layers:
        placed = zip(patterns, shapes, strict=True)
        return union_of([tuple([shifted(cells, x, y) for cells in layers]) for layers, (_, x, y) in placed])

    alone = (_stepped_shape(rule, layers) for layers, _, _ in shapes)
    return stepped(rule, together(layers for layers, _, _ in shapes)) == together(alone)


_others_are_undisturbed = lru_cache(maxsize=256)(are_undisturbed)
_stepped_shape = lru_cache(maxsize=1024)(stepped)
