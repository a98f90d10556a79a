"""Running the kernel on several threads.

The work that is left is a list of paths. A path stands for one branch of the search and all its later siblings. When
the kernel pauses it leaves such a path at each depth, so idle threads, checkpoints and clusters all get their work in
one way.
"""

import json
import random
import threading
from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterator
from math import prod

from lifedsl.base.errors import OutOfMemory
from lifedsl.engines.interface import Checkpoint, Count, Goal, Searcher, Stats, Stop
from lifedsl.engines.simulation.bitboards.heap import Memory
from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.enumeration import enumerate_starts
from lifedsl.engines.simulation.bitboards.program import Program
from lifedsl.engines.simulation.bitboards.rule_code import RuleCode
from lifedsl.problem.definition import Claim, Cube, History, Problem

SLICE = 1_500_000  # steps of a generation, for each thread between two pauses
FIRST_ARENA = 1 << 17  # words
_BATCH, _SAMPLE, _ALL = 200, 20, 1 << 62  # finds

Path = tuple[int, ...]


class BitboardSearcher(Searcher):
    effort = 0

    def __init__(self, problem: Problem, kinds: Collection[str], goal: Goal, threads: int, memory_bytes: int) -> None:
        self._map: Callable[..., Iterator[None]] = map
        if threads > 1:
            from concurrent.futures import ThreadPoolExecutor

            self._map = ThreadPoolExecutor(threads).map
        self._program, self._code = Program(problem, kinds), RuleCode(problem.world.rule)
        self._memory_bytes, self._most_finds = memory_bytes, _BATCH if goal is Goal.COUNT else 1
        self._memories = [self._fresh_memory(FIRST_ARENA) for _ in range(threads)]
        self._lock = threading.Condition()
        self._bound: dict[int, int] = {}
        self._runs = self._busy = self._round_end = 0
        self._is_counting = False
        self._thinning, self._chance = 1, random.Random(0)  # in a count, one find in so many is kept for the sample
        self.start()

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        """A checkpoint of a search that was written out differently starts it again."""
        digest, paths, finds = json.loads(checkpoint.data) if checkpoint else (None, [], [])
        if digest is None or digest != self._program.heap.digest:
            paths, finds = [(0,)], []
        self._paths: list[Path] = list(map(tuple, paths))
        self._finds = deque[list[int]](finds)
        self._find_count = 0
        self._excluded = set[Hashable]()

    def checkpoints(self, shares: int) -> list[Checkpoint]:
        dealt = [(self._paths[share::shares], list(self._finds)[share::shares]) for share in range(shares)]
        return [Checkpoint(1, json.dumps([self._program.heap.digest, *each]).encode()) for each in dealt if any(each)]

    def exclude(self, solution: History) -> None:
        if solution.distinct is not None:
            self._excluded.add(solution.distinct)

    def tighten(self, bound: int) -> None:
        self._bound = self._program.bound_word(bound)

    def stats(self) -> Stats:
        sizes, left = [1, *(len(slot.options) for slot in self._program.slots)], 0.0
        for path in () if self._program.is_by_contact else self._paths:
            left += (sizes[len(path) - 1] - path[-1]) / prod(sizes[: len(path)])
        share = "" if self._program.is_by_contact else f", about {max(1 - left, 0):.0%} of the choices"
        return Stats(progress=f"{self._runs:,} starts tried{share}")

    def find(self, budget: int | None) -> Claim | Stop:
        if not self._finds:
            self._search()
        while self._finds:
            claim, listed = self._program.read(self._finds.popleft())
            if listed not in self._excluded:
                return claim
        return Stop.PAUSED if self._paths else Stop.EXHAUSTED

    def count(self) -> Count | Stop:
        self._is_counting = True
        self._search()
        if self._paths:
            return Stop.PAUSED
        sample = self._chance.sample(self._finds, min(_SAMPLE, len(self._finds)))
        return Count(self._find_count, [self._program.read(find)[0] for find in sample])

    def _search(self) -> None:
        self._round_end = self.effort + SLICE * len(self._memories)
        list(self._map(self._work, range(len(self._memories))))

    def _work(self, thread: int) -> None:
        while (path := self._take(thread)) is not None:
            memory, left = self._memories[thread], [path]
            try:
                has_paused = enumerate_starts(memory)
                if memory[at.IS_FULL]:
                    level = memory[at.FINDS]
                    self._memories[thread] = self._fresh_memory(
                        4 * int(memory[level + at.END] - memory[level + at.BASE])
                    )
                else:
                    left = _paths_left(memory) if has_paused else []
            finally:
                self._hand_back(memory, left)

    def _take(self, thread: int) -> Path | None:
        with self._lock:
            while self.effort < self._round_end and (self._is_counting or len(self._finds) < self._most_finds):
                if self._paths:
                    self._busy += 1
                    self._prepare(self._memories[thread], self._paths[-1])
                    return self._paths.pop()
                if not self._busy:
                    break
                self._hurry()
                self._lock.wait()
            self._hurry()
            return None

    def _hurry(self) -> None:
        for memory in self._memories:
            memory[at.BUDGET] = 0

    def _prepare(self, memory: Memory, path: Path) -> None:
        memory[memory[at.PATH] :][: len(path)] = path
        memory[memory[at.FINDS] + at.FREE] = memory[memory[at.FINDS] + at.BASE]
        words = {
            at.BUDGET: SLICE,
            at.ROOT: len(path) - 1,
            at.MOST_FINDS: _ALL if self._is_counting else self._most_finds,
        }
        words |= {at.THINNING: self._thinning - 1, at.SEED: self._chance.getrandbits(62), **self._bound}
        for address, value in (dict.fromkeys((at.WORK, at.RUNS, at.HAS_STARTED, at.FIND_COUNT), 0) | words).items():
            memory[address] = value

    def _hand_back(self, memory: Memory, paths: list[Path]) -> None:
        level = memory[at.FINDS]
        words, first = (
            [] if memory[at.IS_FULL] else memory[memory[level + at.BASE] : memory[level + at.FREE]].tolist(),
            0,
        )
        with self._lock:
            while first < len(words):
                if self._chance.random() * self._thinning <= memory[at.THINNING] + 1:
                    self._finds.append(words[first + 1 : first + words[first]])
                first += words[first]
            while self._is_counting and len(self._finds) > 4 * _SAMPLE:
                self._finds = deque(self._chance.sample(self._finds, len(self._finds) // 2))
                self._thinning *= 2
            self._find_count += 0 if memory[at.IS_FULL] else int(memory[at.FIND_COUNT])
            self._paths += paths
            self._busy -= 1
            self._runs += int(memory[at.RUNS])
            self.effort += int(memory[at.WORK])
            self._lock.notify_all()

    def _fresh_memory(self, arena_size: int) -> Memory:
        """Of all the arenas, only that of the history grows large."""
        if arena_size > FIRST_ARENA and 8 * arena_size * len(self._memories) > self._memory_bytes:
            raise OutOfMemory("simulation")
        try:
            memory = self._program.heap.memory(arena_size)
        except MemoryError:
            raise OutOfMemory("simulation") from None
        memory[at.NARROW_RULE], memory[at.WIDE_RULE] = self._code.narrow, self._code.wide
        memory[at.LANES_RULE] = self._code.lanes
        return memory


def _paths_left(memory: Memory) -> list[Path]:
    """The last is to be taken up first."""
    path = memory[memory[at.PATH] :][: memory[at.DEPTH] + 1].tolist()
    return [*((*path[:depth], path[depth] + 1) for depth in range(memory[at.ROOT], len(path) - 1)), tuple(path)]
