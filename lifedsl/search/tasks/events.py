"""The messages between a search and its tasks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from lifedsl.engines.interface import Attempt, Checkpoint, Goal, Stats
from lifedsl.problem.batches import Claims
from lifedsl.problem.definition import History, Problem
from lifedsl.search.ledger.changes import Counted

Interleaved = tuple[Attempt, ...]  # the attempts that take turns on one core


class Job(NamedTuple):
    """What all the tasks of one stage share."""

    problem: Problem
    goal: Goal
    is_logged: bool = False  # whether the workers are to send back what they log


class News(NamedTuple):
    """The coordinator's message to a task that is running."""

    bound: int | None  # the value of the objective that further solutions must reach
    hands_back: bool = False  # whether the task is to end at its next pause, and report the work that is left


class Compiling(NamedTuple):
    """A task's report that an attempt is waiting for its engine's kernels to be compiled."""

    engine: str
    is_idle: bool  # whether the task has nothing else to do


class Heartbeat(NamedTuple):
    """A report of how one searcher of an attempt is getting on: its statistics, and the time and memory used."""

    engine: str = ""
    attempt: str = ""
    stats: Stats = Stats()
    searcher: bytes = b""  # tells apart the searchers of one attempt
    compile_seconds: float = 0.0
    search_seconds: float = 0.0
    cpu_seconds: float | None = None  # since the searcher began to open
    peak_megabytes: float | None = None  # of the searcher's process
    tool_names: Mapping[str, str] = {}


class Found(NamedTuple):
    """A task's report of verified solutions, with the name of the attempt that found them."""

    attempt: str
    solutions: list[History] | Claims


class Logged(NamedTuple):
    """A line of a worker's log."""

    logger: str
    message: str


class Remainder(NamedTuple):
    """A task's last message, which says what is left to search of the task's unit of work."""

    attempt: str
    is_exhausted: bool
    checkpoints: list[Checkpoint] | None = (
        None  # the work that is left, if the searcher packs its work into checkpoints
    )


Event = Compiling | Heartbeat | Found | Logged | Counted | Remainder
