"""Which recipes to run for a problem, chosen from its structure. docs/performance.md has the reasons."""

from __future__ import annotations

from collections.abc import Iterator

from lifedsl.base.errors import InputError
from lifedsl.compile.forward import start_sites
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER, Order
from lifedsl.encodings.registry import encoding_for
from lifedsl.lang.problem import Op, Problem
from lifedsl.life.board import Edge
from lifedsl.life.geometry import IDENTITY, Cell, Rect, generated_by, orient
from lifedsl.life.world import VACUUM
from lifedsl.sat.counters import COUNTERS, DEFAULT_COUNTER
from lifedsl.search.catalogue import DEFAULT_SOLVER, SOLVERS, any_solver
from lifedsl.search.messages import Recipe
from lifedsl.search.options import Options

_MOST_CORES = 16  # more racers add little; cubes are the way to use a big machine
# Simulation is weighed by its starts times its cells and steps. 2^31 of those take about a second.
_INSTANT, _SHORT, _BEARABLE = 2**26, 2**36, 2**39
_MOST_START_CELLS = 40
_SHORTEST_LINE = 5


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
        self._heading = _heading(problem)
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
        sweep = self._sweep(self._sides()[0])
        return sweep if self._options.strategy == "sweep" or self._ranked()[0].sweep else self._ranked()[0]

    def _ranked(self) -> list[Recipe]:
        unique = {recipe.name: recipe for recipe in self._candidates() if recipe.solver.sweeps or not recipe.sweep}
        return list(unique.values())

    def _candidates(self) -> Iterator[Recipe]:
        board = self._problem.world.board
        first_side, second_side = self._sides()
        effort = self._simulation_effort()
        simulation = self._plain._replace(name="simulation", simulates=True)
        if self._options.side:
            yield self._sweep(first_side)
        if effort <= (_SHORT if board.joins_y else _INSTANT):
            yield simulation
        if any(self._heading) and not board.joins_y:
            yield from (self._sweep(first_side), self._growing(first_side), self._growing(second_side))
            yield self._learning("glucose3")
        elif self._problem.periods and self._enumerates:
            yield from (self._sweep(first_side), self._learning("glucose3"))
        elif self._problem.periods:
            leaders = [self._learning("cadical195"), self._growing(first_side)]
            # A sweep is best at small oscillators, but is poor at counting cells and at joined edges.
            counts = self._problem.objective or any(term.op is Op.AT_LEAST for term in self._problem.terms.values())
            yield from leaders if counts or board.joins_x else reversed(leaders)
            if not counts:
                yield self._growing(first_side, squares=True)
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

    def _sweep(self, side: str) -> Recipe:
        across = self._fronts()[side in ("left", "right")]
        return self._base._replace(name=f"sweep from the {side}", order=Order(side, across), sweep=True)

    def _growing(self, side: str, squares: bool = False) -> Recipe:
        """A sweep that tries strips or squares of the board first, since its cost soars with a line's length."""
        recipe, world = self._sweep(side), self._problem.world
        if self._enumerates or world.board.edge is not Edge.PLANE or world.background != VACUUM:
            return recipe
        board, order = world.board, recipe.order
        turns = {move.transform for line in self._problem.constraints for move in line.moves} - {IDENTITY}

        def span(length: int, most: int, is_centred: bool, far_side: str) -> tuple[int, int]:
            """Against the side that the pattern is slid to, unless a symmetry holds it in the middle."""
            spare = max(0, length - most)
            if is_centred:
                return spare // 2, length - spare // 2 * 2
            return spare * (far_side in (order.start, order.then)), length - spare

        boxes = []
        for line in range(_SHORTEST_LINE, board.height if order.lines_are_columns else board.width):
            depth = line if squares else board.rect.area
            x, width = span(board.width, depth if order.lines_are_columns else line, bool(turns - {"flip_y"}), "right")
            y, height = span(
                board.height, line if order.lines_are_columns else depth, bool(turns - {"flip_x"}), "bottom"
            )
            boxes.append(Rect(x, y, width, height))
        boxes = [box for box in dict.fromkeys(boxes) if box != board.rect]
        name = f"{recipe.name}, {'squares' if squares else 'strips'} first" if boxes else recipe.name
        return recipe._replace(name=name, boxes=tuple(boxes))

    def _fronts(self) -> tuple[str, str]:
        """A side in x and one in y. A spaceship is far more constrained at its front than at its back."""
        dx, dy = self._heading
        return "right" if dx > 0 else "left", "bottom" if dy > 0 else "top"

    def _sides(self) -> tuple[str, str]:
        """The side to sweep from, whose lines have the fewer free cells; and one on the other axis."""
        board = self._problem.world.board
        mirrors = _symmetry_group(self._problem)
        in_a_row = board.width / (2 if "flip_x" in mirrors else 1)
        in_a_column = board.height / (2 if "flip_y" in mirrors else 1)
        in_x, in_y = self._fronts()
        # A mirror across the way of the sweep takes away the edge that the pattern could be slid against.
        if ("flip_x" in mirrors) != ("flip_y" in mirrors) and any(self._heading):
            in_a_row, in_a_column = (in_a_row, 2 * in_a_column) if "flip_x" in mirrors else (2 * in_a_row, in_a_column)
        along_x = in_a_column < in_a_row or (in_a_column == in_a_row and self._heading[0] != 0)
        if side := self._options.side:
            return side, in_y if side in ("left", "right") else in_x
        return (in_x, in_y) if along_x else (in_y, in_x)

    def _simulation_effort(self) -> float:
        problem, options = self._problem, self._options
        world = problem.world
        is_decided_by_start = world.board.edge is not Edge.OPEN and not world.exempt
        # Simulation would pass over a named choice, and would meet every member of each class.
        is_allowed = not (
            options.encoding or options.counter or options.solver or (self._enumerates and self._base.broken)
        )
        if not (is_decided_by_start and is_allowed) or world.board.rect.area > _MOST_START_CELLS * len(
            _symmetry_group(problem)
        ):
            return float("inf")
        work = world.board.window(world.last).area * max(world.last, 1) * (1 if world.rule.is_totalistic else 10)
        if work > 10_000:
            return float("inf")
        return float(work << len(start_sites(Layout(problem, READING_ORDER))))


def _heading(problem: Problem) -> Cell:
    """Where a periodic pattern gets to once its period's transform has come full circle."""
    for line in problem.periods:
        move = line.moves[0]
        shifts = [orient(transform, [(move.dx, move.dy)])[0] for transform in generated_by([move.transform])]
        if any(total := (sum(dx for dx, _ in shifts), sum(dy for _, dy in shifts))):
            return total
    return 0, 0


def _symmetry_group(problem: Problem) -> list[str]:
    lines = [line for line in problem.constraints if line.keyword == "symmetry"]
    return generated_by([move.transform for line in lines for move in line.moves])
