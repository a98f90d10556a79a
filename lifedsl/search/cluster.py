"""Tasks on the workers of a Dask scheduler.

Each Dask thread runs its tasks in a worker process of ours. A solver would otherwise hold Python's lock until
the scheduler took that worker for dead, and could not be stopped.
"""

from __future__ import annotations

import contextlib
import queue
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable
from typing import Any

from lifedsl.base.errors import Fault, InputError
from lifedsl.search.executor import LocalExecutor
from lifedsl.search.messages import Ended, Lost, Task
from lifedsl.version import __version__

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1.0
_TASKS_PER_THREAD = 2  # one running and one on its way, to hide the round trip
_IDLE_SECONDS = 600  # before a process whose client vanished is let go


class DaskExecutor:
    def __init__(self, packed_job: bytes, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("`--scheduler` needs Dask", hint="install lifedsl with the extra `cluster`") from None
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._search = uuid.uuid4().hex
        # A task and not scattered data, so that Dask can make it again if the workers that hold it die.
        self._job = self._client.submit(bytes, packed_job, key=f"lifedsl-job-{self._search}")
        self._futures: dict[int, Any] = {}
        self._finished: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._events: deque[tuple[int, object]] = deque()
        self._threads = 0
        self._counted = -_RECOUNT_SECONDS

    def capacity(self) -> int:
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            with contextlib.suppress(OSError):  # a lost scheduler shows in the tasks
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return max(1, _TASKS_PER_THREAD * self._threads)

    def submit(self, ticket: int, task: Task) -> None:
        if self._client.status != "running":
            raise Fault("the connection to the Dask scheduler was lost")
        key = f"lifedsl-cube-{self._search}-{ticket}"
        future = self._client.submit(_run_task, __version__, self._search, self._job, task, key=key)
        self._futures[ticket] = future
        future.add_done_callback(lambda _: self._finished.put(ticket))

    def poll(self, timeout: float) -> tuple[int, object] | None:
        if not self._events:
            try:
                ticket = self._finished.get(timeout=timeout)
            except queue.Empty:
                return None
            future = self._futures.pop(ticket)
            try:
                # A result that is not there at once went down with its worker.
                events = future.result(timeout=_CONNECT_SECONDS)
            except Exception as error:
                events = [Lost(f"on the cluster failed ({type(error).__name__}: {error})")]
            self._events += [(ticket, event) for event in events]
        return self._events.popleft()

    def close(self) -> None:
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                self._client.cancel(list(self._futures.values()))
                self._client.run(_stop_search, self._search, on_error="ignore")
        self._client.close()


# The rest runs on the Dask workers.

_lock = threading.Lock()
_idle: list[tuple[str, float, LocalExecutor]] = []  # its search, since when
_stopped: deque[str] = deque(maxlen=1000)


def _run_task(version: str, search: str, job: bytes, task: Task) -> list[object]:
    if version != __version__:
        return [Ended(InputError(f"a Dask worker has lifedsl {__version__}, but this is {version}"))]
    with _lock:
        _close_idle(lambda _, since: time.monotonic() - since > _IDLE_SECONDS)
        mine = next((entry for entry in _idle if entry[0] == search), None)
        if mine:
            _idle.remove(mine)
    executor = mine[2] if mine else LocalExecutor(job, 1)
    events: list[object] = []
    executor.submit(0, task)
    while search not in _stopped and not (events and isinstance(events[-1], Ended | Lost)):
        if message := executor.poll(0.05):
            events.append(message[1])
    with _lock:
        _idle.append((search, time.monotonic(), executor))
        _close_idle(lambda other, _: other in _stopped)
    return events


def _stop_search(search: str) -> None:
    with _lock:
        _stopped.append(search)
        _close_idle(lambda other, _: other == search)


def _close_idle(is_over: Callable[[str, float], bool]) -> None:
    for entry in list(_idle):
        if is_over(entry[0], entry[1]):
            _idle.remove(entry)
            entry[2].close()
