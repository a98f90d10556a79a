"""A solution as users see it."""

from __future__ import annotations

from itertools import filterfalse
from typing import Any

from lifedsl.lang.problem import History
from lifedsl.life.board import Edge
from lifedsl.life.formats.apgcode import apgcode_of
from lifedsl.life.formats.pictures import draw
from lifedsl.life.geometry import Cells, Rect
from lifedsl.life.golly import golly_rle
from lifedsl.life.world import World
from lifedsl.report.sheet import Still
from lifedsl.report.svg import svg_sheet

# A glide or a turn comes back to its own shape within this many periods.
_LAPS = 4
_LONGEST_CAPTION_CODE = 100


class Solution:
    def __init__(self, history: History, world: World) -> None:
        self._start = history.start
        self._world = world._replace(rule=history.rule)
        self._rule_was_searched = bool(world.rule.free)
        self.generations: tuple[Cells, ...] = history.generations
        self.objective: int | None = history.objective

    @property
    def rule(self) -> str:
        return str(self._world.rule)

    @property
    def rle(self) -> str:
        """Generation 0, ready for Golly."""
        return golly_rle(self._world, self._start)

    @property
    def apgcode(self) -> str | None:
        """For a still life, oscillator or spaceship on the empty plane."""
        world = self._world
        if world.board.edge not in (Edge.PLANE, Edge.GROWING) or world.agar or world.exempt:
            return None
        return apgcode_of(self._start, world.rule, _LAPS * max(world.last, 1))

    @property
    def frame(self) -> Rect:
        """The rectangle that holds every generation."""
        return self._world.board.window(self._world.last)

    def stills(self) -> list[Still]:
        """The generations over the whole frame. Around a growing pattern that shows the background."""
        board, background, frame = self._world.board, self._world.known_background, self.frame
        stills = []
        for t, cells in enumerate(self.generations):
            window = board.window(t)
            around = filterfalse(window.holds, background.cells_in(frame, t)) if window != frame else ()
            stills.append(Still(f"gen {t}, pop {len(cells)}", cells.union(around)))
        return stills

    def lap(self) -> list[Still]:
        """What an animation goes round: of a cycle, each phase once."""
        stills = self.stills()
        pictures = [still.live for still in stills]
        return stills[: next((n for n in range(1, len(stills)) if pictures[n:] == pictures[:-n]), None)]

    def cells_file(self) -> str:
        """Generation 0 as plaintext."""
        return "\n".join([f"!Rule: {self.rule}", *draw(self.generations[0], self._world.board.rect, alive="O"), ""])

    def caption(self) -> str:
        code = self.apgcode or ""
        facts = [
            f"objective {self.objective}" if self.objective is not None else None,
            f"rule {self.rule}" if self._rule_was_searched else None,
            code if len(code) <= _LONGEST_CAPTION_CODE else None,
        ]
        return ", ".join(filter(None, facts))

    def as_json(self) -> dict[str, Any]:
        return {
            "rle": self.rle,
            "generations": [[[x, y] for x, y in sorted(cells)] for cells in self.generations],
            "rule": self.rule,
            "apgcode": self.apgcode,
        }

    def __repr__(self) -> str:
        return f"<Solution {self.rle!r}>"

    def _repr_svg_(self) -> str:
        return svg_sheet([self.stills()], self.frame)
