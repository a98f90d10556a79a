"""Whether counting the waste can serve a spec, and whether it is likely to pay."""

from __future__ import annotations

from collections.abc import Iterator

from lifedsl.base.errors import InputError
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER
from lifedsl.compile.waste.counting import MOST_WASTE, Solved, WasteBounds
from lifedsl.problem.definition import Problem
from lifedsl.sat.cnf import TRUE
from lifedsl.sat.network import Kind, Network

_FEWEST_WINDOWS = 120  # a smaller search is over before the linear solver has loaded
_LEAST_FILL = 0.3  # a bound that asks for a smaller share of the cells is near no limit
_LEAST_SAVING = 0.1

Demand = tuple[
    dict[int, int], int | None
]  # positive weights, and what they have to reach, unless they are an objective


def amounts_or_refusal(problem: Problem) -> Solved:
    """For a user who has named it."""
    lines = problem.lines
    if problem.world.rule.free or problem.world.rule.reach > 1 or problem.any_length:
        reason = "it needs a given rule of range 1, and a board of one length"
    elif not (bounds := WasteBounds(layout := Layout(problem, READING_ORDER))).still_lifes:
        reason = "nothing in it has to be a still life"
    elif not (demands := [demand for demand in _demands(layout) if bounds.decomposed(demand[0])]):
        reason = "nothing in it asks for many live cells in a still life"
    elif not any(bounds.for_sum(weights) for weights, _ in demands):
        reason = "no argument was found that keeps the still life from being full"
    elif not any(_is_near(bounds, demand, 0) for demand in demands):
        reason = "its bound is too far below the limit"
    else:
        return bounds.solved
    raise InputError(
        f"the counter `waste` cannot take this spec: {reason}", lines.get("use counter"), "name no counter"
    )


def amounts_if_it_pays(problem: Problem) -> Solved | None:
    if problem.world.rule.reach > 1:
        return None
    layout = Layout(problem, READING_ORDER)
    bounds = WasteBounds(layout)
    for weights, bound in _demands(layout):
        is_dense = bound is None or bound >= _LEAST_FILL * sum(weights.values())
        decomposition = bounds.decomposed(weights) if is_dense else None
        is_large = decomposition and len(decomposition.windows) >= _FEWEST_WINDOWS
        if is_large and _is_near(bounds, (weights, bound), _LEAST_SAVING):
            return bounds.solved
    return None


def _is_near(bounds: WasteBounds, demand: Demand, least_saving: float) -> bool:
    waste, bound = bounds.for_sum(demand[0]), demand[1]
    return bool(waste and waste.saving > least_saving and (bound is None or waste.budget(bound) <= MOST_WASTE))


def _demands(layout: Layout) -> Iterator[Demand]:
    if layout.problem.objective:
        yield layout.objective_weights(), None
    yield from map(layout.network.demand, _wanted_counts(layout.network, layout.required))


def _wanted_counts(network: Network, required: list[int]) -> Iterator[int]:
    """The literals of counts whose truth can help these to hold."""
    wanted = set(required) - {TRUE, -TRUE}
    for index in reversed(network.cone(required)):
        kind, operands, *_ = network.gates[index]
        for sign in (sign for sign in (1, -1) if sign * index in wanted):
            wanted.update(each * operand for operand in operands for each in ((1, -1) if kind is Kind.XOR else (sign,)))
            if kind is Kind.AT_LEAST:
                yield sign * index
