"""The account of one stage: the work that is still open, and the solutions that are known.

The open cubes never overlap, and together with the finished cubes cover the space. Every solution of a finished cube
was admitted before the cube was finished. So a solution is new exactly when it lies in an open cube and has not been
met there, and a cube's solutions can be forgotten with the cube. The test holds whoever finds the solution, and however
often. So an engine that hands over, a worker that is lost and a journal that is resumed need no care of their own: the
open work is simply searched again.

Where solutions count by classes, a cube may have been finished without the members that symmetry breaking skips. Then
the key of the class decides instead, and the keys are kept to the end.
"""

from __future__ import annotations

import marshal
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import TYPE_CHECKING

from lifedsl.compile.orders import Order
from lifedsl.engines.interface import Checkpoint, Goal
from lifedsl.problem.batches import Batch, Claims, Finding, batch_packing
from lifedsl.problem.definition import Chosen, Cube, History, Problem, Site
from lifedsl.search.ledger.changes import Change, Counted, Finished, Left, stage_names
from lifedsl.search.ledger.classes import Classes

if TYPE_CHECKING:
    from lifedsl.search.ledger.orbits import Orbits


@dataclass(eq=False)
class WorkUnit:
    """Some open work: a cube, or a checkpoint of one engine. With neither, the unit is the whole space."""

    cube: Cube = ()
    checkpoint: Checkpoint | None = None
    known: dict[Hashable, History] = field(default_factory=dict)  # by digest: solutions that a searcher is to pass over
    losses: int = 0  # how often a process has died on the unit


class Ledger:
    """The open work and the known solutions of one stage. A ledger outlives every engine and worker.

    To find or optimise, the ledger keeps the best solution. To collect, the ledger counts the solutions as good
    as `best`, up to `wanted`. `optima` are the values of the objectives that earlier stages have settled.
    """

    batch = 500  # solutions. Each solution is excluded by a clause, and no solver is to hold many more such clauses

    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        wanted: int | None = None,
        best: History | None = None,
        optima: Sequence[int] = (),
        orbits: Orbits | None = None,
    ) -> None:
        self.problem, self.goal, self.wanted, self.optima = problem, goal, wanted, tuple(optima)
        self.stage = stage_names(problem)[-1 if goal is Goal.COUNT else len(optima)]
        self.best = best and self._as_of_this_stage(best)
        self.count = 0
        self.replayed: int | None = None  # if the solutions were counted and not listed: how many were verified
        self.cubes = [WorkUnit()]  # the open cubes
        self.checkpoints: dict[str, list[WorkUnit]] = {}  # by engine: each list covers all the open work
        self.has_finished_a_cube = False
        self.order: Order | None = None  # by which the cubes' searchers compare solutions, once the order is settled
        self.on_change: Callable[[Change], None] = lambda change: None
        self.is_recorded = False  # whether `on_change` has to hear of each solution
        self._packing = batch_packing(problem) if goal is Goal.COUNT else None
        self._is_decided_by_start = problem.world.is_decided_by_start
        self._orbits = orbits  # if each solution that is found stands for its whole class
        self._classes = Classes(problem) if problem.broken_symmetries and goal is Goal.COUNT else None
        self._class_keys: set[Hashable] = set()
        self._overflow: set[Hashable] = set()  # the digests of solutions that were met, and that no cube keeps
        self._fresh_starts: set[tuple[str, Checkpoint]] = set()  # the checkpoints of rank 0 so far, with their engines

    @property
    def is_full(self) -> bool:
        """Whether the stage has all the solutions that were asked of it. A stage that optimises is never full."""
        if self.goal is Goal.COUNT:
            return self.count == self.wanted
        return self.goal is Goal.FIND and self.best is not None

    @property
    def is_closed(self) -> bool:
        """Whether the stage is over: there are enough solutions, or no work is open."""
        return self.is_full or not self.cubes

    @property
    def remaining(self) -> int | None:
        """The number of further solutions that are wanted, or None if all the solutions are."""
        return None if self.wanted is None else self.wanted - self.count

    @property
    def bound(self) -> int | None:
        """The value of the objective that further solutions must reach, or None if there is no such value yet."""
        objective = self.problem.objective
        if objective is None or self.best is None or self.best.objective is None:
            return None
        return self.best.objective if self.goal is Goal.COUNT else objective.one_better(self.best.objective)

    @property
    def share_done(self) -> float:
        """The share of the space, from 0 to 1, that lies in finished cubes."""
        return 1 - sum(0.5 ** len(unit.cube) for unit in self.cubes)

    def whole_space(self) -> WorkUnit:
        """Return a unit of work for the whole space, with up to a batch of known solutions to pass over."""
        known = [item for unit in self.cubes for item in unit.known.items()]
        return WorkUnit(known=dict(known[: self.batch]))

    def admit(self, solution: History, cube: WorkUnit | None = None) -> list[History]:
        """Take in a verified solution, and return what is new by it: nothing, the solution, or its whole class.

        When optimising, only a better solution is new. `cube` is the open cube that was being searched, if the finder
        searches cubes.
        """
        if self.is_full or not (current := self._as_of_this_stage(solution)):
            return []
        news = self._admit_if_new(current, cube) if self.goal is Goal.COUNT else self._admit_if_better(current)
        if news:
            self.on_change(current)
        return news

    def admit_batch(self, claims: Claims) -> Sequence[Finding]:
        """Take in many verified solutions of a search of the whole space, and return the new ones.

        The batch stays whole, unless each solution has to be recorded, sorted into a class, or found among the cubes.
        """
        if self.is_recorded or self._orbits or self._classes or [unit.cube for unit in self.cubes] != [()]:
            batch = Batch(self.problem, claims)
            return [each for index in range(len(batch)) for each in self.admit(batch.history(index))]
        columns = [claims.unknowns[unknown.name] for unknown in self.problem.unknowns]
        known, met, new = self.cubes[0].known, self._overflow, []
        for index, digest in enumerate(zip(claims.starts, *columns, strict=True) if columns else claims.starts):
            if digest not in met and digest not in known:
                met.add(digest)
                new.append(index)
        self.count += len(new := new[: self.remaining])
        return [Batch(self.problem, claims.only(new))] if new else []

    def split(self, unit: WorkUnit, site: Site) -> list[WorkUnit]:
        """Replace an open cube by its two halves on `site`, and return the halves, the one with the site true last."""
        halves = [WorkUnit((*unit.cube, (site, state)), losses=unit.losses) for state in (False, True)]
        for digest, solution in unit.known.items():
            halves[solution.state(site)].known[digest] = solution
        index = self.cubes.index(unit)
        self.cubes[index : index + 1] = halves
        return halves

    def finish(self, cube: Cube = ()) -> None:
        """Take a part of the space, by default the whole, out of the open work. The part need not be an open cube."""
        states = dict(cube)
        for unit in [unit for unit in self.cubes if all(states.get(site, state) == state for site, state in unit.cube)]:
            fixed = dict(unit.cube)
            for site, state in cube:
                if site not in fixed:
                    unit = self.split(unit, site)[state]
            self.cubes.remove(unit)
        self.has_finished_a_cube = True
        self.on_change(Finished(self.stage, cube))

    def replace_checkpoint(self, engine: str, unit: WorkUnit, rest: Iterable[Checkpoint]) -> None:
        """Replace the engine's checkpoint `unit` by `rest`, the checkpoints that a task has left of the unit.

        A fresh start, which is a checkpoint of rank 0, is added only once. If no checkpoint is left, the stage is
        finished.
        """
        units = self.checkpoints[engine]
        units.remove(unit)
        for checkpoint in rest:
            if (engine, checkpoint) not in self._fresh_starts:
                units.append(WorkUnit(checkpoint=checkpoint))
            if checkpoint.rank == 0:
                self._fresh_starts.add((engine, checkpoint))
        if units:
            self.on_change(Left(self.stage, engine, [each.checkpoint for each in units if each.checkpoint]))
        else:
            self.finish()

    def take_count(self, counted: Counted) -> None:
        """Close the stage with the number of all its solutions, which includes the solutions admitted so far."""
        self.count, self.replayed = min(counted.total, self.wanted or counted.total), counted.replayed
        self.cubes = []
        self.on_change(counted)

    def restore(self, changes: Iterable[Change], wants_only_the_number: bool) -> Iterator[History]:
        """Apply a journal's recorded changes, and yield the solutions that are new. Call before `on_change` is set.

        A recorded count is taken only if `wants_only_the_number`. Ships of any length are endless once there is one
        ship, so a recorded end of the list of ships does not count.
        """
        for change in changes:
            if self.is_full:
                return
            if isinstance(change, History):
                yield from self.admit(change)
            elif isinstance(change, Counted):
                if wants_only_the_number and self.goal is Goal.COUNT:
                    self.take_count(change)
            elif change.stage == self.stage and isinstance(change, Left):
                self.checkpoints[change.engine] = [WorkUnit(checkpoint=each) for each in change.checkpoints]
            elif (
                change.stage == self.stage
                and isinstance(change, Finished)
                and not (self.problem.any_length and self.count)
            ):
                self.finish(change.cube)

    def _as_of_this_stage(self, solution: History) -> History | None:
        """Return the solution with `objective` set to the value of this stage's objective.

        Return None if the solution misses the optimum of an earlier objective.
        """
        if not self.optima:
            return solution
        earlier, now = solution.objectives[: len(self.optima)], solution.objectives[len(self.optima)]
        return solution._replace(objective=now) if earlier == self.optima else None

    def _admit_if_better(self, solution: History) -> list[History]:
        """Make the solution the best and return `[solution]` if it is the first or beats the best; else return `[]`."""
        objective = self.problem.objective
        if self.best and not (objective and objective.improves(solution.objective or 0, self.best.objective)):
            return []
        self.best = solution
        return [solution]

    def _admit_if_new(self, solution: History, cube: WorkUnit | None) -> list[History]:
        """Count and return the solutions that are new by this one: none, the solution, or its whole class.

        A solution whose objective differs from the best solution's is passed over.
        """
        if self.best and solution.objective != self.best.objective:
            return []
        news = [solution] if self._note_in_cube(solution, cube) else []
        if self._orbits:
            news = [member for member in self._orbits.new_class(solution) if member.objective == solution.objective]
        elif self._classes:
            key = self._classes.key(solution)
            news = [] if key in self._class_keys else [solution]
            self._class_keys.add(key)
        self.count += len(news)
        return news

    def _note_in_cube(self, solution: History, searched: WorkUnit | None) -> bool:
        """Note the solution in its open cube, and return whether the solution was met for the first time.

        A solution in no open cube was met before. `searched` is the cube that the finder was searching, if any. Such a
        cube has to keep all its solutions, or the searcher would find the same solutions for ever. Of other solutions a
        cube keeps one batch, and only the digests of the rest are kept.
        """
        cube = searched or next((unit for unit in reversed(self.cubes) if solution.lies_in(unit.cube)), None)
        if cube is None or (digest := self._digest(solution)) in cube.known:
            return False
        is_first = digest not in self._overflow
        if searched or len(cube.known) < self.batch:
            cube.known[digest] = solution
            self._overflow.discard(digest)
        else:
            self._overflow.add(digest)
        return is_first

    def _digest(self, solution: History) -> Hashable:
        """Return a small value that stands for the solution's identity: its packed sets, or else 16 bytes.

        Later generations are left out if the start decides them.
        """
        if packing := self._packing:
            packed = [each if isinstance(each, int) else packing.packed(each) for each in solution.unknowns.values()]
            return (packing.packed(solution.start), *packed) if packed else packing.packed(solution.start)
        values: Sequence[Chosen] | None = solution.distinct
        if values is None:
            generations = solution.generations[:1] if self._is_decided_by_start else solution.generations
            values = *generations, solution.rule.table, *solution.unknowns.values(), *solution.dying
        plain = [value if isinstance(value, int) else sorted(value) for value in values]
        return blake2b(marshal.dumps(plain, 2), digest_size=16).digest()  # from version 3 on, equal values may differ
