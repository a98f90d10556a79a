"""When runs on bitboards can answer a spec, and about how long they take."""

from dataclasses import dataclass
from math import isqrt

from lifedsl.engines import thresholds
from lifedsl.engines.interface import Attempt, Goal, Offer, Refusal, Request, Searcher
from lifedsl.engines.priorities import Priority
from lifedsl.engines.simulation.bitboards.starts import Starts
from lifedsl.engines.simulation.bitboards.symmetry import kept_transforms
from lifedsl.engines.simulation.bitboards.tables import MOST_VALUES
from lifedsl.engines.simulation.bitboards.untouched import placed_at_contact
from lifedsl.jit.loading import has_numba, load_kernels
from lifedsl.problem.definition import Problem

_MOST_STARTS = 2**64
_MOST_SLOTS = 200
_FEATURES = "dying hex-vn range growing walled joined unknowns choice objective parts distinct"


@dataclass(frozen=True, kw_only=True)
class BitboardAttempt(Attempt):
    """An attempt to run the starts one at a time, on bitboards."""

    engine: str = "simulation"
    name: str = "simulation"
    takes_cubes: bool = False
    kinds: frozenset[str]
    goal: Goal
    memory_bytes: int

    def open(self, problem: Problem, threads: int) -> Searcher:
        load_kernels(self.engine, "lifedsl.engines.simulation.bitboards.kernels.enumeration")
        from lifedsl.engines.simulation.bitboards.searcher import BitboardSearcher

        return BitboardSearcher(problem, self.kinds, self.goal, threads, self.memory_bytes)


def offer_of_bitboards(request: Request) -> tuple[Offer, float] | Refusal:
    """Return an offer to simulate on bitboards and the seconds that it is expected to take, or a refusal."""
    problem, world, options = request.problem, request.problem.world, request.options
    if refusal := request.refusal_for_features(_FEATURES):
        return refusal._replace(reason=f"{refusal.reason} in such a spec")
    starts = Starts(problem)
    count, terms, at_contact = starts.count(), starts.terms, placed_at_contact(starts)
    if not has_numba():
        return Refusal("it needs Numba for such a spec")
    if refusal := refusal_of_unknowns(starts):
        return refusal
    # A member that is placed at first contact has far fewer places than the list.
    tried = isqrt(count * starts.count(at_contact)) * 64 if at_contact else count
    if tried > _MOST_STARTS:
        return Refusal("there are too many starts to try", problem.lines.get("board"))
    is_compiled = all(map(terms.is_compiled, starts.required))
    timed = sum(terms.time_of(key) >= 0 for key in problem.terms)
    each = world.last * world.rule.reach**2 * thresholds.RUNS_SECONDS_A_STEP + timed * thresholds.RUNS_SECONDS_A_TERM
    # One run serves all the values of the integers that do not bear on the start, unless members are placed during it.
    runs = min(tried, count) // (1 if at_contact or not is_compiled else starts.values_for_each_run())
    seconds = runs * each + (min(tried, count) - runs) * thresholds.RUNS_SECONDS_A_VALUE
    seconds *= 1 if is_compiled else thresholds.RUNS_COST_OF_REPLAYS
    seconds /= thresholds.RUNS_GAIN_BY_SYMMETRY if problem.choices and kept_transforms(starts, request.breakable) else 1
    if seconds < thresholds.RUNS_ALONE_SECONDS:
        priority = Priority.FEW_RUNS
    elif seconds < thresholds.RUNS_LEADING_SECONDS or problem.choices:
        priority = Priority.MANY_RUNS
    elif seconds < thresholds.RUNS_BEARABLE_SECONDS or request.names_engine or problem.too_large:
        priority = Priority.LONG_SIMULATION
    else:
        return Refusal("there are too many starts to try", problem.lines.get("board"))
    wants_number = request.goal is Goal.COUNT and options.count and options.find == "all" and not options.uses_cubes
    is_sure = priority is Priority.FEW_RUNS or request.names_engine or bool(problem.too_large)
    attempt = BitboardAttempt(
        kinds=request._replace(expands=False).breakable,
        goal=request.goal,
        memory_bytes=options.table_bytes,
        head_start=thresholds.HEAD_START_PER_CELL * world.cell_count,
    )
    is_countable = (
        not (problem.distinct is not None or problem.broken_symmetries or problem.objective)
        and starts.finds_are_exact()
    )
    counts_models = wants_number and is_sure and not at_contact and is_countable
    return Offer(priority, (attempt,), counts_models=counts_models), seconds + thresholds.RUNS_SECONDS_TO_LOAD


def refusal_of_unknowns(starts: Starts) -> Refusal | None:
    """Return a refusal if the kernels cannot make the starts from the unknowns, and otherwise None."""
    problem, terms = starts.problem, starts.terms
    for _, domain, numbers, choice in problem.unknowns:
        if isinstance(domain, range):
            is_too_large = not numbers and domain.stop - domain.start > MOST_VALUES
        else:
            is_too_large = not terms.is_compiled(terms.cells(domain).term)
        if is_too_large or (choice is not None and min(choice.most, len(choice)) > _MOST_SLOTS):
            return Refusal("an unknown has too wide a range", problem.lines.get("unknown"))
    if not all(terms.is_compiled(layer.term) for layer in starts.layers):
        return Refusal("it cannot work out the start from the unknowns", problem.lines.get("require"))
    return None
