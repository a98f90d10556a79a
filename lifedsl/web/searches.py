"""The searches of one server. Each has a number, and lasts until a user dismisses it, whichever pages come and go."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count

from lifedsl.api.loaded import LoadedSpec
from lifedsl.base.errors import InputError
from lifedsl.web.job import Facts, Job

MOST_SEARCHES = 20


class Searches:
    """All the searches that the server keeps. `on_change` is called, on any thread, when one of them changes."""

    def __init__(self, on_change: Callable[[], None]) -> None:
        self._on_change = on_change
        self._jobs: dict[int, Job] = {}
        self._numbers = count(1)
        self._by_ticket: dict[str, int] = {}

    def __getitem__(self, number: int) -> Job:
        if number not in self._jobs:
            raise InputError(f"there is no search {number}; it may have been dismissed")
        return self._jobs[number]

    def states(self) -> list[Facts]:
        """Return what a page shows of each search, the oldest first."""
        return [job.state for job in self._jobs.values()]

    def start(self, ticket: str, name: str | None, text: str, read: Callable[[], LoadedSpec]) -> int | None:
        """Start a search and return its number, or return None if the server keeps `MOST_SEARCHES` already.

        A page sends a request again if its connection was lost, so a `ticket` that was seen before starts nothing.
        """
        if ticket not in self._by_ticket:
            if len(self._jobs) >= MOST_SEARCHES:
                return None
            number = self._by_ticket[ticket] = next(self._numbers)
            self._jobs[number] = Job(number, name, text, read, self._on_change)
        return self._by_ticket[ticket]

    def dismiss(self, number: int) -> None:
        """Stop a search and forget its results, unless that has been done."""
        if job := self._jobs.pop(number, None):
            job.cancel()
            self._on_change()

    def stop_all(self) -> None:
        for job in self._jobs.values():
            job.cancel()
