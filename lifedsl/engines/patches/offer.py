"""When the patch engine can answer a spec, and when it is worth a place in the race."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.base.usage import core_count
from lifedsl.engines import thresholds
from lifedsl.engines.interface import Attempt, Goal, Offer, Refusal, Request, Searcher
from lifedsl.engines.priorities import Priority
from lifedsl.life.board import Edge
from lifedsl.problem.definition import Problem
from lifedsl.problem.fixed_cells import cells_fixed_by

_MOST_SEEDS = 8


@dataclass(frozen=True, kw_only=True)
class PatchAttempt(Attempt):
    """The settings of one search that solves the board patch by patch."""

    engine: str = "patches"
    name: str = "patches"
    seed: int

    def open(self, problem: Problem, threads: int) -> Searcher:
        from lifedsl.engines.patches.searcher import PatchSearcher

        return PatchSearcher(problem, self.seed)


def consider(request: Request) -> Offer | Refusal:
    """Return the patch engine's offer for the request, or the reason why the engine refuses."""
    if request.goal is Goal.COUNT:
        return Refusal("it finds one solution or the best, and cannot list them", request.problem.lines.get("find"))
    if _seeks_a_distant_ancestor(request.problem) and not request.options.uses_cubes:
        return _offer_to_anneal(request)
    if refusal := not request.names_engine and _reason_not_to(request):
        return refusal
    if not thresholds.has_large_board(request.problem):
        return Offer(Priority.SMALL_BOARD, (PatchAttempt(seed=request.options.seed),), divisible=())
    # If this engine finds nothing for long there may be no solution. SAT proves so sooner, but only on smaller boards.
    area = request.problem.world.board.rect.area
    head_start = thresholds.PATCHES_HEAD_START_PER_PAIR * area**2 if request.goal is Goal.FIND else 0
    attempt = PatchAttempt(seed=request.options.seed, head_start=head_start)
    return Offer(Priority.LARGE_BOARD, (attempt,), divisible=())


def _seeks_a_distant_ancestor(problem: Problem) -> bool:
    """Return whether the spec goes several steps back from a picture, and is no case for SAT alone.

    The sides of a small box let SAT deduce much, and leave few ancestors, so that annealing would mostly delay a proof.
    """
    world, board = problem.world, problem.world.board
    if not 2 <= world.last <= thresholds.ANCESTORS_MOST_STEPS or problem.periods or problem.unknowns:
        return False
    if board.edge in (Edge.PLANE, Edge.WALLED) and board.rect.area < thresholds.ANCESTORS_SMALLEST_BOX:
        return False
    fixed = cells_fixed_by(problem)
    is_start_mostly_given = 2 * sum(t == 0 for *_, t in fixed.alive | fixed.dead) > board.rect.area
    if is_start_mostly_given and not thresholds.has_large_board(problem):
        return False
    return sum(t == world.last for *_, t in fixed.alive) >= thresholds.ANCESTORS_FEWEST_LIVE_CELLS


def _offer_to_anneal(request: Request) -> Offer:
    """Return an offer to lead with annealing, from a second seed too if there is a second core."""
    options, area = request.options, request.problem.world.board.rect.area
    head_start = max(thresholds.ANCESTORS_HEAD_START, thresholds.PATCHES_HEAD_START_PER_PAIR * area**2)
    first = PatchAttempt(seed=options.seed, head_start=head_start)
    others = [PatchAttempt(name=f"patches {n}", seed=options.seed + (n << 32)) for n in range(2, _MOST_SEEDS + 1)]
    joining = 1 if (options.jobs or core_count()) > 1 else 0
    return Offer(Priority.ANCESTOR, (first, *others[:joining]), tuple(others[joining:]), divisible=())


def _reason_not_to(request: Request) -> Refusal | None:
    """Return a refusal if solving by patches is unlikely to pay for the request, and otherwise None."""
    problem, options, lines = request.problem, request.options, request.problem.lines
    if options.uses_cubes:
        return Refusal("its work cannot be divided into cubes with any gain")
    can_improve = request.goal is Goal.OPTIMISE and problem.world.board.rect.area >= thresholds.PATCHES_AREA_TO_IMPROVE
    if not (thresholds.has_large_board(problem) or can_improve):
        return Refusal("so small a board is one patch", lines.get("board"))
    if problem.world.last >= thresholds.PATCHES_MOST_GENERATIONS:
        return Refusal("over so many generations every cell bears on too many others", lines.get("time"))
    if any(problem.heading) or (problem.periods and request.goal is Goal.FIND):
        return Refusal("a sweep finds a periodic pattern sooner", lines.get("period"))
    return None
