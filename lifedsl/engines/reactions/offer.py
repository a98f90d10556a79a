"""When the reaction engine can answer a spec."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from lifedsl.engines import thresholds
from lifedsl.engines.interface import Attempt, Goal, Offer, Refusal, Request, Searcher
from lifedsl.engines.priorities import Priority
from lifedsl.jit.loading import load_kernels
from lifedsl.problem.definition import Op, Problem
from lifedsl.problem.reading import generation_of

if TYPE_CHECKING:
    from lifedsl.engines.reactions.recognition import Reaction


@dataclass(frozen=True, kw_only=True)
class ReactionAttempt(Attempt):
    """The settings of a search for a reaction with an unknown still life."""

    engine: str = "reactions"
    name: str = "reactions"
    takes_cubes: bool = False
    goal: Goal
    wants_all: bool = False  # if all the solutions are wanted their order does not matter, so one pass is enough
    reaction: Reaction | None = field(default=None, compare=False, repr=False)  # as the offer recognised it

    def open(self, problem: Problem, threads: int) -> Searcher:
        load_kernels(self.engine, "lifedsl.engines.reactions.kernels.searching")
        from lifedsl.engines.reactions.recognition import recognised
        from lifedsl.engines.reactions.searcher import ReactionSearcher

        reaction = self.reaction or recognised(problem)
        assert reaction
        return ReactionSearcher(problem, reaction, self.goal, self.wants_all, threads)

    def __getstate__(self) -> dict[str, object]:
        """Return the fields to send to another process, without the reaction, which is quicker to recognise again."""
        return {**vars(self), "reaction": None}


def consider(request: Request) -> Offer | Refusal:
    """Offer to search if the start is fixed cells beside an unknown still life, or say why the engine will not."""
    problem, world = request.problem, request.problem.world
    if world.last < (1 if request.names_engine else thresholds.REACTIONS_SHORTEST):
        return Refusal("the history is too short for a reaction", problem.lines.get("time"))
    if world.cell_count > thresholds.REACTIONS_MOST_CELLS and not request.names_engine:
        return Refusal("so many cells would take it too long to read", problem.lines.get("time"))
    reaction = None
    if _may_hold_something_still(problem, request.names_engine):
        from lifedsl.engines.reactions.recognition import recognised

        reaction = recognised(problem)
    if reaction is None:
        return Refusal("the start is not fixed cells beside a set that has to be a still life")
    if len(reaction.free_roots) < thresholds.REACTIONS_FEWEST_FREE_CELLS and not request.names_engine:
        return Refusal("so small a still life is settled before it has loaded")
    is_beside = reaction.disturbance and 2 * reaction.overlap < len(reaction.free_roots)
    if not is_beside and not request.names_engine:
        return Refusal("the start is all still life, or has little of it")
    wants_all = request.goal is Goal.COUNT and request.options.find == "all"
    head_start = thresholds.HEAD_START_PER_CELL * world.cell_count
    attempt = ReactionAttempt(goal=request.goal, wants_all=wants_all, reaction=reaction, head_start=head_start)
    return Offer(Priority.CATALYST, (attempt,))


def _may_hold_something_still(problem: Problem, is_named: bool) -> bool:
    """Return whether the spec could require a still life, by a quick test that comes before recognition.

    Such a spec speaks of generation 0, and uses a step or two generations in a row. `is_named` says that the user asked
    for this engine by name.
    """
    terms = problem.terms.values()
    times = {t for t in map(generation_of, terms) if t is not None}
    # A history that repeats and holds a still generation has no reaction.
    may_settle = (is_named or not problem.periods) and any(t + 1 in times for t in times)
    return 0 in times and (may_settle or any(term.op is Op.STEP for term in terms))
