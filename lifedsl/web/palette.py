"""The standard objects, to stamp on the board."""

import re
from typing import NamedTuple

from lifedsl.base.errors import Source, unknown
from lifedsl.base.limits import DEFAULT_LIMITS
from lifedsl.life.census import standard_objects
from lifedsl.life.cycles import as_periodic
from lifedsl.life.formats.rle import read_rle
from lifedsl.life.geometry import TURNS, Cells, at_origin, orient
from lifedsl.life.rule import LIFE

_WRITTEN = re.compile(r"(\w+)|turned\((?:(\w+)|step\((\w+), (\d{1,3})\)), (\d)\)")


class Stamp(NamedTuple):
    """A standard object in one phase and orientation, ready to be put on the board."""

    name: str
    text: str  # the expression for the object in a spec
    cells: Cells  # the live cells, with the top left of the bounding box at (0, 0)
    phases: int  # how many phases the object has


def stamp_of(name: str, phase: int, turn: int) -> Stamp:
    """Return the standard object `name`, advanced by `phase` generations and oriented as `turned(..., turn)` does.

    The phase is taken modulo the object's number of phases, and the turn modulo 8. Refuse an unknown name.
    """
    if name not in standard_objects():
        raise unknown("object", name, standard_objects())
    runs, facts = standard_objects()[name]
    cells = read_rle(Source(name, runs), DEFAULT_LIMITS).live
    cycle = as_periodic(LIFE, (cells,)) if "period" in facts else None
    phases = [layers[0] for layers in cycle.phases] if cycle else [cells]
    phase, turn = phase % len(phases), turn % len(TURNS)
    text = f"step({name}, {phase})" if phase else name
    cells = at_origin(orient(TURNS[turn], phases[phase]))
    return Stamp(name, f"turned({text}, {turn})" if phase or turn else text, cells, len(phases))


def stamp_written_as(text: str) -> Stamp | None:
    """Return the stamp whose expression is exactly this text, or None if there is no such stamp."""
    words = _WRITTEN.fullmatch(text)
    if not words or (name := words[1] or words[2] or words[3]) not in standard_objects():
        return None
    stamp = stamp_of(name, int(words[4] or 0), int(words[5] or 0))
    return stamp if stamp.text == text else None
