"""A search as the command line runs it: with progress on standard error, and Ctrl-C as a request to stop."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

from lifedsl.api.running import Run
from lifedsl.report.progress import Progress
from lifedsl.report.result import Result
from lifedsl.report.screen import Screen
from lifedsl.search.clock import Clock
from lifedsl.search.tally import Tally


@contextmanager
def watching(clock: Clock, activity: str, tally: Tally | None = None) -> Iterator[Progress]:
    """The first Ctrl-C stops the search in good order, so that what it found is shown. A second is not caught."""
    progress = Progress(Screen(sys.stderr))
    clock.on_tick = lambda: progress.tick(activity, tally)
    if tally:
        tally.on_note = progress.note

    def interrupt(*_: object) -> None:
        if clock.interrupted:
            raise KeyboardInterrupt
        clock.interrupted = True

    can_catch = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, interrupt) if can_catch else None
    try:
        yield progress
    finally:
        progress.clear()
        if can_catch:
            signal.signal(signal.SIGINT, previous)


def finish(run: Run, activity: str, keep: int = 0) -> Result:
    """Run to the end, keeping only the first few solutions."""
    with watching(run.search.clock, activity, run.search.tally), closing(run.solutions()) as solutions:
        return run.result([solution for number, solution in enumerate(solutions) if number < keep])
