"""A solution's generations as pictures, which the terminal, image files and web pages all draw."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import filterfalse

from lifedsl.life.geometry import Cell, Cells, Rect, bounding_box
from lifedsl.life.rule import HEXAGONAL
from lifedsl.life.world import VACUUM, World
from lifedsl.report.sheet import Picture, Strip


@dataclass
class Drawing:
    """One solution's generations and title, with all else that is needed to draw them."""

    world: World
    generations: Sequence[Cells]
    dying: Sequence[dict[Cell, int]]  # for each generation, the state of each dying cell
    title: str
    is_long: bool  # whether the history has so many generations that a strip shows only the first and the last

    @property
    def is_hexagonal(self) -> bool:
        return self.world.rule.neighbours == HEXAGONAL

    @cached_property
    def frame(self) -> Rect:
        """The rectangle that holds every generation."""
        world = self.world
        if self.is_long and world.known_background == VACUUM:
            return self.frame_of(*self.generations, self.dying[0])
        return world.window(world.last)

    def frame_of(self, *sets: Collection[Cell]) -> Rect:
        """Return the smallest rectangle that holds the board and all the given sets of cells."""
        boxes = [self.world.board.rect, *map(bounding_box, filter(None, sets))]
        return bounding_box([cell for box in boxes for cell in (box[:2], (box.columns[-1], box.rows[-1]))])

    def pictures(self, times: Iterable[int] | None = None) -> list[Picture]:
        """Return a labelled picture of each generation, or of those at the given times, over the whole frame.

        On a growing board, the part of the frame outside a generation's window shows the background.
        """
        background = self.world.known_background
        pictures = []
        for t in self.world.times if times is None else times:
            cells = self.generations[t]
            if background != VACUUM and (window := self.world.window(t)) != self.frame:
                cells = cells.union(filterfalse(window.holds, background.cells_in(self.frame, t)))
            pictures.append(Picture(f"gen {t}, pop {len(self.generations[t])}", cells, self.dying[t]))
        return pictures

    def strip(self) -> Strip:
        """Return the pictures to show side by side under the title: all, or the first and last of a long history."""
        return Strip(self.title, self.pictures([0, self.world.last] if self.is_long else None), self.is_hexagonal)

    def lap(self) -> list[Picture]:
        """Return the pictures that an animation loops over: one period if the history repeats, or else all."""
        pictures = self.pictures()
        states = [(picture.live, picture.dying) for picture in pictures]
        return pictures[: next((n for n in range(1, len(states)) if states[n:] == states[:-n]), None)]
