"""Lines of styled text: through rich on a terminal, and plain in a pipe, where rich is never loaded."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

Span = tuple[str, str]  # text, which is never read as markup, and a rich style
Line = Sequence[Span]

_PIPE_WIDTH = 100


class Screen:
    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.is_terminal = stream.isatty() and os.environ.get("TERM") != "dumb"

    @cached_property
    def console(self) -> Console:
        from rich.console import Console

        return Console(file=self.stream, highlight=False, color_system=None if os.environ.get("NO_COLOR") else "auto")

    @property
    def size(self) -> os.terminal_size:
        if self.is_terminal:
            return os.terminal_size(tuple(self.console.size))
        return shutil.get_terminal_size() if "COLUMNS" in os.environ else os.terminal_size((_PIPE_WIDTH, 24))

    @property
    def draws_blocks(self) -> bool:
        return self.is_terminal and (self.stream.encoding or "").lower().startswith("utf")

    def say(self, text: str, style: str = "") -> None:
        self.show([[(text, style)]])

    def show(self, lines: Iterable[Line]) -> None:
        """No line is wrapped or cropped, so RLE can be copied as it stands."""
        if self.is_terminal:
            self.console.print(rich_text(lines), soft_wrap=True)
        else:
            self.stream.write("".join("".join(text for text, _ in line).rstrip() + "\n" for line in lines))
        self.stream.flush()


def rich_text(lines: Iterable[Line]) -> Text:
    from rich.text import Text

    return Text("\n", no_wrap=True).join(Text.assemble(*line) for line in lines)
