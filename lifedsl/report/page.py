"""One self-contained web page: a gallery of solutions that can be played, with the spec beside it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from lifedsl.base.errors import Source, printable_lines
from lifedsl.report import sheet
from lifedsl.report.partial import PartialResult
from lifedsl.report.solution import Solution


def card_of(solution: Solution) -> dict[str, object]:
    """What a page needs to draw and play it."""
    return {
        "rle": solution.rle,
        "caption": solution.caption(),
        "remarks": solution.remarks(),
        "isLong": solution.is_long,
        "frame": solution.frame,
        "pictures": [(picture.label, sorted(picture.live), picture.layers()[1:]) for picture in solution.pictures()],
        "hexagonal": solution.is_hexagonal,
        "lap": len(solution.lap()),
    }


def partial_card(partial: PartialResult) -> dict[str, object]:
    card = {"title": "Not a solution", "rle": partial.rle, "caption": partial.caption(), "frame": partial.frame}
    return card | {"pictures": [("gen 0", sorted(partial.cells), [])], "hexagonal": False, "lap": 1}


def html_page(
    source: Source,
    verdict: str,
    explanation: Sequence[str],
    solutions: Sequence[Solution],
    partial: PartialResult | None,
) -> str:
    gallery = [*map(card_of, solutions), *([partial_card(partial)] if partial else [])]
    return Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        board_view=Path(__file__).with_name("board.js").read_text(encoding="utf-8"),
        title=_shown(Path(source.name).name),
        verdict=_shown(verdict),
        explanation='<pre id="conflict">{}</pre>'.format(_shown("\n".join(explanation))) if explanation else "",
        spec=_shown(source.text),
        # With no "<" in it, the data cannot close its script element.
        solutions=json.dumps(gallery, separators=(",", ":")).replace("<", "\\u003c"),
        dead=sheet.DEAD,
        alive=sheet.ALIVE,
        grid=sheet.GRID,
        ink=sheet.INK,
    )


def _shown(text: str) -> str:
    return escape(printable_lines(text))
