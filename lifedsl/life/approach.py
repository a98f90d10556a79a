"""A canonical form of a collision, which is the same however far apart the objects start, for `break symmetry phase`.

Let each object go on as it would alone, forwards and backwards for ever. Two starts that lie on the same such paths
differ only by a delay. If nothing was disturbed before either start, the earlier start really becomes the later one,
with nothing disturbed on the way. So the paths identify the collision.

The paths in turn are identified by how the objects stand when they are least spread out. The spread is a sum of squared
distances between cells, which no turn or mirror changes. Each lap, a common period of the objects, moves each object by
a fixed step. So from lap to lap the spread is a parabola, whose lowest point takes no search. At that moment objects
may have passed through each other, so those of each velocity are kept as a group of their own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from lifedsl.life.afar import Object, union_of
from lifedsl.life.cycles import Layers, as_periodic
from lifedsl.life.geometry import Cell
from lifedsl.life.rule import Rule


def closest_moments(rule: Rule, objects: Sequence[Object], twice_centre: Cell | None) -> list[list[Layers]]:
    """Return how the objects stand at each time when they are least spread out, with a group for each velocity.

    The spread is measured from the point whose doubled coordinates are `twice_centre`. With None it is measured between
    the cells, so that no shift changes it. If the spread is the same in every lap, the times are those of one lap.
    """
    paths = [(cycle, place) for layers, place in objects if (cycle := as_periodic(rule, layers))]
    lap = lcm(*(len(cycle.phases) for cycle, _ in paths))

    def spread(t: int) -> int:
        cells = [cell for cycle, place in paths for layer in cycle.at(t, place) for cell in layer]
        if twice_centre:
            return sum((2 * x - twice_centre[0]) ** 2 + (2 * y - twice_centre[1]) ** 2 for x, y in cells)
        return sum(len(cells) * sum(u * u for u in axis) - sum(axis) ** 2 for axis in zip(*cells, strict=True))

    times = []
    for t in range(lap):
        before, now, after = spread(t - lap), spread(t), spread(t + lap)
        if bend := before + after - 2 * now:
            laps = (before - after) // (2 * bend)
            times += [t + laps * lap, t + (laps + 1) * lap]
        else:
            times.append(t)
    spreads, moments = {t: spread(t) for t in times}, []
    for t in (t for t in times if spreads[t] == min(spreads.values())):
        groups = defaultdict[tuple[Fraction, ...], list[Layers]](list)
        for cycle, place in paths:
            groups[tuple(Fraction(each, len(cycle.phases)) for each in cycle.shift)].append(cycle.at(t, place))
        moments.append(list(map(union_of, groups.values())))
    return moments
