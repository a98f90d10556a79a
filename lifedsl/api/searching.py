"""A search that a program watches and controls."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing

from lifedsl.api.running import Listener, Run
from lifedsl.base.errors import InputError
from lifedsl.problem.any_length import refuse_any_length
from lifedsl.problem.definition import Conflict, History
from lifedsl.report.result import Result, diagnosis_of
from lifedsl.report.solution import Solution, solution_maker


class Search:
    r"""One search that a program runs, watches and may cancel. `Spec.search` makes one.

    Iterating runs the search, and gives each solution as it is found. A search can be iterated over only once.

    Example:
        >>> search = lifedsl.parse("board 3x3\nperiod 1\nrequire count(gen(0)) == 1").search()
        >>> list(search), search.result().status
        ([], 'unsat')
        >>> search.explain()
        [2, 3]
    """

    def __init__(
        self, run: Run, progress: Listener | bool, on_improvement: Callable[[Solution], object] | None
    ) -> None:
        """Wrap a run that has not begun. Programs call `Spec.search` instead, which describes the listeners."""
        self._run, self._progress = run, progress
        self._kept: list[Solution] = []
        self._conflict: Conflict | None = None
        self._has_begun = False

        def improved(history: History) -> None:
            if on_improvement:
                on_improvement(solution_maker(run.problem)(history)[0])

        run.search.on_improvement = improved

    def __iter__(self) -> Iterator[Solution]:
        """Run the search, and yield each solution as it is found.

        The iteration ends without an error after a timeout or `cancel`, and `result().complete` is then false.

        Raises:
            InputError: The search has been iterated over before.
            Fault: lifedsl, a plugin or a solver failed.
        """
        if self._has_begun:
            raise InputError("a search runs only once", hint="call `Spec.search` again")
        self._has_begun = True
        with self._run.reporting(self._progress), closing(self._run.solutions()) as found:
            for solution in found:
                if not self._run.options.count:
                    self._kept.append(solution)
                yield solution

    def cancel(self) -> None:
        """Ask the iteration, or `explain`, to end soon with what has been found so far.

        Any thread may call this method, which returns at once.
        """
        self._run.search.clock.interrupted = True

    def result(self) -> Result:
        """Return what the search has established so far, which after the iteration is the verdict.

        Returns:
            A new `Result`, with the solutions that have been yielded, or none under `count=True`. After `explain` the
            result's JSON also has the conflicting lines.
        """
        result = self._run.result(self._kept)
        diagnosis_of(result).conflict = self._conflict
        return result

    def explain(self, progress: Callable[[list[int], int], object] | None = None) -> list[int]:
        """Find lines of the spec that cannot hold together, after the search has ended with no solution.

        The board, the time range and the rule are taken as given. This runs further searches, which may take longer
        than the first.

        Args:
            progress: A function that is called before each of those searches, with the numbers of the lines that are
                still suspected and the number of searches so far.

        Returns:
            The line numbers, counted from 1. None of the lines can be spared, unless `cancel` or the timeout cut the
            explanation short. The list is empty if no line is to blame.

        Raises:
            InputError: The search has not proved that there is no solution, or the board is of any length, or the spec
                is too large for clauses.
        """
        from lifedsl.search.questions.explain import find_conflict

        run = self._run
        if run.search.outcome().status != "unsat":
            raise InputError("only a search that has ended with no solution can be explained")
        refuse_any_length(run.problem, "an explanation")
        run.problem.refuse_if_too_large()
        run.search.clock.interrupted = False  # an explanation that was stopped can be tried again
        self._conflict = find_conflict(run.problem, run.options, run.search.clock, progress)
        return [line.location.line for line in self._conflict.lines]
