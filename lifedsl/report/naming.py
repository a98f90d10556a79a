"""The apgcode and the known objects of each start in a long list. Each shape is named once, however it is turned."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lifedsl.life.census import named_objects
from lifedsl.life.cycles import Periodic
from lifedsl.life.formats.apgcode import apgcode_of, apgcode_of_cycle
from lifedsl.life.geometry import IDENTITY, ORIENTATIONS, Cell, Cells, bounding_box, orient
from lifedsl.life.rule import Rule
from lifedsl.problem.batches import Batch

_MOST_SHAPES = 1 << 17  # that are remembered


class Names(NamedTuple):
    """What one shape is called, in the orientation in which it was first met."""

    apgcode: str | None
    objects: list[str]  # the names of the known objects, sorted
    boxes: list[list[Cell]]  # two opposite corners of each known object's box
    corners: list[Cell]  # two opposite corners of the whole shape's box


class Named(NamedTuple):
    """A start's names. The start is the shape as first met, turned by `turn`, with its top left at (left, top)."""

    names: Names
    turn: str
    left: int
    top: int

    def census(self) -> list[tuple[str, Cell]]:
        """Return the name and the top left corner of each known object in the start."""
        (_, objects, boxes, corners), turn, left, top = self
        if not objects:
            return []
        x, y = _top_left(turn, corners)
        turned = zip(objects, [_top_left(turn, box) for box in boxes], strict=True)
        return sorted([(name, (u - x + left, v - y + top)) for name, (u, v) in turned])


class Namer:
    """The names of starts on a board that is `width` wide. An apgcode needs a period of at most `longest_period`."""

    def __init__(self, rule: Rule, width: int, longest_period: int) -> None:
        self._rule, self._width, self._longest_period = rule, width, longest_period
        # The key is a packed shape with its top left at (0, 0). The value has the shape's names, and the turn that
        # takes the orientation that was first met to this one.
        self._known: dict[int, tuple[Names, str]] = {}

    def named(self, batch: Batch, index: int, generations: Sequence[Cells]) -> Named:
        """Return the names of the start of one solution in a batch, given the solution's generations on the plane."""
        cells, board = generations[0], batch.claims.starts[index]
        if not cells:
            return Named(Names(None, [], [], []), IDENTITY, 0, 0)
        left, top = min(cells)[0], ((board & -board).bit_length() - 1) // self._width
        if not (known := self._known.get(board >> top * self._width + left)):
            known = self._name(cells, self._apgcode(batch, index, generations))
        return Named(*known, left, top)

    def _apgcode(self, batch: Batch, index: int, generations: Sequence[Cells]) -> str | None:
        """Return the apgcode of a solution's start, or None. The start is run only up to its last possible return."""
        cells = generations[0]
        if not self._rule.is_isotropic:
            return None
        if cells in generations[1:2]:  # a still life; a spec may have no generation 1
            return apgcode_of_cycle(Periodic(((cells,),), (0, 0)))
        latest = batch.latest_return(index, self._longest_period)
        return apgcode_of(cells, self._rule, latest) if latest else None

    def _name(self, cells: Cells, apgcode: str | None) -> tuple[Names, str]:
        """Find the objects in a new shape, and remember its names for each orientation that fits the board's width."""
        objects = sorted((name, _corners(own)) for name, own in named_objects(self._rule, cells))
        names = Names(apgcode, [name for name, _ in objects], [box for _, box in objects], _corners(cells))
        width = self._width
        if len(self._known) > _MOST_SHAPES:
            self._known.clear()
        for turn, (a, b, c, d) in ORIENTATIONS.items():
            (u, v), (s, t) = orient(turn, names.corners)
            if abs(s - u) < width:
                across, down, origin = a + c * width, b + d * width, min(u, s) + min(v, t) * width
                self._known[sum([1 << across * x + down * y - origin for x, y in cells])] = names, turn
        return names, IDENTITY


def _corners(cells: Cells) -> list[Cell]:
    box = bounding_box(cells)
    return [(box.x, box.y), (box.x + box.width - 1, box.y + box.height - 1)]


def _top_left(turn: str, corners: list[Cell]) -> Cell:
    """Return the top left of a box after a turn or mirror about (0, 0), given two opposite corners before."""
    (x, y), (u, v) = orient(turn, corners)
    return min(x, u), min(y, v)
