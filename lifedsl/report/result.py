"""What a search established, in words, as JSON and as files."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from lifedsl.base.errors import InputError, Source, plural, unknown
from lifedsl.base.writing import write_whole
from lifedsl.life.formats.pictures import draw
from lifedsl.report.solution import Solution
from lifedsl.report.svg import svg_sheet
from lifedsl.search.run import Outcome, Status

MOST_PICTURED = 24


class Result:
    def __init__(self, outcome: Outcome, solutions: Sequence[Solution], source: Source, read_seconds: float) -> None:
        self._outcome = outcome
        self._source = source
        self.status: Status = outcome.status
        self.complete: bool = outcome.complete
        self.count: int = outcome.count
        self.objective: int | None = outcome.objective
        self.solutions: list[Solution] = list(solutions)
        self.stats: dict[str, Any] = outcome.stats.as_json(outcome.seconds, read_seconds)

    def __str__(self) -> str:
        """The verdict, in one line."""
        stats = self.stats
        times = f"compile {stats['compile_seconds']:.2f} s, solve {stats['solve_seconds']:.2f} s"
        winner = f", by {stats['strategy']}" if self.complete and stats["strategy"] else ""
        return f"{self._finding()} ({times}{winner})"

    def __repr__(self) -> str:
        return f"<Result: {self}>"

    def as_json(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "complete": self.complete,
            "count": self.count,
            "objective": self.objective,
            "solutions": [solution.as_json() for solution in self.solutions],
            "stats": self.stats,
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file that the ending names."""
        ending = Path(path).suffix.lower()
        if ending not in FILE_FORMATS:
            raise unknown("file ending", ending, FILE_FORMATS)
        if not self.solutions and ending in SOLUTIONS_HELD:
            raise InputError(f"there is no solution to write to {path}")
        write_whole(Path(path), [FILE_FORMATS[ending](self)])

    def _finding(self) -> str:
        solutions = plural(self.count, "solution")
        cause = "Interrupted" if self._outcome.interrupted else "Out of time"
        if self.status == "unsat":
            return "No solution: proved impossible"
        if self.status == "unknown":
            return f"{cause}: it is not known whether there is a solution"
        if self.status == "sat" and self.objective is not None:
            return f"{cause}: the best so far is {self.objective}, not proved optimal"
        found = f"{solutions}, and there are no others" if self._outcome.exhaustive else solutions
        if not self.complete:
            found = f"{cause.lower()} after {solutions}, and there may be more"
        if self.status == "optimal":
            return f"Optimum {self.objective}, proved; {found}"
        return f"Found {found}" if self.complete else found.capitalize()

    def _svg(self) -> str:
        pictured = self.solutions[:MOST_PICTURED]
        return svg_sheet([solution.generations for solution in pictured], pictured[0].frame)

    def _png(self) -> bytes:
        from lifedsl.report.bitmap import png_sheet

        pictured = self.solutions[:MOST_PICTURED]
        return png_sheet([solution.generations for solution in pictured], pictured[0].frame)

    def _gif(self) -> bytes:
        from lifedsl.report.bitmap import gif_animation

        return gif_animation(self.solutions[0].generations, self.solutions[0].frame)

    def _html(self) -> str:
        from lifedsl.report.page import html_page

        return html_page(self._source, str(self), self.solutions)

    def _cells(self) -> str:
        first = self.solutions[0]
        return "\n".join([f"!Rule: {first.rule}", *draw(first.generations[0], first.frame, alive="O"), ""])

    def _repr_html_(self) -> str:
        return f"<p>{escape(str(self))}</p>{self._svg() if self.solutions else ''}"


FILE_FORMATS: dict[str, Callable[[Result], str | bytes]] = {
    ".gif": Result._gif,
    ".png": Result._png,
    ".svg": Result._svg,
    ".html": Result._html,
    ".cells": Result._cells,
    ".rle": lambda result: "".join(f"{solution.rle}\n" for solution in result.solutions),
    ".json": lambda result: json.dumps(result.as_json()) + "\n",
}
# For the formats that hold nothing but solutions: how many, or None for all.
SOLUTIONS_HELD = {".gif": 1, ".cells": 1, ".png": MOST_PICTURED, ".svg": MOST_PICTURED, ".rle": None}
