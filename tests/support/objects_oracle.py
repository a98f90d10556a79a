"""Brute force for lists and choices of objects. It imports nothing from lifedsl."""

import re
from functools import cache
from itertools import combinations, product

from oracle import LIFE, Universe, box, step_alone, touching, turned

PLANE = Universe(1, 1, "growing")


def from_rle(runs):
    cells, x, y = set(), 0, 0
    for count, symbol in re.findall(r"(\d*)([bo$])", runs):
        count = int(count or 1)
        cells.update((x + i, y) for i in range(count * (symbol == "o")))
        x, y = (0, y + count) if symbol == "$" else (x + count, y)
    return frozenset(cells)


def corner(cells):
    return min((x for x, _ in cells), default=0), min((y for _, y in cells), default=0)


def cropped(cells):
    return PLANE.shift(cells, *(-each for each in corner(cells)))


def side(cells, axis):
    return 1 + max((cell[axis] for cell in cropped(cells)), default=-1)


@cache
def cycle_of(cells, rule=LIFE):
    """Its generations until the shape is back, and how far it has then moved."""
    phases = [cells]
    while cropped(following := step_alone(Universe(1, 1, "growing", rule), phases[-1])) != cropped(cells):
        phases.append(following)
        assert len(phases) < 100
    return phases, tuple(new - old for new, old in zip(corner(following), corner(cells), strict=True))


def forms_of(cells, rule=LIFE):
    return {turned(phase, k) for phase in cycle_of(cells, rule)[0] for k in range(8)}


def placings(universe, shapes, region):
    shifts = (universe.shift(shape, *place) for shape, place in product(shapes, box(0, 0, *universe_size(universe))))
    return sorted({cells for cells in shifts if cells <= region}, key=sorted)


def universe_size(universe):
    return universe.width, universe.height


def came_from_afar(members, rule=LIFE, generations=48):
    """By going so far back, and running each two and then all of them forward."""

    def at(cells, t):
        phases, (dx, dy) = cycle_of(cells, rule)
        laps, phase = divmod(t, len(phases))
        return PLANE.shift(phases[phase], laps * dx, laps * dy)

    def are_undisturbed(group):
        times = [frozenset().union(*(at(cells, -t) for cells in group)) for t in range(generations)]
        plane = Universe(1, 1, "growing", rule)
        return all(step_alone(plane, times[t + 1]) == times[t] for t in range(generations - 1))

    return all(map(are_undisturbed, [*combinations(members, 2), members]))


def choices(universe, members, counts):
    """Each tuple of so many members of which no two overlap or touch."""
    near = {cells: cells | touching(universe, cells) for cells in members}
    for count in counts:
        for chosen in combinations(members, count):
            if not any(a & near[b] for a, b in combinations(chosen, 2)):
                yield chosen


def union(members):
    return frozenset().union(*members)
