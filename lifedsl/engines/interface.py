"""What an engine is.

A `Request` goes in. Out comes a `Refusal` with its reason, or an `Offer`: what the search should cost, and some
`Attempt`s at it. A worker process opens an attempt as a `Searcher`, which finds one solution at a time. The three
goals are built from that. To count, the caller excludes each solution and asks again. To optimise, it tightens the
bound and asks again. An engine that cannot serve a goal refuses it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from lifedsl.base.errors import Location
from lifedsl.compile.orders import READING_ORDER, Order
from lifedsl.engines.options import Options
from lifedsl.lang.problem import SYMMETRY_KINDS, Claim, Cube, History, Problem


class Goal(Enum):
    FIND = "find one solution"
    OPTIMISE = "find the best value"
    COUNT = "list or count the solutions"


class Refusal(NamedTuple):
    reason: str  # a sentence about "it", the engine
    location: Location | None = None  # the line of the spec that keeps the engine out


class Request(NamedTuple):
    problem: Problem
    options: Options
    goal: Goal

    @property
    def breakable(self) -> frozenset[str]:
        """The kinds of symmetry that may prune. Where every solution counts, only those that the spec breaks."""
        return self.problem.broken_symmetries if self.goal is Goal.COUNT else frozenset(SYMMETRY_KINDS)

    @property
    def insists(self) -> bool:
        """Whether the user named the engine, which then must not refuse merely because it would be slow."""
        return self.options.engine is not None

    def asks_for_clauses(self) -> Refusal | None:
        """For an engine that makes none: a named encoding, counter, solver or way to solve is always obeyed."""
        options = self.options
        for kind in ("encoding", "counter", "solver"):
            if name := getattr(options, kind):
                return Refusal(f"it would pass over the {kind} `{name}`", self.problem.lines.get(f"use {kind}"))
        if options.side or options.strategy in ("plain", "sweep"):
            flag = f"--side {options.side}" if options.side else f"--strategy {options.strategy}"
            return Refusal(f"`{flag}` asks for a SAT solver")
        return None


class Stats(NamedTuple):
    """What a searcher has done so far."""

    variables: int = 0
    clauses: int = 0
    conflicts: int | None = None
    headway: str = ""  # how far it has come, in its own words


class Stop(Enum):
    EXHAUSTED = "no solution is left in the cube"
    PAUSED = "the budget ran out"


class Searcher(ABC):
    """Starts on the whole space. Its claims are verified, but "exhausted" is taken on trust."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.bound: int | None = None

    @abstractmethod
    def find(self, budget: int | None) -> Claim | Stop:
        """The next solution. The caller excludes it, or bounds it away, before asking again.

        The budget is in a SAT solver's conflicts, of which some 10,000 take a second. After a pause the next call
        goes on from where this one stopped.
        """

    @abstractmethod
    def enter(self, cube: Cube) -> None:
        """Search only this cube from now on, with no solution excluded."""

    @abstractmethod
    def exclude(self, solution: History) -> None:
        """Until the next `enter`, find none with the same `identity`."""

    def reject(self, history: History) -> None:
        """The last claim was no solution, since it has parts that `forbid parts` rules out. Go on past it."""
        self.exclude(history)

    @abstractmethod
    def stats(self) -> Stats: ...

    def tighten(self, bound: int | None) -> None:
        """Find only solutions whose objective is this good or better, for good: a looser bound changes nothing."""
        objective = self.problem.objective
        if objective and bound is not None and objective.improves(bound, self.bound):
            self.bound = bound
            self.apply_bound(bound)

    @abstractmethod
    def apply_bound(self, bound: int) -> None:
        """Called by `tighten`, with a better bound each time."""


@dataclass(frozen=True, kw_only=True)
class Attempt(ABC):
    """One way for an engine to go at a problem. It is pickled and sent to a worker."""

    engine: str
    name: str  # as the verdict names it
    order: Order = READING_ORDER  # in which cubes fix sites, and solutions are compared
    # The searcher may skip a solution only if these kinds of symmetry link it to one that is greater in `order`.
    broken: frozenset[str] = frozenset()
    can_pause: bool = True  # whether its searcher keeps to a budget, so that it can share a core

    @abstractmethod
    def open(self, problem: Problem) -> Searcher: ...

    def openings(self, problem: Problem) -> list[Cube]:
        """Parts of the space that are worth trying before the whole."""
        return []


class Offer(NamedTuple):
    seconds: float  # a rough forecast. The cheapest offer leads the race
    attempts: tuple[Attempt, ...]  # to race, the likeliest winner first
    for_cubes: Attempt
    spares: tuple[Attempt, ...] = ()  # for cores that would otherwise be idle


class Engine(NamedTuple):
    name: str
    summary: str
    consider: Callable[[Request], Offer | Refusal]
    preloads: tuple[str, ...] = ()  # modules that are quick to import and that most searches need
