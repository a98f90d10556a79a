"""What a search and its tasks say to each other."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from lifedsl.engines.interface import Attempt, Goal, Parcel, Stats
from lifedsl.problem.definition import Cube, History, Problem

Lane = tuple[Attempt, ...]  # the attempts that take turns on one core


class Job(NamedTuple):
    """What all the tasks of one stage share."""

    problem: Problem
    goal: Goal


@dataclass(eq=False)
class Piece:
    """Some unfinished work: the whole space, a cube or a parcel, and who is to search it."""

    lane: Lane = ()
    cube: Cube = ()
    parcel: Parcel | None = None
    known: list[History] = field(default_factory=list)  # the solutions that were found in it already
    losses: int = 0  # how often a process has died on it


class News(NamedTuple):
    """For a task that is running."""

    bound: int | None
    hands_back: bool = False


class Compiling(NamedTuple):
    """An attempt waits for its kernels."""

    engine: str
    is_idle: bool  # whether the task has nothing else to do


class Working(NamedTuple):
    """How an attempt is getting on."""

    engine: str = ""
    attempt: str = ""
    stats: Stats = Stats()
    searcher: bytes = b""  # tells apart the searchers of one attempt
    compile_seconds: float = 0.0
    search_seconds: float = 0.0
    cpu_seconds: float | None = None  # of all that it has done
    peak_megabytes: float | None = None  # of its process


class Found(NamedTuple):
    attempt: str
    solutions: list[History]


class Counted(NamedTuple):
    total: int
    replayed: int  # the size of the random sample that was verified


class Left(NamedTuple):
    """A task's last word: what it did not get to of its piece."""

    attempt: str
    is_exhausted: bool
    parcels: list[Parcel] | None = None  # if it was cut into those


Event = Compiling | Working | Found | Counted | Left
