"""The lines of a spec that draw a generation, taken apart by the parser."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lark import Token, Tree

from lifedsl.base.limits import Limits
from lifedsl.lang.evaluation.names import defined_names
from lifedsl.lang.syntax.parser import Node, subtree
from lifedsl.life.geometry import Cells, Rect, shifted
from lifedsl.web.canvases import DEAD, OPEN, Canvas, canvas_of, parts_of, without_offsets
from lifedsl.web.palette import stamp_written_as
from lifedsl.web.spec_text import Edit, SpecText, span_of

_OWN_TIME = r"\d+|last"
_OWN_SHOWS = re.compile(rf'require shows\((?:{_OWN_TIME}), rle "x = (\d+), y = (\d+) [^"]*" at \((\d+), (\d+)\)\)')


class Part(NamedTuple):
    """One of the patterns that a line draws a generation with. Only a canvas or a stamp can be edited."""

    node: Node
    canvas: Canvas | None = None
    stamp: Cells = frozenset()  # the live cells, if the part is a standard object as the page stamps one
    is_empty: bool = False  # whether the part is the word `empty`
    is_named: bool = False  # whether the canvas stands in a `let`, which nothing else uses
    other_user: int | None = None  # if the part names a picture that another line uses too: that line's number


class Drawing(NamedTuple):
    """A `require` line that says `gen(t) == A | B | ...` or `gen(t) matches A`, and nothing else."""

    statement: Tree[Token]
    time: str  # t as it is written
    is_whole: bool  # whether the line has `==`, and so gives every cell of the generation
    parts: list[Part]

    @property
    def unsaid(self) -> str:
        """The state of the cells that the line does not draw."""
        return DEAD if self.is_whole else OPEN

    @property
    def is_of_own_form(self) -> bool:
        """Whether the page could have written the line, so that removing the line loses no name, parameter or file."""
        is_written_out = all(part.stamp or part.is_empty or (part.canvas and not part.is_named) for part in self.parts)
        return is_written_out and bool(re.fullmatch(_OWN_TIME, self.time))

    def adding(self, spec: SpecText, text: str) -> Edit:
        """Return the edit that adds one more pattern to a line that has `==`."""
        return (spec.end_of(self.parts[-1].node),) * 2, f" | {text}"

    def removing(self, spec: SpecText, stamps: list[Part], blank: str) -> Iterator[Edit]:
        """Yield the edits that take some stamps out of a line that has `==`. If no part is left, `blank` comes in."""
        text, first_kept = spec.source.text, next((part for part in self.parts if part not in stamps), None)
        for part in stamps:
            start, end = span_of(part.node)
            if first_kept is None and part is stamps[-1]:
                yield (start, end), blank
            elif first_kept is None or start < span_of(first_kept.node)[0]:  # the `|` after the stamp goes too
                yield (start, len(text) - len(text[text.index("|", end) + 1 :].lstrip(" "))), ""
            else:
                yield (len(text[: text.rindex("|", 0, start)].rstrip(" ")), end), ""


class Pasted(NamedTuple):
    """A `require shows(...)` line of the form that a paste writes for a pattern with dying cells."""

    statement: Tree[Token]
    rect: Rect  # the cells whose states the line gives


def drawings_in(spec: SpecText, limits: Limits) -> dict[int, Drawing]:
    """Return each line of the spec that draws a generation, by the line's number."""
    found = {}
    for statement in spec.statements.every("require"):
        sides = parts_of(statement.children[0], "comparison")
        if len(sides) != 3 or str(sides[1]).lower() not in ("==", "matches"):
            continue
        subject, operator, value = sides if _is_gen(sides[0]) or sides[1] != "==" else sides[::-1]
        if _is_gen(subject):
            parts = [_part(spec, node, limits) for node in (parts_of(value, "union") if operator == "==" else [value])]
            time = spec.at(span_of(subtree(subject).children[1]))
            found[statement.meta.line] = Drawing(statement, time, operator == "==", parts)
    return found


def pasted_shows(spec: SpecText) -> dict[int, Pasted]:
    """Return each `require shows(...)` line that has the form which a paste writes, by the line's number."""
    found = {}
    for statement in spec.statements.every("require"):
        if numbers := _OWN_SHOWS.fullmatch(spec.at(span_of(statement))):
            width, height, x, y = map(int, numbers.groups())
            found[statement.meta.line] = Pasted(statement, Rect(x, y, width, height))
    return found


def defines(spec: SpecText, name: str) -> bool:
    """Return whether a line of the spec itself defines the name."""
    return any(name in defined_names(statement) for statement in spec.statements.all)


def _is_gen(node: Node) -> bool:
    """Return whether the node is a call `gen(...)` that has an argument."""
    is_call = isinstance(node, Tree) and node.data == "call"
    return is_call and str(subtree(node).children[0]).lower() == "gen" and subtree(node).children[1] is not None


def _part(spec: SpecText, node: Node, limits: Limits) -> Part:
    """Return one pattern of a drawing, with what the page may do to the pattern."""
    inner, offset = without_offsets(node)
    if offset is None:
        return Part(node)
    if canvas := canvas_of(node, limits):
        return Part(node, canvas)
    lets = [each for each in spec.statements.every("let") if each.children[0] == inner]
    if lets and (canvas := canvas_of(lets[0].children[1], limits)):
        others = [use for use in spec.uses_of(str(inner)) if use is not inner and use is not lets[0].children[0]]
        if others:
            return Part(node, other_user=others[0].line)
        return Part(node, canvas._replace(offset=offset), is_named=True)
    is_bracketed = spec.source.text[: span_of(node)[0]].rstrip().endswith("(")
    stamp = stamp_written_as(spec.at(span_of(inner))) if inner is not node and not is_bracketed else None
    if stamp and not (stamp.name and defines(spec, stamp.name)):
        return Part(node, stamp=shifted(stamp.cells, *offset))
    return Part(node, is_empty=spec.at(span_of(node)).lower() == "empty" and not defines(spec, str(node)))
