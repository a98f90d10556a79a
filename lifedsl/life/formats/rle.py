"""Run-length encoded patterns."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import groupby

from lifedsl.base.errors import InputError, Source, quoted
from lifedsl.base.limits import Limits, read_integer
from lifedsl.life.geometry import Cell, Rect
from lifedsl.life.pattern import Pattern

_HEADER = re.compile(r" *x *= *(-?\d+)[ ,;]*y *= *(-?\d+)[ ,;]*(?:rule *= *(.*?))? *", re.I | re.A)
_SKIPPED_LINE = re.compile(r"^ *(?:#|x *=).*", re.I | re.M)
_RUN = re.compile(r"([0-9][0-9\s]*)?(\S|\Z)")
_LINE_WIDTH = 70


def read_rle(source: Source, limits: Limits) -> Pattern:
    body = _SKIPPED_LINE.sub(lambda line: " " * len(line[0]), source.text).partition("!")[0]
    width, height, rule = _read_header(source, body.count("\n") + 1)
    alive, dead = _state_letters(body, rule)
    limits.check("cells", sum(map(body.count, alive)), "the pattern has at least {} live cells")
    runs: list[tuple[int, int, int]] = []
    x = y = population = 0
    for run in _RUN.finditer(body):
        digits, symbol = run.groups()
        try:
            length = read_integer("".join(digits.split())) if digits else 1
            if length == 0 or (digits and not symbol):
                raise InputError("in RLE a number counts the `b`, `o` or `$` after it, and is at least 1")
            if symbol == "$":
                x, y = 0, y + length
            elif symbol and symbol in alive + dead:
                if symbol in alive:
                    population += length
                    limits.check("cells", population, "the pattern has at least {} live cells")
                    runs.append((x, y, length))
                x += length
                width, height = max(width, x), max(height, y + 1)
            elif symbol:
                raise InputError(
                    f"{quoted(symbol)} is not a state of two-state RLE",
                    hint="`b` is dead, `o` is alive, `$` ends a row and `!` ends the pattern",
                )
        except InputError as error:
            raise error.located(source.at_offset(run.end() - 1)) from None
    live = frozenset((x + index, y) for x, y, length in runs for index in range(length))
    return Pattern(width, height, live, rule=rule)


def _read_header(source: Source, line_count: int) -> tuple[int, int, str | None]:
    size = None
    rule = None
    for number, line in enumerate(source.text.split("\n", line_count)[:line_count], 1):
        if re.match(r" *#r +\S", line):
            rule = line.strip()[2:].strip()
        elif re.match(r" *x *=", line, re.I):
            header = _HEADER.fullmatch(line.rstrip())
            if header is None or size is not None:
                problem = "a second RLE header before any `!`" if header else "this RLE header is malformed"
                raise InputError(problem, source.whole_line(number), "one reads x = 3, y = 3, rule = B3/S23")
            size = [max(0, read_integer(digits, source.whole_line(number))) for digits in header.group(1, 2)]
            rule = header[3] or rule
    width, height = size or (0, 0)
    return width, height, rule


def _state_letters(body: str, rule: str | None) -> tuple[str, str]:
    """The letters for live and for dead cells."""
    name = (rule or "").partition(":")[0].strip().lower()
    if name.endswith("history"):
        return "oACE", "b.BDF"
    if name.endswith("super"):
        return "oACEGIKMOQSUW", "b.BDFHJLNPRTVX"
    if "O" in body and "A" not in body:  # two-state RLE typed in capitals
        return "oOxyXY", "b.B"
    return "oAxy", "b."


def write_rle(live: Collection[Cell], rect: Rect, rule: str) -> str:
    """The cells of `rect`, under a header of its size."""
    lines = [f"x = {rect.width}, y = {rect.height}, rule = {rule}", ""]
    for length, symbol in _runs(live, rect):
        run = f"{length if length > 1 else ''}{symbol}"
        if len(lines[-1]) + len(run) > _LINE_WIDTH:
            lines.append("")
        lines[-1] += run
    return "\n".join(lines)


def _runs(live: Collection[Cell], rect: Rect) -> Iterator[tuple[int, str]]:
    rows = ("".join("o" if (x, y) in live else "b" for x in rect.columns).rstrip("b") for y in rect.rows)
    for symbol, run in groupby("$".join(rows).rstrip("$") + "!"):
        yield len(list(run)), symbol
