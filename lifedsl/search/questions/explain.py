"""Why there is no solution: lines or fixed cells that cannot hold together, and none of which can be spared.

The technique is deletion-based extraction of a minimal unsatisfiable subset (MUS). An *item* is a line or a fixed cell.
If the spec still has no solution without some items, those items can go. An item that was needed stays needed as others
go, since fewer items only allow more solutions. So each item is tried once, and what is left at the end is minimal. A
trial that leaves out the lines that plainly conflict can be far harder than the whole spec. So each trial has a budget,
and the trials that ran out are made again with a larger budget once the other trials have shrunk the list.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import TypeVar, cast

from lifedsl.engines.interface import Attempt, Goal, Request, Stop
from lifedsl.engines.options import Options
from lifedsl.engines.toolchain import can_count
from lifedsl.problem.definition import CellConflict, Conflict, Constraint, Coord, Op, Problem
from lifedsl.problem.fixed_cells import fixed_cells
from lifedsl.search.run import Search
from lifedsl.search.scheduling.plan import Plan
from lifedsl.search.tasks.open_attempt import OpenAttempt
from lifedsl.workers.clock import Clock, Stopped
from lifedsl.workers.messages import Workspace

Item = TypeVar("Item")
# A trial takes some items and a factor for its budget, and returns whether the items conflict, or None if unsure.
Trial = Callable[[list[Item], int], bool | None]
_FIRST_SECONDS, _FIRST_OPERATIONS, _GROWTH = 0.5, 500_000, 4


def find_conflict(
    problem: Problem, options: Options, clock: Clock, on_trial: Callable[[list[int], int], object] | None = None
) -> Conflict:
    """Return a minimal set of the spec's lines that cannot hold together, for a problem with no solution.

    If the clock stops first, the set may not be minimal, and is marked so. Each trial is a new problem, compiled from
    nothing, because merged cells and symmetries depend on the lines. `on_trial` hears before each trial which lines are
    left, and how many trials there have been.
    """
    options, trials = replace(options, find=1, count=False, journal=None, engine=None), count()

    def is_impossible(lines: list[Constraint], scale: int) -> bool | None:
        if on_trial:
            on_trial([line.location.line for line in kept], next(trials))
        if not lines and not problem.choices:  # any start that stays on the board will do
            return False
        trial = _with_only(problem, lines)
        # Without some lines, a counter that needs a still life may have nothing to count.
        search = Search(trial, options if can_count(options.counter, trial) else replace(options, counter=None), clock)
        with clock.trial(scale * _FIRST_SECONDS):
            list(search.solutions())
        status = search.outcome().status
        if status == "unknown" and clock.is_stopped:
            raise Stopped
        return None if status == "unknown" else status == "unsat"

    kept = list(problem.constraints)
    try:
        while True:
            periods = sum(bool(line.period) for line in kept)
            for fewer in _shrinking(kept, is_impossible):
                kept = fewer
            # Without a period, `forbid parts` allows less, so a line that was needed may be needed no longer.
            if problem.forbids_parts not in kept or periods == sum(bool(line.period) for line in kept):
                return Conflict(kept, minimal=True)
    except Stopped:
        return Conflict(kept, minimal=False)


def find_cell_conflict(problem: Problem, options: Options, clock: Clock) -> CellConflict:
    """Return a minimal set of the cells that the spec fixes which still leaves the problem with no solution.

    All that the lines say besides fixing cells is kept. One solver is asked about ever fewer of the cells. If the clock
    stops first, the set may not be minimal, and is marked so.
    """
    states, others, pending = list[tuple[Coord, bool]](), [], list(problem.constraints)
    while pending:
        line = pending.pop()
        fixed = fixed_cells(problem.terms, problem.world, line.formula) if line.keyword == "require" else None
        if fixed and fixed.can_hold:
            states += [*((coord, True) for coord in fixed.alive), *((coord, False) for coord in fixed.dead)]
        elif line.keyword == "require" and problem.terms[line.formula].op is Op.AND:
            pending += [line._replace(formula=key) for key in problem.terms[line.formula].operands]
        else:
            others.append(line)
    rest = _with_only(problem, others)
    counter = options.counter if can_count(options.counter, rest) else None
    tools = Options(engine="sat", strategy="plain", encoding=options.encoding, counter=counter, solver=options.solver)
    kept = sorted(set(states), key=lambda state: state[0][::-1])
    try:
        for event in clock.run(rest, partial(_fewer_cells, Plan(Request(rest, tools, Goal.FIND)).leader, kept)):
            kept = cast(list[tuple[Coord, bool]], event)
    except Stopped:
        return CellConflict(kept, minimal=False)
    return CellConflict(kept, minimal=True)


def _fewer_cells(attempt: Attempt, states: list[tuple[Coord, bool]], workspace: Workspace[Problem]) -> Iterator[object]:
    """Yield, in a worker, ever shorter lists of the fixed cell `states` under which the problem has no solution."""
    opened = OpenAttempt(workspace.job, attempt)

    def is_impossible(fewer: list[tuple[Coord, bool]], scale: int) -> bool | None:
        opened.start(tuple(fewer))
        end = opened.effort + scale * _FIRST_OPERATIONS
        while (answer := opened.find(max(1, end - opened.effort))) is Stop.PAUSED:
            if opened.effort >= end:
                return None
        return answer is Stop.EXHAUSTED

    return _shrinking(states, is_impossible)


def _shrinking(items: list[Item], is_impossible: Trial[Item]) -> Iterator[list[Item]]:
    """Yield ever shorter lists of items that still conflict. No item of the last list can be spared.

    Each trial does without a group of items, and a group that cannot go is halved.
    """
    kept, undecided, scale = list(range(len(items))), list(range(len(items))), 1
    while undecided:
        groups, undecided = [undecided], []
        while groups:
            group = groups.pop()
            rest = sorted(set(kept).difference(group))
            if verdict := is_impossible([items[index] for index in rest], scale):
                kept = rest
                yield [items[index] for index in kept]
            elif len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
            elif verdict is None:
                undecided += group
        scale *= _GROWTH


def _with_only(problem: Problem, lines: list[Constraint]) -> Problem:
    """Return the problem with only these constraints, and with no objective or other setting of the search."""
    return Problem(problem.world, problem.terms, tuple(lines), unknowns=problem.unknowns).pruned()
