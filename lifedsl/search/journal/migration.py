"""The one step that turns the lines of an earlier journal into today's. Nothing else knows the earlier formats.

Formats 1 and 2 have today's kinds of line, but for the count. They differ in these ways:

- Their header has no digest of the text, and its `problem` is the digest of the terms as release 1.3 lowered them.
- An exact `period` and `from afar` allowed more. A solution that no longer counts is dropped. Each corrected meaning
  holds for a whole class of solutions or for none of the class, so the finished work still keeps its promise, unless
  the dropped solution was the best so far or stood for a value of `distinct`.
- Under `forbid parts` and a period other than a still life's, a cube without the mark `parts` was searched by release
  1.1, which lost solutions with sparks. Such a cube is searched again.
- Simulation took a `width` or `height` under a condition, as in `max(width(s), height(s))`, for the population, and
  so lost solutions. A finished cube does not say which engine searched it, so such a spec keeps only its solutions.
- Some engines packed their checkpoints in another way. Each such engine has a `migration.py` that does the repacking.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

from lifedsl.engines.registry import ENGINES
from lifedsl.life.geometry import Move
from lifedsl.problem.algebra import Algebra, Formula
from lifedsl.problem.definition import Claim, Constraint, History, Op, Problem
from lifedsl.problem.repetition import foreground, repeats, return_times, shorter_periods
from lifedsl.search.journal.fingerprint import fingerprint
from lifedsl.search.journal.records import Records
from lifedsl.search.ledger.changes import Change, Finished, Left
from lifedsl.search.verify import WrongSolution, verified


class Migration:
    """The reader of one journal that was written in an earlier format, or for the same text lowered in another way."""

    def __init__(self, problem: Problem, version: int, digest: str) -> None:
        self._problem, self._is_before_3 = problem, version < 3
        earlier = _as_release_1_3_lowered_it(problem) if self._is_before_3 else problem
        self.problem_digest = fingerprint(earlier)  # what the journal's header has to say
        self._records = Records(_without_afar(earlier) if self._is_before_3 else earlier, digest)
        is_corrected = earlier is not problem or any(choice.from_afar for choice in problem.choices.values())
        self._verifies_again = is_corrected or not self._is_before_3
        self._has_dropped = False
        self._keeps_only_solutions = self._is_before_3 and _has_conditional_span(problem)

    def changes(self, line: bytes, number: int) -> Iterator[Change]:
        """Yield the change that an old journal line stands for now, or nothing if the line no longer holds.

        `number` counts the journal's lines from 1. A damaged line raises one of the exceptions in `DAMAGE`.
        """
        change, problem = self._records.change(line, number), self._problem
        if self._keeps_only_solutions and not isinstance(change, History):
            return
        if isinstance(change, History) and self._verifies_again:
            claim = Claim(
                change.start, change.rule, change.generations, change.unknowns, change.length, change.start_dying
            )
            try:
                change = verified(problem, claim)
            except WrongSolution:
                self._has_dropped = True
                return
        is_cyclic = problem.forbids_parts and problem.cycle not in (None, (1, Move()))
        if self._is_before_3 and is_cyclic and isinstance(change, Finished) and "parts" not in json.loads(line):
            return
        # Work that was finished before the first dropped solution was found did not lean on that solution.
        is_whole_list = not (problem.objective or problem.distinct is not None)
        if self._has_dropped and isinstance(change, Finished | Left) and not (is_whole_list and change.stage == "all"):
            return
        if self._is_before_3 and isinstance(change, Left) and (module := ENGINES[change.engine].migration):
            upgraded = import_module(module).upgraded
            change = change._replace(checkpoints=upgraded(problem, change.checkpoints, change.stage == "all"))
        yield change


def _has_conditional_span(problem: Problem) -> bool:
    """Return whether the problem counts the width or the height of a set only under some condition."""
    terms = problem.terms
    return any(op is Op.WHEN and terms[operands[1]].op is Op.SPAN for op, operands, _ in terms.values())


def _as_release_1_3_lowered_it(problem: Problem) -> Problem:
    """Return the problem with each exact `period` in release 1.3's weaker meaning.

    That meaning let a pattern come back to its start. If no line is affected, return the very same object.
    """
    world = problem.world
    corrected = [line for line in problem.periods if line.exact and return_times(world, line.period, line.moves[0])]
    if not corrected:
        return problem
    algebra = Algebra(problem.terms)

    def earlier_formula(line: Constraint) -> Formula:
        period, [move] = line.period, line.moves
        laps = [repeats(algebra, world, t, t + period, move) for t in range(world.last - period + 1)]
        barred = [algebra.is_empty(foreground(algebra, world, 0))]
        barred += [repeats(algebra, world, 0, t, part) for t, part in shorter_periods(period, move)]
        return algebra.all_of([*laps, *map(algebra.negation, barred)])

    lines = [
        line._replace(formula=earlier_formula(line).term) if line in corrected else line for line in problem.constraints
    ]
    return problem._replace(terms=algebra.terms, constraints=tuple(lines))


def _without_afar(problem: Problem) -> Problem:
    """Return the problem with `from afar` dropped from every choice.

    Each solution of release 1.3 passes the resulting problem, so a recorded solution that fails is a sign of damage.
    """
    unknowns = (
        each._replace(choice=each.choice and replace(each.choice, from_afar=False)) for each in problem.unknowns
    )
    return problem._replace(unknowns=tuple(unknowns))
