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
    """`send` is called on its thread. Each piece of work ends with a message that says `busy` is false."""

    def __init__(self, read: Callable[[], Spec], send: Send) -> None:
        self.solutions: list[Solution] = []
        self._read, self._send = read, send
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

        self._is_busy = True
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
        return {"conflict": self._search.explain(), "explanation": self._search.result().explanation()}

    def _improve(self, solution: Solution) -> None:
        self._best = solution

    def _report(self, progress: Progress) -> None:
        assert self._search
        best, self._best = self._best, None
        partial = None if self.solutions else self._search.result().partial
        summary, *attempts = progress.lines()
        news = {"best": best and card_of(best), "partial": partial and partial_card(partial)}
        self._send({"progress": summary, "attempts": attempts, "count": len(self.solutions), **news})
