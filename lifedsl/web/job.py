"""One search of the page's text, on a thread of its own."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from lifedsl.api.searching import Search
from lifedsl.api.spec import Spec
from lifedsl.base.errors import Fault, InputError, unexpected
from lifedsl.report.page import card_of, partial_card
from lifedsl.report.result import Result
from lifedsl.report.solution import Solution
from lifedsl.search.progress import Progress

MOST_SOLUTIONS = 100_000  # they are all kept, for the page to leaf through

Send = Callable[[dict[str, Any]], None]


class Job:
    """Listeners are called on its thread. Each piece of work ends with a message that says `busy` is false."""

    def __init__(self, read: Callable[[], Spec], listener: Send, news: dict[str, Any]) -> None:
        self.listeners = {listener}
        self.news = news  # the latest of each kind, for a page that is reloaded
        self.solutions: list[Solution] = []
        self._read = read
        self._search: Search | None = None
        self._best: Solution | None = None
        self._is_cancelled = self._is_busy = False
        self._start(self._run)

    def cancel(self) -> None:
        self._is_cancelled = True
        if self._search:
            self._search.cancel()

    def explain(self) -> None:
        self._finished()
        self._start(self._explain)

    def result(self) -> Result:
        return self._finished().result()

    def _send(self, news: dict[str, Any]) -> None:
        if "note" in news:
            news = {"notes": [*self.news.get("notes", ()), news["note"]]}
        self.news = self.news | {kind: value for kind, value in news.items() if value is not None}
        for listener in list(self.listeners):
            listener({"run": self.news["run"], **news})

    def _finished(self) -> Search:
        if self._search is None or self._is_busy:
            raise InputError("no search has ended")
        return self._search

    def _start(self, work: Callable[[], dict[str, Any]]) -> None:
        def guarded() -> None:
            try:
                ending = work()
            except (InputError, Fault) as error:
                ending = {"failure": str(error)}
            except Exception as error:
                ending = {"failure": str(unexpected(error))}
            self._is_busy = False
            self._send({"busy": False, "count": len(self.solutions), **ending})

        self._is_busy, self.news = True, self.news | {"busy": True}
        threading.Thread(target=guarded, daemon=True).start()

    def _run(self) -> dict[str, Any]:
        self._search = search = self._read().search(
            progress=self._report, on_improvement=self._improve, on_note=lambda note: self._send({"note": note})
        )
        if self._is_cancelled:
            search.cancel()
        for solution in search:
            self.solutions.append(solution)
            if len(self.solutions) == MOST_SOLUTIONS:
                self._send({"note": f"the workbench stops at {MOST_SOLUTIONS:,} solutions; `lifedsl run` goes on"})
                search.cancel()
        result = search.result()
        return {
            "verdict": str(result),
            "status": result.status,
            "complete": result.complete,
            "canExplain": result.status == "unsat" and result.can_be_explained,
            "partial": result.partial and partial_card(result.partial),
        }

    def _explain(self) -> dict[str, Any]:
        assert self._search
        lines, result = self._search.explain(), self._search.result()
        is_minimal = bool(result.conflict and result.conflict.minimal)
        return {"conflict": lines, "explanation": result.explanation(), "canExplain": not is_minimal}

    def _improve(self, solution: Solution) -> None:
        self._best = solution

    def _report(self, progress: Progress) -> None:
        assert self._search
        best, self._best = self._best, None
        partial = None if self.solutions else self._search.result().partial
        summary, *attempts = progress.lines()
        news = {"best": best and card_of(best), "partial": partial and partial_card(partial)}
        self._send({"progress": summary, "attempts": attempts, "count": len(self.solutions), **news})
