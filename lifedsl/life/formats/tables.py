"""Rows of cells as people type them and spreadsheets save them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from lifedsl.base.errors import Source

_WORD = re.compile(r'[^\s,;"]+')
_COMMENT = re.compile(r"#(?!N/A|NAME\?|(DIV/0|REF|VALUE|NUM|NULL)!)")  # a spreadsheet's error is a cell
_SEPARATOR_NOTE = re.compile(r'"?sep=.?"?[ ,;]*', re.I)  # a first line that some spreadsheets write


class TableRow(NamedTuple):
    number: int  # of its line
    words: list[re.Match[str]]  # none for an empty row


def table_rows(source: Source) -> Iterator[TableRow]:
    """Spaces, tabs, commas and semicolons all separate cells. Quotes are dropped, and `#` starts a comment."""
    for number, line in enumerate(source.lines, 1):
        if number > 1 or not _SEPARATOR_NOTE.fullmatch(line):
            comment = _COMMENT.search(line)
            yield TableRow(number, list(_WORD.finditer(line[: comment.start() if comment else None])))


def filled_columns(typed_line: str) -> list[int]:
    """Which of a spreadsheet's columns are not empty in this line."""
    fields = re.split(r"[\t,;]", typed_line.partition("#")[0])
    return [column for column, field in enumerate(fields) if _WORD.search(field)]
