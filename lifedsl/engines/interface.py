"""What an engine is.

An engine lists the features that it handles, and is asked about a `Request` that uses no others. The engine answers
with a `Refusal` and a reason, or with an `Offer` of some `Attempt`s. A worker process opens an attempt as a `Searcher`,
which finds one solution at a time.

Work is measured in *operations*: the times that an engine's innermost loop goes round, be that a literal propagated, a
row tried or a table's entry made. Operations are counted and not timed, so a search on one core always goes the same
way.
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
from lifedsl.engines.priorities import Priority
from lifedsl.problem.batches import Claims
from lifedsl.problem.definition import SYMMETRY_KINDS, Claim, Cube, History, Partial, Problem
from lifedsl.problem.features import FEATURES, features_of
from lifedsl.solvers.catalogue import Work


class Goal(Enum):
    """What a stage of the search asks of an engine."""

    FIND = "find one solution"
    OPTIMISE = "find the best value"
    COUNT = "list or count the solutions"


class Refusal(NamedTuple):
    """An engine's reason for not taking a request."""

    reason: str  # a sentence about "it", the engine
    location: Location | None = None  # the line of the spec that keeps the engine out
    hint: str | None = None


class Request(NamedTuple):
    """A problem that is put to an engine, with the user's options and the goal of the stage."""

    problem: Problem
    options: Options
    goal: Goal
    expands: bool = False  # whether the caller makes the other members of each class by moving the solutions found

    @property
    def breakable(self) -> frozenset[str]:
        """The kinds of symmetry that an engine may use to prune.

        Where every solution counts, these are only the kinds that the spec itself breaks.
        """
        counts_all = self.goal is Goal.COUNT and not self.expands
        return self.problem.broken_symmetries if counts_all else frozenset(SYMMETRY_KINDS)

    @property
    def names_engine(self) -> bool:
        """Whether the user named an engine, which then must not refuse merely because it would be slow."""
        return self.options.engine is not None

    def refusal_for_features(self, features: str) -> Refusal | None:
        """Return a refusal if the problem uses a feature that is not among `features`, and otherwise None.

        `features` has names from `problem/features.py`, with spaces between the names.
        """
        for name, location in features_of(self.problem):
            if name not in features.split():
                return Refusal(f"it does not handle {FEATURES[name].description}", location)
        return None

    def asks_for_clauses(self) -> Refusal | None:
        """Return the refusal for an engine that makes no clauses, or None if no option calls for a SAT solver.

        A named encoding, counter, solver or strategy is always obeyed.
        """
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
    work: Work | None = None  # of the searcher's SAT solver
    progress: str = ""  # how far the searcher has come, as text for the user
    partial: Partial | None = None
    limit: int | None = None  # no solution in the whole space has a better objective


class Stop(Enum):
    """The reason why a searcher has returned without a solution."""

    EXHAUSTED = "no solution is left in the piece"
    PAUSED = "the next call goes on from here"


class Checkpoint(NamedTuple):
    """Some of a search's unfinished work, in the engine's own form. Journals store checkpoints."""

    rank: int  # the lowest is taken up first. 0 is for a fresh start, which several tasks may ask for and one makes
    data: bytes


class Count(NamedTuple):
    """The number of solutions, as a model counter reports it, with a sample to verify."""

    total: int
    sample: list[Claim]  # a few of the solutions, drawn at random, which is all that can be replayed


class Searcher(ABC):
    """An attempt that is open in a worker, and finds one solution at a time.

    A new searcher starts on the whole space. Claims are verified, but "exhausted" is taken on trust.
    """

    only_proposes = False  # if so, a claim that fails its check is passed over, and is no fault
    answers_promptly = False  # if so, `find` never takes long, so solutions can wait to be sent together

    @property
    @abstractmethod
    def effort(self) -> int:
        """The number of operations that the searcher has done so far."""

    @abstractmethod
    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        """Search only the given cube or checkpoint from now on.

        A searcher is given cubes if its attempt takes cubes, and otherwise checkpoints.
        """

    @abstractmethod
    def find(self, budget: int | None) -> Claim | Stop:
        """Return the next solution, or a `Stop` if none is left or the searcher pauses after a short while.

        A searcher that loses something by a pause may go on for `budget` operations, or for ever if `budget` is None.
        """

    def find_batch(self) -> Claims | Stop | None:
        """Return many further solutions at once, or a `Stop`; or return None if `find` should be asked instead.

        A searcher is asked only while it lists the whole space, for a problem that has a `batch_packing`. A batch may
        hold solutions that were excluded.
        """
        return None

    def stats(self) -> Stats:
        return Stats()

    def checkpoints(self, shares: int) -> list[Checkpoint] | None:
        """Return the work that is left after a stop, divided into at most `shares` checkpoints.

        A searcher that takes cubes returns None. Even an exhausted checkpoint may have led to other checkpoints. After
        returning just one checkpoint, the searcher may be told to go on with no call of `start`.
        """
        return None

    def exclude(self, solution: History) -> None:
        """Skip every solution with the same `identity` as `solution`, until the next `start`.

        A searcher that never repeats a solution need do nothing.
        """
        return

    def reject(self, history: History) -> None:
        """Take note that the last claim, replayed as `history`, failed only `forbid parts` or `from afar`.

        The searcher may learn from the failure, and must go on past the claim.
        """
        return

    def tighten(self, bound: int) -> None:
        """Find only solutions whose objective is as good as `bound` or better, from now on.

        Each bound beats the last.
        """
        raise NotImplementedError

    def count(self) -> Count | Stop:
        """Count the solutions that reach the objective's bound, without listing them.

        Return a `Stop` for a pause, or if there is no solution. Only a model counter is asked.
        """
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Attempt(ABC):
    """One way for an engine to go at a problem. An attempt is pickled and sent to a worker."""

    engine: str
    name: str  # what the verdict calls the attempt
    takes_cubes: bool = True  # if not, the searcher divides its own work, into checkpoints
    order: Order = READING_ORDER  # in which cubes fix sites, and solutions are compared
    # In a cube the searcher may skip a solution only if these kinds of symmetry link it to a greater one in `order`.
    broken: frozenset[str] = frozenset()
    is_complete: bool = True  # if not, the attempt only finds solutions, and never exhausts the space
    can_pause: bool = True  # so that the attempt can share a core
    # The operations that a leading or incomplete attempt gets before the others on its core are opened.
    head_start: int = 0

    @property
    def tool_names(self) -> dict[str, str]:
        """The names of the attempt's encoding, counter and solver, by kind. Empty if the attempt uses none."""
        return {}

    @abstractmethod
    def open(self, problem: Problem, threads: int) -> Searcher: ...


class Offer(NamedTuple):
    """The attempts with which an engine would take a request, and their priority in the race."""

    priority: Priority
    attempts: tuple[Attempt, ...]  # to race, the likeliest winner first
    spares: tuple[Attempt, ...] = ()  # for cores that would otherwise be idle
    # The attempts that gain by dividing their work, the best first. None stands for the first of `attempts`.
    divisible: tuple[Attempt, ...] | None = None
    counts_models: bool = False  # whether the first attempt counts without listing, and lists at an even pace


class Engine(NamedTuple):
    """One way to answer problems, as the registry lists it: a name, the features handled, and a maker of offers."""

    name: str
    summary: str
    consider: Callable[[Request], Offer | Refusal]
    handles: str  # the names from `problem/features.py`, with spaces between them
    makes_clauses: bool = False  # whether the engine uses the encoding, counter and solver that the user names
    # Whether the engine builds something for every cell of every generation, so that the limits on size apply.
    builds_history: bool = True
    follows_hints: bool = False  # whether the engine looks near a hint that is no solution
    migration: str | None = None  # a module whose function `upgraded` repacks the checkpoints of earlier releases

    def answer(self, request: Request) -> Offer | Refusal:
        """Return the engine's offer or refusal.

        Unhandled features, too large a problem, and options that call for SAT are checked before `consider` is asked.
        """
        if refusal := request.refusal_for_features(self.handles):
            return refusal
        if self.builds_history and (excess := request.problem.too_large):
            return Refusal(excess.message, excess.location, excess.hint)
        return (not self.makes_clauses and request.asks_for_clauses()) or self.consider(request)
