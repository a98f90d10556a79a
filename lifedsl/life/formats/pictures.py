"""Patterns drawn a character a cell: pictures, plaintext, Life 1.05 and Knuth's masks."""

from __future__ import annotations

import re
from collections.abc import Collection

from lifedsl.base.errors import InputError, Source, quoted
from lifedsl.base.limits import Limits, read_integer
from lifedsl.life.geometry import Cell, Rect, bounding_box, shifted
from lifedsl.life.pattern import Pattern, PatternWarning

Row = tuple[int, str]  # a line's number, and its text without comments

_ALIVE = "oO*"
_SPACED_ROW = re.compile(r" *(?:\S(?: \S)*)? *")
_ONLY_COMMENTS = PatternWarning(
    "this picture is empty, since each `#` in it starts a comment",
    "draw live cells with `o`; `#` is alive only in a picture of nothing but `.`, `?` and `#`",
)
_DOUBLE_SPACED = PatternWarning(
    "every second line is blank, and each counts as a row of dead cells",
    "if they are only spacing, delete them; otherwise write `.` on each",
)


def read_picture(source: Source, limits: Limits) -> Pattern:
    """Parse the text inside a spec's `picture { ... }`."""
    source = _with_hashes_alive(source)
    rows = [(number, line.partition("#")[0]) for number, line in _lines(source, skipping="#")]
    pattern = _read_rows(source, _unbroken(source, rows), limits, ".?" + _live_symbols(rows))
    lost = not pattern.live and "#" in source.text and (not pattern.unstated or re.search(r"[.?#]#|#[.?]", source.text))
    return pattern.doubted(_ONLY_COMMENTS) if lost else pattern


def read_mask(source: Source, limits: Limits) -> Pattern:
    """Parse a mask in Knuth's format: `*` where a cell may be alive, and `.` where the cell is dead.

    The `*` cells become the pattern's live cells. A blank line between rows is a dead row.
    """
    source = _with_hashes_alive(source)
    lines = _lines(source, skipping="#")
    rows = _trimmed(lines)
    if not rows:
        raise InputError("the mask is empty", hint="give rows of `*` and `.` on standard input")
    if rows[0] != lines[0]:
        raise _blank_line_error(source, lines[0][0])  # as a row it would change the name of every cell
    _refuse_doubtful_spacing(source, rows)
    return _read_rows(source, rows, limits, ".*")


def read_plaintext(source: Source, limits: Limits) -> Pattern:
    """Parse a plaintext (`.cells`) file, in which a blank line is a row of dead cells."""
    source = _with_hashes_alive(source, comment="!")
    rows = _trimmed(_lines(source, skipping="!#"))
    _refuse_uneven_indents(source, rows)
    pattern = _read_rows(source, rows, limits, "." + _live_symbols(rows))
    # A row right under a comment shows that the file as a whole is not double-spaced.
    if _is_double_spaced(rows) and not re.search(r"(?m)^ *!.*\n *\S", source.text):
        return pattern.doubted(_DOUBLE_SPACED)
    return pattern.doubted(_ONLY_COMMENTS) if not pattern.live and re.search(r"(?m)^ *#", source.text) else pattern


def is_drawn_in_hashes(source: Source, comment: str = "") -> bool:
    """Return whether `#` stands for a live cell, as it does if the rows hold nothing else but `.` and `?`.

    Lines that start with a character of `comment` are ignored.
    """
    rows = [text.strip() for _, text in _lines(source, skipping=comment)]
    return any("#" in row for row in rows) and not any(row.strip(".?#") for row in rows)


def read_life_105(source: Source, limits: Limits) -> Pattern:
    blocks: list[tuple[Cell, list[Row]]] = [((0, 0), [])]
    rule = None
    for number, line in enumerate(source.lines, 1):
        words = line.upper().split()
        if words and words[0].startswith("#P"):
            position = re.fullmatch(r" *#P *(?:([+-]?\d+) +([+-]?\d+))? *", line, re.I | re.A)
            where = source.whole_line(number)
            if position is None:
                raise InputError("a block starts with `#P x y`", where)
            x, y = (read_integer(digits or "0", where) for digits in position.groups())
            blocks.append(((x, y), []))
        elif words[:1] == ["#R"] or words == ["#N"]:
            rule = "".join(words[1:]) or "B3/S23"
        elif not (words and words[0].startswith("#")):
            blocks[-1][1].append((number, line))
    live: set[Cell] = set()
    corners = []
    for (x, y), rows in blocks:
        _refuse_doubtful_spacing(source, _trimmed(rows))
        block = _read_rows(source, _unbroken(source, rows), limits, "." + _ALIVE)
        live |= shifted(block.live, x, y)
        limits.check("cells", len(live), "the pattern has at least {} live cells")
        corners += [(x, y), (x + block.width - 1, y + block.height - 1)] if block.height else []
    box = bounding_box(corners)
    return Pattern(box.width, box.height, shifted(live, -box.x, -box.y), rule=rule)


def draw(live: Collection[Cell], rect: Rect, unstated: Collection[Cell] = (), alive: str = "o") -> list[str]:
    """Return the rows of `rect` as text, with `alive` for live cells, `?` for unstated cells and `.` for the rest."""
    left, top, width, height = rect
    symbols = (["."] * width + ["\n"]) * height
    for symbol, cells in (("?", unstated), (alive, live)):
        for x, y in cells:
            if 0 <= x - left < width and 0 <= y - top < height:
                symbols[(y - top) * (width + 1) + x - left] = symbol
    return "".join(symbols).splitlines()


def _live_symbols(rows: list[Row]) -> str:
    """Return the characters that stand for a live cell in these rows.

    `x` and `X` count only if the rows have no other live symbol: beside `o`, an `x` might as well mean dead.
    """
    return _ALIVE if any(symbol in text for _, text in rows for symbol in _ALIVE) else _ALIVE + "xX"


def _with_hashes_alive(source: Source, comment: str = "") -> Source:
    """Return the source with `*` for each `#` if the picture draws live cells as `#`, and otherwise unchanged."""
    return Source(source.name, source.text.replace("#", "*")) if is_drawn_in_hashes(source, comment) else source


def _lines(source: Source, skipping: str) -> list[Row]:
    """Return the numbered lines of the source, without the lines that start with a character of `skipping`."""
    return [row for row in enumerate(source.lines, 1) if not row[1].lstrip().startswith(tuple(skipping))]


def _trimmed(rows: list[Row]) -> list[Row]:
    """Return the rows without the blank rows at the start and at the end."""
    filled = [index for index, (_, text) in enumerate(rows) if text.strip()]
    return rows[filled[0] : filled[-1] + 1] if filled else []


def _unbroken(source: Source, rows: list[Row]) -> list[Row]:
    """Return the rows without the blank rows at either end, and refuse a blank row in between."""
    rows = _trimmed(rows)
    for number, text in rows:
        if not text.strip():
            raise _blank_line_error(source, number)
    return rows


def _blank_line_error(source: Source, number: int) -> InputError:
    """Return the error for a blank line that could be either a row of dead cells or just spacing."""
    return InputError(
        "this blank line could be a row of dead cells or just spacing",
        source.at(number),
        "write `.` for a row of dead cells, or delete the line",
    )


def _is_double_spaced(rows: list[Row]) -> bool:
    """Return whether there are more than three rows, and every second row is blank."""
    return len(rows) > 3 and not any(text.strip() for _, text in rows[1::2])


def _refuse_doubtful_spacing(source: Source, rows: list[Row]) -> None:
    """Refuse rows that are double-spaced or unevenly indented, since the blanks could be dead cells."""
    if _is_double_spaced(rows):
        raise _blank_line_error(source, rows[1][0])
    _refuse_uneven_indents(source, rows)


def _refuse_uneven_indents(source: Source, rows: list[Row]) -> None:
    indents = {len(text) - len(text.lstrip()): number for number, text in rows if text.strip()}
    if len(indents) > 1:
        raise InputError(
            "the rows are indented unevenly, so their spaces could be dead cells",
            source.at(indents[max(indents)]),
            "write `.` for a dead cell",
        )


def _read_rows(source: Source, rows: list[Row], limits: Limits, symbols: str) -> Pattern:
    """Parse rows of a character a cell into a pattern, and refuse any character that is not in `symbols`.

    `.` is dead, `?` is unstated, and every other symbol is alive.
    """
    # A space between each two cells, as in `. o .`, is only spacing. Without any dot, spaces could be dead cells.
    is_spaced = all(_SPACED_ROW.fullmatch(text) for _, text in rows) and any("." in text for _, text in rows)
    stride = 2 if is_spaced else 1
    population = sum(len(text.strip()[::stride]) - text.count(".") for _, text in rows)
    limits.check("cells", population, "the pattern has {} cells that are not dead")
    stray = re.compile(f"[^{re.escape(symbols)}]")
    live: list[Cell] = []
    unstated: list[Cell] = []
    for y, (number, text) in enumerate(rows):
        cells = text.strip()[::stride]
        if found := stray.search(cells):
            what = "a space" if found[0] == " " else quoted(found[0])
            hint = f"`.` is dead and `{'o' if 'o' in symbols else '*'}` is alive"
            raise InputError(
                f"{what} is not a cell",
                source.at(number, text.index(text.strip()) + stride * found.start() + 1),
                hint + ("; `?` is not stated" if "?" in symbols else ""),
            )
        for found in re.finditer(r"[^.]", cells):
            (unstated if found[0] == "?" else live).append((found.start(), y))
    width = max((len(text.strip()[::stride]) for _, text in rows), default=0)
    return Pattern(width, len(rows), frozenset(live), frozenset(unstated))
