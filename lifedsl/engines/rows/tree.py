"""A breadth-first search of the states, within a bound on memory.

A node is a row and its parent, and stands for the state of its last rows. A child whose state has been seen is
dropped. That loses ships, but never the last one: of all the states reached, take one that is fewest rows from
ending a ship. Its next state would be fewer still, so it has none, and ends a ship itself. The state that is kept was
reached no later, so this holds on a board of fixed length too.

When the tree is full, the nodes with no descendant at the present depth are cleared away. If that frees too little,
each node of the present depth is probed depth first for some rows, and those that lead nowhere go too. Forgetting a
dead state only costs time. Ancestors are never forgotten, so no path goes round in a circle, and the search ends.

A node that leads to an endless wick outlives every probe. If those fill the tree, the search gives up.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifedsl.base.errors import OutOfMemory
from lifedsl.engines.rows.kernels.data import CHILDREN, DEEPEST, PAUSED_AT, ROW, SHIPS, WORK, Integers, Setup
from lifedsl.engines.rows.kernels.growing import expand, probe
from lifedsl.engines.rows.kernels.states import admit, fill_slots, move_slots
from lifedsl.engines.rows.snapshot import EXPANDING, Snapshot
from lifedsl.engines.rows.tables import repeat_length, zeros
from lifedsl.engines.rows.threads import CHUNK, Buffers, Chunk, Threads

BYTES_PER_NODE = 32  # 6 in the tree, up to 16 in `seen`, and the rest while those are rebuilt
_PROBE_BUDGET = 100_000
_FIRST_SLOTS = 1 << 16
# Every child is looked up, but of the wide depths only some are remembered, which keeps the table small. A state that
# comes again is then dropped a few rows later, when its descendants reach such a depth.
_ALWAYS_REMEMBERED, _REMEMBERED_STRIDE = 1 << 14, 6
_LONGEST_PROBE = 100  # rows of the ship
_IDLE_WORK_PER_NODE = 2000  # of the tree's capacity. So much probing may go by with no node found dead


class Slice(NamedTuple):
    """A short piece of the search."""

    work: int  # in nodes
    ships: list[list[int]]


class Tree:
    """Node 0 is the empty state, and its own parent. The nodes of one depth stand together, the deepest last.

    It keeps within `room` nodes for as long as that lets it get on, and always within `capacity`.
    """

    def __init__(self, setup: Setup, room: int, capacity: int, threads: int, span: int | None) -> None:
        self._setup = setup
        self._room, self._capacity = room, capacity
        self._span = span
        self._repeat = repeat_length(setup)
        self._parents = np.zeros(capacity, np.int32)
        self._nodes = np.zeros(capacity, np.uint16)
        self._starts = [0]  # the first node of each depth
        self._end = self._size = 1  # between these stand the children that the present depth has had so far
        self._seen = zeros(_FIRST_SLOTS)
        self._entries = 0
        self._threads = Threads(setup, threads)
        self._reach: int | None = None  # of the pass over the present depth that is under way
        self._resumed: list[Chunk] | None = None  # what a snapshot had left of that pass
        self._alive = np.zeros(0, np.bool_)  # during a probe: the nodes that are not known to lead nowhere
        self._probed = 0  # the depth that probes have gone to
        self._idle_work = 0
        self.longest: list[int] = []

    @property
    def depth(self) -> int:
        return len(self._starts) - 1

    @property
    def breadth(self) -> int:
        return self._end - self._starts[-1]

    def grow(self) -> Iterator[Slice]:
        """Until no node is left. A snapshot can be taken after each slice."""
        if self._reach:
            yield from self._probe(self._reach)
            yield from self._make_room(must_probe=False)
        while self.breadth and (self._span is None or self.depth <= self._span):
            if not (yield from self._add_depth()):
                size = self._size
                self._keep(np.ones(size, np.bool_))
                yield from self._make_room(must_probe=self._size == size)
            elif self.breadth and self.depth > len(self.longest):
                self.longest = self._path(self._end - 1)

    def snapshot(self, share: int, shares: int) -> Snapshot:
        """One of some equal shares of the present nodes, with their ancestors and their children."""
        first, end = (self._starts[-1] + self.breadth * part // shares for part in (share, share + 1))
        left = self._threads.left if self._resumed is None else self._resumed
        chunks = [
            Chunk(max(first, start), min(end, stop), trail if start >= first else ()) for start, stop, trail in left
        ]
        chunks = [chunk for chunk in chunks if chunk.first < chunk.end]
        children = slice(self._end, self._size)
        is_ours = (first <= self._parents[children]) & (self._parents[children] < end)
        kept = np.zeros(self._end, np.bool_)
        kept[first:end] = self._alive[first:end] if self._reach else self._reach is None
        kept[self._parents[children][is_ours]] = True
        for chunk in chunks:
            kept[chunk.first : chunk.end] = True
        numbers = self._with_ancestors(kept)
        return Snapshot(
            numbers[self._parents[: self._end][kept]],
            self._nodes[: self._end][kept],
            numbers[self._starts].tolist(),
            self._probed,
            self._reach,
            [Chunk(int(numbers[start]), int(numbers[stop]), trail) for start, stop, trail in chunks],
            numbers[self._parents[children][is_ours]],
            self._nodes[children][is_ours],
        )

    def restore(self, saved: Snapshot) -> None:
        self._starts, self._end, self._probed = saved.starts, len(saved.nodes), saved.probed
        self._reach, self._resumed = saved.reach, None if saved.reach is None else saved.chunks
        self._size = size = self._end + len(saved.children)
        self._room = max(self._room, min(size, self._capacity))
        if size > self._capacity:  # it was made under a larger bound, and has to be held once
            self._parents, self._nodes = np.zeros(size, np.int32), np.zeros(size, np.uint16)
        self._parents[: self._end], self._parents[self._end : size] = saved.parents, saved.child_parents
        self._nodes[: self._end], self._nodes[self._end : size] = saved.nodes, saved.children
        self._alive = np.ones(self._end, np.bool_)
        self._remember_all()

    def _chunks(self, size: int) -> list[Chunk]:
        resumed, self._resumed = self._resumed, None
        firsts = range(self._starts[-1], self._end, size)
        return [Chunk(first, min(first + size, self._end)) for first in firsts] if resumed is None else resumed

    def _add_depth(self) -> Generator[Slice, None, bool]:
        """Returns False if the children do not fit."""
        setup, index, (starts, kinds) = self._setup, self.depth, self._depths()
        remembers = (index + 1) % _REMEMBERED_STRIDE == 0 or self.breadth < _ALWAYS_REMEMBERED
        tree = self._parents, self._nodes

        def expanded(buffers: Buffers, chunk: Chunk) -> tuple[Chunk, tuple[int, Integers, list[int]]]:
            scratch, children, ships = buffers
            reached = expand(setup, scratch, *tree, chunk.first, chunk.end, index, kinds[-1], children, ships)
            found = children[: 2 * scratch.report[CHILDREN]].copy(), ships[: scratch.report[SHIPS]].tolist()
            return Chunk(reached, chunk.end), (reached - chunk.first, *found)

        self._reach = EXPANDING
        with closing(self._threads.work(self._chunks(CHUNK), 0, expanded)) as results:
            for work, children, ships in results:
                count = len(children) // 2
                part = Slice(work, [[*self._path(child >> 16), child & ROW] for child in ships])
                if self._size + count > self._room:
                    results.close()
                    self._reach, self._size = None, self._end
                    yield part
                    return False
                self._make_slots_for(self._entries + count * remembers)
                size = admit(children, count, *tree, self._size, self._seen, starts, kinds, setup.period, remembers)
                self._size, self._entries = size, self._entries + (size - self._size) * remembers
                yield part
        self._starts.append(self._end)
        self._reach, self._end, self._idle_work = None, self._size, 0
        return True

    def _make_room(self, must_probe: bool) -> Iterator[Slice]:
        """Leaves at least half the room free."""
        period = self._setup.period
        furthest = min(self.depth + _LONGEST_PROBE * period, (self._span or 2**62) + 1)
        while self.breadth and (must_probe or self._size > self._room // 2):
            must_probe, ahead = False, max(self._probed - self.depth, 0)
            if self._idle_work and self._room < self._capacity:
                self._room, self._idle_work = min(2 * self._room, self._capacity), 0
                continue
            if self._idle_work and self._probed >= furthest:
                raise OutOfMemory("rows")
            # The rows of a wick are cheap, so after a probe that freed nothing the next goes twice as far.
            self._probed = min(self.depth + ahead + max(period, ahead if self._idle_work else 0), furthest)
            self._alive = np.ones(self._end, np.bool_)
            yield from self._probe(self._probed - self.depth)

    def _probe(self, reach: int) -> Iterator[Slice]:
        """A path that has passed the end of the board is no ship, so a probe that gets there needs one."""
        depth, alive, breadth, tree = self.depth, self._alive, self.breadth, (self._parents, self._nodes)
        needs_a_ship = self._span is not None and depth + reach > self._span
        is_hopeful = not (self._idle_work or needs_a_ship)

        def probed(buffers: Buffers, chunk: Chunk) -> tuple[Chunk, tuple[int, bool, int, int, list[int]]]:
            report, trail, found = buffers.scratch.report, zeros(reach), zeros(reach)
            trail[: len(chunk.trail)] = chunk.trail
            limits = depth, reach, needs_a_ship, _PROBE_BUDGET, len(chunk.trail)
            reached = probe(self._setup, buffers.scratch, *tree, *chunk[:2], *limits, alive, trail, found)
            ship_length, work, deepest = (int(report[item]) for item in (SHIPS, WORK, DEEPEST))
            rest = Chunk(reached, chunk.end, tuple(trail[: report[PAUSED_AT]].tolist()))
            frees = not alive[chunk.first : reached].all()
            return rest, (work, frees, ship_length, deepest, found[: ship_length or reach].tolist())

        self._reach = reach
        with closing(self._threads.work(self._chunks(CHUNK // 16), reach, probed)) as results:
            for work, frees, ship_length, deepest, rows in results:
                is_wanted = deepest >= 0 and (ship_length or depth + reach > len(self.longest))
                path = self._path(deepest) + rows if is_wanted else []
                self.longest = max(self.longest, path, key=len)
                self._idle_work = 0 if frees else self._idle_work + work
                yield Slice(work, [path] if ship_length else [])
                if not is_hopeful and self._idle_work > _IDLE_WORK_PER_NODE * self._capacity:
                    raise OutOfMemory("rows")
        self._reach = None
        self._keep(alive)
        self._idle_work = 0 if self.breadth < breadth else max(self._idle_work, 1)

    def _depths(self) -> tuple[Integers, Integers]:
        """The start and the kind of each, that of the children too.

        Equal rows are the same state only if the same demands lie ahead of them, which is what a kind says.
        """
        depths, settled = np.arange(len(self._starts) + 1), self._setup.mask_count - self._setup.period
        kinds = np.where(depths < settled, depths + self._repeat, depths % self._repeat)
        return np.array([*self._starts, self._end], np.int64), kinds

    def _make_slots_for(self, size: int) -> None:
        if 2 * size > len(self._seen):
            old, self._seen = self._seen, zeros(2 * min(4 * size, max(size, self._room)))
            move_slots(old, self._seen)

    def _with_ancestors(self, kept: NDArray[np.bool_]) -> NDArray[np.int32]:
        """Adds them to `kept`, and returns how many of those come before each node."""
        kept[0] = True
        for first, end in reversed(list(pairwise([*self._starts, self._end]))):
            kept[self._parents[first:end][kept[first:end]]] = True
        numbers = np.zeros(self._end + 1, np.int32)
        np.cumsum(kept, out=numbers[1:])
        return numbers

    def _keep(self, kept: NDArray[np.bool_]) -> None:
        """Only these nodes of the present depth, and their ancestors."""
        self._seen = zeros(0)  # freed first
        kept[: self._starts[-1]] = False
        numbers, end = self._with_ancestors(kept), self._end
        self._starts, self._end = numbers[self._starts].tolist(), int(numbers[-1])
        self._size = self._end
        self._parents[: self._end], self._nodes[: self._end] = (
            numbers[self._parents[:end][kept]],
            self._nodes[:end][kept],
        )
        del numbers
        self._remember_all()

    def _remember_all(self) -> None:
        self._entries = self._size
        self._seen = zeros(max(_FIRST_SLOTS, 2 * self._size + 2, min(8 * self._size, 2 * self._room)))
        fill_slots(self._parents, self._nodes, self._size, self._seen, *self._depths(), self._setup.period)

    def _path(self, node: int) -> list[int]:
        rows = []
        while node:
            rows.append(int(self._nodes[node]) & ROW)
            node = int(self._parents[node])
        return rows[::-1]
