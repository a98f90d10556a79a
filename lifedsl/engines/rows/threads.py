"""Shares the nodes of one depth out among threads, each of which has buffers of its own."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

from lifedsl.engines.rows.kernels.data import MEMO_BITS, PAUSED_AT, Integers, Scratch, Setup
from lifedsl.engines.rows.tables import words_of, zeros

CHUNK = 16_384  # nodes that a thread takes at a time

Yield = TypeVar("Yield")


class Chunk(NamedTuple):
    """Nodes that are still to be done. A probe of the first may have paused at the end of `trail`."""

    first: int
    end: int
    trail: tuple[int, ...] = ()


class Buffers(NamedTuple):
    """What one thread works with."""

    scratch: Scratch
    children: Integers
    ships: Integers


def bytes_per_thread(width: int) -> int:
    """Its buffers, and two results that wait to be taken in."""
    return 8 * (_memo_size(width) + 4 * _children_size(width))


class Threads:
    def __init__(self, setup: Setup, threads: int) -> None:
        self._setup = setup
        self._threads = threads
        self._pool = ThreadPoolExecutor(threads) if threads > 1 else None
        self._free: SimpleQueue[Buffers] = SimpleQueue()
        self._waiting: deque[Chunk] = deque()
        self._running: deque[tuple[Chunk, Future[Any]]] = deque()
        room = _children_size(setup.width)
        for _ in range(threads):
            self._free.put(Buffers(self._scratch(zeros(_memo_size(setup.width)), 0), zeros(room), zeros(room // 16)))

    @property
    def left(self) -> list[Chunk]:
        """All whose results have not been yielded."""
        return [*(chunk for chunk, _ in self._running), *self._waiting]

    def work(
        self, chunks: Iterable[Chunk], reach: int, do: Callable[[Buffers, Chunk], tuple[Chunk, Yield]]
    ) -> Generator[Yield, None, None]:
        """`do` returns what it has left of its chunk, and a result that shares no memory with the buffers."""

        def with_buffers(chunk: Chunk) -> tuple[Chunk, Yield]:
            buffers = self._free.get()
            try:
                return do(buffers, chunk)
            finally:
                self._free.put(buffers)

        for buffers in [self._free.get() for _ in range(self._threads)]:
            self._free.put(buffers._replace(scratch=self._scratch(buffers.scratch.memo, reach)))
        waiting = self._waiting = deque(chunks)
        running = self._running = deque()
        pool = self._pool if len(waiting) > 1 else None
        try:
            while waiting or running:
                while pool and waiting and len(running) < 2 * self._threads:
                    running.append((waiting[0], pool.submit(with_buffers, waiting.popleft())))
                rest, result = running.popleft()[1].result() if pool else with_buffers(waiting.popleft())
                if rest.first < rest.end:
                    waiting.appendleft(rest)
                yield result
        finally:
            for _, future in running:  # they read the tree, which is about to change
                future.result()

    def _scratch(self, memo: Integers, reach: int) -> Scratch:
        """With room for searching `reach` rows deep."""
        setup = self._setup
        return Scratch(
            rows=zeros(setup.window + reach + 2 * setup.period + 1),
            marks=zeros(setup.window + 3 * (reach + 1)),
            path=zeros(reach + 1 << setup.width),
            sets=zeros(2 * setup.words),
            seconds=zeros(4 << setup.width),
            memo=memo,
            report=zeros(PAUSED_AT + 1),
        )


def _memo_size(width: int) -> int:
    return 3 * words_of(width) + 1 << MEMO_BITS


def _children_size(width: int) -> int:
    return 2 * (4 * CHUNK + (32 << width))
