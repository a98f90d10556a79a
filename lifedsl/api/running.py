"""A search under way."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing

from lifedsl.base.errors import Source
from lifedsl.lang.problem import Problem
from lifedsl.report.result import Result
from lifedsl.report.solution import Solution
from lifedsl.search.options import Options
from lifedsl.search.run import Search


class Run:
    def __init__(self, problem: Problem, options: Options, source: Source, read_seconds: float) -> None:
        self.problem = problem
        self.options = options
        self.search = Search(problem, options)
        self._source = source
        self._read_seconds = read_seconds

    def solutions(self) -> Generator[Solution, None, None]:
        with closing(self.search.solutions()) as histories:
            for history in histories:
                yield Solution(history, self.problem.world)

    def result(self, kept: Sequence[Solution]) -> Result:
        return Result(self.search.outcome(), kept, self._source, self._read_seconds)
