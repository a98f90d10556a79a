"""The work that a worker process does. A task is called with the worker's `Workspace`, and yields events."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

from lifedsl.lang.problem import History
from lifedsl.life.geometry import Rect
from lifedsl.life.world import World
from lifedsl.search.messages import Cube, Exhausted, Found, Job, NoModel, Recipe, Working, Workspace

if TYPE_CHECKING:
    from lifedsl.search.engine import Engine
    from lifedsl.search.simulation import Simulation

Event = Found | Working | Exhausted

# Each solution is excluded by a clause. No solver holds more of them than this, so none slows down.
BATCH = 500
# Conflicts in a turn on a shared core. Turns grow, since each one starts its descent again.
_FIRST_TURN = 2000
_LONGEST_TURN = 50_000


@dataclass(frozen=True)
class RaceTask:
    """Search the whole space by each recipe in turn, until one exhausts it or `most` solutions are found."""

    recipes: tuple[Recipe, ...]
    bound: int | None
    most: int | None

    def __call__(self, workspace: Workspace[Job]) -> Iterator[Event]:
        found: list[History] = []
        racers = [self._race(workspace, recipe, found) for recipe in self.recipes]
        for racer in cycle(racers):
            for event in racer:
                if event is None:
                    break
                yield event
            else:
                return

    def _race(self, workspace: Workspace[Job], recipe: Recipe, found: list[History]) -> Iterator[Event | None]:
        """Yields None at the end of each turn, and ends when the task is over. All the racers share `found`."""
        problem, scouting = workspace.job
        engine = _engine(workspace, recipe)
        yield Working(engine.stats())
        # Even alone, an optimiser stops now and then to hear of better bounds from other workers.
        takes_turns = recipe.solver.can_take_turns and (len(self.recipes) > 1 or scouting)
        turn, excluded = _FIRST_TURN, 0
        # A box only restricts the search, and the whole board comes last, so only that can prove anything.
        for box in (*recipe.boxes, None):
            engine.enter(_dead_outside(box, problem.world) if box else ())
            while True:
                engine.require_objective(self.bound)
                engine.require_objective(workspace.hint)
                if problem.objective and scouting and found:
                    engine.require_objective(problem.objective.one_better(found[-1].objective or 0))
                else:
                    for solution in found[excluded:]:
                        engine.exclude(solution)
                    excluded = len(found)
                answer = engine.find(turn if takes_turns else None)
                if answer is NoModel.UNSATISFIABLE:
                    break
                if answer is NoModel.OUT_OF_BUDGET:
                    turn = min(turn * 3 // 2, _LONGEST_TURN)
                    yield None
                    yield Working(engine.stats())
                    continue
                found.append(answer)
                yield from (Working(engine.stats()), Found(answer))
                if len(found) == self.most:
                    return
        yield from (Working(engine.stats()), Exhausted())


def _dead_outside(box: Rect, world: World) -> Cube:
    return tuple(((x, y, t), False) for x, y in world.board.rect.cells() if not box.holds((x, y)) for t in world.times)


@dataclass(frozen=True)
class CubeTask:
    """Search a cube for solutions other than the known ones, until the budget or `most` is reached.

    It never tightens the bound by itself: the engine outlives the task, whose result may be lost on the way.
    """

    recipe: Recipe
    cube: Cube
    known: tuple[History, ...]
    bound: int | None
    most: int | None
    budget: int | None

    def __call__(self, workspace: Workspace[Job]) -> Iterator[Event]:
        engine = _engine(workspace, self.recipe)
        engine.enter(self.cube)
        engine.require_objective(self.bound)
        for solution in self.known:
            engine.exclude(solution)
        count = 0
        while count != self.most:
            answer = engine.find(self.budget)
            if isinstance(answer, NoModel):
                if answer is NoModel.UNSATISFIABLE:
                    yield Exhausted()
                break
            yield Found(answer)
            count += 1
            engine.exclude(answer)
        yield Working(engine.stats())


def _engine(workspace: Workspace[Job], recipe: Recipe) -> Engine | Simulation:
    """Kept from task to task, with all that its solver has learnt."""
    from lifedsl.search.engine import Engine
    from lifedsl.search.simulation import Simulation

    if recipe.name not in workspace.kept:
        workspace.kept[recipe.name] = (Simulation if recipe.simulates else Engine)(workspace.job.problem, recipe)
    engine: Engine | Simulation = workspace.kept[recipe.name]
    return engine
