"""The names of the known objects in a generation. The names come from `std/objects.life`, so only for Life.

An object may lie in several islands, some far apart, and an island of one object may look like another: the queen bee
shuttle has a block. So each phase of each object is filed under its largest island. An island of the generation then
leads to the objects that it could be part of, and of those that are there in full, the largest are taken first.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache

from lifedsl.base.errors import Source
from lifedsl.base.limits import DEFAULT_LIMITS
from lifedsl.base.resources import STANDARD_FOLDER
from lifedsl.life.board import Board
from lifedsl.life.formats.rle import read_rle
from lifedsl.life.geometry import ORIENTATIONS, Cell, Cells, at_origin, bounding_box, orient, shifted, square_round
from lifedsl.life.objects import joined
from lifedsl.life.rule import LIFE, Rule
from lifedsl.life.simulator import step_alone

_DEFINITION = re.compile(r'^let (\w+) = rle "(.*)"  # (.*)$', re.M)
_MOST_CELLS = 2000  # more cells are a soup, and no list of a soup's debris would help
_UNDOING = {"rot90": "rot270", "rot270": "rot90"}  # every other turn or mirror undoes itself

_square = lru_cache(maxsize=1 << 14)(square_round)

Named = tuple[str, Cells]


def census(rule: Rule, cells: Cells) -> list[tuple[str, Cell]]:
    """Return the name and the top left corner of each of the `named_objects`."""
    return sorted((name, bounding_box(own)[:2]) for name, own in named_objects(rule, cells))


def named_objects(rule: Rule, cells: Cells) -> list[Named]:
    """Return the name and the cells of each standard object among the live cells.

    An object counts if nothing else is near it, or if all its near neighbours are standard objects and each steps as it
    would alone. The list is empty under any rule but Life, and for a very large population.
    """
    if rule != LIFE or len(cells) > _MOST_CELLS:
        return []
    if not (objects := _largest_first(cells)) or objects[0][1] == cells:
        return objects
    owner = {cell: own for _, own in objects for cell in own}
    counted = set[Cells]()
    for cluster in joined(cells, lambda cell: [*_square(cell, 2), *owner.get(cell, ())]):
        if cluster <= owner.keys():
            parts = {owner[cell] for cell in cluster}
            if len(parts) == 1 or _step(cluster) == set[Cell]().union(*map(_step, parts)):
                counted |= parts
    return [(name, own) for name, own in objects if own in counted]


@cache
def standard_objects() -> dict[str, tuple[str, str]]:
    """Return the RLE and the comment of each object of `std/objects.life`, by the object's name."""
    text = (STANDARD_FOLDER / "objects.life").read_text(encoding="utf-8")
    return {name: (runs, facts) for name, runs, facts in _DEFINITION.findall(text)}


def _largest_first(cells: Cells) -> list[Named]:
    """Return standard objects that are made of whole islands of the cells. Of two that overlap, the larger is kept."""
    islands = _islands(cells)
    island_of = {cell: island for island in islands for cell in island}
    present = set[Named]()
    for island in islands:
        left, top, *sides = bounding_box(island)
        if (len(island), *sorted(sides)) not in _sizes_of_largest_islands():
            continue
        for name, around in _objects_round(shifted(island, -left, -top)):
            if len(around) > len(cells):
                break
            if all((x + left, y + top) in cells for x, y in around):
                own = shifted(around, left, top)
                present.update([(name, own)] if all(island_of[cell] <= own for cell in own) else [])
    found, taken = [], set[Cell]()
    for name, own in sorted(present, key=lambda each: (-len(each[1]), each[0], sorted(each[1]))):
        if taken.isdisjoint(own):
            found.append((name, own))
            taken |= own
    return found


@lru_cache(maxsize=1 << 14)
def _objects_round(island: Cells) -> list[Named]:
    """Return each form of a standard object whose largest island is this one, placed round it, the smallest first."""
    found = set()
    for turn in ORIENTATIONS:
        turned = orient(turn, island)
        for name, cells in _by_largest_island().get(at_origin(turned), ()):
            found.add((name, frozenset(orient(_UNDOING.get(turn, turn), shifted(cells, *bounding_box(turned)[:2])))))
    return sorted(found, key=lambda each: len(each[1]))


@cache
def _by_largest_island() -> dict[Cells, list[Named]]:
    """Return each phase of each standard object, in one orientation, filed under the shape of its largest island.

    The phase is shifted so that the top left of that island is (0, 0).
    """
    known = defaultdict[Cells, list[Named]](list)
    for name, (runs, facts) in standard_objects().items():
        cells, period = read_rle(Source(name, runs), DEFAULT_LIMITS).live, re.search(r"period (\d+)", facts)
        for phase in range(int(period[1]) if period else 1):
            cells = _step(cells) if phase else cells
            left, top, *_ = bounding_box(largest := max(_islands(cells), key=len))
            known[at_origin(largest)].append((name, shifted(cells, -left, -top)))
    return known


@cache
def _sizes_of_largest_islands() -> set[tuple[int, ...]]:
    """Return the population, the shorter side and the longer side of each island that objects are filed under."""
    return {(len(island), *sorted(bounding_box(island)[2:])) for island in _by_largest_island()}


def _islands(cells: Cells) -> list[set[Cell]]:
    return joined(cells, lambda cell: _square(cell, 1))


def _step(cells: Iterable[Cell]) -> Cells:
    """Return the cells one generation on, under Life on the empty plane."""
    return step_alone(LIFE, Board(1, 1), frozenset(cells))
