"""Two-state isotropic rules on the 3x3 neighbourhood, as tables of 512 bits."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from lifedsl.life.geometry import CENTRE, NEIGHBOURHOOD, ORIENTATIONS, Cell, orient

NEIGHBOURHOODS = 512
CENTRE_BIT = 1 << CENTRE

_COMPASS = dict(zip(("NW", "N", "NE", "W", "C", "E", "SW", "S", "SE"), NEIGHBOURHOOD, strict=True))
# One arrangement for each of Hensel's letters. The letters for 5 to 7 are the complements of those for 3 to 1.
_HENSEL = {
    0: {"": ""},
    1: {"c": "NE", "e": "N"},
    2: {"a": "N NE", "c": "NE SE", "e": "N E", "i": "N S", "k": "N SE", "n": "NE SW"},
    3: {
        "a": "N NE E",
        "c": "NE SE SW",
        "e": "N E S",
        "i": "NW N NE",
        "j": "N NE W",
        "k": "N E SW",
        "n": "N NE SE",
        "q": "N NE SW",
        "r": "N NE S",
        "y": "N SE SW",
    },
    4: {
        "a": "N NE E SE",
        "c": "NW NE SE SW",
        "e": "N E S W",
        "i": "N NE SE S",
        "j": "N NE S W",
        "k": "N NE SE W",
        "n": "N NE SE NW",
        "q": "N NE E SW",
        "r": "N NE E S",
        "t": "NW N NE S",
        "w": "N NE SW W",
        "y": "N NE SE SW",
        "z": "N NE S SW",
    },
}


def letters(count: int) -> list[str]:
    """Hensel's letters for a number of neighbours. Counts 0 and 8 have one, the empty letter."""
    return list(_HENSEL[min(count, 8 - count)])


@cache
def transitions() -> dict[str, int]:
    """For each of the 102 transitions, such as `B3a` or `S0`, the table that holds only it."""
    tables = {}
    for kind, centre in (("B", 0), ("S", CENTRE_BIT)):
        for count in range(9):
            complement = NEIGHBOURHOODS - 1 - CENTRE_BIT if count > 4 else 0
            for letter, points in _HENSEL[min(count, 8 - count)].items():
                tables[f"{kind}{count}{letter}"] = sum(
                    1 << (number ^ complement | centre) for number in _arrangements(points)
                )
    return tables


@cache
def _arrangements(points: str) -> set[int]:
    offsets = [_COMPASS[point] for point in points.split()]
    return {sum(1 << NEIGHBOURHOOD.index(cell) for cell in orient(name, offsets)) for name in ORIENTATIONS}


def transition_of(neighbourhood: int) -> str:
    return next(name for name, table in transitions().items() if table >> neighbourhood & 1)


def table_of(names: Iterable[str]) -> int:
    return sum(transitions()[name] for name in set(names))


class Rule(NamedTuple):
    """Bit n of `table` is the next state after neighbourhood n, unless `free` leaves that to the search."""

    table: int
    free: int = 0

    def __str__(self) -> str:
        return _spelled(self)

    def has(self, transition: str) -> bool:
        return bool(self.table & transitions()[transition])

    def may_have(self, transition: str) -> bool:
        return bool((self.table | self.free) & transitions()[transition])

    @property
    def free_transitions(self) -> list[str]:
        return [name for name, table in transitions().items() if table & self.free] if self.free else []

    @property
    def neighbours(self) -> tuple[Cell, ...]:
        """Where a cell's neighbours lie."""
        return NEIGHBOURHOOD[:CENTRE] + NEIGHBOURHOOD[CENTRE + 1 :]

    def choose(self, chosen: Iterable[str]) -> Rule:
        """The member of this family that has these of its free transitions."""
        return Rule(self.table | table_of(chosen))

    def includes(self, member: Rule) -> bool:
        return member.table & ~self.free == self.table

    @property
    def is_totalistic(self) -> bool:
        return _is_totalistic(self)

    def next_state(self, alive: bool, neighbours: int) -> bool:
        """For a totalistic rule."""
        return self.has(f"{'S' if alive else 'B'}{neighbours}{letters(neighbours)[0]}")

    def spell(self, prefix: str, count: int) -> str:
        present = [letter for letter in letters(count) if self.has(prefix + letter)]
        absent = [letter for letter in letters(count) if not self.may_have(prefix + letter)]
        if len(absent) == len(letters(count)):
            return ""
        if self.free:
            return f"{count}{''.join(present)}{'-' if absent else ''}{''.join(absent)}"
        if not absent:
            return str(count)
        return f"{count}{''.join(present) if len(present) <= len(absent) else '-' + ''.join(absent)}"


@lru_cache(maxsize=64)
def _spelled(rule: Rule) -> str:
    halves = (kind + "".join(rule.spell(f"{kind}{count}", count) for count in range(9)) for kind in "BS")
    return ("p" if rule.free else "") + "/".join(halves)


@cache
def _is_totalistic(rule: Rule) -> bool:
    outcomes = {(name[:2], rule.has(name)) for name in transitions()}
    return not rule.free and len(outcomes) == 2 * 9


LIFE = Rule(table_of(name for name in transitions() if name[:2] in ("B3", "S2", "S3")))
