"""When the cell engine can answer a spec, and when it is the better choice."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lifedsl.engines import thresholds
from lifedsl.engines.cells.growth.reading import SmallObject, small_object_of
from lifedsl.engines.interface import Attempt, Goal, Offer, Refusal, Request, Searcher
from lifedsl.engines.priorities import Priority
from lifedsl.jit.loading import load_kernels
from lifedsl.life.geometry import generated_by
from lifedsl.problem.definition import Problem


@dataclass(frozen=True, kw_only=True)
class CellAttempt(Attempt):
    """An attempt to backtrack through the problem cell by cell."""

    engine: str = "cells"
    name: str = "cells"
    takes_cubes: bool = False
    goal: Goal
    memory: int  # bytes for the table of nogoods

    def open(self, problem: Problem, threads: int) -> Searcher:
        load_kernels(self.engine, "lifedsl.engines.cells.kernels.backtracking")
        from lifedsl.engines.cells.searcher import CellSearcher

        return CellSearcher(problem, self.goal, self.broken, threads, self.memory)


@dataclass(frozen=True, kw_only=True)
class GrowthAttempt(Attempt):
    """An attempt to grow each small object from its first cell."""

    engine: str = "cells"
    name: str = "cells"
    takes_cubes: bool = False
    wanted: SmallObject

    def open(self, problem: Problem, threads: int) -> Searcher:
        load_kernels(self.engine, "lifedsl.engines.cells.growth.kernels")
        from lifedsl.engines.cells.growth.searcher import GrowthSearcher

        return GrowthSearcher(problem, self.wanted, self.broken, threads)


def consider(request: Request) -> Offer | Refusal:
    """Return the cell engine's offer, or a refusal if the engine would be slow and the user has not named it."""
    wanted = small_object_of(request.problem)
    if not wanted:
        return _offer_to_sweep(request)
    growth = GrowthAttempt(broken=request.breakable, wanted=wanted)
    lists_still_lifes = request.goal is Goal.COUNT and request.options.find == "all" and wanted.period == 1
    if wanted.most <= thresholds.GROWTH_QUICK_CELLS[min(wanted.period, 3)]:
        priority = Priority.SMALL_STILL_LIFES if lists_still_lifes else Priority.PERIODIC
        return Offer(priority, (replace(growth, head_start=thresholds.CELLS_HEAD_START),))
    # With a higher bound, growth is the best way only if the spec asks little else, so it has to race.
    if wanted.period == 1 or isinstance(sweep := _offer_to_sweep(request), Refusal):
        return Offer(Priority.PERIODIC if lists_still_lifes else Priority.ROOMY_PERIODIC, (growth,))
    return sweep._replace(attempts=(*sweep.attempts, replace(growth, name="cells, grown")))


def _offer_to_sweep(request: Request) -> Offer | Refusal:
    """Return the offer to decide the cells line by line, or a refusal."""
    problem, options = request.problem, request.options
    if refusal := not request.names_engine and _refusal_if_slow(problem):
        return refusal
    memory = max(options.table_bytes, options.memory_bytes // 100)
    # At a longer range SAT's clauses take far longer to write.
    least = (
        thresholds.CELLS_HEAD_START_ON_ONE_CORE
        if options.jobs == 1
        else thresholds.CELLS_HEAD_START * problem.world.rule.reach**3
    )
    head_start = max(least, thresholds.HEAD_START_PER_CELL * problem.world.cell_count)
    attempt = CellAttempt(broken=request.breakable, goal=request.goal, memory=memory, head_start=head_start)
    return Offer(Priority.PERIODIC if _should_lead(problem) else Priority.ROOMY_PERIODIC, (attempt,))


def _refusal_if_slow(problem: Problem) -> Refusal | None:
    """Return a refusal if the period or the board makes the cell engine a poor choice, and otherwise None."""
    board, period = problem.world.board, problem.cycle[0] if problem.cycle else 0
    size = board.rect.area * period // len(problem.imposed_symmetries)
    if _full_period(problem) < (3 if problem.world.rule.reach == 1 else 1):
        return Refusal("it gains on SAT only from period 3 on", problem.lines.get("period"))
    if board.joins_y:
        return Refusal("with all the sides joined it can prune little", problem.lines.get("board"))
    if (
        size
        < (thresholds.CELLS_SMALLEST_SHIP if any(problem.heading) else thresholds.CELLS_SMALLEST_OSCILLATOR)
        // problem.world.rule.reach**3
    ):
        return Refusal("so small a board is settled before it has loaded", problem.lines.get("board"))
    if size > thresholds.CELLS_LARGEST:
        return Refusal("so large a board would take it too long to lay out", problem.lines.get("board"))
    return None


def _should_lead(problem: Problem) -> bool:
    """Return whether the cell engine is likely to beat SAT on this problem.

    SAT tries narrow parts of a roomy board first, which finds no diagonal ship. SAT is also good at fast ships.
    """
    board, symmetries = problem.world.board, problem.imposed_symmetries
    if problem.unknowns or not problem.world.is_decided_by_start or not problem.periods:
        return False
    if problem.world.rule.reach > 1:
        return len(problem.world.rule.neighbours) <= thresholds.CELLS_MOST_NEIGHBOURS
    if any(problem.heading) and _full_period(problem) < 4:
        return False
    across = min(board.width / (1 + ("flip_x" in symmetries)), board.height / (1 + ("flip_y" in symmetries)))
    return across <= thresholds.CELLS_WIDEST or all(problem.heading)


def _full_period(problem: Problem) -> int:
    """Return the generations after which the period's glide or turn has come full circle, or 0 with no period."""
    return problem.cycle[0] * len(generated_by([problem.cycle[1].transform])) if problem.cycle else 0
