"""A breadth-first search of the states, within a bound on memory.

A node is a row and its parent, and stands for the state of its last rows. A child whose state has been seen is
dropped. That loses ships, but never the last one: of all the states reached, take one that is fewest rows from
ending a ship. Its next state would be fewer still, so it has none, and ends a ship itself. The state that is kept was
reached no later, so this holds on a board of fixed length too.

When the tree is full, the nodes with no descendant at the present depth are cleared away. If that frees too little,
each node of the present depth is searched depth first for some rows, and those that lead nowhere go too. Forgetting a
dead state only costs time. Ancestors are never forgotten, so no path goes round in a circle, and the search ends.
"""

from __future__ import annotations

import io
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.rows import kernel
from lifedsl.engines.rows.kernel import CHILDREN, DEEPEST, ROW, SHIPS, WORK, Integers, Scratch, Setup
from lifedsl.engines.rows.tables import repeat_length, scratch_for, zeros

BYTES_PER_NODE = 32  # 6 in the tree, up to 16 in `seen`, and the rest while those are rebuilt
_CHUNK = 16_384  # nodes that a thread takes at a time
_PROBE_BUDGET = 200_000
_FIRST_SLOTS = 1 << 16
# Every child is looked up, but of the wide depths only some are remembered, which keeps the table small. A state that
# comes again is then dropped a few rows later, when its descendants reach such a depth.
_ALWAYS_REMEMBERED, _REMEMBERED_STRIDE = 1 << 14, 6


class Step(NamedTuple):
    """A short piece of the search."""

    work: int  # in nodes
    ships: list[list[int]]


class Tree:
    """Node 0 is the empty state, and its own parent. The nodes of one depth stand together, the deepest last."""

    def __init__(self, setup: Setup, capacity: int, threads: int, span: int | None) -> None:
        self._setup = setup
        self._capacity = capacity
        self._span = span
        self._repeat = repeat_length(setup)
        self._parents = np.zeros(capacity, np.int32)
        self._nodes = np.zeros(capacity, np.uint16)
        self._starts = [0]  # the first node of each depth
        self._size = 1
        self._seen = zeros(_FIRST_SLOTS)
        self._entries = 0
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._threads = threads
        self._probed = 0  # the depth that all the present nodes are known to reach
        self.visited = 0
        self.longest: list[int] = []
        self.is_between_depths = True

    @property
    def depth(self) -> int:
        return len(self._starts) - 1

    @property
    def breadth(self) -> int:
        return self._size - self._starts[-1]

    def grow(self) -> Iterator[Step]:
        """Until no node is left."""
        scratches = [scratch_for(self._setup) for _ in range(2 * self._threads)]
        room = 2 * (4 * _CHUNK + (32 << self._setup.width))
        buffers = [(scratch, zeros(room), zeros(room // 16)) for scratch in scratches]
        while self.breadth and (self._span is None or self.depth <= self._span):
            self.is_between_depths = False
            end = self._size
            self._starts.append(end)
            if not (yield from self._add_depth(buffers)):
                self._starts.pop()
                self._size = end
                yield from self._make_room()
                continue
            if self.breadth and self.depth > len(self.longest):
                self.longest = self._path(self._size - 1)
            self.is_between_depths = True
            yield Step(0, [])

    def packed(self, share: int, shares: int) -> bytes:
        """One of some equal shares of the present nodes, with their ancestors."""
        first, end = (self._starts[-1] + self.breadth * part // shares for part in (share, share + 1))
        alive = np.zeros(self._size, np.bool_)
        alive[first:end] = True
        parents, nodes, starts = self._living(alive)
        data = io.BytesIO()
        np.savez_compressed(data, steps=np.diff(parents, prepend=0), nodes=nodes, starts=starts, probed=self._probed)
        return data.getvalue()

    def unpack(self, data: bytes) -> None:
        saved = np.load(io.BytesIO(data))
        self._probed = int(saved["probed"])
        if len(saved["nodes"]) > self._capacity:  # it was packed under a larger bound, and has to be held once
            self._parents, self._nodes = np.zeros(len(saved["nodes"]), np.int32), np.zeros_like(saved["nodes"])
        self._replace(np.cumsum(saved["steps"]), saved["nodes"], saved["starts"].tolist())

    def _add_depth(self, buffers: list[tuple[Scratch, Integers, Integers]]) -> Generator[Step, None, bool]:
        """Returns False if the children do not fit."""
        setup, index = self._setup, self.depth - 1
        starts, kinds = np.array(self._starts, np.int64), self._kinds()
        remembers = self.depth % _REMEMBERED_STRIDE == 0 or self._starts[-1] - self._starts[-2] < _ALWAYS_REMEMBERED

        def expand(slot: int, first: int, end: int) -> int:
            scratch, children, ships = buffers[slot]
            return kernel.expand(
                setup, scratch, self._parents, self._nodes, first, end, index, kinds[-1], children, ships
            )

        for slot, work in self._in_chunks(expand, self._starts[-2], self._starts[-1], _CHUNK):
            scratch, children, ships = buffers[slot]
            count = int(scratch.report[CHILDREN])
            ended = [[*self._path(child >> 16), child & ROW] for child in ships[: scratch.report[SHIPS]].tolist()]
            fits = self._size + count <= self._capacity
            if fits:
                self._make_slots_for(self._entries + count * remembers)
                tree = self._parents, self._nodes, self._size
                added = (
                    kernel.admit(children, count, *tree, self._seen, starts, kinds, setup.period, remembers)
                    - self._size
                )
                self._size, self._entries = self._size + added, self._entries + added * remembers
            self.visited += work
            yield Step(work, ended)
            if not fits:
                return False
        return True

    def _make_room(self) -> Iterator[Step]:
        """Leaves at least half the room free. The first round only clears away what is dead already."""
        alive = np.zeros(self._size, np.bool_)
        alive[self._starts[-1] :] = True
        size = self._size
        self._replace(*self._living(alive))
        while self.breadth and (self._size > self._capacity // 2 or self._size == size):
            size = self._size + 1
            self._probed = max(self._probed, self.depth) + self._setup.period
            alive = np.zeros(self._size, np.bool_)
            yield from self._probe(min(self._probed, (self._span or self._probed) + 2) - self.depth, alive)
            self._replace(*self._living(alive))

    def _probe(self, reach: int, alive: NDArray[np.bool_]) -> Iterator[Step]:
        buffers = [(scratch_for(self._setup, reach), zeros(reach)) for _ in range(2 * self._threads)]

        def probe(slot: int, first: int, end: int) -> int:
            scratch, found = buffers[slot]
            tree = self._parents, self._nodes
            return kernel.probe(self._setup, scratch, *tree, first, end, self.depth, reach, _PROBE_BUDGET, alive, found)

        for slot, _ in self._in_chunks(probe, self._starts[-1], self._size, _CHUNK // 16):
            scratch, found = buffers[slot]
            ship_length, work, deepest = (int(scratch.report[item]) for item in (SHIPS, WORK, DEEPEST))
            is_longer = self.depth + reach > len(self.longest)
            path = (
                self._path(deepest) + found[: ship_length or reach].tolist()
                if deepest >= 0 and (ship_length or is_longer)
                else []
            )
            self.longest = max(self.longest, path, key=len)
            self.visited += work
            yield Step(work, [path] if ship_length else [])

    def _in_chunks(
        self, run: Callable[[int, int, int], int], first: int, end: int, chunk: int
    ) -> Iterator[tuple[int, int]]:
        """Call `run(slot, first, end)`, which returns how far it got, until all the nodes are done.

        Yields the slot of each call that has ended, and its number of nodes. The slot's buffers are not used again
        before the caller is back.
        """
        pending = deque((start, min(start + chunk, end)) for start in range(first, end, chunk))
        pool = self._pool if len(pending) > 1 else None
        free, running = list(range(2 * self._threads)), deque[tuple[Future[int], int, int, int]]()
        try:
            while pending or running:
                while pool and pending and free:
                    job = free.pop(), *pending.popleft()
                    running.append((pool.submit(run, *job), *job))
                if pool:
                    future, slot, start, stop = running.popleft()
                    reached = future.result()
                else:
                    slot, start, stop = free.pop(), *pending.popleft()
                    reached = run(slot, start, stop)
                if reached < stop:
                    pending.appendleft((reached, stop))
                yield slot, reached - start
                free.append(slot)
        finally:
            for future, *_ in running:  # they read the tree, which is about to change
                future.result()

    def _kinds(self) -> Integers:
        """For each depth. Equal rows are the same state only if the same demands lie ahead of them."""
        depths, settled = np.arange(len(self._starts)), self._setup.mask_count - self._setup.period
        return np.where(depths < settled, depths + self._repeat, depths % self._repeat)

    def _make_slots_for(self, size: int) -> None:
        if 2 * size > len(self._seen):
            old, self._seen = self._seen, zeros(2 * min(4 * size, max(size, self._capacity)))
            kernel.move_slots(old, self._seen)

    def _living(self, alive: NDArray[np.bool_]) -> tuple[NDArray[np.int32], NDArray[np.uint16], list[int]]:
        """The tree of the living nodes of the present depth and their ancestors, numbered afresh."""
        alive[0] = True
        bounds = [*self._starts, self._size]
        for first, end in reversed(list(pairwise(bounds))):
            alive[self._parents[first:end][alive[first:end]]] = True
        before = np.zeros(self._size + 1, np.int32)
        np.cumsum(alive, out=before[1:])
        return (
            before[self._parents[: self._size][alive]],
            self._nodes[: self._size][alive],
            before[self._starts].tolist(),
        )

    def _replace(self, parents: NDArray[np.int32], nodes: NDArray[np.uint16], starts: list[int]) -> None:
        self._size, self._entries, self._starts = len(nodes), len(nodes), starts
        self._parents[: self._size], self._nodes[: self._size] = parents, nodes
        self._seen = zeros(0)  # freed first
        self._seen = zeros(max(_FIRST_SLOTS, 2 * self._size + 2, min(8 * self._size, 2 * self._capacity)))
        tree = self._parents, self._nodes, self._size
        kernel.fill_slots(*tree, self._seen, np.array(starts, np.int64), self._kinds(), self._setup.period)

    def _path(self, node: int) -> list[int]:
        rows = []
        while node:
            rows.append(int(self._nodes[node]) & ROW)
            node = int(self._parents[node])
        return rows[::-1]
