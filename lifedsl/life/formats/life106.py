"""Life 1.06: the coordinates of one live cell a line."""

from __future__ import annotations

import re

from lifedsl.base.errors import InputError, Source
from lifedsl.base.limits import Limits
from lifedsl.life.pattern import Pattern, tight_pattern

COORDINATES = re.compile(r" *([+-]?[0-9]{1,18}) +([+-]?[0-9]{1,18}) *")


def read_life_106(source: Source, limits: Limits) -> Pattern:
    limits.check("cells", source.text.count("\n"), "the pattern lists {} cells")
    cells = []
    for number, line in enumerate(source.lines, 1):
        if match := COORDINATES.fullmatch(line):
            cells.append((int(match[1]), int(match[2])))
        elif line.strip()[:1] not in ("", "#"):
            raise InputError("a line of Life 1.06 is two whole numbers, x and y", source.whole_line(number))
    return tight_pattern(cells)
