"""A search under way."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

from lifedsl.engines.options import Options
from lifedsl.problem.definition import Problem
from lifedsl.report.result import Origin, Result
from lifedsl.report.solution import Solution, solution_maker
from lifedsl.search.progress import Progress
from lifedsl.search.run import Search

_REPORT_SECONDS = 0.25
_LONGEST_LIST = 128  # solutions

Listener = Callable[[Progress], object]


class Run:
    """One search of a spec, whose findings are given as `Solution` and `Result` objects."""

    def __init__(self, problem: Problem, options: Options, origin: Origin, read_seconds: float) -> None:
        """Plan the search, but do not begin. `read_seconds` is the time that checking the spec took."""
        self.problem = problem
        self.options = options
        self.search = Search(problem, options)
        self.shows_rule_range = False  # whether the solutions give the range of rules in which each works
        self._origin = origin
        self._read_seconds = read_seconds

    def solutions(self) -> Generator[Solution, None, None]:
        """Run the search, and yield each solution as it is found. Closing the generator stops the search."""
        with closing(self.lists()) as lists:
            for solutions in lists:
                yield from solutions

    def lists(self) -> Generator[list[Solution], None, None]:
        """Run the search as `solutions` does, but yield the solutions that are found together in short lists.

        Writing a solution unpacks its generations, which then stay in memory with the solution. Each list is therefore
        dropped before the next is yielded, so that a whole batch is never held unpacked.
        """
        with closing(self.search.solutions()) as findings:
            for solutions in map(solution_maker(self.problem, self.shows_rule_range), findings):
                while solutions:
                    yield solutions[:_LONGEST_LIST]
                    del solutions[:_LONGEST_LIST]

    def result(self, kept: Sequence[Solution]) -> Result:
        """Return what the search has established so far, with `kept` as the result's solutions."""
        return Result(replace(self.search.outcome(), read_seconds=self._read_seconds), kept, self._origin, self.problem)

    @contextmanager
    def reporting(self, listener: Listener | bool) -> Iterator[None]:
        """Call the listener with the search's progress a few times a second, while the `with` block lasts.

        True stands for a progress bar in a notebook and for nothing elsewhere. False reports nothing.
        """
        from lifedsl.report.notebook import NotebookBar, in_notebook

        bar = NotebookBar()
        clock, due = self.search.clock, 0.0
        tell = listener if callable(listener) else bar.show if listener and in_notebook() else None

        def tick() -> None:
            nonlocal due
            if tell and clock.elapsed() >= due:
                due = clock.elapsed() + _REPORT_SECONDS
                tell(self.search.progress())

        clock.on_tick = tick
        try:
            yield
        finally:
            clock.on_tick = lambda: None
            bar.clear()
