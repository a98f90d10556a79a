"""The comments in the text that painting replaces. A comment that loses its place moves above its statement."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lark import Token, Tree

from lifedsl.base.errors import InputError, Source
from lifedsl.life.formats.pictures import is_drawn_in_hashes
from lifedsl.life.formats.rle import stated_rule
from lifedsl.life.formats.rle_layout import lay_out
from lifedsl.life.rule import LIFE
from lifedsl.web.spec_text import Edit, Span, SpecText, span_of

_COMMENT = re.compile("#.*")


class RowComment(NamedTuple):
    """A comment inside a picture, with its place among the picture's rows."""

    y: int  # of the row that the comment ends or stands above
    ends_row: bool
    text: str


def edited_keeping_comments(spec: SpecText, edits: Iterable[Edit]) -> str:
    """Return the text with the edits applied. Each comment that an edit would drop is moved above its statement."""
    edits, moves = list(edits), []
    for statement in spec.statements.all:
        start, end = span_of(statement)[0], spec.end_of(statement)
        lost = ""
        for span, new in sorted(edit for edit in edits if edit[0][0] < end and start < edit[0][1]):
            old = Counter(_comments_in(spec, statement, (span[0], min(span[1], end))))
            lost += "".join(f"{comment}\n" for comment in (old - Counter(_COMMENT.findall(new))).elements())
        if lost:
            moves.append(((start, start), lost))
    return spec.edited([*edits, *moves])


def comments_by_row(spec: SpecText, literal: Tree[Token], top: int) -> Iterator[RowComment]:
    """Yield the comments of a `picture` literal whose first row has the y `top`. Any other literal yields none."""
    if str(literal.children[0]).lower() != "picture":
        return
    y, scanned = top, span_of(literal.children[1])[0] + 1
    for start, end in _comment_spans(literal):
        *above, ends_row = (bool(line.strip()) for line in spec.at((scanned, start)).split("\n"))
        yield RowComment(y + sum(above), ends_row, spec.as_typed((start, end)))
        y, scanned = y + sum(above) + ends_row, end


def _comments_in(spec: SpecText, statement: Tree[Token], span: Span) -> Iterator[str]:
    """Yield the comments in a span of a statement as they were typed, and the notes of its RLE patterns as comments."""
    start, end = span
    literals = [each for each in statement.find_data("pattern") if start <= span_of(each)[0] < end]
    for literal in sorted(literals, key=span_of):
        yield from _comments_between(spec, start, span_of(literal)[0])
        yield from map(spec.as_typed, _comment_spans(literal))
        yield from _notes(literal)
        start = span_of(literal)[1]
    yield from _comments_between(spec, start, end)


def _comments_between(spec: SpecText, start: int, end: int) -> Iterator[str]:
    """Return the comments in a stretch of the text that holds no pattern."""
    return (spec.as_typed(found.span()) for found in _COMMENT.finditer(spec.source.text, start, end))


def _comment_spans(literal: Tree[Token]) -> list[Span]:
    """Return the spans of the comments in a pattern literal. A picture that is drawn in `#` has none."""
    body, start = str(literal.children[1])[1:-1], span_of(literal.children[1])[0] + 1
    if is_drawn_in_hashes(Source("", body)):
        return []
    return [(start + found.start(), start + found.end()) for found in _COMMENT.finditer(body)]


def _notes(literal: Tree[Token]) -> list[str]:
    """Return an `rle` literal's notes as comments: the rule unless it is Life, and any text after the `!`."""
    if str(literal.children[0]).lower() != "rle":
        return []
    try:
        layout = lay_out(Source("", str(literal.children[1])[1:-1]), None)
    except InputError:
        return []
    rule = [f"rule = {layout.rule}"] if stated_rule(layout.rule) != LIFE else []
    lines = (line.strip() for line in _COMMENT.sub("", layout.rest).split("\n"))
    return [f"# {line}" for line in (*rule, *lines) if line]
