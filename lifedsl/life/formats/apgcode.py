"""Catagolue's names for still lifes, oscillators and spaceships, such as `xq4_153`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lifedsl.base.errors import InputError, quoted
from lifedsl.base.limits import Limits
from lifedsl.life.cycles import Periodic, as_periodic
from lifedsl.life.geometry import Cells, bounding_box
from lifedsl.life.pattern import Pattern, tight_pattern
from lifedsl.life.rule import Rule

_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
_STRIP_HEIGHT = 5
_STRIP_MASK = (1 << _STRIP_HEIGHT) - 1
_GAP = re.compile("0{2,39}")


def read_apgcode(code: str, limits: Limits) -> Pattern:
    match = re.fullmatch(r"x([spq])([0-9]+)_([0-9a-z]+)", code.strip().lower())
    if match is None:
        raise InputError(
            f"{quoted(code)} is not the apgcode of a still life, oscillator or spaceship",
            hint="those look like xs4_33, xp2_7 and xq4_153",
        )
    limits.check("cells", _STRIP_HEIGHT * len(match[3]), "the apgcode describes {} cells")
    cells = []
    x = top = 0
    for symbol in re.findall(r"y?.", match[3]):
        if symbol == "y":
            raise InputError("the apgcode ends in `y`, which needs a digit after it")
        if symbol == "z":
            x, top = 0, top + _STRIP_HEIGHT
        elif symbol[0] in "wxy":
            x += {"w": 2, "x": 3}.get(symbol) or 4 + int(symbol[1], 36)
        else:
            cells += [(x, top + row) for row in range(_STRIP_HEIGHT) if int(symbol, 36) >> row & 1]
            x += 1
    if match[1] == "s" and match[2] != str(len(cells)):
        raise InputError(f"the apgcode starts {quoted('xs' + match[2])}, but spells {len(cells)} cells")
    return tight_pattern(cells)


def apgcode_of(live: Cells, rule: Rule, longest_period: int) -> str | None:
    """Return the pattern's canonical apgcode, or None unless it comes back within `longest_period` steps on the plane.

    The empty pattern has no code, and nor has any pattern under B0 or under a rule that is not isotropic. A code stands
    for all eight orientations, so it means nothing under a rule that tells orientations apart.
    """
    is_named = live and not rule.has("B0") and rule.is_isotropic
    return apgcode_of_cycle(cycle) if (cycle := is_named and as_periodic(rule, (live,), longest_period)) else None


def apgcode_of_cycle(cycle: Periodic) -> str:
    """Return the canonical apgcode of a pattern whose phases are known."""
    kind, size = "q" if any(cycle.shift) else "p" if cycle.phases[1:] else "s", len(cycle.phases)
    codes = [(len(code), code) for phase, *_ in cycle.phases for code in _spellings(phase)]
    return f"x{kind}{len(cycle.phases[0][0]) if kind == 's' else size}_{min(codes)[1]}"


def _spellings(cells: Cells) -> Iterator[str]:
    """Yield the part of an apgcode after the underscore for each orientation of the cells, wherever they lie."""
    left, top, width, height = bounding_box(cells)
    columns, flipped_columns, rows, flipped_rows = [0] * width, [0] * width, [0] * height, [0] * height
    for x, y in cells:
        columns[x - left] |= 1 << y - top
        flipped_columns[x - left] |= 1 << top + height - 1 - y
        rows[y - top] |= 1 << x - left
        flipped_rows[y - top] |= 1 << left + width - 1 - x
    for lines, length in ((columns, height), (flipped_columns, height), (rows, width), (flipped_rows, width)):
        shifts = range(0, length, _STRIP_HEIGHT)
        strips = ["".join([_DIGITS[line >> shift & _STRIP_MASK] for line in lines]) for shift in shifts]
        yield _abbreviated("z".join([strip.rstrip("0") for strip in strips]))
        yield _abbreviated("z".join([strip.lstrip("0")[::-1] for strip in strips]))


def _abbreviated(columns: str) -> str:
    return _GAP.sub(lambda gap: _spell_gap(len(gap[0])), columns) if "00" in columns else columns


def _spell_gap(length: int) -> str:
    """Return an apgcode's abbreviation for a run of 2 to 39 empty columns."""
    return {2: "w", 3: "x"}.get(length) or "y" + _DIGITS[length - 4]
