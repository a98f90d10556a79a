"""A whole search, in up to two stages, each by a race or by cubes.

The first stage looks for one solution, the best if there is an objective. It may break every symmetry, so it
settles "none" and the optimum soonest. The second collects the solutions that were asked for.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Hashable, Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from lifedsl.base.errors import Fault, InputError
from lifedsl.engines.interface import Attempt, Goal, Request
from lifedsl.engines.jit import NoCompiler, NotCompiled, compiler_of
from lifedsl.engines.options import Options
from lifedsl.lang.any_length import endless_ships, strung_together
from lifedsl.lang.problem import SYMMETRY_KINDS, History, Problem
from lifedsl.search.cubes import Part, outside_of
from lifedsl.search.events import Job, Working
from lifedsl.search.findings import Findings
from lifedsl.search.outcome import Outcome, Status
from lifedsl.search.plan import Lane, OutOfMemory, Plan
from lifedsl.search.progress import Progress, progress_of
from lifedsl.search.race import race
from lifedsl.search.verify import WrongSolution, verified
from lifedsl.workers.clock import Clock, Stopped
from lifedsl.workers.executor import Executor, open_executor
from lifedsl.workers.process import core_count

if TYPE_CHECKING:
    from lifedsl.search.journal import Journal

CUBE_BUDGET = 10_000  # conflicts, after which a cube is split


class _Compiled(Exception):
    pass


class Search:
    """Iterate over `solutions()` once. `outcome()` tells at any time what has been established."""

    def __init__(self, problem: Problem, options: Options, clock: Clock | None = None) -> None:
        self.clock = clock or Clock(options.timeout)
        wanted = None if options.find == "all" else options.find or 1
        if wanted is None and problem.course:
            raise endless_ships(problem.lines.get("board"))
        # Symmetry cannot be broken while all solutions are collected, but it can in asking whether there are any.
        gains = wanted is None and options.strategy != "plain" and len(problem.broken_symmetries) < len(SYMMETRY_KINDS)
        self.on_improvement: Callable[[History], None] = lambda solution: None
        self._problem = problem
        self._options = options
        self._jobs = options.jobs or core_count()
        self._started = self.clock.elapsed()
        self._journal: Journal | None = None
        self._hinted: History | None = None
        self._complete = False
        self._has_no_cache = False
        self._compiling_seconds = 0.0
        # Both stages are planned now, so that a bad choice is refused before anything runs.
        collecting = None if wanted == 1 else Plan(Request(problem, options, Goal.COUNT))
        gains &= not (collecting and collecting.for_cubes.counts)
        self.findings = Findings(problem, wanted, has_first_stage=gains or problem.objective is not None)
        goal = self.findings.goal
        self.plans: dict[Goal, Plan] = {} if goal is Goal.COUNT else {goal: Plan(Request(problem, options, goal))}
        self.plans |= {Goal.COUNT: collecting} if collecting else {}

    def lanes(self, plan: Plan) -> list[Lane]:
        return [(plan.for_cubes,)] if self._options.uses_cubes else plan.lanes(self._jobs)

    def solutions(self) -> Generator[History, None, None]:
        """With an objective these are optimal, unless time runs out: then the best so far comes alone."""
        findings = self.findings
        with ExitStack() as stack:
            if self._options.journal is not None:
                from lifedsl.search.journal import Journal

                with self.clock.paused():
                    order = self.plans[findings.goal].for_cubes.order
                    self._journal = Journal(Path(self._options.journal), self._problem, order)
                stack.callback(self._journal.close)
            try:
                self._try_hint()
                if had_first_stage := findings.in_first_stage:
                    for solution in self._stage():
                        if self._problem.objective:
                            self.on_improvement(solution)
                    findings.in_first_stage = False
                if findings.best or not had_first_stage:
                    for solution in self._stage():
                        yield from (solution, *findings.class_mates)
                    yield from self._more_ships()
                self._complete = True
            except (Stopped, Fault) as ending:
                if findings.best and findings.count == 0:
                    yield findings.best
                if isinstance(ending, Fault):
                    raise

    def progress(self) -> Progress:
        return progress_of(self.findings, self.clock.elapsed() - self._started)

    def outcome(self) -> Outcome:
        findings = self.findings
        found = findings.count or int(findings.best is not None)
        status: Status = "sat" if found else "unsat" if self._complete else "unknown"
        return Outcome(
            "optimal" if findings.best and self._problem.objective and not findings.in_first_stage else status,
            found,
            self._complete,
            exhaustive=self._complete and found != findings.wanted,
            objective=findings.best.objective if findings.best else None,
            winner=findings.winner,
            searchers=list(findings.last_words.values()),
            seconds=self.clock.elapsed() - self._started - self._compiling_seconds,
            read_seconds=self._compiling_seconds,
            interrupted=self.clock.interrupted,
            replayed=findings.replayed,
            partial=None if found else findings.partial,
            bound=findings.limit if findings.in_first_stage and not self._complete else None,
        )

    def _more_ships(self) -> Iterator[History]:
        """An engine that merges partial ships may run out. But where there is one of any length there are endless."""
        findings, gaps = self.findings, count(2)
        ship = findings.latest
        while self._problem.course and ship and not findings.is_full:
            self.clock.check()
            with suppress(WrongSolution):
                if findings.accepts(pair := verified(self._problem, strung_together(self._problem, ship, next(gaps)))):
                    yield pair

    def _try_hint(self) -> None:
        """A hint that is a solution comes first. In a journal it is one more record."""
        if self._problem.hint is not None:
            from lifedsl.search.hints import solution_from_hint

            self._hinted = solution_from_hint(self._problem, self.plans[self.findings.goal].for_cubes, self.clock)
        if self._hinted and self._journal:
            with self.clock.paused():
                if all(solution.identity != self._hinted.identity for solution in self._journal.solutions()):
                    self._journal.record_solution(self._hinted)
            self._hinted = None

    def _stage(self) -> Iterator[History]:
        """Yield what `findings` accepts, until it is full or the space is exhausted."""
        findings = self.findings
        findings.share_done, findings.running = None, {}
        known: dict[Hashable, History] = {}
        if findings.goal is Goal.COUNT:
            self._search_by_classes()
        if findings.best and (self._journal is None or findings.wanted == 1):
            known[findings.best.identity] = findings.best
            findings.accepts(findings.best)
            yield findings.best
        if self._hinted and findings.accepts(hinted := self._hinted):
            self._hinted, findings.winner = None, Working("", "the hint")
            known |= {} if findings.in_first_stage else {hinted.identity: hinted}
            yield hinted
        if findings.is_full:
            return
        plan = self.plans[findings.goal]
        while True:
            try:
                yield from self._follow(plan, known)
                return
            except OutOfMemory as error:
                plan = self._without(plan, error.args[0], "needs more memory for this search", "raise `--memory`")
            except NoCompiler as error:
                plan = self._without(plan, plan.engine_with(error.args[0]), f"cannot run: {error.args[1]}", "mend that")
            except NotCompiled as error:
                if (yield from self._while_compiling(plan, error.args[0], known)):
                    return
                plan = plan.patient(plan.engine_with(error.args[0]), is_slow=self._has_no_cache)

    def _without(self, plan: Plan, engine: str, trouble: str, remedy: str) -> Plan:
        if (others := plan.without(engine)) is None:
            raise InputError(f"the engine `{engine}` {trouble}", hint=f"{remedy}, or name no engine")
        limit = ", which may find a ship but can never prove that there is none" * bool(self._problem.course)
        self.findings.on_note(
            f"the engine `{engine}` {trouble}, so it hands over to `{others.for_cubes.engine}`{limit}"
        )
        self.findings.running = {}
        return others

    def _while_compiling(
        self, plan: Plan, module: str, known: dict[Hashable, History]
    ) -> Generator[History, None, bool]:
        """The other engines have their chance meanwhile. Returns whether they settled the stage."""
        compiler, engine, started = compiler_of(module), plan.engine_with(module), self.clock.elapsed()
        others = None if self._options.uses_cubes else plan.without(engine)
        self.findings.on_note(f"compiling the engine `{engine}`, which is done once, in the background")

        def stop_once_compiled() -> None:
            if compiler.poll() is not None:
                raise _Compiled

        if others:
            with suppress(_Compiled):
                lanes = others.lanes(max(1, self._jobs - 1))
                yield from race(lanes, self.findings, known, self.clock, stop_once_compiled)
                return True
        with self.clock.paused():
            while compiler.poll() is None:
                self.clock.sleep()
        self._has_no_cache, self.findings.running = compiler.returncode != 0, {}
        self._compiling_seconds += self.clock.elapsed() - started
        return False

    def _follow(self, plan: Plan, known: dict[Hashable, History]) -> Iterator[History]:
        from lifedsl.search.counting import count_or_list

        findings, options = self.findings, self._options
        if options.uses_cubes:
            yield from self._divide(plan, known)
        elif findings.goal is Goal.COUNT and plan.for_cubes.counts:
            yield from count_or_list(plan.for_cubes, findings, known, not options.count, self.clock)
        elif winner := (yield from race(self.lanes(plan), findings, known, self.clock)):
            if options.count and plan.counter:
                yield from count_or_list(plan.counter, findings, known, False, self.clock)
                return
            jobs = self._jobs if options.strategy == "auto" else 1
            yield from self._conquer(winner, [Part((), list(known.values()))], jobs, CUBE_BUDGET if jobs > 1 else None)

    def _search_by_classes(self) -> None:
        """Where all the solutions are wanted and the leader can break symmetry, it need find only one of each class."""
        options = self._options
        if self.findings.wanted is None and options.journal is None and options.strategy != "plain":
            plan = self.plans[Goal.COUNT]
            if plan.for_cubes.can_break:
                from lifedsl.search.orbits import Orbits

                if orbits := Orbits.of(self._problem):
                    self.findings.orbits, self.plans[Goal.COUNT] = orbits, Plan(plan.request._replace(expands=True))

    def _divide(self, plan: Plan, known: dict[Hashable, History]) -> Iterator[History]:
        """By cubes or by parcels. A journal that was begun in cubes goes on in them."""
        journal, attempt, parts = self._journal, plan.for_cubes, [Part((), list(known.values()))]
        if journal:
            with self.clock.paused():
                parts = yield from self._resume(journal)
            attempt = plan.in_cubes if journal.done() else attempt
            attempt = replace(attempt, order=journal.order) if attempt.broken else attempt
        if self.findings.is_full or not parts:
            return
        if not attempt.in_parcels:
            yield from self._conquer(replace(attempt, name=f"cubes of {attempt.name}"), parts, self._jobs, CUBE_BUDGET)
            return
        from lifedsl.search.relay import relay

        # Here there is one process with a thread a core, so that they share what they have seen.
        attempt = replace(attempt, is_patient=True) if self._options.scheduler else replace(attempt, threads=self._jobs)
        with closing(self._executor(1)) as executor:
            yield from relay(attempt, self.findings, journal, executor, self.clock)

    def _resume(self, journal: Journal) -> Generator[History, None, list[Part]]:
        """Yield the journal's solutions, and return what it leaves to be searched. Nothing cuts this short."""
        findings = self.findings
        journal.stage = "all" if findings.goal is Goal.COUNT else "first"
        parts = [Part(cube, []) for cube in outside_of(journal.done())]
        for solution in journal.solutions():
            if findings.is_full:
                break
            if not findings.in_first_stage and solution.objective == findings.bound:
                for part in parts:
                    if solution.lies_in(part.cube):
                        part.known.append(solution)
            if findings.accepts(solution):
                yield solution
        findings.resumed_count = findings.count
        return parts

    def _conquer(self, attempt: Attempt, parts: list[Part], jobs: int, budget: int | None) -> Iterator[History]:
        from lifedsl.search.conquer import Conquest

        if self.findings.is_full or not parts:
            return
        with closing(self._executor(jobs)) as executor:
            yield from Conquest(attempt, self.findings, budget, self._journal).run(parts, executor, self.clock)

    def _executor(self, processes: int) -> Executor:
        job = Job(self._problem, self.findings.goal)
        return open_executor(job, processes, self._options.scheduler, self.findings.on_note)
