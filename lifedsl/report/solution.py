"""A solution as users see it."""

from __future__ import annotations

import textwrap
from itertools import filterfalse
from typing import Any

from lifedsl.base.errors import InputError
from lifedsl.life.board import Edge
from lifedsl.life.dying import dying_in_each, states_of
from lifedsl.life.formats.apgcode import apgcode_of
from lifedsl.life.formats.pictures import draw
from lifedsl.life.formats.rle import rle_runs
from lifedsl.life.geometry import Cell, Cells, Rect, bounding_box
from lifedsl.life.golly import golly_rle
from lifedsl.life.rule import HEXAGONAL
from lifedsl.life.world import World
from lifedsl.problem.definition import Chosen, History
from lifedsl.report.sheet import Picture, Strip

# A glide or a turn comes back to its own shape within this many periods.
_LAPS = 4
_COMMENT_WIDTH = 67
_LONGEST_CAPTION_CODE = 100


class Solution:
    def __init__(self, history: History, world: World) -> None:
        self._start, self._start_dying = history.start, history.start_dying
        self._world = world._replace(rule=history.rule) if world.rule.free else world
        self._rule_was_searched = bool(world.rule.free)
        self.generations: tuple[Cells, ...] = history.generations
        self._first_dying = history.dying
        self.objective: int | None = history.objective
        self.unknowns: dict[str, Chosen] = dict(history.unknowns)

    @property
    def dying(self) -> tuple[dict[Cell, int], ...]:
        """For each generation, the state of each dying cell."""
        return tuple(map(states_of, dying_in_each(self.generations, self._first_dying)))

    @property
    def rule(self) -> str:
        return str(self._world.rule)

    @property
    def rle(self) -> str:
        """Generation 0, ready for Golly."""
        notes = (line for fact in self._unknowns_in_words() for line in textwrap.wrap(fact, _COMMENT_WIDTH))
        return golly_rle(self._world, self._start, [f"#C {note}" for note in notes], self._start_dying)

    @property
    def apgcode(self) -> str | None:
        """For a still life, oscillator or spaceship on the empty plane."""
        world = self._world
        if world.board.edge not in (Edge.PLANE, Edge.GROWING) or world.agar or world.exempt or world.rule.has_dying:
            return None
        return apgcode_of(self._start, world.rule, _LAPS * max(world.last, 1))

    @property
    def is_hexagonal(self) -> bool:
        return self._world.rule.neighbours == HEXAGONAL

    @property
    def frame(self) -> Rect:
        """The rectangle that holds every generation."""
        return self._world.window(self._world.last)

    def pictures(self) -> list[Picture]:
        """The generations over the whole frame. Around a growing pattern that shows the background."""
        background, frame = self._world.known_background, self.frame
        pictures = []
        for t, (cells, dying) in enumerate(zip(self.generations, self.dying, strict=True)):
            window = self._world.window(t)
            around = filterfalse(window.holds, background.cells_in(frame, t)) if window != frame else ()
            pictures.append(Picture(f"gen {t}, pop {len(cells)}", cells.union(around), dying))
        return pictures

    def strip(self) -> Strip:
        return Strip(", ".join(self._unknowns_in_words()), self.pictures(), self.is_hexagonal)

    def lap(self) -> list[Picture]:
        """What an animation goes round: of a cycle, each phase once."""
        pictures = self.pictures()
        states = [(picture.live, picture.dying) for picture in pictures]
        return pictures[: next((n for n in range(1, len(states)) if states[n:] == states[:-n]), None)]

    def cells_file(self) -> str:
        """Generation 0 as plaintext."""
        if self.dying[0]:
            raise InputError("a .cells file cannot hold dying cells", hint="write an .rle file")
        return "\n".join([f"!Rule: {self.rule}", *draw(self.generations[0], self._world.board.rect, alive="O"), ""])

    def caption(self) -> str:
        code = self.apgcode or ""
        facts = [
            f"objective {self.objective}" if self.objective is not None else None,
            f"rule {self.rule}" if self._rule_was_searched else None,
            *self._unknowns_in_words(),
            code if len(code) <= _LONGEST_CAPTION_CODE else None,
        ]
        return ", ".join(filter(None, facts))

    def as_json(self) -> dict[str, Any]:
        unknowns = {
            name: value if isinstance(value, int) else [[x, y] for x, y in sorted(value)]
            for name, value in self.unknowns.items()
        }
        dying = [[[x, y, state] for (x, y), state in sorted(each.items())] for each in self.dying if self._first_dying]
        return {
            "rle": self.rle,
            "generations": [[[x, y] for x, y in sorted(cells)] for cells in self.generations],
            "rule": self.rule,
            "apgcode": self.apgcode,
        } | {name: value for name, value in (("unknowns", unknowns), ("dying", dying)) if value}

    def _unknowns_in_words(self) -> list[str]:
        """As a spec would write them."""
        return [
            f"{name} is {value if isinstance(value, int) else _spelled(value)}" for name, value in self.unknowns.items()
        ]

    def __repr__(self) -> str:
        return f"<Solution {self.rle!r}>"

    def _repr_svg_(self) -> str:
        from lifedsl.report.svg import svg_sheet

        return svg_sheet([self.strip()], self.frame)


def _spelled(cells: Cells) -> str:
    box = bounding_box(cells)
    return f'rle "{rle_runs(cells, box)}" at ({box.x}, {box.y})' if cells else "empty"
