"""Whether objects can have come from afar: run backwards for ever, the objects never disturb each other.

Each object is periodic, so its earlier phases are known without a search. The test goes back one common period at a
time. Objects of the same velocity stand as they did a period later, and the others part for good, so the test ends.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import combinations, pairwise, product
from math import lcm

from lifedsl.life.cycles import Layers, as_periodic, cropped, stepped
from lifedsl.life.geometry import Cell, Rect, bounding_box, square_round
from lifedsl.life.objects import joined
from lifedsl.life.rule import Rule

Object = tuple[Layers, Cell]  # a still life, an oscillator or a ship with its top left at (0, 0), and its place
_GAPS = (16, 8, 4, 2, 1)  # times the rule's range: the distances at which cells are tried as one object


def come_from_afar(rule: Rule, members: Sequence[Object], others: Sequence[Object] = ()) -> bool:
    """Return whether the members can have come from afar, past each other and past the other objects.

    No member may disturb a member or another object, and nor may all of them together. What the other objects did to
    each other is not the members' fault, so then only pairs count.
    """
    if disturbing_pairs(rule, members) or any(_disturb_each_other(rule, *pair) for pair in product(members, others)):
        return False
    everything = (*members, *others) if members and others and are_undisturbed(rule, tuple(others)) else tuple(members)
    return all(len(group) < 3 or are_undisturbed(rule, group) for group in {tuple(members), everything})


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
    (x, y), (u, v) = first[1], second[1]
    return not are_undisturbed(rule, ((first[0], (0, 0)), (second[0], (u - x, v - y))))


@lru_cache(maxsize=1 << 16)
def are_undisturbed(rule: Rule, members: tuple[Object, ...]) -> bool:
    """Return whether the objects, run backwards for ever, always step together as each would alone.

    The test goes back lap by lap, a lap being the least common multiple of the periods. Objects of the same velocity
    repeat with each lap, and the others part for good.
    """
    cycles = [cycle for layers, _ in members if (cycle := as_periodic(rule, layers))]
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
        if not near:  # no cell sees two of the objects, so each steps as it would alone
            return True
        together = map(union_of, zip(*paths, strict=True))
        if any(stepped(rule, before) != after for before, after in pairwise(together)):
            return False
        if all(shift == other for shift, other in near):
            return True
        end -= lap


def _stays_behind(box: Rect, shift: Sequence[int], other: Rect, other_shift: Sequence[int], reach: int) -> bool:
    """Return whether `box` is so far left of `other`, or above, that no cell sees both in this lap or before.

    Each box bounds an object during one lap, a common period of the objects. Each shift is that object's move in a lap.
    """
    gaps = other.x - box.columns.stop, other.y - box.rows.stop
    return any(gap >= 2 * reach and own >= others for gap, own, others in zip(gaps, shift, other_shift, strict=True))
