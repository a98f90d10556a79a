"""What an engine is.

A `Request` goes in. Out comes a `Refusal` with its reason, or an `Offer`: what the search should cost, and some
`Attempt`s at it. A worker process opens an attempt as a `Searcher`, which finds one solution at a time. The three
goals are built from that. To count, the caller excludes each solution and asks again. To optimise, it tightens the
bound and asks again. A searcher that can count without listing says so. An engine that cannot serve a goal refuses it.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from lifedsl.base.errors import Location
from lifedsl.compile.orders import READING_ORDER, Order
from lifedsl.engines.options import Options
from lifedsl.lang.problem import SYMMETRY_KINDS, Claim, Cube, History, Partial, Problem
from lifedsl.solvers.catalogue import Work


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
    expands: bool = False  # whether the caller makes the other members of each class by moving those found

    @property
    def breakable(self) -> frozenset[str]:
        """The kinds of symmetry that may prune. Where every solution counts, only those that the spec breaks."""
        return (
            self.problem.broken_symmetries
            if self.goal is Goal.COUNT and not self.expands
            else frozenset(SYMMETRY_KINDS)
        )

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
    work: Work | None = None  # of its SAT solver
    headway: str = ""  # how far it has come, in its own words
    partial: Partial | None = None
    limit: int | None = None  # no solution in the whole space has a better objective


class Stop(Enum):
    EXHAUSTED = "no solution is left in the cube"
    PAUSED = "the budget ran out"
    GAVE_UP = "it cannot go on within its memory, so another engine has to"


class Count(NamedTuple):
    total: int
    sample: list[Claim]  # a few of them, drawn at random, which is all that can be replayed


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

    def count(self, budget: int | None) -> Count | Stop:
        """How many solutions reach the bound. Only for an attempt that `counts`."""
        raise NotImplementedError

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


class Parcel(NamedTuple):
    """Some of a search's unfinished work, in the engine's own form."""

    rank: int  # the lowest is taken up first
    data: bytes


class ParcelSearcher(Searcher):
    """For a search that cubes would divide badly. It looks for solutions only, and divides its work by itself."""

    @abstractmethod
    def take(self, parcel: Parcel | None) -> None:
        """Search only this from now on. None is the whole space."""

    @abstractmethod
    def rest(self, pieces: int) -> list[Parcel]:
        """What is left, in at most so many parcels. One that is exhausted may still have led to others."""

    def has_more_to_tell(self) -> bool:
        """Whether `find` has to be called again before `rest` can be."""
        return False

    def enter(self, cube: Cube) -> None:
        assert not cube

    def exclude(self, solution: History) -> None:
        """It does not go back over its work. A solution that it meets twice is counted once by the caller."""

    def apply_bound(self, bound: int) -> None:
        raise NotImplementedError


class Settled(ParcelSearcher):
    """For an engine that knows the answer without searching."""

    def __init__(self, problem: Problem, claims: Iterable[Claim]) -> None:
        super().__init__(problem)
        self._claims = iter(claims)

    def find(self, budget: int | None) -> Claim | Stop:
        return next(self._claims, Stop.EXHAUSTED)

    def take(self, parcel: Parcel | None) -> None:
        """There is only the whole."""

    def rest(self, pieces: int) -> list[Parcel]:
        return []

    def stats(self) -> Stats:
        return Stats()


@dataclass(frozen=True, kw_only=True)
class Attempt(ABC):
    """One way for an engine to go at a problem. It is pickled and sent to a worker."""

    engine: str
    name: str  # as the verdict names it
    order: Order = READING_ORDER  # in which cubes fix sites, and solutions are compared
    # The searcher may skip a solution only if these kinds of symmetry link it to one that is greater in `order`.
    broken: frozenset[str] = frozenset()
    can_break: bool = False  # whether it gains by being allowed to
    can_pause: bool = True  # whether its searcher keeps to a budget, so that it can share a core
    counts: bool = False  # whether its searcher can count without listing, and list any number at an even pace
    in_parcels: bool = False  # whether it opens a `ParcelSearcher`
    threads: int = 1  # how many it may use; the plan sets this
    kernels: str = ""  # a module of Numba kernels that it may need
    is_patient: bool = False  # whether it waits for those to be compiled; the search sets this

    @abstractmethod
    def open(self, problem: Problem) -> Searcher: ...

    def load_kernels(self) -> None:
        """To be called before they are imported."""
        from lifedsl.engines.jit import load_kernels

        load_kernels(self.kernels, self.is_patient)

    def openings(self, problem: Problem) -> list[Cube]:
        """Parts of the space that are worth trying before the whole."""
        return []


class Offer(NamedTuple):
    seconds: float  # a rough forecast. The cheapest offer leads the race
    attempts: tuple[Attempt, ...]  # to race, the likeliest winner first
    for_cubes: Attempt
    spares: tuple[Attempt, ...] = ()  # for cores that would otherwise be idle
    is_enough: bool = False  # if it leads, no other engine need run, and its attempt gets all the cores


class Engine(NamedTuple):
    name: str
    summary: str
    consider: Callable[[Request], Offer | Refusal]
    preloads: tuple[str, ...] = ()  # modules that are quick to import and that most searches need
