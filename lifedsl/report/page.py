"""One self-contained web page: a gallery of solutions that can be played, with the spec beside it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from lifedsl.base.errors import Source
from lifedsl.report import sheet
from lifedsl.report.solution import Solution


def html_page(source: Source, verdict: str, solutions: Sequence[Solution]) -> str:
    gallery = [solution.as_json() | {"caption": solution.caption(), "frame": solution.frame} for solution in solutions]
    return Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        title=escape(Path(source.name).name),
        verdict=escape(verdict),
        spec=escape(source.text),
        # With no "<" in it, the data cannot close its script element.
        solutions=json.dumps(gallery, separators=(",", ":")).replace("<", "\\u003c"),
        dead=sheet.DEAD,
        alive=sheet.ALIVE,
        grid=sheet.GRID,
        ink=sheet.INK,
    )
