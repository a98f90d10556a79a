"""An editor's text, and the way between its positions and those of the text that is checked.

The two differ in three ways. The checker sees plain forms, so an invisible character is gone and `…` is three dots.
It also ends lines at characters where an editor does not. And an editor counts a line in UTF-16 units, or in bytes.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property

from lsprotocol.types import Position, Range

from lifedsl.base.reading import changes_of_length, text_source

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}  # and a unit's bytes


class Document:
    """An offset is an index into `source.text`."""

    def __init__(self, path: str, typed: str, encoding: str) -> None:
        self.typed = typed
        self.source = text_source(path, typed)
        self._codec, self._unit = _CODECS[encoding]

    def offset_at(self, position: Position) -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        if position.line >= len(self._lines):
            return len(self.source.text)
        start, end = self._lines[position.line]
        before = self.typed[start:end].encode(self._codec, "replace")[: position.character * self._unit]
        return _carried(start + len(before.decode(self._codec, "ignore")), *self._landmarks)

    def range_of(self, start: int, end: int) -> Range:
        """Invisible characters just outside the stretch are left out of it."""
        plain, typed = self._landmarks[::-1]
        first = _carried(start, plain, typed)
        last = _carried(end - 1, plain, typed) + 1 if end > start else first
        return Range(self._position(first), self._position(last))

    def _position(self, index: int) -> Position:
        line = bisect_right(self._lines, index, key=lambda span: span[0]) - 1
        start, end = self._lines[line]
        return Position(line, len(self.typed[start : min(index, end)].encode(self._codec, "replace")) // self._unit)

    @cached_property
    def _lines(self) -> list[tuple[int, int]]:
        """Where each of the editor's lines starts and ends."""
        ends = [match.span() for match in re.finditer(r"\r\n?|\n", self.typed)]
        return list(zip([0, *(after for _, after in ends)], [*(end for end, _ in ends), len(self.typed)], strict=True))

    @cached_property
    def _landmarks(self) -> tuple[list[int], list[int]]:
        """In the typed text and in the plain one: 0, then the start and end of each piece that changed its length."""
        typed, plain = [0], [0]
        for start, end, length in changes_of_length(self.typed):
            place = plain[-1] + start - typed[-1]
            plain += place, place + length
            typed += start, end
        return typed, plain


def _carried(index: int, marks: list[int], other_marks: list[int]) -> int:
    """The place in the other text. One inside a piece that changed its length goes to that piece's start."""
    mark = bisect_right(marks, index) - 1
    return other_marks[mark] + (0 if mark % 2 else index - marks[mark])
