"""When simulation can answer a spec, and when it is worth a place in the race."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER
from lifedsl.engines.interface import Attempt, Goal, Offer, Refusal, Request, Searcher
from lifedsl.lang.problem import Problem

_UPDATES_A_SECOND = 2**31  # of one cell for one step of one start
_INSTANT_SECONDS, _BEARABLE_SECONDS = 1 / 32, 256
_MOST_START_CELLS, _MOST_UPDATES = 40, 10_000  # past either, the free cells are not even counted


@dataclass(frozen=True, kw_only=True)
class SimulationAttempt(Attempt):
    engine: str = "simulation"
    name: str = "simulation"
    seed: int = 0

    def open(self, problem: Problem) -> Searcher:
        from lifedsl.engines.simulation.searcher import Simulation

        return Simulation(problem, self.order, self.seed)


def consider(request: Request) -> Offer | Refusal:
    problem, world = request.problem, request.problem.world
    attempt = SimulationAttempt(seed=request.options.seed)
    if refusal := request.asks_for_clauses():
        return refusal
    if not world.is_decided_by_start:
        cause = "exempt cells" if world.exempt else "an open board"
        line = problem.lines.get("exempt" if world.exempt else "board")
        return Refusal(f"with {cause} the start does not decide the later generations", line)
    seconds = _seconds(problem)
    offer = Offer(seconds, (attempt,), attempt)
    if request.insists:
        return offer
    if request.goal is Goal.COUNT and problem.broken_symmetries:
        return Refusal("it would meet every member of each class", problem.lines.get("break symmetry"))
    # A solver finds one solution on a board with a rim sooner, unless there are very few starts.
    has_chance = world.board.joins_x or request.goal is Goal.COUNT
    if seconds > (_BEARABLE_SECONDS if has_chance else _INSTANT_SECONDS):
        return Refusal("there are too many starts to try", problem.lines.get("board"))
    return offer


def _seconds(problem: Problem) -> float:
    world = problem.world
    updates = world.board.window(world.last).area * max(world.last, 1) * (1 if world.rule.is_totalistic else 10)
    if updates > _MOST_UPDATES or world.board.rect.area > _MOST_START_CELLS * len(problem.imposed_symmetries):
        return float("inf")
    return (updates << len(Layout(problem, READING_ORDER).start_sites())) / _UPDATES_A_SECOND
