"""When running many starts at once is worth a place in the race."""

from __future__ import annotations

from dataclasses import dataclass

from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER
from lifedsl.engines.interface import Attempt, Goal, Offer, Refusal, Request, Searcher
from lifedsl.engines.priorities import Priority
from lifedsl.engines.simulation.bitsliced.forward import free_sites
from lifedsl.problem.definition import SET_OPS, Op, Problem

_UPDATES_A_SECOND = 2**31  # of one cell for one step of one start
_SECONDS_TO_BUILD_AN_UPDATE = 5e-5
_INSTANT_SECONDS, _SHORT_SECONDS, _BEARABLE_SECONDS = 0.03, 30, 250
_MOST_FREE = 64  # sites; past this they are not counted


@dataclass(frozen=True, kw_only=True)
class SimulationAttempt(Attempt):
    engine: str = "simulation"
    name: str = "simulation"
    seed: int = 0

    def open(self, problem: Problem, threads: int) -> Searcher:
        from lifedsl.engines.simulation.bitsliced.searcher import Simulation

        return Simulation(problem, self.order, self.seed)


def offer_of_slices(request: Request) -> tuple[Offer, float] | Refusal:
    """With the seconds that it expects to need."""
    problem, world = request.problem, request.problem.world
    attempt = SimulationAttempt(seed=request.options.seed)
    updates = max(world.cell_count - world.board.rect.area, 1) * (1 if world.rule.is_totalistic else 10)
    free = _free_count(problem)
    seconds = (updates << free) / _UPDATES_A_SECOND if free <= _MOST_FREE else float("inf")
    building = updates * _SECONDS_TO_BUILD_AN_UPDATE if updates > 500 else 0
    priorities = {_INSTANT_SECONDS: Priority.INSTANT_SIMULATION, _SHORT_SECONDS: Priority.SHORT_SIMULATION}
    offer = Offer(
        next((priorities[most] for most in priorities if seconds + building < most), Priority.LONG_SIMULATION),
        (attempt,),
    )
    if request.names_engine:
        return offer, seconds + building
    if request.goal is Goal.COUNT and problem.broken_symmetries and not problem.unknowns:
        return Refusal("it would meet every member of each class", problem.lines.get("break symmetry"))
    # A solver finds one solution on a board with a rim sooner, unless there are very few starts or many steps.
    has_chance = world.board.joins_x or request.goal is Goal.COUNT or problem.is_long_reaction
    if seconds > (_BEARABLE_SECONDS if has_chance else _INSTANT_SECONDS):
        return Refusal("there are too many starts to try", problem.lines.get("board"))
    return offer, seconds + building


def _free_count(problem: Problem) -> int:
    """Going only by what the spec says of generation 0, which is quick to work out however long the time range is."""
    world, terms = problem.world, problem.terms
    later = set[int]()  # the terms that speak of other generations, or that are slow to build and define no cell
    is_roomy = sum(len(unknown.sites()) for unknown in problem.unknowns) > _MOST_FREE
    slow = (Op.CONNECTED, Op.CONTAINS, *[Op.STEP] * is_roomy)
    for key, (op, operands, data) in terms.items():
        time = data if op in (Op.GEN, Op.BACKGROUND) else data[2] if op is Op.ALIVE else 0
        counts_cells = op is Op.AT_LEAST and any(terms[operand].op in SET_OPS for operand in operands)
        if time or counts_cells or op in slow or not later.isdisjoint(operands):
            later.add(key)
    lines = [line for line in problem.conjuncts() if line.formula not in later]
    if world.board.rect.area > 8 * _MOST_FREE and not any(line.keyword == "require" for line in lines):
        return world.board.rect.area
    start = Problem(world._replace(last=0), terms, tuple(lines), unknowns=problem.unknowns).pruned()
    return len(free_sites(Layout(start, READING_ORDER)))
