"""The apgcode and the known objects of each start in a long list. Each shape is named once, however it is turned."""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.life.census import named_objects
from lifedsl.life.formats.apgcode import apgcode_of
from lifedsl.life.geometry import IDENTITY, ORIENTATIONS, Cell, Cells, bounding_box, orient
from lifedsl.life.rule import Rule

_MOST_SHAPES = 1 << 17  # that are remembered


class _Names(NamedTuple):
    """What one shape is called, in the orientation in which it was first met."""

    apgcode: str | None
    objects: list[tuple[str, list[Cell]]]  # each known object's name, and two opposite corners of its box
    corners: list[Cell]  # two opposite corners of the whole shape's box


class Namer:
    """The names of starts on a board that is `width` wide. An apgcode needs a period of at most `longest_period`."""

    def __init__(self, rule: Rule, width: int, longest_period: int) -> None:
        self._rule, self._width, self._longest_period = rule, width, longest_period
        # By a shape that is packed with its top left at (0, 0): its names, and the turn that made it of the first met.
        self._known: dict[int, tuple[_Names, str]] = {}

    def names(self, cells: Cells, board: int) -> tuple[str | None, list[tuple[str, Cell]]]:
        """Return the apgcode of a start, and the name and the top left corner of each known object in the start.

        `board` is the same cells, packed.
        """
        if not cells:
            return None, []
        left, top = min(cells)[0], ((board & -board).bit_length() - 1) // self._width
        if (known := self._known.get(board >> top * self._width + left)) is None:
            known = self._name(cells)
        (apgcode, objects, corners), turn = known
        if not objects:
            return apgcode, []
        x, y = _top_left(turn, corners)
        turned = ((name, _top_left(turn, own)) for name, own in objects)
        return apgcode, sorted([(name, (u - x + left, v - y + top)) for name, (u, v) in turned])

    def _name(self, cells: Cells) -> tuple[_Names, str]:
        """Work out the names of a new shape, and remember them for each orientation that fits the board's width."""
        objects = [(name, _corners(own)) for name, own in named_objects(self._rule, cells)]
        names, width = (
            _Names(apgcode_of(cells, self._rule, self._longest_period), objects, _corners(cells)),
            self._width,
        )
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
