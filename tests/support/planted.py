"""Oscillators and ships that soups leave under random rules, each with a board that it fits exactly."""

import random
from dataclasses import dataclass

from oracle import AROUND, rule_text
from random_rules import neighbourhoods, random_table

TURNS = {
    "": lambda x, y: (x, y),
    "flip_x": lambda x, y: (-x, y),
    "flip_y": lambda x, y: (x, -y),
    "transpose": lambda x, y: (y, x),
    "antitranspose": lambda x, y: (-y, -x),
}
MIRRORS = {"flip_x": "D2|", "flip_y": "D2-", "transpose": "D2\\", "antitranspose": "D2/"}


@dataclass
class Planted:
    rule: str
    history: list  # generations 0 to P, touching all four sides of the board
    turn: str

    @property
    def size(self):
        return tuple(1 + max(cell[axis] for cells in self.history for cell in cells) for axis in (0, 1))

    def turned(self, name, cells, size):
        """About the centre of a board."""
        right, bottom = size[0] - 1, size[1] - 1
        doubled = (TURNS[name](2 * x - right, 2 * y - bottom) for x, y in cells)
        return {((x + right) // 2, (y + bottom) // 2) for x, y in doubled}

    def text(self, wider=0, taller=0, is_band=False):
        """A spec on a board that is so much larger. It has the pattern's mirror, and perhaps keeps to its diagonals."""
        width, height = self.size[0] + wider, self.size[1] + taller
        if "transpose" in self.turn:
            width = height = max(width, height)
        size, first, last = (width, height), self.history[0], self.history[-1]
        (x, y), (to_x, to_y) = min(self.turned(self.turn, first, size)), min(last)
        lines = [f"rule {self.rule}", f"board {width}x{height}"]
        lines += [f"period {len(self.history) - 1} {self.turn} shift ({to_x - x}, {to_y - y})"]
        for name, symmetry in MIRRORS.items():
            fits = width == height or "flip" in name
            if fits and is_band and all(self.turned(name, cells, size) == cells for cells in self.history):
                lines += [f"symmetry {symmetry}"]
        diagonals = [x - y for cells in self.history for x, y in cells]
        if is_band:
            inside = (
                f"x in 0..{width - 1}, y in 0..{height - 1} if {min(diagonals)} <= x - y and x - y <= {max(diagonals)}"
            )
            lines += [f"require envelope within union(empty, cell(x, y) for {inside})"]
        return "\n".join(lines) + "\n"


def random_rule(chance):
    """Its text, its neighbours, and the neighbourhoods that make a live cell."""
    if chance.random() < 0.3:
        digits, around, text = random_table(chance, b0=0)
        return text, around, {live for live, digit in zip(neighbourhoods(around), digits, strict=True) if digit == "1"}
    births = {n for n in range(2, 9) if chance.random() < (0.25, 0.8, *[0.25] * 5)[n - 2]}
    rule = births, {n for n in range(9) if chance.random() < 0.35}
    makes = {live for live in neighbourhoods(AROUND) if len(live - {(0, 0)}) in rule[(0, 0) in live]}
    return rule_text(rule), AROUND, makes


def evolved(cells, around, makes):
    seen = {}
    for x, y in cells:
        for dx, dy in (*around, (0, 0)):
            seen.setdefault((x - dx, y - dy), []).append((dx, dy))
    return frozenset(cell for cell, live in seen.items() if frozenset(live) in makes)


def at_origin(history):
    left, top = (min(cell[axis] for cells in history for cell in cells) for axis in (0, 1))
    return [frozenset((x - left, y - top) for x, y in cells) for cells in history]


def planted(seed, moves):
    """One that moves, or one that does not. Some are written with the mirror that comes after half their period."""
    chance = random.Random(seed)
    while True:
        text, around, makes = random_rule(chance)
        for _ in range(12):
            history = [frozenset((x, y) for x in range(4) for y in range(3) if chance.random() < 0.5)]
            while len(history) < 14 and 0 < len(history[-1]) < 16:
                history.append(evolved(history[-1], around, makes))
            if len(history) < 14 or not history[-1]:
                continue
            shapes = [at_origin([cells]) for cells in history[7:]]
            period = next((t for t in range(1, 7) if shapes[t] == shapes[0]), 0)
            if period < 2 - moves or (history[7] != history[7 + period]) != moves:
                continue
            if moves and period < 3 and chance.random() < 0.85:
                break
            turns = [
                name
                for name, turn in TURNS.items()
                if name and period % 2 == 0 and "/" in text and text[-1] != "H" and not text.startswith("MAP")
                if at_origin([{turn(*cell) for cell in history[7]}]) == shapes[period // 2] != shapes[0]
            ]
            turn = chance.choice(["", *turns])
            return Planted(text, at_origin(history[7 : 8 + period // (1 + bool(turn))]), turn)
