"""Which solvers and sweeps to race on a problem.

No one setting wins everywhere, and the loser is often a hundred times slower. So a few run at once, ranked by what
the problem looks like. docs/engines.md says what each is good at.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from lifedsl.base.errors import InputError
from lifedsl.compile.orders import READING_ORDER, Order
from lifedsl.engines import thresholds
from lifedsl.engines.interface import Goal, Offer, Request
from lifedsl.engines.priorities import Priority
from lifedsl.engines.sat.attempt import SatAttempt
from lifedsl.engines.sat.sweeps import growing_boxes, sweep_orders
from lifedsl.engines.sat.targets import cells_before_the_target
from lifedsl.engines.toolchain import toolchain_for
from lifedsl.problem.definition import Op, Problem
from lifedsl.solvers.catalogue import DEFAULT_SOLVER, SOLVERS

if TYPE_CHECKING:
    from lifedsl.compile.waste.counting import Solved

_MOST_SPARES = 15


def consider(request: Request) -> Offer:
    """Return the SAT engine's offer of attempts to race, which is never a refusal."""
    return Portfolio(request).offer()


def _waste_if_it_pays(problem: Problem) -> Solved | None:
    """Return the tables for bounding a still life's population by counting waste, or None if that would not pay.

    Waste is how far each part of a still life falls short of the greatest density. Cheap tests come first, and spare
    most specs the time that the full analysis takes.
    """
    counts = problem.objective or any(term.op is Op.AT_LEAST for term in problem.terms.values())
    world = problem.world
    if (
        not counts
        or problem.any_length
        or world.board.rect.area < thresholds.WASTE_LEAST_AREA
        or world.cell_count > thresholds.WASTE_MOST_CELLS
    ):
        return None
    if not any(line.period == 1 for line in problem.periods) and (
        problem.periods or world.last > thresholds.WASTE_MOST_GENERATIONS
    ):
        return None
    from lifedsl.compile.waste.uses import amounts_if_it_pays

    return amounts_if_it_pays(problem)


class Portfolio:
    """The choice of SAT attempts to race on one request."""

    def __init__(self, request: Request) -> None:
        self._problem = problem = request.problem
        self._options = options = request.options
        self._enumerates = request.goal is Goal.COUNT
        self._optimises = request.goal is Goal.OPTIMISE and not problem.any_length
        tools = toolchain_for(problem, options)
        # A pause would restart the solver, and `plain` is there to measure one that is left alone.
        self._plain = SatAttempt(
            name="plain", takes_cubes=not problem.any_length, tools=tools, seed=options.seed, can_pause=False
        )
        self._base = replace(
            self._plain,
            broken=request.breakable,
            can_pause=tools.solver.is_resumable,
        )
        self._orders = sweep_orders(problem, options.side)
        if (options.strategy == "sweep" or options.side) and not tools.solver.sweeps:
            raise InputError(
                f"the solver `{tools.solver.name}` cannot be made to sweep",
                hint=f"name no solver, or `{DEFAULT_SOLVER}`",
            )

    def offer(self) -> Offer:
        """Return the attempts to race, the likeliest winner first, with their priority and spares for idle cores."""
        priority = (
            Priority.POOR_SAT
            if self._problem.world.board.joins_y or thresholds.is_long_reaction(self._problem)
            else Priority.SAT
        )
        waste = self._base.tools.waste
        if self._options.strategy == "plain":  # with waste, start at the bound: far below it there is too much to count
            return Offer(priority, (replace(self._plain, from_bound=waste is not None and self._optimises),))
        if self._options.strategy == "sweep":
            return Offer(priority, (self._sweep(self._orders[0]),))
        spares = tuple(self._unguided("cadical300" if n else "kissat404", n + 1) for n in range(_MOST_SPARES))
        if not self._options.side and (waste := waste if self._options.counter else _waste_if_it_pays(self._problem)):
            # An attempt that climbs from below comes second, so that a short time limit still ends with a solution.
            climbing = [self._unguided("cadical195")] if self._optimises else []
            by_waste = self._by_waste("cadical195", waste), *climbing, self._by_waste("glucose3", waste)
            attempts = {each.name: each for each in by_waste}
            return Offer(Priority.DENSE_STILL_LIFE, tuple(attempts.values()), spares)
        closing = []
        if self._optimises and not thresholds.has_large_board(self._problem):
            closing.append(self._from_bound(self._unguided("cadical195")))
        ranked = self._ranked()
        # A cube is already a part of the board, so a sweep in cubes tries no boxes first.
        in_cubes = self._sweep(ranked[0].order) if ranked[0].boxes else ranked[0]
        return Offer(priority, (*ranked, *closing), spares, (in_cubes,))

    def _by_waste(self, solver: str, waste: Solved) -> SatAttempt:
        """Return an attempt with the named solver that bounds the population by counting waste.

        When optimising, the attempt works from the bound.
        """
        attempt = self._unguided(solver)
        attempt = replace(attempt, name=f"{attempt.name}, waste", tools=attempt.tools._replace(waste=waste))
        return self._from_bound(attempt) if self._optimises else attempt

    def _from_bound(self, attempt: SatAttempt) -> SatAttempt:
        """Return a copy of the attempt that optimises by asking first for the best value not yet ruled out."""
        return replace(attempt, name=f"{attempt.name}, from the bound", from_bound=True)

    def _ranked(self) -> tuple[SatAttempt, ...]:
        """Return the candidate attempts, best first, without repeats or sweeps that the solver cannot make."""
        possible = (attempt for attempt in self._candidates() if attempt.tools.solver.sweeps or not attempt.sweep)
        return tuple({attempt.name: attempt for attempt in possible}.values())

    def _candidates(self) -> Iterator[SatAttempt]:
        """Yield the attempts that suit this kind of problem, the likeliest winner first, perhaps with repeats."""
        problem, board = self._problem, self._problem.world.board
        best, other = self._orders
        if self._options.side:
            yield self._sweep(best)
        if any(problem.heading) and not board.joins_y:
            yield from (self._sweep(best), self._growing(best), self._growing(other))
            yield self._unguided("glucose3")
        elif problem.periods and self._enumerates:
            yield from (self._sweep(best), self._unguided("glucose3"))
        elif problem.periods:
            leaders = [self._unguided("cadical195"), self._growing(best)]
            # A sweep is best at small oscillators, but is poor at counting cells and at joined edges.
            counts = problem.objective or any(term.op is Op.AT_LEAST for term in problem.terms.values())
            yield from leaders if counts or board.joins_x else reversed(leaders)
            if not counts:
                yield self._growing(best, squares=True)
            yield self._unguided("glucose3")
            if board.joins_x:  # comparing with so many images can slow the way to a solution
                yield self._unguided("glucose3", with_symmetry=False)
        else:
            if problem.choices and self._enumerates:  # a sweep refutes each choice of members once, by propagation
                yield self._sweep(best)
            glucose = self._unguided("glucose3")
            if glucose.can_pause and not self._enumerates and (cells := cells_before_the_target(problem)):
                yield replace(glucose, name=f"{glucose.name}, backwards", cases=cells)
                yield self._unguided("cadical195")
            else:
                yield from (self._unguided("cadical195"), glucose)

    def _unguided(self, solver: str, extra_seed: int = 0, with_symmetry: bool = True) -> SatAttempt:
        """Return an attempt in which the solver chooses its own variables to decide, as opposed to a sweep.

        A solver that the user names overrides `solver`. `extra_seed` is added to the seed, and `with_symmetry` says
        whether to break symmetries.
        """
        base, board = self._base, self._problem.world.board
        kind = base.tools.solver if self._options.solver else SOLVERS[solver]
        broken = base.broken if with_symmetry else frozenset()
        name = kind.name
        if broken:
            name += " + symmetry"
        if extra_seed:
            name += f", seed +{extra_seed}"
        return replace(
            base,
            name=name,
            tools=base.tools._replace(solver=kind),
            can_pause=kind.is_resumable,
            order=READING_ORDER if board.width >= board.height else Order("left", "top", by_generation=True),
            broken=broken,
            seed=base.seed + extra_seed,
        )

    def _sweep(self, order: Order) -> SatAttempt:
        """Return an attempt in which the solver is made to decide the cells in `order`."""
        return replace(self._base, name=f"sweep from the {order.start}", order=order, sweep=True)

    def _growing(self, order: Order, squares: bool = False) -> SatAttempt:
        """Return a sweep that first tries ever wider strips of the board, or squares if `squares` is set.

        A roomy board often holds a small solution. When solutions are listed or counted, the sweep is a plain one.
        """
        attempt = self._sweep(order)
        boxes = () if self._enumerates else growing_boxes(self._problem, order, squares)
        name = f"{attempt.name}, {'squares' if squares else 'strips'} first" if boxes else attempt.name
        return replace(attempt, name=name, boxes=boxes)
