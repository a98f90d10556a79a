"""Solutions drawn in text."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from lifedsl.life.formats.pictures import draw
from lifedsl.life.geometry import Rect, bounding_box
from lifedsl.report.drawing import Drawing
from lifedsl.report.partial import PartialResult
from lifedsl.report.screen import Line, Screen, Span, rich_text
from lifedsl.report.sheet import Picture
from lifedsl.report.solution import Solution, caption, drawing_of, remarks

_GAP = 3
_LARGEST_END = 100  # cells across or down. The last generation of a long history is not drawn past this
_ALIVE, _DYING, _DEAD = "cyan", "yellow", "bright_black"
_STYLES = {**dict.fromkeys("· ", _DEAD), **dict.fromkeys("▒○", _DYING)}
_WIDE, _ROUND, _NARROW = (
    str.maketrans({"o": alive, ".": dead, **dict.fromkeys("23456789+", dying)})
    for alive, dying, dead in (("██", "▒▒", "· "), ("●", "○", "·"), ("█", "▒", "·"))
)
_HALF_BLOCKS = {(False, False): "·", (True, False): "▀", (False, True): "▄", (True, True): "█"}
_FRAME_SECONDS = 0.35
_ANIMATION_SECONDS = 6
_STRIP = "x = "  # begins the line above each strip of a board that is too wide


class _Room(NamedTuple):
    """What a screen can show, looked up once for many pictures."""

    columns: int
    lines: int
    breaks_lines: bool
    is_styled: bool
    draws_blocks: bool

    @staticmethod
    def of(screen: Screen) -> _Room:
        return _Room(
            screen.size.columns,
            screen.size.lines,
            screen.line_width is not None,
            screen.is_terminal,
            screen.draws_blocks,
        )


def show_solutions(screen: Screen, solutions: Iterable[Solution], first_number: int = 1) -> None:
    """Print solutions under the headings "Solution N": for each its caption, remarks, generations and RLE."""
    lines, room = list[Line](), _Room.of(screen)
    for number, solution in enumerate(solutions, first_number):
        facts = caption(solution)
        lines.append([(f"Solution {number}", "bold"), (f": {facts}" if facts else "", "")])
        lines += [[(remark, "")] for remark in remarks(solution)]
        lines += _side_by_side(room, drawing_of(solution))
        lines.append([(solution.rle, "")])
        lines.append([])
    screen.show(lines)


def show_partial(screen: Screen, partial: PartialResult) -> None:
    """Print a partial result's picture and RLE, and for a board of any length a line from which to search on."""
    label = f"Not a solution: {partial.caption()}"
    room = _Room.of(screen)
    panel = _panel(room, Picture(label, partial.cells), partial.frame)
    screen.show([*_styled(room, panel), [], [("#C A partial result.", "")]])
    screen.say(f"{partial.rle}\n")
    if line := partial.continuation():
        screen.say(f"To go on from its first half, perhaps on a wider board, add:\n{line}\n", "dim")


def animate(screen: Screen, solution: Solution, is_stopped: Callable[[], bool]) -> None:
    """Play a solution's generations in place on the terminal, in a loop, for a few seconds or until `is_stopped()`."""
    from rich.live import Live

    drawing = drawing_of(solution)
    lap, has_dying = drawing.lap(), any(drawing.dying)
    laps = max(1, round(_ANIMATION_SECONDS / _FRAME_SECONDS / len(lap))) if len(lap) > 1 else 1
    with Live(console=screen.console, auto_refresh=False, vertical_overflow="crop") as live:
        for picture in lap * laps:
            room = _Room.of(screen)
            panel = _panel(room, picture, drawing.frame, drawing.is_hexagonal, has_dying)
            live.update(rich_text(_styled(room, panel)), refresh=True)
            if is_stopped():
                return
            time.sleep(_FRAME_SECONDS)


def _side_by_side(room: _Room, drawing: Drawing) -> Iterator[Line]:
    """Yield the lines that draw a solution's generations side by side, as many across as fit the screen.

    A long history shows only its first and last generations. If those are very large, the last is only described.
    """
    has_dying, pictures = any(drawing.dying), drawing.strip().pictures
    frame = drawing.frame_of(*(cells for each in pictures for cells in each[1:])) if drawing.is_long else drawing.frame
    if drawing.is_long and max(frame.width, frame.height) > _LARGEST_END:
        start, end = pictures
        yield from _styled(room, _panel(room, start, drawing.frame_of(), drawing.is_hexagonal, has_dying))
        box = bounding_box(end.live)
        yield from ([], [(end.label, "bold"), (f", spread over {box.width}x{box.height} cells", "")], [])
        return
    panels, before = list[list[str]](), None
    for picture in pictures:
        is_same, before = picture[1:] == before, picture[1:]
        panels.append(
            [picture.label, *panels[-1][1:]]
            if is_same
            else _panel(room, picture, frame, drawing.is_hexagonal, has_dying)
        )
    pitch = _GAP + max([len(line) for panel in panels for line in panel[:3]])
    across = max(1, (room.columns + _GAP) // pitch)
    for first in range(0, len(panels), across):
        layout = f"%-{pitch}s" * (len(band := panels[first : first + across]) - 1) + "%s"
        yield from _styled(room, list(map(layout.__mod__, zip(*band, strict=True))))
        yield []


def _panel(
    room: _Room, picture: Picture, frame: Rect, is_hexagonal: bool = False, has_dying: bool = False
) -> list[str]:
    """Return a picture's label, and the rows that draw the picture over `frame` in symbols that suit the screen.

    A board that is wider than the terminal, even in half blocks, is cut into strips, one under another. `has_dying`
    says whether any generation of the solution has dying cells, which half blocks cannot show.
    """
    label, cells, _ = picture
    lines, columns = [label], room.columns if room.breaks_lines else frame.width
    if is_hexagonal and (not room.breaks_lines or 2 * frame.width + frame.height <= columns):
        rows = (" " * (frame.height - 1 - y) + " ".join(row) for y, row in enumerate(_plain_rows(picture, frame)))
        return lines + [row.translate(_ROUND) if room.draws_blocks else row for row in rows]
    if room.draws_blocks and 2 * frame.width <= columns and frame.height < room.lines:
        return lines + [row.translate(_WIDE) for row in _plain_rows(picture, frame)]
    for first in range(0, frame.width, columns):
        strip = frame.columns[first : first + columns]
        if frame.width > columns:
            lines.append(f"{_STRIP}{strip[0]}..{strip[-1]}")
        if has_dying or not room.draws_blocks:  # a half block cannot show three states
            plain = _plain_rows(picture, Rect(strip[0], frame.y, len(strip), frame.height))
            lines += [row.translate(_NARROW) for row in plain] if room.draws_blocks else plain
            continue
        lines += ["".join(_HALF_BLOCKS[(x, y) in cells, (x, y + 1) in cells] for x in strip) for y in frame.rows[::2]]
    return lines


def _styled(room: _Room, lines: list[str]) -> list[Line]:
    """Return the lines of a panel, or of several side by side, with the labels in bold and the cells in colour."""
    if not room.is_styled:
        return [[("\n".join(lines), "")]]
    rows = (
        [(row, _DEAD)] if row.startswith(_STRIP) else _coloured(row) if room.draws_blocks else [(row, "")]
        for row in lines[1:]
    )
    return [[(lines[0], "bold")], *rows]


def _plain_rows(picture: Picture, frame: Rect) -> list[str]:
    """Return the picture as plain rows over `frame`, with `o` for a live cell and `.` for a dead one.

    A dying cell is the digit of its state, or `+` past 9.
    """
    rows = draw(picture.live, frame)
    for (x, y), state in picture.dying.items():
        if frame.holds((x, y)):
            row, place = rows[y - frame.y], x - frame.x
            rows[y - frame.y] = f"{row[:place]}{state if state < 10 else '+'}{row[place + 1 :]}"
    return rows


def _coloured(row: str) -> list[Span]:
    """Split a row of drawn cells into spans, each with the colour of live, dying or dead cells."""
    return [("".join(run), style) for style, run in groupby(row, key=lambda symbol: _STYLES.get(symbol, _ALIVE))]
