"""One search of a page's text, on a thread of its own."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from lifedsl.api.loaded import LoadedSpec
from lifedsl.api.searching import Search
from lifedsl.base.errors import Fault, InputError, plural, unexpected
from lifedsl.engines.options import Options
from lifedsl.report.page import card_of, partial_card
from lifedsl.report.partial import PartialResult
from lifedsl.report.result import Result, diagnosis_of
from lifedsl.report.solution import Solution
from lifedsl.search.progress import Progress

MOST_SOLUTIONS = 100_000  # every solution is kept in memory, for a page to leaf through

Facts = dict[str, Any]


class Job:
    """One search that runs on a thread of its own, with all that a page shows of the search.

    `state` is JSON data with a key for each kind of fact, such as `progress` or `verdict`. It is replaced whole at each
    change, and `on_change` is then called, on any thread.
    """

    def __init__(
        self, number: int, name: str | None, text: str, read: Callable[[], LoadedSpec], on_change: Callable[[], None]
    ) -> None:
        """Start searching the spec that `read` returns. `name` is the spec's file, if any, and `text` is its text."""
        self.text, self.solutions = text, list[Solution]()
        self.state: Facts = {"number": number, "name": name, "count": 0, "sketches": 0, "notes": []}
        self._read, self._on_change = read, on_change
        self._search: Search | None = None
        self._sketch: Solution | PartialResult | None = None
        self._is_cancelled = False
        self._start(self._run, "Starting…")

    @property
    def is_busy(self) -> bool:
        """Whether the search, or an explanation of it, is under way."""
        return bool(self.state["busy"])

    def cancel(self) -> None:
        self._is_cancelled = True
        if self._search:
            self._search.cancel()

    def explain(self) -> None:
        """Start looking for the lines of the spec that leave no solution, unless the job is busy."""
        if not self.is_busy:
            self._is_cancelled = False
            self._start(self._explain, "Looking for the lines that conflict…")

    def result(self) -> Result:
        """Return the result of the search. Refuse if the search never started, or has not ended."""
        if self._search is None or "verdict" not in self.state:
            raise InputError(f"search {self.state['number']} has no result")
        return self._search.result()

    def sketch(self) -> Facts | None:
        """Return the drawing data of the best solution so far, or else of the partial result, or None."""
        if isinstance(sketch := self._sketch, Solution):
            return card_of(sketch) | {"title": "The best so far"}
        return partial_card(sketch) if sketch else None

    def _update(self, **facts: Any) -> None:
        self.state = self.state | facts | {"count": len(self.solutions)}
        self._on_change()

    def _start(self, work: Callable[[], Facts], progress: str) -> None:
        """Run `work` on a new thread, and then note the facts that `work` returns, or the error as a `failure`."""

        def guarded() -> None:
            try:
                ending = work()
            except (InputError, Fault) as error:
                ending = {"failure": str(error)}
            except Exception as error:
                ending = {"failure": str(unexpected(error))}
            self._update(busy=False, **ending)

        self._update(busy=True, progress=progress, attempts=[], failure=None)
        threading.Thread(target=guarded, daemon=True).start()

    def _run(self) -> Facts:
        """Read the spec, run the search and collect the solutions. Return the facts of the verdict."""
        run = self._read().start(Options())
        run.search.monitor.on_note = self._note
        self._search = search = Search(run, self._report, self._keep_sketch)
        if self._is_cancelled:
            search.cancel()
        for solution in search:
            self.solutions.append(solution)
            if len(self.solutions) == MOST_SOLUTIONS:
                self._note(f"the workbench stops at {MOST_SOLUTIONS:,} solutions; `lifedsl run` goes on")
                search.cancel()
        result = search.result()
        self._keep_sketch(result.partial)
        can_explain = result.status == "unsat" and diagnosis_of(result).is_possible
        return {"verdict": str(result), "status": result.status if result.complete else "", "canExplain": can_explain}

    def _explain(self) -> Facts:
        """Find lines of the spec that cannot hold together, and return the facts of that conflict."""

        def report(lines: list[int], trials: int) -> None:
            if self._is_cancelled:  # Stop may have come before the explanation had begun
                self.cancel()
            left = f"{plural(len(lines), 'line')} left after {plural(trials, 'trial')}"
            self._update(progress=f"Looking for the lines that conflict: {left}", conflict=lines)

        self.result()
        search = self._search
        assert search
        lines, diagnosis = search.explain(report), diagnosis_of(search.result())
        is_minimal = bool(diagnosis.conflict and diagnosis.conflict.minimal)
        return {"conflict": lines, "explanation": diagnosis.in_words(), "canExplain": not is_minimal}

    def _note(self, note: str) -> None:
        self._update(notes=[*self.state["notes"], note])

    def _keep_sketch(self, sketch: Solution | PartialResult | None) -> None:
        """Keep what a page shows until there is a solution. `sketches` counts the changes, for pages to notice."""
        old = self._sketch
        is_same = isinstance(sketch, PartialResult) and isinstance(old, PartialResult) and sketch.rle == old.rle
        if sketch and not is_same and not (isinstance(old, Solution) and isinstance(sketch, PartialResult)):
            self._sketch, self.state = sketch, self.state | {"sketches": self.state["sketches"] + 1}

    def _report(self, progress: Progress) -> None:
        """Note the search's progress, and any partial result while there is no solution."""
        assert self._search
        self._keep_sketch(None if self.solutions else self._search.result().partial)
        summary, *attempts = progress.lines()
        self._update(progress=summary, attempts=attempts)
