"""What a long search is doing: a live line on a terminal, and a line now and then in a log."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from lifedsl.base.errors import plural
from lifedsl.report.screen import Screen, rich_text
from lifedsl.search.tally import Tally

if TYPE_CHECKING:
    from rich.live import Live

_FIRST_SHOWN, _TERMINAL_SECONDS, _LOG_SECONDS = 0.7, 0.2, 30.0


class Progress:
    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._started = time.monotonic()
        self._due = _FIRST_SHOWN if screen.is_terminal else _LOG_SECONDS
        self._live: Live | None = None

    def tick(self, activity: str, tally: Tally | None = None) -> None:
        elapsed = time.monotonic() - self._started
        if elapsed < self._due:
            return
        facts = [f"{activity} for {elapsed:.0f} s"]
        if tally and tally.best and tally.problem.objective:
            facts.append(f"{'best so far' if tally.scouting else 'optimum'} {tally.best.objective}")
        if tally and not tally.scouting and tally.wanted != 1:
            facts.append(f"{plural(tally.count, 'solution')} so far")
        if tally and tally.share_done is not None:
            facts.append(f"{tally.share_done:.2%} of the cubes done")
        self._due = elapsed + (_TERMINAL_SECONDS if self._screen.is_terminal else _LOG_SECONDS)
        if not self._screen.is_terminal:
            self._screen.say(", ".join(facts))
            return
        if self._live is None:
            from rich.live import Live

            self._live = Live(
                console=self._screen.console,
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._live.start()
        self._live.update(rich_text([[(", ".join(facts), "dim")]]), refresh=True)

    def clear(self) -> None:
        """Before anything else is printed."""
        if self._live:
            self._live.stop()
            self._live = None

    def note(self, text: str) -> None:
        self.clear()
        self._screen.say(text, "dim")
