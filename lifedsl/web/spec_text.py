"""A spec's text with its parse, and edits at the spans that the parser gives. All else stays as the user typed it."""

import re
from collections.abc import Iterable
from functools import cached_property

from lark import Token, Tree

from lifedsl.base.reading import changes_of_length, text_source
from lifedsl.lang.diagnostics.mistakes import Mistakes
from lifedsl.lang.syntax.parser import Node
from lifedsl.lang.syntax.statements import Statements

Span = tuple[int, int]  # the start and the end, as offsets in the plain text that the parser sees
Edit = tuple[Span, str]  # a span, and the text to put there
_BRACKETS = re.compile(r'"[^"\n]*"|\{[^}]*\}|#.*|[()]')  # and the kinds of text in which a bracket does not count
_REST_OF_LINE = re.compile(r" *(#.*)?\n?")


def span_of(node: Node) -> Span:
    where = node if isinstance(node, Token) else node.meta
    assert where.start_pos is not None and where.end_pos is not None
    return where.start_pos, where.end_pos


class SpecText:
    """The text of a spec, which may have mistakes. A statement that does not parse is left out of `statements`."""

    def __init__(self, typed: str) -> None:
        self.typed = typed
        self.source = text_source("<spec>", typed)
        self.statements = Statements(self.source, Mistakes())

    def at(self, span: Span) -> str:
        """Return the plain text in a span."""
        return self.source.text[slice(*span)]

    def as_typed(self, span: Span) -> str:
        """Return the text in a span as the user typed it."""
        return self.typed[slice(*map(self._index_in_typed, span))]

    def end_of(self, node: Node) -> int:
        """Return where a node ends, once its brackets are closed. The parser's span may stop before the last ones."""
        start, end = span_of(node)
        depth = 0
        for piece in _BRACKETS.finditer(self.source.text, start):
            if piece.start() >= end and depth <= 0:
                break
            depth, end = max(depth + {"(": 1, ")": -1}.get(piece[0], 0), 0), max(end, piece.end())
        return end

    def uses_of(self, name: str) -> list[Token]:
        """Return each token of the spec that is this name, the one in its definition included."""
        return [token for each in self.statements.all for token in each.scan_values(lambda word: word == name)]

    def appending(self, line: str) -> Edit:
        """Return the edit that adds a line at the end of the text."""
        text = self.source.text
        line_end = "\n" if text and not text.endswith("\n") else ""
        return (len(text),) * 2, f"{line_end}{line}\n"

    def inserting_after(self, statement: Tree[Token], line: str) -> Edit:
        """Return the edit that adds a line below a statement."""
        end = self._rest_of_line(statement).end()
        return self.appending(line) if end == len(self.source.text) else ((end, end), f"{line}\n")

    def removing(self, statement: Tree[Token]) -> Edit:
        """Return the edit that removes a statement with its line end. A comment after the statement stays."""
        rest = self._rest_of_line(statement)
        return (span_of(statement)[0], rest.start(1) if rest[1] else rest.end()), ""

    def edited(self, edits: Iterable[Edit]) -> str:
        """Return the typed text with the edits applied."""
        text = self.typed
        for (start, end), new in sorted(edits, key=lambda edit: edit[0], reverse=True):
            text = text[: self._index_in_typed(start)] + new + text[self._index_in_typed(end) :]
        return text

    @cached_property
    def _resized(self) -> list[tuple[int, int, int]]:
        """The pieces of the typed text that may have another length in the plain text."""
        return list(changes_of_length(self.typed))

    def _index_in_typed(self, offset: int) -> int:
        """Return the index in the typed text of an offset in the plain text."""
        for start, end, length in self._resized:
            offset += end - start - length if start + length <= offset else 0
        return offset

    def _rest_of_line(self, statement: Tree[Token]) -> re.Match[str]:
        """Match what follows a statement on its last line: spaces, any comment as group 1, and the line end."""
        rest = _REST_OF_LINE.match(self.source.text, self.end_of(statement))
        assert rest
        return rest
