"""The order in which a counter is handed its literals.

Counters add up neighbouring literals first. If those are neighbouring cells, the solver can learn how many may
live in each block of the board, which proves a bound on a population several times sooner than rows do.
"""

from __future__ import annotations

from collections.abc import Sequence

from lifedsl.compile.layout import Layout
from lifedsl.life.geometry import Cell, bounding_box


def in_tiles(layout: Layout, literals: Sequence[int]) -> list[int]:
    """The same literals of the layout's network, such that each half, quarter and so on is a compact block."""
    return in_blocks([(place_of(layout, literal), literal) for literal in literals])


def place_of(layout: Layout, literal: int) -> Cell:
    """A gate is taken to lie where its first operand does."""
    site = layout.variable_sites[layout.network.first_input(literal) - 1]
    if isinstance(site, tuple):
        return site[:2]
    return (0, 0) if isinstance(site, str) or isinstance(site.place, int) else site.place


def in_blocks(placed: list[tuple[Cell, int]]) -> list[int]:
    if len(placed) < 3:
        return [literal for _, literal in placed]
    box = bounding_box([cell for cell, _ in placed])
    placed.sort(key=lambda item: item[0] if box.width > box.height else item[0][::-1])
    half = len(placed) // 2
    return in_blocks(placed[:half]) + in_blocks(placed[half:])
