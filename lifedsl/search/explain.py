"""Why there is no solution: a set of lines that cannot hold together, none of which can be spared.

If the spec still has no solution without some lines, they can go. A line that was needed stays needed as others go,
since fewer lines only allow more. So each line is tried once, and what is left at the end is minimal.
"""

from __future__ import annotations

from dataclasses import replace

from lifedsl.engines.options import Options
from lifedsl.engines.toolchain import can_count
from lifedsl.problem.definition import Conflict, Problem
from lifedsl.search.run import Search
from lifedsl.workers.clock import Clock


def find_conflict(problem: Problem, options: Options, clock: Clock) -> Conflict:
    """For a problem with no solution. Tries to do without groups of lines, and halves a group that is needed.

    Each trial is a new problem, compiled from nothing, because merged cells and symmetry breaking depend on
    which lines there are.
    """
    options = replace(options, find=1, count=False, journal=None, engine=None)
    kept = list(problem.constraints)
    groups = [kept]
    while groups:
        group = groups.pop()
        rest = [line for line in kept if line not in group]
        status = "sat"  # with no lines at all, any start that stays on the board will do
        if rest:
            trial = Problem(problem.world, problem.terms, tuple(rest), unknowns=problem.unknowns).pruned()
            # Without some lines, a counter that needs a still life may have nothing to count.
            search = Search(
                trial, options if can_count(options.counter, trial) else replace(options, counter=None), clock
            )
            list(search.solutions())
            status = search.outcome().status
        if status == "unknown":
            return Conflict(kept, minimal=False)
        if status == "unsat":
            kept = rest
            # Without a period, `forbid parts` allows less, so a line that was needed may be so no longer.
            if problem.forbids_parts in kept and any(line.period for line in group):
                groups = [kept]
        elif len(group) > 1:
            groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    return Conflict(kept, minimal=True)
