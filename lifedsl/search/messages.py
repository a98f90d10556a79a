"""What the coordinator of a search and its workers say to each other."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any, Generic, NamedTuple, TypeVar

from lifedsl.compile.orders import READING_ORDER, Order
from lifedsl.encodings.interface import Encoding
from lifedsl.lang.problem import History, Problem, Site
from lifedsl.life.geometry import Rect
from lifedsl.sat.counters import Counter
from lifedsl.search.catalogue import SolverKind

# A part of the search space: the histories that have these states at these sites.
Cube = tuple[tuple[Site, bool], ...]


Shared = TypeVar("Shared")


class Workspace(Generic[Shared]):
    """What a worker keeps for as long as its job lasts."""

    def __init__(self, job: Shared) -> None:
        self.job = job
        self.kept: dict[str, Any] = {}
        self.hint: int | None = None  # the latest bound sent to all workers; it may change during a task


Task = Callable[[Workspace[Any]], Iterator[object]]


class Recipe(NamedTuple):
    """One way to attack a problem."""

    name: str
    encoding: Encoding
    counter: Counter
    solver: SolverKind
    order: Order = READING_ORDER
    sweep: bool = False  # decide the cells in that order
    broken: frozenset[str] = frozenset()  # the kinds of symmetry that added clauses may use
    seed: int = 0
    boxes: tuple[Rect, ...] = ()  # in a race for one solution: parts of the board to try before the whole
    simulates: bool = False  # try every start, with no clauses and no solver


class Job(NamedTuple):
    """What all the tasks of one stage of a search share. A worker is sent it once."""

    problem: Problem
    scouting: bool  # one solution or the best is wanted, and not many


class NoModel(Enum):
    UNSATISFIABLE = "unsatisfiable"
    OUT_OF_BUDGET = "out of budget"


class Stats(NamedTuple):
    strategy: str = ""
    variables: int = 0
    clauses: int = 0
    compile_seconds: float = 0.0
    conflicts: int | None = None

    def as_json(self, seconds: float, read_seconds: float = 0.0) -> dict[str, Any]:
        """`seconds` is the whole search, compiling included. Reading the spec counts as compiling."""
        return {
            "variables": self.variables,
            "clauses": self.clauses,
            "compile_seconds": round(read_seconds + self.compile_seconds, 4),
            "solve_seconds": round(max(0.0, seconds - self.compile_seconds), 4),
            "conflicts": self.conflicts,
            "strategy": self.strategy,
        }


class Found(NamedTuple):
    solution: History


class Working(NamedTuple):
    """A recipe is compiled, or is the one behind the events that follow."""

    stats: Stats


class Exhausted(NamedTuple):
    """There is nothing more to find in the task's part of the space."""


class Ended(NamedTuple):
    """The last event of a task that ran to its end, or to an error."""

    error: Exception | None = None


class Lost(NamedTuple):
    """The last event of a task whose process died."""

    reason: str
