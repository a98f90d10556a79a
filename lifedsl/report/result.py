"""What a search established, in words, as JSON and as files."""

from __future__ import annotations

import io
import json
import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lifedsl.base.errors import InputError, Source, plural
from lifedsl.base.overwriting import check_different, check_replaceable
from lifedsl.base.writing import write_whole
from lifedsl.problem.definition import Problem
from lifedsl.report.conflicts import Diagnosis
from lifedsl.report.endings import RESULT_FORMATS, format_for
from lifedsl.report.partial import PartialResult
from lifedsl.report.screen import Screen
from lifedsl.report.solution import Solution, cells_file, drawing_of, json_text
from lifedsl.report.terminal import show_partial, show_solutions
from lifedsl.search.outcome import AT_LEAST, Outcome, Status

JSON_OPENING = '{"solutions": ['  # the solutions come first, so that they can be written as they are found
_AT_A_TIME = 1000  # solutions
MOST_PICTURED = 24
# For the formats that hold nothing but solutions: how many solutions a file holds, or None for all.
SOLUTIONS_HELD = {"gif": 1, "cells": 1, "png": MOST_PICTURED, "svg": MOST_PICTURED, "rle": None}


class Origin(NamedTuple):
    """The text, warnings and files of the spec that a result answers."""

    source: Source  # with the values that the parameters were given
    warnings: Sequence[str] = ()
    files: Sequence[str] = ()  # the spec's own file, and every file that the spec reads


class Result:
    r"""What one search established. `str()` gives the verdict, and a notebook draws the solutions.

    Attributes:
        status: "sat", "unsat" (proved impossible), "optimal" (proved best) or "unknown".
        complete: Whether the search ended by answering the question, and not by a timeout or an interrupt.
        count: The number of solutions that were found or counted.
        objectives: The best value of each objective.
        objective: The first of those values, or None.
        bound: Until the optimum is proved, a value that no solution beats, or None.
        solutions: The solutions, as a list. It is empty after `count=True`.
        partial: The nearest miss of a search that found no solution, with its `rle`, or None.
        stats: The sizes and times of the search, as in the JSON.

    Example:
        >>> result = lifedsl.parse("board 3x3\nperiod 3").solve()
        >>> result.status, result.complete, result.count, result.as_json()["solutions"]
        ('unsat', True, 0, [])
        >>> result.save("answer.json")
    """

    def __init__(self, outcome: Outcome, solutions: Sequence[Solution], origin: Origin, problem: Problem) -> None:
        """Collect a search's outcome and solutions. Programs get results from `Spec.solve` instead."""
        self._outcome = outcome
        self._origin = origin
        self.status: Status = outcome.status
        self.complete: bool = outcome.complete
        self.count: int = outcome.count
        self.objective: int | None = outcome.objective
        self.objectives: tuple[int, ...] = outcome.objectives
        self.bound: int | None = outcome.bound
        self.solutions: list[Solution] = list(solutions)
        self.stats: dict[str, Any] = outcome.stats()
        self.partial = PartialResult(outcome.partial, problem) if outcome.partial else None
        self._is_of_any_length = problem.any_length is not None
        self._diagnosis = Diagnosis(is_possible=not (problem.any_length or problem.too_large))

    def __str__(self) -> str:
        """Return the verdict in one line, with the times and the tools of the search."""
        stats = self.stats
        activities = ("compile", "load", "solve") if stats["clauses"] else ("compile", "solve")
        times = ", ".join(f"{activity} {stats[f'{activity}_seconds']:.2f} s" for activity in activities)
        winner = f", by {stats['strategy']}" if self.complete and stats["strategy"] else ""
        tools = ", ".join(f"{kind} {name}" for kind, name in self._outcome.tool_names.items())
        return f"{self._finding()} ({times}{winner}{tools and f'; {tools}'})"

    def __repr__(self) -> str:
        """Return the verdict in angle brackets."""
        return f"<Result: {self}>"

    def as_json(self) -> dict[str, Any]:
        """Return the result as the data that `lifedsl run --format json` prints.

        Returns:
            A dict that `json.dumps` accepts. Its keys include `status`, `complete`, `count`, `objective`, `solutions`,
            `stats` and `warnings`. docs/command-line.md lists all the keys.
        """
        return self._as_json([solution.as_json() for solution in self.solutions])

    def _as_json(self, solutions: list[dict[str, Any]]) -> dict[str, Any]:
        answer = self._outcome.as_json(solutions)
        answer["warnings"] = list(self._origin.warnings)
        if self.partial:
            answer["partial"] = self.partial.as_json()
        return answer | self._diagnosis.as_json()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result to a file, in the format that the file's ending names.

        A `.gif` or `.cells` file holds only the first solution, and a `.png` or `.svg` file the first 24. A warning is
        issued if solutions are left out.

        Args:
            path: The file, which ends in `.rle`, `.cells`, `.json`, `.html`, `.svg`, `.png` or `.gif`. With `.txt` or
                no ending, the file gets the text that `lifedsl run` prints.

        Raises:
            InputError: The ending is unknown, or the file cannot be written, or the file is an input of the search, a
                spec, a journal or a file of runs. Also if an image or a `.cells` file is asked for and there is no
                solution, or if a `.cells` file would have to hold dying cells.
        """
        form = format_for(Path(path), RESULT_FORMATS)
        check_different(self._origin.files, [Path(path)])
        check_replaceable(Path(path))
        if not self.solutions and SOLUTIONS_HELD.get(form):
            raise InputError(f"there is no solution to write to {path}")
        write_whole(Path(path), chunks_of(self, form))
        if shortfall := shortfall_of(self, form):
            warnings.warn(f"{path} holds {shortfall}", stacklevel=2)

    def _finding(self) -> str:
        """Return the verdict without times or tools, such as "No solution: proved impossible"."""
        solutions, values = plural(self.count, "solution"), ", ".join(map(str, self.objectives))
        cause = "Interrupted" if self._outcome.interrupted else "Out of time"
        if self.status == "unsat":
            return "No solution: proved impossible" + (" at any length" if self._is_of_any_length else "")
        if self.status == "unknown":
            return f"{cause}: it is not known whether there is a solution"
        if self.status == "sat" and self._outcome.proved < len(self.objectives):
            proved, bound = self._outcome.proved, self._outcome.bounds[self._outcome.proved]
            limit = "" if bound is None else f"; none is better than {bound}"
            if len(self.objectives) == 1:
                return f"{cause}: the best so far is {values}, not proved optimal{limit}"
            settled = f"{', '.join(map(str, self.objectives[:proved]))} proved, but " if proved else ""
            return f"{cause}: the best so far is {values}; {settled}objective {proved + 1} not proved optimal{limit}"
        found = f"{solutions}, and there are no others" if self._outcome.exhaustive else solutions
        if (replayed := self._outcome.replayed) is not None:
            found += (
                f"; counted without listing, so only a random {replayed} {'was' if replayed == 1 else 'were'} replayed"
            )
        if not self.complete:
            found = f"{cause.lower()}: {AT_LEAST} {solutions}, and there may be more"
        if self.status == "optimal":
            return f"Optimum {values}, proved; {found}"
        return f"Found {found}" if self.complete else found.capitalize()

    def _repr_html_(self) -> str:
        """Return the HTML that a notebook shows: the verdict, with the first solutions or the partial result."""
        from html import escape

        shortfall = shortfall_of(self, "svg")
        remark = f"<p>This shows {shortfall}. <code>.solutions</code> has them all.</p>" if shortfall else ""
        if self.partial:
            remark = f"<p>Not a solution: {self.partial.caption()}</p><pre>{escape(self.partial.rle)}</pre>"
        return f"<p>{escape(str(self))}</p>{remark}{rendered(self, 'svg') if self.solutions else ''!s}"


def diagnosis_of(result: Result) -> Diagnosis:
    """Return the record in which the explanation and the proof of a result are kept."""
    return result._diagnosis


def shortfall_of(result: Result, form: str) -> str | None:
    """Return a phrase such as "only 1 of the 5 solutions" if the format `form` cannot hold all, or else None."""
    held = SOLUTIONS_HELD.get(form)
    total = result.count if result.solutions else 0
    return f"only {held} of the {total:,} solutions" if held and held < total else None


def rle_comment(result: Result) -> str:
    """Return the verdict as an RLE comment, to end a list of patterns that is empty or was cut short.

    A spec's `patterns` looks for this comment when reading such a list.
    """
    return f"#C {result._finding()}"


def rendered(result: Result, form: str) -> str | bytes:
    """Return the contents of a file that holds the result in the format `form`: bytes for PNG and GIF, or else text.

    A `form` that is not one of `RESULT_FORMATS` gives the text of the terminal.
    """
    return _pictured(result, form) if SOLUTIONS_HELD.get(form) else "".join(map(str, chunks_of(result, form)))


def chunks_of(result: Result, form: str, entries: Iterable[str] | None = None) -> Iterator[str | bytes]:
    """Yield what `rendered` returns in pieces, so that a long list is never in memory as a whole.

    `entries` may have what `entries_of` gave for the solutions, if the result does not keep them.
    """
    if SOLUTIONS_HELD.get(form):
        yield _pictured(result, form)
        return
    firsts, (before, after) = range(0, len(result.solutions), _AT_A_TIME), round_entries(result, form)
    yield before
    yield from entries or (entries_of(result.solutions[first : first + _AT_A_TIME], form, first) for first in firsts)
    yield after


def entries_of(solutions: Sequence[Solution], form: str, earlier: int) -> str:
    """Return the text for some solutions, in a format that holds them all. `earlier` solutions come before these."""
    if form == "rle":
        return "".join([f"{solution.rle}\n" for solution in solutions])
    if form == "json":
        return ", " * bool(earlier) + ", ".join(map(json_text, solutions))
    if form == "html":
        from lifedsl.report.page import card_of, card_text

        return "," * bool(earlier) + ",".join([card_text(card_of(solution)) for solution in solutions])
    show_solutions(Screen(text := io.StringIO()), solutions, earlier + 1)
    return text.getvalue()


def round_entries(result: Result, form: str) -> tuple[str, str]:
    """Return the texts that stand before and after the solutions, in a format that holds them all."""
    if form == "rle":
        return "", "" if result.complete and result.solutions else f"{rle_comment(result)}\n"
    if form == "json":
        rest = {key: value for key, value in result._as_json([]).items() if key != "solutions"}
        return JSON_OPENING, f"], {json.dumps(rest)[1:]}\n"
    if form == "html":
        from lifedsl.report.page import card_text, html_round_cards, partial_card

        before, after = html_round_cards(result._origin.source, str(result), result._diagnosis.in_words())
        return before, (card_text(partial_card(result.partial)) if result.partial else "") + after
    screen = Screen(text := io.StringIO())
    if result.partial:
        show_partial(screen, result.partial)
    screen.say("\n".join([str(result), *result._diagnosis.in_words()]))
    return "", text.getvalue()


def _pictured(result: Result, form: str) -> str | bytes:
    """Return the contents of a file that draws the first solutions.

    Each format's code is loaded only when the format is asked for, since a small search is mostly start-up.
    """
    solutions = result.solutions[: SOLUTIONS_HELD[form]]
    drawings = [drawing_of(solution) for solution in solutions]
    match form:
        case "cells":
            return cells_file(solutions[0])
        case "svg":
            from lifedsl.report.svg import svg_sheet

            return svg_sheet([drawing.strip() for drawing in drawings], drawings[0].frame)
        case "png":
            from lifedsl.report.bitmap import png_sheet

            return png_sheet([drawing.strip() for drawing in drawings], drawings[0].frame)
        case _:
            from lifedsl.report.bitmap import gif_animation

            lap = drawings[0].lap()
            return gif_animation(
                drawings[0].strip()._replace(pictures=lap),
                drawings[0].frame,
                is_cycle=len(lap) < len(solutions[0].generations),
            )
