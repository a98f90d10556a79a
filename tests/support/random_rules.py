"""Hexagonal, von Neumann and MAP rules, each as a text and as the digits of its table."""

import base64
from itertools import product

from oracle import AROUND, CROSS, HEXAGON, TableUniverse

MIRRORS = [
    lambda dx, dy: (dx, dy),
    lambda dx, dy: (dx, dy),
    lambda dx, dy: (-dx, dy),
    lambda dx, dy: (dy, dx),
    lambda dx, dy: (-dx, -dy),
]


def map_text(digits):
    return "MAP" + base64.b64encode(int(digits, 2).to_bytes(len(digits) // 8, "big")).decode()


def neighbourhoods(around):
    cells = sorted([*around, (0, 0)], key=lambda offset: offset[::-1])
    for states in product((0, 1), repeat=len(cells)):
        yield frozenset(cell for cell, state in zip(cells, states, strict=True) if state)


def random_table(chance, b0=0.15):
    """The digits, the neighbours and the text. A MAP rule has one mirror or half turn, or none."""
    around = chance.choice([HEXAGON, CROSS, tuple(AROUND)])
    odds = [b0, 0.15, *[0.5] * 7]
    if len(around) < 8 and chance.random() < 0.5:
        counts = range(len(around) + 1)
        halves = [n for n in counts if chance.random() < odds[n]], [n for n in counts if chance.random() < 0.5]
        digits = "".join("01"[len(live - {(0, 0)}) in halves[(0, 0) in live]] for live in neighbourhoods(around))
        return digits, around, "B{}/S{}".format(*("".join(map(str, half)) for half in halves)) + "VH"[around == HEXAGON]
    mirror, states = chance.choice(MIRRORS), {}
    for live in neighbourhoods(around):
        image = frozenset(mirror(*cell) for cell in live)
        states[live] = states.get(image) or "01"[chance.random() < odds[min(len(live), 8)]]
    digits = "".join(states.values())
    return digits, around, map_text(digits).rstrip("=" * chance.randint(0, 1))


def with_random_table(chance, universe, b0=0.15):
    digits, around, text = random_table(chance, b0)
    return TableUniverse(universe.width, universe.height, universe.edge, digits, universe.last, around, text)
