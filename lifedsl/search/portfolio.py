"""Which recipes to run for a problem, chosen from its structure."""

from __future__ import annotations

from lifedsl.encodings.registry import encoding_for
from lifedsl.lang.problem import Problem
from lifedsl.sat.counters import COUNTERS, DEFAULT_COUNTER
from lifedsl.search.catalogue import DEFAULT_SOLVER, any_solver
from lifedsl.search.messages import Recipe
from lifedsl.search.options import Options


def plain_recipe(problem: Problem, options: Options) -> Recipe:
    return Recipe(
        "plain",
        encoding_for(problem.world.rule, options.encoding),
        COUNTERS.get(options.counter or DEFAULT_COUNTER),
        any_solver(options.solver or DEFAULT_SOLVER),
        seed=options.seed,
    )


def teams(problem: Problem, options: Options, broken: frozenset[str], jobs: int) -> list[tuple[Recipe, ...]]:
    plain = plain_recipe(problem, options)
    if options.strategy == "plain":
        return [(plain,)]
    return [(plain._replace(name="auto", broken=broken),)]


def cube_recipe(problem: Problem, options: Options, broken: frozenset[str]) -> Recipe:
    return teams(problem, options, broken, 1)[0][0]
