"""Tell a pattern file's format from its contents, since the endings are not to be trusted."""

from __future__ import annotations

import re

from lifedsl.base.errors import InputError, Source
from lifedsl.base.limits import DEFAULT_LIMITS, Limits
from lifedsl.life.formats.life106 import COORDINATES, read_life_106
from lifedsl.life.formats.macrocell import read_macrocell
from lifedsl.life.formats.pictures import read_life_105, read_plaintext
from lifedsl.life.formats.rle import read_rle
from lifedsl.life.pattern import Pattern

_READERS = {
    "RLE": read_rle,
    "plaintext": read_plaintext,
    "Life 1.05": read_life_105,
    "Life 1.06": read_life_106,
    "macrocell": read_macrocell,
}


def pattern_format(source: Source) -> str | None:
    """The name of the format, or None for text that is no pattern."""
    first = re.search(r"^ *([^\s#!].*)", source.text, re.M)
    line = first[1].strip() if first else ""
    preamble = source.text[: first.start()] if first else source.text
    version = re.search(r"^ *#Life *1\.0([56])", preamble, re.I | re.M)
    drawn = re.fullmatch(r"[.oO*]+", line)
    if line.startswith("[M2]"):
        return "macrocell"
    if re.match(r"x *= *-?\d+[ ,;]*y *=", line, re.I):
        return "RLE"
    if (version and version[1] == "6") or COORDINATES.fullmatch(line):
        return "Life 1.06"
    if (version and (drawn or not line)) or (drawn and re.search(r"^ *#P", preamble, re.I | re.M)):
        return "Life 1.05"
    if drawn and "$" not in source.text[len(preamble) :].partition("!")[0]:
        return "plaintext"
    if re.match(r"[\dbo.$xyA-FO]+(!|$)", line) and re.search(r"[oOA-F$]", line):
        return "RLE"
    return None


def read_pattern(source: Source, limits: Limits = DEFAULT_LIMITS) -> Pattern:
    name = pattern_format(source)
    if not source.text.strip():
        raise InputError("the pattern file is empty")
    if name is None:
        raise InputError(
            "this is not a pattern in RLE, plaintext, Life 1.05, Life 1.06 or macrocell",
            hint="save it from Golly as RLE",
        )
    return _READERS[name](source, limits)
