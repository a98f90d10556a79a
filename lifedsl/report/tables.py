"""Rows of facts as a table, CSV or JSON."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping, Sequence

from lifedsl.report.screen import Line

Row = Mapping[str, object]


def table_lines(rows: Sequence[Row]) -> list[Line]:
    """Columns of numbers are set to the right. A column with no values is left out."""
    headings = [heading for heading in rows[0] if any(row[heading] is not None for row in rows)]
    columns = []
    for heading in headings:
        texts = [heading, *(_spell(row[heading]) for row in rows)]
        width = max(map(len, texts))
        is_numeric = any(type(row[heading]) in (int, float) for row in rows)
        columns.append([text.rjust(width) if is_numeric else text.ljust(width) for text in texts])
    lines = ["  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    return [[(line, "" if index else "bold")] for index, line in enumerate(lines)]


def rows_as_text(rows: Sequence[Row], form: str) -> str:
    if form == "json":
        return json.dumps(rows) + "\n"
    if form == "csv":
        text = io.StringIO()
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue()
    return "".join(f"{line[0][0]}\n" for line in table_lines(rows))


def _spell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)
