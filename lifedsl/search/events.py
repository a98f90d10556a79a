"""What a search and its tasks say to each other."""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.engines.interface import Goal, Parcel, Stats
from lifedsl.lang.problem import History, Problem


class Job(NamedTuple):
    """What all the tasks of one stage share."""

    problem: Problem
    goal: Goal


class Found(NamedTuple):
    solution: History


class FoundMany(NamedTuple):
    """Solutions that come quickly travel together."""

    solutions: list[History]


class Counted(NamedTuple):
    total: int
    replayed: int  # the size of the random sample that was verified


class GaveUp(NamedTuple):
    attempt: str


class Working(NamedTuple):
    """How an attempt is getting on. It is the one behind the events that follow."""

    engine: str = ""
    attempt: str = ""
    stats: Stats = Stats()
    searcher: bytes = b""  # tells apart the searchers of one attempt
    compile_seconds: float = 0.0
    search_seconds: float = 0.0
    cpu_seconds: float | None = None  # of all that it has done
    peak_megabytes: float | None = None  # of its process


class Exhausted(NamedTuple):
    """There is nothing more to find in the task's part of the space."""


class Left(NamedTuple):
    """What a task did not get to of its parcel."""

    parcels: list[Parcel]


Event = Found | FoundMany | Counted | GaveUp | Working | Exhausted | Left
