"""Which recipes to run for a problem, chosen from its structure. docs/performance.md has the reasons."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from lifedsl.base.errors import InputError
from lifedsl.compile.forward import start_sites
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER, Order
from lifedsl.encodings.registry import encoding_for
from lifedsl.lang.problem import Op, Problem
from lifedsl.sat.counters import COUNTERS, DEFAULT_COUNTER
from lifedsl.search.catalogue import DEFAULT_SOLVER, SOLVERS, any_solver
from lifedsl.search.messages import Recipe
from lifedsl.search.options import Options
from lifedsl.search.sweeps import growing_boxes, heading, imposed_symmetries, sweep_orders

_MOST_CORES = 16  # more racers add little; cubes are the way to use a big machine
# Simulation is weighed by its starts times its cells and steps. 2^31 of those take about a second.
_INSTANT, _SHORT, _BEARABLE = 2**26, 2**36, 2**39
_MOST_START_CELLS, _MOST_WORK = 40, 10_000  # past either, the free cells are not even counted


def plain_recipe(problem: Problem, options: Options) -> Recipe:
    return Recipe(
        "plain",
        encoding_for(problem.world.rule, options.encoding),
        COUNTERS.get(options.counter or DEFAULT_COUNTER),
        any_solver(options.solver or DEFAULT_SOLVER),
        seed=options.seed,
    )


class Portfolio:
    """`broken` are the kinds of symmetry that may be used; `enumerates` is whether many solutions are wanted."""

    def __init__(self, problem: Problem, options: Options, broken: frozenset[str], enumerates: bool) -> None:
        self._problem = problem
        self._options = options
        self._enumerates = enumerates
        self._plain = plain_recipe(problem, options)
        self._base = self._plain._replace(broken=broken)
        self._orders = sweep_orders(problem, options.side)
        if (options.strategy == "sweep" or options.side) and not self._base.solver.sweeps:
            raise InputError(
                f"the solver `{self._base.solver.name}` cannot be made to sweep",
                hint=f"name no solver, or `{DEFAULT_SOLVER}`",
            )

    def teams(self, jobs: int) -> list[tuple[Recipe, ...]]:
        """One team a core. The likeliest winner has a core to itself, and the others share the rest."""
        if self._options.strategy in ("plain", "sweep"):
            return [(self.single(),)]
        recipes = self._ranked()
        if not self._base.solver.can_take_turns:
            recipes = recipes[:jobs]
        cores = min(jobs, _MOST_CORES)
        spare_cores = range(1, cores - len(recipes) + 1)
        recipes += [self._learning("kissat404" if extra == 1 else "cadical300", extra) for extra in spare_cores]
        if cores == 1:
            return [tuple(recipes)]
        return [(recipes[0],), *(tuple(recipes[core :: cores - 1]) for core in range(1, cores))]

    def single(self) -> Recipe:
        """The one to use where there is no race."""
        if self._options.strategy == "plain":
            return self._plain
        likeliest = self._ranked()[0]
        return self._sweep(self._orders[0]) if self._options.strategy == "sweep" or likeliest.sweep else likeliest

    def _ranked(self) -> list[Recipe]:
        unique = {recipe.name: recipe for recipe in self._candidates() if recipe.solver.sweeps or not recipe.sweep}
        return list(unique.values())

    def _candidates(self) -> Iterator[Recipe]:
        board = self._problem.world.board
        best, other = self._orders
        effort = self._simulation_effort()
        simulation = self._plain._replace(name="simulation", simulates=True)
        if self._options.side:
            yield self._sweep(best)
        if effort <= (_SHORT if board.joins_y else _INSTANT):
            yield simulation
        if any(heading(self._problem)) and not board.joins_y:
            yield from (self._sweep(best), self._growing(best), self._growing(other))
            yield self._learning("glucose3")
        elif self._problem.periods and self._enumerates:
            yield from (self._sweep(best), self._learning("glucose3"))
        elif self._problem.periods:
            leaders = [self._learning("cadical195"), self._growing(best)]
            # A sweep is best at small oscillators, but is poor at counting cells and at joined edges.
            counts = self._problem.objective or any(term.op is Op.AT_LEAST for term in self._problem.terms.values())
            yield from leaders if counts or board.joins_x else reversed(leaders)
            if not counts:
                yield self._growing(best, squares=True)
            yield self._learning("glucose3")
            if board.joins_x:  # comparing with so many images can slow the way to a solution
                yield self._learning("glucose3", with_symmetry=False)
        else:
            yield from (self._learning("cadical195"), self._learning("glucose3"))
        if effort <= _BEARABLE and (board.joins_x or self._enumerates):
            yield simulation

    def _learning(self, solver: str, extra_seed: int = 0, with_symmetry: bool = True) -> Recipe:
        """A solver left to its own choice of variables."""
        kind = self._base.solver if self._options.solver else SOLVERS[solver]
        board = self._problem.world.board
        order = READING_ORDER if board.width >= board.height else Order("left", "top", by_generation=True)
        broken = self._base.broken if with_symmetry else frozenset()
        name = kind.name + " + symmetry" * bool(broken) + f", seed +{extra_seed}" * bool(extra_seed)
        return self._base._replace(
            name=name, solver=kind, order=order, broken=broken, seed=self._base.seed + extra_seed
        )

    def _sweep(self, order: Order) -> Recipe:
        return self._base._replace(name=f"sweep from the {order.start}", order=order, sweep=True)

    def _growing(self, order: Order, squares: bool = False) -> Recipe:
        """A sweep that tries parts of the board first, since a roomy board often holds a small solution."""
        recipe = self._sweep(order)
        boxes = () if self._enumerates else growing_boxes(self._problem, order, squares)
        name = f"{recipe.name}, {'squares' if squares else 'strips'} first" if boxes else recipe.name
        return recipe._replace(name=name, boxes=boxes)

    def _simulation_effort(self) -> float:
        problem, options, world = self._problem, self._options, self._problem.world
        # Simulation would pass over a named choice, and would meet every member of each class.
        if options.encoding or options.counter or options.solver or (self._enumerates and self._base.broken):
            return inf
        if not world.is_decided_by_start:
            return inf
        work = world.board.window(world.last).area * max(world.last, 1) * (1 if world.rule.is_totalistic else 10)
        if work > _MOST_WORK or world.board.rect.area > _MOST_START_CELLS * len(imposed_symmetries(problem)):
            return inf
        return work << len(start_sites(Layout(problem, READING_ORDER)))
