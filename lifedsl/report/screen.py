"""Lines of styled text: through rich on a terminal, and plain in a pipe, where rich is never loaded.

All text for people goes through this module, so that no control code in a spec or a file name reaches a terminal.
"""

from __future__ import annotations

import os
import shutil
import textwrap
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TextIO

from lifedsl.base.errors import printable_lines

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

Span = tuple[str, str]  # text, which is never read as markup, and a rich style
Line = Sequence[Span]

_PIPE_WIDTH = 100


class Screen:
    """An output stream for people to read, which is styled on a terminal and plain in a pipe or a file."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.is_terminal = stream.isatty() and os.environ.get("TERM") != "dumb"

    @cached_property
    def console(self) -> Console:
        from rich.console import Console

        return Console(file=self.stream, highlight=False, color_system=None if os.environ.get("NO_COLOR") else "auto")

    @property
    def size(self) -> os.terminal_size:
        """The columns and lines of the terminal. A pipe has a fixed size, unless the variable COLUMNS is set."""
        if self.is_terminal:
            return os.terminal_size(tuple(self.console.size))
        return shutil.get_terminal_size() if "COLUMNS" in os.environ else os.terminal_size((_PIPE_WIDTH, 24))

    @property
    def draws_blocks(self) -> bool:
        """Whether the stream is a terminal that can show Unicode block characters."""
        return self.is_terminal and (self.stream.encoding or "").lower().startswith("utf")

    @property
    def line_width(self) -> int | None:
        """The number of columns past which a line would be broken, or None in a pipe that sets no width."""
        return self.size.columns if self.is_terminal or "COLUMNS" in os.environ else None

    def say(self, text: str, style: str = "") -> None:
        """Print the text and a newline in one rich style, without wrapping."""
        self.show([[(text, style)]])

    def prose(self, text: str, style: str = "") -> None:
        """Print the text wrapped between words, so that the terminal does not break a line inside a word."""
        self.show([[(line, style)] for line in wrapped(text, self.line_width)])

    def show(self, lines: Iterable[Line]) -> None:
        """Print lines of styled text, with any control codes made harmless.

        No line is wrapped or cropped, so RLE can be copied as printed.
        """
        if self.is_terminal:
            self.console.print(rich_text(lines), soft_wrap=True)
        else:
            plain = [
                (line[0][0] if len(line) == 1 else "".join([text for text, _ in line])).rstrip() + "\n"
                for line in lines
            ]
            self.stream.write(printable_lines("".join(plain)))
        self.stream.flush()


def rich_text(lines: Iterable[Line]) -> Text:
    """Return the lines as one rich `Text` that does not wrap, with any control codes made harmless."""
    from rich.text import Text

    return Text("\n", no_wrap=True).join(
        Text.assemble(*((printable_lines(text), style) for text, style in line)) for line in lines
    )


def wrapped(text: str, width: int | None) -> list[str]:
    """Return the text broken between words into lines of at most `width` columns, or unbroken if `width` is None.

    A word that is longer than `width` is kept whole.
    """
    if width is None or len(text) <= width:
        return [text]
    return textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)
