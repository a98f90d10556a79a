"""One self-contained web page: a gallery of solutions that can be played, beside the spec."""

from __future__ import annotations

import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

from lifedsl.base.errors import Source, printable_lines
from lifedsl.life.board import Edge
from lifedsl.life.world import VACUUM
from lifedsl.report import sheet
from lifedsl.report.partial import PartialResult
from lifedsl.report.solution import Solution, caption, drawing_of, remarks


def card_of(solution: Solution) -> dict[str, object]:
    """Return the data, ready for JSON, from which a web page draws and plays a solution."""
    drawing = drawing_of(solution)
    world = drawing.world
    return {
        "rle": solution.rle,
        "caption": caption(solution),
        "remarks": remarks(solution),
        "isLong": drawing.is_long,
        "follows": drawing.is_long and world.board.edge is Edge.GROWING and world.known_background == VACUUM,
        "frame": drawing.frame,
        "pictures": [(picture.label, sorted(picture.live), picture.layers()[1:]) for picture in drawing.pictures()],
        "hexagonal": drawing.is_hexagonal,
        "lap": len(drawing.lap()),
    }


def partial_card(partial: PartialResult) -> dict[str, object]:
    """Return the data, ready for JSON, from which a web page draws a partial result, marked "Not a solution"."""
    card = {"title": "Not a solution", "rle": partial.rle, "caption": partial.caption(), "frame": partial.frame}
    return card | {"pictures": [("gen 0", sorted(partial.cells), [])], "hexagonal": False, "lap": 1}


def card_text(card: dict[str, object]) -> str:
    """Return a card as JSON that can stand in a page. Data with no "<" cannot close the script element."""
    return json.dumps(card, separators=(",", ":")).replace("<", "\\u003c")


def html_round_cards(source: Source, verdict: str, explanation: Sequence[str]) -> tuple[str, str]:
    """Return the parts of a self-contained HTML page that stand before and after its cards, which commas part.

    The page has the verdict, the spec and a gallery. `explanation` has the lines of text that say why there is no
    solution, and may be empty.
    """
    page = Template(Path(__file__).with_name("page.html").read_text(encoding="utf-8")).substitute(
        board_view=Path(__file__).with_name("board.js").read_text(encoding="utf-8"),
        title=_escaped(Path(source.name).name),
        verdict=_escaped(verdict),
        explanation='<pre id="conflict">{}</pre>'.format(_escaped("\n".join(explanation))) if explanation else "",
        spec=_escaped(source.text),
        solutions="[\0]",  # no escaped text has that character
        dead=sheet.DEAD,
        alive=sheet.ALIVE,
        grid=sheet.GRID,
        ink=sheet.INK,
    )
    before, _, after = page.partition("\0")
    return before, after


def _escaped(text: str) -> str:
    """Return the text escaped for HTML, with any control codes made harmless."""
    return escape(printable_lines(text))
