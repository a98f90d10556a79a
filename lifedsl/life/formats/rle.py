"""Run-length encoded patterns."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from string import ascii_uppercase

from lifedsl.base.errors import InputError, Source, quoted
from lifedsl.base.limits import Limits, read_integer
from lifedsl.life.dying import Dying
from lifedsl.life.formats.rle_layout import HEADER_START, Layout, lay_out, without_forum_markup
from lifedsl.life.geometry import Cell, Cells, Rect, shifted
from lifedsl.life.pattern import SECOND_PATTERN, Pattern, PatternWarning
from lifedsl.life.rule import LIFE, MOST_STATES, Rule
from lifedsl.life.rulestring import parse_rule

_RUN = re.compile(r"([0-9][0-9\s]*)?(\S|\Z)")
_RUN_OF_ANY_STATE = re.compile(r"([0-9][0-9\s]*)?([p-y]\s*[A-X]|\S|\Z)")
# Golly's symbol for each state from 1 on.
_STATE_SYMBOLS = [prefix + letter for prefix in ("", *"pqrstuvwxy") for letter in ascii_uppercase[:24]][
    : MOST_STATES - 1
]
_LINE_WIDTH = 70
_LINE = re.compile(rf".{{0,{_LINE_WIDTH - 1}}}[^\dp-y]")
_REPEATS, _BLANK_ROWS = re.compile("bb+|oo+"), re.compile(r"\$\$+")
_HISTORY_STATES = "ABCDEF"
_MARKING_STATES = {"history": 6, "super": 25}  # without the state 0
# The comment that says which part of a larger picture is the board.
_WINDOW = re.compile(r"#C The board is the (\d{1,9})x(\d{1,9}) rectangle at \((\d{1,9}), (\d{1,9})\)\.")
_UNREAD_CELLS = PatternWarning(
    "this pattern is empty, though there seem to be cells in a comment or after its `!`",
    "a line that starts with `#` is a comment, and `!` ends the pattern",
)


def read_rle(source: Source, limits: Limits, under: Rule | None = None) -> Pattern:
    """Parse the first pattern of an RLE text.

    The letters are the states of a Generations rule if the header names such a rule, or if `under`, the spec's rule, is
    one.
    """
    layout = lay_out(source := without_forum_markup(source), under)
    alive, dead = _state_letters(layout.runs, layout.rule)
    marks = "".join(letter for letter in _HISTORY_STATES if letter in dead) if "C" in alive else ""
    stated, dying = stated_rule(layout.rule), list[str]()
    if not marks and (stated.has_dying or (under and under.has_dying)):
        alive, dead, dying = ["o", "A"], ["b", "."], _STATE_SYMBOLS[1:]
    cells, width, height = _read_runs(source, layout.runs, [*alive, *marks, "?", *dying], dead, limits)
    while dying and dying[-1] not in cells:
        dying.pop()
    if marks:
        cells["A"] = cells.get("A", []) + cells.pop("o", [])
    live = frozenset(cell for symbol in alive for cell in cells.get(symbol, ()))
    pattern = Pattern(
        max(width, layout.width),
        max(height, layout.height),
        live,
        frozenset(cells.get("?", ())),
        layout.rule,
        tuple(filter(None, [_unread_cells_warning(layout, live)])),
        tuple(frozenset(cells.get(letter, ())) for letter in _HISTORY_STATES) if marks else (),
        tuple(frozenset(cells.get(symbol, ())) for symbol in dying),
    ).with_walls_doubted()
    if stated.has("B0") and stated.has("S8"):  # the plane is alive, so Golly shows and saves the dead cells
        limits.check("cells", pattern.rect.area, "under B0 and S8 the pattern has up to {} live cells")
        pattern = pattern._replace(live=frozenset(pattern.rect.cells()) - live - pattern.unstated)
    if window := _WINDOW.search(layout.comments):
        width, height, x, y = map(int, window.groups())
        return _cropped(pattern, Rect(x, y, width, height))
    return pattern


def window_comment(window: Rect) -> str:
    """Return the RLE comment that says which rectangle of a larger pattern is the board.

    Given an RLE with this comment, `read_rle` returns the board alone.
    """
    return f"#C The board is the {window.width}x{window.height} rectangle at ({window.x}, {window.y})."


def _read_runs(
    source: Source, runs: str, kept: Sequence[str], passed: Sequence[str], limits: Limits
) -> tuple[dict[str, list[Cell]], int, int]:
    """Decode RLE runs, and return the cells of each symbol in `kept`, and the width and height that all the runs take.

    Symbols in `passed` take up room but are not recorded. Any other symbol but `$` is refused.
    """
    letters = [symbol for symbol in kept if len(symbol) == 1]
    limits.check("cells", sum(map(runs.count, letters)), "the pattern has at least {} live cells")
    has_states, known = len(letters) < len(kept), {*kept, *passed}
    found: list[tuple[str, int, int, int]] = []
    x = y = width = height = population = 0
    for run in (_RUN_OF_ANY_STATE if has_states else _RUN).finditer(runs):
        digits, symbol = run[1], "".join(run[2].split())
        try:
            length = read_integer("".join(digits.split())) if digits else 1
            if length == 0 or (digits and not symbol):
                raise InputError("in RLE a number counts the `b`, `o` or `$` after it, and is at least 1")
            if symbol == "$":
                x, y = 0, y + length
            elif symbol in known:
                if symbol in kept:
                    population += length
                    limits.check("cells", population, "the pattern has at least {} live cells")
                    found.append((symbol, x, y, length))
                x += length
                width, height = max(width, x), max(height, y + 1)
            elif symbol and has_states:
                hint = (
                    "`.` is dead, `A` is alive, `B` to `X` and then `pA` to `yO` are later states, and `$` ends a row"
                )
                raise InputError(f"{quoted(symbol)} is not a state of RLE", hint=hint)
            elif symbol:
                raise InputError(
                    f"{quoted(symbol)} is not a state of two-state RLE",
                    hint="`b` is dead, `o` is alive, `?` is not stated, `$` ends a row and `!` ends the pattern",
                )
        except InputError as error:
            raise error.located(source.at_offset(run.end() - 1)) from None
    cells: dict[str, list[Cell]] = {}
    for symbol, x, y, length in found:
        cells.setdefault(symbol, []).extend((x + index, y) for index in range(length))
    return cells, width, height


def _unread_cells_warning(layout: Layout, live: Cells) -> PatternWarning | None:
    """Return a warning if an RLE seems to hold cells or a second pattern that were not read, and otherwise None."""
    if not live and re.search(r"o[\db]*[$!]", layout.comments + layout.rest):
        return _UNREAD_CELLS
    follows = HEADER_START.search(layout.rest) or re.search(r"(?m)^[\dbo$ ]*[bo$] *!", layout.rest)
    return SECOND_PATTERN if follows else None


def marking_family(rule_text: str | None) -> str | None:
    """Return "history" or "super" for a rule such as LifeHistory or LifeSuper, and None for any other rule.

    The further states of those rules only mark cells, and the odd states are alive.
    """
    name = (rule_text or "").partition(":")[0].strip().lower()
    return next(filter(name.endswith, ("history", "super")), None)


def stated_rule(rule_text: str | None) -> Rule:
    """Return the rule that a pattern file names, without its grid suffix, or Life if the rule is missing or unknown."""
    try:
        return parse_rule((rule_text or "").partition(":")[0])
    except InputError:
        return LIFE


def _cropped(pattern: Pattern, window: Rect) -> Pattern:
    """Return the part of the pattern that is inside `window`, with the window's top left as (0, 0)."""

    def inside(cells: Cells) -> Cells:
        return shifted([cell for cell in cells if window.holds(cell)], -window.x, -window.y)

    return pattern._replace(
        width=window.width,
        height=window.height,
        live=inside(pattern.live),
        unstated=inside(pattern.unstated),
        dying=tuple(map(inside, pattern.dying)),
        states=tuple(map(inside, pattern.states)),
    )


def _state_letters(body: str, rule: str | None) -> tuple[list[str], list[str]]:
    """Return the symbols for live cells, and those for dead cells."""
    if family := marking_family(rule):
        states = _STATE_SYMBOLS[: _MARKING_STATES[family]]
        return ["o", *states[::2]], ["b", ".", *states[1::2]]
    if "O" in body and "A" not in body:  # two-state RLE typed in capitals
        return list("oOxyXY"), list("b.B")
    return list("oAxy"), list("b.")


def write_rle(live: Collection[Cell], rect: Rect, rule: str, dying: Dying = ()) -> str:
    """Return the cells of `rect` as RLE in wrapped lines, under a header with the size of `rect` and the rule."""
    return f"x = {rect.width}, y = {rect.height}, rule = {rule}\n{_wrapped(rle_runs(live, rect, dying))}"


def rle_of_rows(rows: Iterable[int]) -> str:
    """Return the wrapped runs, with no header, of rows that are bit masks whose lowest bit is the leftmost cell."""
    return _wrapped(_joined(map(_row_runs, rows)))


def _wrapped(runs: str) -> str:
    return runs if len(runs) <= _LINE_WIDTH else "\n".join(_LINE.findall(runs))


def rle_runs(live: Collection[Cell], rect: Rect, dying: Dying = ()) -> str:
    """Return the cells of `rect` as RLE runs on one line, with the final `!` and no header."""
    return _joined(_rows_of_states((live, *dying), rect) if dying else _rows(live, rect))


def _joined(rows: Iterable[str]) -> str:
    """Return the runs of the rows on one line, with the final `!`."""
    runs = "$".join(rows).rstrip("$") + "!"
    return _BLANK_ROWS.sub(_counted, runs) if "$$" in runs else runs


def _rows(live: Collection[Cell], rect: Rect) -> list[str]:
    """Return the two-state RLE runs of each row of `rect`."""
    left, top, width, height = rect
    rows = [0] * height
    for x, y in live:
        if 0 <= x - left < width and 0 <= y - top < height:
            rows[y - top] |= 1 << x - left
    return list(map(_row_runs, rows))


def _rows_of_states(layers: Sequence[Collection[Cell]], rect: Rect) -> list[str]:
    """Return the multistate RLE runs of each row of `rect`. `layers` holds the cells in state 1, state 2 and so on."""
    symbols = {cell: symbol for symbol, cells in zip(_STATE_SYMBOLS, layers, strict=False) for cell in cells}
    rows = []
    for y in rect.rows:
        runs = [(symbol, len(list(run))) for symbol, run in groupby(symbols.get((x, y), ".") for x in rect.columns)]
        rows.append("".join(f"{length}{symbol}" if length > 1 else symbol for symbol, length in runs))
    return [re.sub(r"\d*\.$", "", row) for row in rows]


@lru_cache(maxsize=4096)
def _row_runs(row: int) -> str:
    """Return the RLE runs of a row that is given as a bit mask, whose lowest bit is the leftmost cell."""
    return _REPEATS.sub(_counted, f"{row:b}"[::-1].replace("0", "b").replace("1", "o").rstrip("b"))


def _counted(run: re.Match[str]) -> str:
    """Return a run of one repeated character as its length and the character, such as `3o` for `ooo`."""
    return f"{len(run[0])}{run[0][0]}"
