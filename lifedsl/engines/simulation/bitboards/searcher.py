"""Running the kernel, slice by slice and on several threads.

The work that is left is a list of paths. A path stands for one branch of the search and all its later siblings. When
the kernel pauses it leaves such a path at each depth, so idle threads, checkpoints and clusters all get their work in
one way.
"""

from __future__ import annotations

import json
import random
from collections import deque
from collections.abc import Collection, Hashable
from math import prod

import numpy as np

from lifedsl.engines.interface import Checkpoint, Count, Goal, Searcher, Stats, Stop
from lifedsl.engines.propagation.data import EXHAUSTED, PAUSED
from lifedsl.engines.propagation.stealing import WorkStealing
from lifedsl.engines.simulation.bitboards.kernels.layout import Machine
from lifedsl.engines.simulation.bitboards.program import Program
from lifedsl.engines.simulation.bitboards.runner import FIRST_ARENA, Harvest, Runner
from lifedsl.engines.simulation.rule_code import RuleCode
from lifedsl.problem.batches import BATCH_SIZE, Claims
from lifedsl.problem.definition import Claim, Cube, History, Problem

SLICE = 300_000  # steps of a generation
_WORK_OF_A_CALL = 50  # steps
_CLIMBING_DISCOUNT = 32  # a slice may be this much longer while the objective rises, as each pause then costs a replay
_BRANCHES_KEPT = 8
_BATCH, _SAMPLE, _ALL = 200, 20, 1 << 62  # finds
Path = tuple[int, ...]


class _Descent:
    """The paths that one thread is working through, the last first, and the harvests that are yet to be taken in."""

    def __init__(self, path: Path) -> None:
        self.paths = [path]
        self.runner: Runner | None = None  # while a thread runs the descent
        self.harvests: list[Harvest] = []

    def give_away(self) -> Path | None:
        """Return the earliest path, less its first few branches, which the descent keeps so as not to run out soon.

        A branch alone, without its later siblings, is the path to its first child.
        """
        if not self.paths[1:]:
            return None
        *above, first = self.paths.pop(0)
        if len(above) + 1 >= len(self.paths[-1]) or first == 0:
            return (*above, first)
        self.paths[:0] = [(*above, branch, 0) for branch in reversed(range(first, first + _BRANCHES_KEPT))]
        return (*above, first + _BRANCHES_KEPT)

    def rest(self) -> list[Path]:
        return self.paths[::-1]


class BitboardSearcher(Searcher):
    """The search of every start by the kernels. A find is only a proposal, and may come more than once."""

    effort, only_proposes = 0, True

    def __init__(self, problem: Problem, kinds: Collection[str], goal: Goal, threads: int, memory_bytes: int) -> None:
        self._program, self._code = Program(problem, kinds), RuleCode(problem.world.rule)
        self._most_finds = _BATCH if goal is Goal.COUNT else 1  # in one slice
        self._climbs = goal is Goal.OPTIMISE and self._program.can_climb
        self._objective = problem.objective
        self._spare_runners = [
            Runner(self._program, self._code, memory_bytes // threads, FIRST_ARENA) for _ in range(threads)
        ]
        self._descents = WorkStealing[Path, _Descent](_Descent, self._descend, threads, hurry=self._hurry)
        self._bound: dict[int, int] = {}
        self._runs = 0
        self._thinning, self._chance = 1, random.Random(0)  # in a count, one find in so many is kept for the sample
        self.start()

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        """Take up a checkpoint. One of a search that was written out differently starts the search again."""
        digest, paths, finds = json.loads(checkpoint.data) if checkpoint else (None, [], [])
        if digest is None or digest != self._program.digest:
            paths, finds = [(0,)], []
        self._descents.restart(map(tuple, reversed(paths)))
        self._finds = deque[list[int]](finds)
        self._find_count = 0
        self._excluded = set[Hashable]()

    def checkpoints(self, shares: int) -> list[Checkpoint]:
        paths = self._descents.rest()[::-1]
        for descent in self._descents.under_way:
            self._take_in(descent)
        dealt = [(paths[share::shares], list(self._finds)[share::shares]) for share in range(shares)]
        return [Checkpoint(1, json.dumps([self._program.digest, *each]).encode()) for each in dealt if any(each)]

    def exclude(self, solution: History) -> None:
        if solution.distinct is not None:
            self._excluded.add(solution.distinct)

    def tighten(self, bound: int) -> None:
        self._bound = self._program.bound_word(bound)

    def stats(self) -> Stats:
        progress = f"{self._runs:,} starts tried"
        if self._program.is_by_contact:
            return Stats(progress=progress)
        sizes = [1, *(len(slot.options) for slot in self._program.slots)]
        paths = [*self._descents.waiting, *(path for each in self._descents.under_way for path in each.rest())]
        left = sum(max(sizes[len(path) - 1] - path[-1], 0) / prod(sizes[: len(path)]) for path in paths)
        return Stats(progress=f"{progress}, about {max(1 - left, 0):.0%} of the choices")

    def find(self, budget: int | None) -> Claim | Stop:
        if not self._finds and not self._descents.is_over:
            if self._climbs:
                self._climb()
            else:
                self._resume()
        while self._finds:
            claim, listed = self._program.read(self._finds.popleft())
            if listed not in self._excluded:
                return claim
        return Stop.EXHAUSTED if self._descents.is_over else Stop.PAUSED

    def find_batch(self) -> Claims | Stop | None:
        """Return the finds of one more slice together, if they are many. While they are, each slice may find more."""
        if not self._finds and not self._descents.is_over:
            self._resume()
            if not self._finds:
                return Stop.PAUSED
        if len(self._finds) < _BATCH // 2:
            return None
        self._most_finds = min(4 * self._most_finds, BATCH_SIZE)
        return self._program.read_batch([self._finds.popleft() for _ in range(min(len(self._finds), BATCH_SIZE))])

    def count(self) -> Count | Stop:
        self._most_finds = _ALL
        if not self._descents.is_over:
            self._resume()
            while len(self._finds) > 4 * _SAMPLE:
                self._finds = deque(self._chance.sample(self._finds, len(self._finds) // 2))
                self._thinning *= 2
            return Stop.PAUSED
        sample = self._chance.sample(self._finds, min(_SAMPLE, len(self._finds)))
        return Count(self._find_count, [self._program.read(find)[0] for find in sample])

    def _resume(self) -> None:
        self._take_in(self._descents.resume()[0])

    def _climb(self) -> None:
        """Do a whole slice of work, and keep only the best of the finds, each of which is sure to be a solution.

        Threads pause early to share their work. To report a find at each such pause would cost a replay each time.
        """
        objective, end = self._objective, self.effort + SLICE
        while self.effort < end and not self._descents.is_over:
            self._resume()
        if self._finds and objective:
            self._finds = deque([max(self._finds, key=lambda find: objective.sign * self._program.bound_beyond(find))])

    def _hurry(self, descent: _Descent) -> None:
        """Have a running kernel pause soon, since only a pause leaves paths that can be given away."""
        if runner := descent.runner:
            runner.machine.budget = 0

    def _take_in(self, descent: _Descent) -> None:
        """Add what a descent has found to the searcher's own finds and counts."""
        for work, runs, find_count, finds, thinning in descent.harvests:
            self.effort, self._runs, self._find_count = (
                self.effort + work,
                self._runs + runs,
                self._find_count + find_count,
            )
            self._finds += [find for find in finds if self._chance.random() * self._thinning <= thinning]
        descent.harvests.clear()

    def _descend(self, descent: _Descent, slices: int) -> int:
        """Run the kernel on a descent's paths for so many slices, or to enough finds. Any thread may call this.

        If each find is sure to be a solution, an optimisation goes straight on to beat it, and keeps only the last. So
        an objective that rises a thousand times costs one replay.
        """
        runner, budget, room = self._spare_runners.pop(), slices * SLICE, self._most_finds
        descent.runner, bound, beaten = runner, self._bound, None
        try:
            while descent.paths and budget > 0 and room > 0:
                paths, seed = np.array(descent.paths[-1:], np.int64), self._chance.getrandbits(62)
                is_done, harvest = runner.run(paths, budget, room, bound, self._thinning, seed)
                descent.paths[-1:] = [] if is_done else _paths_left(runner.machine)
                descent.harvests.append(harvest)
                if self._climbs and harvest.finds:
                    if beaten:
                        beaten.clear()
                    beaten, bound = (
                        harvest.finds,
                        self._program.bound_word(self._program.bound_beyond(harvest.finds[0])),
                    )
                    budget = runner.machine.budget - harvest.work // _CLIMBING_DISCOUNT - _WORK_OF_A_CALL
                else:
                    budget, room = budget - harvest.work if is_done else 0, room - harvest.find_count
        finally:
            descent.runner = None
            self._spare_runners.append(runner)
        return PAUSED if descent.paths else EXHAUSTED


def _paths_left(machine: Machine) -> list[Path]:
    """Return the paths that a paused kernel has left. The last is to be taken up first."""
    path = machine.path[: machine.depth + 1].tolist()
    return [*((*path[:depth], path[depth] + 1) for depth in range(machine.root, len(path) - 1)), tuple(path)]
