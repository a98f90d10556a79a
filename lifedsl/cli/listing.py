"""Where `lifedsl run` puts the solutions as they come, so that memory does not grow with their number."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import TextIO

from lifedsl.base.errors import printable_lines
from lifedsl.report.result import JSON_OPENING, MOST_PICTURED, SOLUTIONS_HELD, Result, entries_of, round_entries
from lifedsl.report.screen import Screen
from lifedsl.report.solution import Solution
from lifedsl.report.terminal import show_solutions

_CHARACTERS_AT_A_TIME = 1 << 20


class Listing:
    """The solutions of one run: printed in the format `shown`, and set aside for a file in the format `saved`.

    None stands for no file. The first few solutions are kept, for pictures. `resources` closes the
    temporary file in which the others wait.
    """

    def __init__(self, screen: Screen, shown: str, saved: str | None, resources: ExitStack) -> None:
        self._screen, self._shown, self._saved = screen, shown, saved
        self.first: list[Solution] = []
        self._count = 0
        self._waiting: TextIO | None = None
        if saved and not SOLUTIONS_HELD.get(saved):
            from tempfile import TemporaryFile

            self._waiting = resources.enter_context(TemporaryFile("w+", encoding="utf-8", newline=""))  # noqa: SIM115

    def add(self, solutions: list[Solution]) -> None:
        """Print and set aside some further solutions."""
        text = entries_of(solutions, self._shown, self._count) if self._shown in ("json", "rle") else None
        if text is not None:
            self._print(JSON_OPENING * (self._shown == "json" and not self._count) + text)
        else:
            show_solutions(self._screen, solutions, self._count + 1)
        if self._waiting and self._saved:
            self._waiting.write(
                text if text and self._saved == self._shown else entries_of(solutions, self._saved, self._count)
            )
        self.first += solutions[: MOST_PICTURED - len(self.first)]
        self._count += len(solutions)

    def end_json(self, result: Result) -> None:
        """Print the rest of the JSON, which is all of it if no solution has been printed."""
        before, after = round_entries(result, "json")
        self._print(after if self._count else before + after)

    def saved_entries(self) -> Iterator[str] | None:
        """Return the text that was set aside, in pieces, or None if the file draws only the first solutions."""
        if not self._waiting:
            return None
        self._waiting.seek(0)
        return iter(partial(self._waiting.read, _CHARACTERS_AT_A_TIME), "")

    def _print(self, text: str) -> None:
        self._screen.stream.write(text if self._shown == "json" else printable_lines(text))
        self._screen.stream.flush()
