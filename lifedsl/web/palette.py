"""The standard objects, to stamp on the board."""

import re
from typing import NamedTuple

from lark import Token, Tree

from lifedsl.base.errors import Source, unknown
from lifedsl.base.limits import DEFAULT_LIMITS
from lifedsl.life.census import standard_objects
from lifedsl.life.cycles import as_periodic
from lifedsl.life.formats.rle import read_rle, rle_runs
from lifedsl.life.geometry import TURNS, Cells, at_origin, bounding_box, orient
from lifedsl.life.rule import LIFE

STANDARD_FILE = "std/objects"
_WRITTEN = re.compile(r'(\w+)|turned\((?:(\w+)|rle "((?:(?:[1-9]\d?)?[bo$])+!)"), ([0-7])\)')


class Stamp(NamedTuple):
    """A standard object in one phase and orientation, ready to be put on the board."""

    name: str | None  # the name that `text` uses, or None if the cells are written out
    text: str  # the expression for the object in a spec
    cells: Cells  # the live cells, with the top left of the bounding box at (0, 0)
    phases: int  # how many phases the object has


def stamp_of(name: str, phase: int, turn: int) -> Stamp:
    """Return the standard object `name`, advanced by `phase` generations and oriented as `turned(..., turn)` does.

    The phase is taken modulo the object's number of phases, and the turn modulo 8. Refuse an unknown name. A later
    phase is written out as RLE, since `step` would depend on the spec's board and rule.
    """
    if name not in standard_objects():
        raise unknown("object", name, standard_objects())
    runs, facts = standard_objects()[name]
    cells = read_rle(Source(name, runs), DEFAULT_LIMITS).live
    cycle = as_periodic(LIFE, (cells,)) if "period" in facts else None
    phases = [layers[0] for layers in cycle.phases] if cycle else [cells]
    phase, turn = phase % len(phases), turn % len(TURNS)
    cells = phases[phase]
    text = f'rle "{rle_runs(cells, bounding_box(cells))}"' if phase else name
    text = f"turned({text}, {turn})" if phase or turn else text
    return Stamp(None if phase else name, text, at_origin(orient(TURNS[turn], cells)), len(phases))


def stamp_written_as(text: str) -> Stamp | None:
    """Return the stamp whose expression is exactly this text, or None if there is no such stamp."""
    words = _WRITTEN.fullmatch(text)
    if not words:
        return None
    name, turn = words[1] or words[2], int(words[4] or 0)
    if words[3]:
        cells = read_rle(Source("", words[3]), DEFAULT_LIMITS).live
        return Stamp(None, text, at_origin(orient(TURNS[turn], cells)), 1)
    stamp = stamp_of(name, 0, turn) if name in standard_objects() else None
    return stamp if stamp and stamp.text == text else None


def is_standard_include(statement: Tree[Token]) -> bool:
    """Return whether an `include` line names the file of the standard objects."""
    return str(statement.children[0])[1:-1].removesuffix(".life") == STANDARD_FILE
