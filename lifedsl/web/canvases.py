"""Patterns that are written out in a spec. Their characters are all that painting may change in a line."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lark import Token, Tree

from lifedsl.base.errors import InputError, Source
from lifedsl.base.limits import Limits
from lifedsl.lang.syntax.parser import Node
from lifedsl.life.board import Board
from lifedsl.life.formats.pictures import read_picture
from lifedsl.life.formats.rle import read_rle
from lifedsl.life.geometry import Cell, Rect, bounding_box
from lifedsl.life.pattern import Pattern
from lifedsl.web.comments import RowComment, comments_by_row
from lifedsl.web.spec_text import Edit, Span, SpecText, span_of

ALIVE, DEAD, OPEN = "o.?"  # a cell's state as a picture writes the state; an open cell is left to the search
ERASE = " "  # the brush that gives a cell the state that its picture leaves unsaid
States = Mapping[Cell, str]


class Canvas(NamedTuple):
    """A `picture` or `rle` pattern that is written out in the spec and can be painted on, with its `at` offsets."""

    span: Span  # the literal and the `at` offsets after the literal
    literal: Tree[Token]
    pattern: Pattern
    place: Cell  # the sum of the `at` offsets after the literal
    offset: Cell = (0, 0)  # the further offset where the pattern is used by name

    def states(self) -> dict[Cell, str]:
        """Return ALIVE, DEAD or OPEN for each cell of the pattern's rectangle, in the board's coordinates."""
        return states_of(self.pattern, (self.place[0] + self.offset[0], self.place[1] + self.offset[1]))

    def unwrapped(self, board: Board, unsaid: str) -> dict[Cell, Cell]:
        """Return, for each cell of the board that the picture covers, the picture's own cell there.

        The two differ where the picture crosses a joined side. If several of the picture's cells land on one cell of
        the board, a cell whose state is not `unsaid` is preferred.
        """
        states = self.states()
        return {board.wrap(*cell): cell for cell in sorted(states, key=lambda cell: states[cell] != unsaid)}

    def painted(self, spec: SpecText, cells: States | None, unsaid: str) -> Edit:
        """Return the edit that gives the cells these states, or that blanks the picture if `cells` is None.

        The picture grows as needed, and is filled with the state `unsaid`. Comments stay with their rows, unless no
        cell is alive: then a `#` could be read as a cell. The `at` is rewritten only if the top left moves.
        """
        old = self.states()
        states = {} if cells is None else ({} if set(old.values()) == {unsaid} else old) | dict(cells)
        line, top = spec.source.at_offset(self.span[0]).line_text, self.place[1] + self.offset[1]
        comments = list(comments_by_row(spec, self.literal, top)) if ALIVE in states.values() else []
        indent = " " * (len(line) - len(line.lstrip()))
        picture, (x, y) = _picture_text(states, unsaid, indent, comments)
        place = (x - self.offset[0], y - self.offset[1]) if states else self.place
        return (span_of(self.literal), picture) if place == self.place else (self.span, picture + _at_text(place))


def canvas_of(node: Node, limits: Limits) -> Canvas | None:
    """Return the canvas of a `picture` or `rle` literal with any `at` offsets, or None for any other expression.

    The result is also None if the pattern is faulty, too large, or has dying cells or LifeHistory's marks, which a
    picture cannot hold; or if an offset is not plain numbers.
    """
    literal, place = without_offsets(node)
    if isinstance(literal, Token) or literal.data != "pattern" or place is None:
        return None
    form, body = str(literal.children[0]).lower(), Source("", str(literal.children[1])[1:-1])
    if form not in ("picture", "rle"):
        return None
    try:
        pattern = (read_picture if form == "picture" else read_rle)(body, limits)
    except InputError:
        return None
    is_plain = not any(pattern.dying) and not pattern.states and pattern.rect.area <= limits.cells
    return Canvas(span_of(node), literal, pattern, place) if is_plain else None


def states_of(pattern: Pattern, place: Cell) -> dict[Cell, str]:
    """Return ALIVE, DEAD or OPEN for each cell of a pattern's rectangle, once its top left is at `place`."""
    states = dict.fromkeys(pattern.rect.cells(), DEAD) | dict.fromkeys(pattern.unstated, OPEN)
    return {
        (x + place[0], y + place[1]): each for (x, y), each in (states | dict.fromkeys(pattern.live, ALIVE)).items()
    }


def new_picture(states: States, unsaid: str) -> str:
    """Return a `picture` literal that draws the states, with the `at` that puts it in its place."""
    picture, place = _picture_text(states, unsaid)
    return picture + _at_text(place)


def parts_of(node: Node, kind: str) -> list[Node]:
    """Return the node's children if the node is of the grammar rule `kind`, and otherwise just the node itself."""
    return list(node.children) if isinstance(node, Tree) and node.data == kind else [node]


def without_offsets(node: Node) -> tuple[Node, Cell | None]:
    """Split `X at (dx, dy) ...` into X and the sum of the offsets, which is None unless all are plain numbers."""
    inner, *offsets = parts_of(node, "placed")
    numbers = [_number(part) for offset in offsets for part in parts_of(offset, "offset")]
    known = [number for number in numbers if number is not None]
    return inner, (sum(known[::2]), sum(known[1::2])) if known == numbers else None


def _number(node: Node) -> int | None:
    """Return the value of a whole-number literal with at most one minus sign, or None for any other expression."""
    *signs, digits = parts_of(node, "signed")
    return int(digits) * (-1) ** len(signs) if isinstance(digits, Token) and digits.type == "NUMBER" else None


def _picture_text(
    states: States, unsaid: str, indent: str = "", comments: Sequence[RowComment] = ()
) -> tuple[str, Cell]:
    """Return a `picture` literal that draws the states, and the cell at the picture's top left.

    Cells of the bounding box that `states` lacks get the state `unsaid`, and no states at all give one such cell.
    `indent` is the indentation of the line on which the literal starts.
    """
    box = bounding_box(states) if states else Rect(0, 0, 1, 1)
    endings = {y: f"  {text}" for y, ends_row, text in comments if ends_row}
    lines = [(y, text) for y, ends_row, text in comments if not ends_row]
    lines += [(y, "".join(states.get((x, y), unsaid) for x in box.columns) + endings.get(y, "")) for y in box.rows]
    rows = [text for _, text in sorted(lines, key=lambda line: line[0])]
    return "picture {{\n{}{}}}".format("".join(f"{indent}    {row}\n" for row in rows), indent), box[:2]


def _at_text(place: Cell) -> str:
    """Return the ` at (x, y)` that puts a pattern at the place, or an empty string for (0, 0)."""
    return "" if place == (0, 0) else f" at {place}"
