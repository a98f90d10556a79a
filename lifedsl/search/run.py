"""A whole search: scout for one solution or the best, then collect, each by a race or by cubes."""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from lifedsl.base.errors import Fault
from lifedsl.lang.problem import SYMMETRY_KINDS, History, Problem
from lifedsl.search.clock import Clock, Stopped
from lifedsl.search.cubes import Part, outside_of
from lifedsl.search.executor import Executor, LocalExecutor, packed
from lifedsl.search.messages import Job, Recipe, Stats
from lifedsl.search.options import Options
from lifedsl.search.portfolio import Portfolio
from lifedsl.search.process import core_count
from lifedsl.search.race import identity, race
from lifedsl.search.tally import Tally

if TYPE_CHECKING:
    from lifedsl.search.journal import Journal

CUBE_BUDGET = 10_000  # conflicts, after which a cube is split

Status = Literal["sat", "optimal", "unsat", "unknown"]


@dataclass(frozen=True)
class Outcome:
    status: Status
    complete: bool  # whether all that was asked for was done
    exhaustive: bool  # whether there are no solutions but these
    count: int
    objective: int | None
    stats: Stats
    seconds: float
    interrupted: bool


class Search:
    """Iterate over `solutions()` once. `outcome()` tells at any time what has been established."""

    def __init__(self, problem: Problem, options: Options, clock: Clock | None = None) -> None:
        self.clock = clock or Clock(options.timeout)
        wanted = None if options.find == "all" else options.find or 1
        # Symmetry cannot be broken while all solutions are collected, but it can in asking whether there are any.
        gains = wanted is None and options.strategy != "plain" and len(problem.broken_symmetries) < len(SYMMETRY_KINDS)
        self.tally = Tally(problem, wanted, scouts=gains or problem.objective is not None)
        self.on_improvement: Callable[[History], None] = lambda solution: None
        self._problem = problem
        self._options = options
        self._jobs = options.jobs or core_count()
        self._started = self.clock.elapsed()
        self._journal: Journal | None = None
        self._complete = False
        self._portfolio = self._plan()  # now, so that a bad choice is refused before anything runs

    def solutions(self) -> Generator[History, None, None]:
        """With an objective these are optimal, unless time runs out: then the best so far comes alone."""
        tally = self.tally
        with ExitStack() as stack:
            if self._options.journal is not None:
                from lifedsl.search.journal import Journal

                order = self._portfolio.single().order
                self._journal = stack.enter_context(closing(Journal(Path(self._options.journal), self._problem, order)))
            try:
                if scouted := tally.scouting:
                    for solution in self._stage():
                        if self._problem.objective:
                            self.on_improvement(solution)
                    tally.scouting = False
                    self._portfolio = self._plan()
                if tally.best or not scouted:
                    yield from self._stage()
                self._complete = True
            except (Stopped, Fault) as ending:
                if tally.best and tally.count == 0:
                    yield tally.best
                if isinstance(ending, Fault):
                    raise

    def outcome(self) -> Outcome:
        tally = self.tally
        count = tally.count or int(tally.best is not None)
        status: Status = "sat" if count else "unsat" if self._complete else "unknown"
        return Outcome(
            "optimal" if tally.best and self._problem.objective and not tally.scouting else status,
            self._complete,
            self._complete and count != tally.wanted,
            count,
            tally.best.objective if tally.best else None,
            tally.stats,
            self.clock.elapsed() - self._started,
            self.clock.interrupted,
        )

    @property
    def _needs_one_only(self) -> bool:
        return self.tally.scouting or self.tally.wanted == 1

    def _plan(self) -> Portfolio:
        """Where every solution counts, only the symmetries that the spec itself breaks may be used."""
        broken = frozenset(SYMMETRY_KINDS) if self._needs_one_only else self._problem.broken_symmetries
        return Portfolio(self._problem, self._options, broken, enumerates=not self._needs_one_only)

    def _stage(self) -> Iterator[History]:
        """Yield what the tally accepts, until it is full or the space is exhausted."""
        options, tally = self._options, self.tally
        tally.share_done = None
        known: dict[Hashable, History] = {}
        if tally.best and (self._journal is None or tally.wanted == 1):
            known[identity(tally.best)] = tally.best
            tally.accepts(tally.best)
            yield tally.best
        if tally.is_full:
            return
        if self._journal or options.scheduler or options.strategy == "cubes":
            recipe = self._portfolio.single()
            recipe = recipe._replace(name=f"cubes of {recipe.name}")
            parts = [Part((), list(known.values()))]
            if self._journal:
                recipe = recipe._replace(order=self._journal.order) if recipe.broken else recipe
                parts = yield from self._resume(self._journal)
            yield from self._conquer(recipe, parts, self._jobs, CUBE_BUDGET)
        elif winner := (yield from race(self._portfolio.teams(self._jobs), tally, known, self.clock)):
            jobs = self._jobs if options.strategy == "auto" else 1
            yield from self._conquer(winner, [Part((), list(known.values()))], jobs, CUBE_BUDGET if jobs > 1 else None)

    def _resume(self, journal: Journal) -> Generator[History, None, list[Part]]:
        """Yield the journal's solutions, and return what it leaves to be searched."""
        tally = self.tally
        journal.stage = "first" if self._needs_one_only else "all"
        parts = [Part(cube, []) for cube in outside_of(journal.done())]
        for solution in journal.solutions():
            if tally.is_full:
                break
            if not tally.scouting and solution.objective == tally.bound:
                for part in parts:
                    if part.holds(solution):
                        part.known.append(solution)
            if tally.accepts(solution):
                yield solution
            self.clock.check()
        return parts

    def _conquer(self, recipe: Recipe, parts: list[Part], jobs: int, budget: int | None) -> Iterator[History]:
        from lifedsl.search.conquer import Conquest

        if self.tally.is_full or not parts:
            return
        job = packed(Job(self._problem, self.tally.scouting))
        executor: Executor
        if self._options.scheduler:
            from lifedsl.search.cluster import DaskExecutor

            executor = DaskExecutor(job, self._options.scheduler)
        else:
            executor = LocalExecutor(job, jobs)
        with closing(executor):
            yield from Conquest(recipe, self.tally, budget, self._journal).run(parts, executor, self.clock)
