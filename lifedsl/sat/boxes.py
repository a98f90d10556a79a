"""Clauses from a table: each clause rules out one box of forbidden points.

A clause is false on exactly a box: an interval of values for each variable. So any set of boxes that covers the
forbidden points and no allowed one says the same as the table. Larger boxes make shorter clauses, which act sooner,
so only boxes that cannot be widened are used. They are the table's prime implicates.

A point gives a value from 0 to its size for each of some unary numbers; a truth value is a number of size 1.
A set of points is an int with a bit a point, in the order of `points`.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

Interval = tuple[int, int]


class Box(NamedTuple):
    clause: tuple[int, ...]  # over the slots of the numbers, laid end to end; false exactly inside the box
    points: int


def points(sizes: Sequence[int]) -> list[tuple[int, ...]]:
    """The first number varies fastest, so for truth values a point's index has them as its bits."""
    return [point[::-1] for point in product(*(range(size + 1) for size in reversed(sizes)))]


def maximal_boxes(sizes: Sequence[int], forbidden: int, impossible: int = 0) -> list[Box]:
    """The largest boxes that hold a forbidden point and no allowed one. Impossible points may go either way."""
    every_point = points(sizes)
    everything = (1 << len(every_point)) - 1
    allowed = everything & ~forbidden & ~impossible
    boxes: dict[tuple[Interval, ...], int] = {(): everything}
    for axis, size in enumerate(sizes):
        slices = [0] * (size + 1)
        for index, point in enumerate(every_point):
            slices[point[axis]] |= 1 << index
        bands = {(low, high): sum(slices[low : high + 1]) for low in range(size + 1) for high in range(size + 1)}
        boxes = {
            (*box, interval): inside & band
            for box, inside in boxes.items()
            for interval, band in bands.items()
            if inside & band & forbidden
        }
    boxes = {box: inside for box, inside in boxes.items() if not inside & allowed}
    return [
        Box(_clause_against(box, sizes), inside & forbidden)
        for box, inside in boxes.items()
        if not any(
            (*box[:axis], wider, *box[axis + 1 :]) in boxes
            for axis, (low, high) in enumerate(box)
            for wider in ((low - 1, high), (low, high + 1))
            if wider[0] >= 0 and wider[1] <= sizes[axis]
        )
    ]


def small_cover(boxes: Sequence[Box]) -> list[Box]:
    """Few of the boxes that cover the same points: those that alone cover a point, then greedily."""
    covered = covered_twice = 0
    for box in boxes:
        covered_twice |= covered & box.points
        covered |= box.points
    chosen = [box for box in boxes if box.points & ~covered_twice]
    uncovered = covered
    for box in chosen:
        uncovered &= ~box.points
    while uncovered:
        boxes = [box for box in boxes if box.points & uncovered]
        chosen.append(max(boxes, key=lambda box: (box.points & uncovered).bit_count()))
        uncovered &= ~chosen[-1].points
    return chosen


def _clause_against(box: Sequence[Interval], sizes: Sequence[int]) -> tuple[int, ...]:
    clause = []
    before = 0
    for (low, high), size in zip(box, sizes, strict=True):
        if low > 0:
            clause.append(-(before + low))
        if high < size:
            clause.append(before + high + 1)
        before += size
    return tuple(clause)
