"""Making the runs, here or on a cluster.

Each run is an ordinary search with the plain strategy, in a process that has done nothing else. So no run finds
anything warmed up by an earlier run, and the peak of memory is the run's own.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal

from lifedsl.base.errors import Fault, InputError, WrongAnswer
from lifedsl.base.usage import core_count, cpu_seconds_of_descendants
from lifedsl.encodings.interface import Encoder, Encoding
from lifedsl.encodings.registry import ENCODERS, ENCODINGS
from lifedsl.engines.options import Options
from lifedsl.experiments.design import Design, Trial
from lifedsl.experiments.run_record import MEASURES, WRONG, RunRecord
from lifedsl.problem.definition import Problem
from lifedsl.search.run import Search
from lifedsl.solvers.catalogue import SolverKind
from lifedsl.workers.clock import Clock
from lifedsl.workers.executor import Executor
from lifedsl.workers.messages import Ended, Lost, Workspace
from lifedsl.workers.process import WorkerProcess, keep_worker, stop_spares

# The timeout is only the solver's. Compiling and loading get as long again, and at least this many seconds.
LEAST_SECONDS_TO_LOAD = 20
_MOST_WALL_FOR_CPU = 10  # times the timeout, so that a solver that hangs without working still ends
_MOST_LOSSES = 3
_FIGURES = (
    *("variables", "clauses", "compile_seconds", "load_seconds", "solve_seconds", "cpu_seconds", "peak_mb"),
    *("conflicts", "decisions", "propagations", "solve_cpu_seconds"),
)


def run_trials(
    trials: Sequence[Trial], design: Design, executor: Executor, clock: Clock, on_run: Callable[[RunRecord], None]
) -> None:
    """Run the trials on the executor, and call `on_run` with the record of each run that ends.

    A run whose process or machine is lost is made again, and after `_MOST_LOSSES` losses is recorded as an error.
    """
    waiting, running, losses, task_ids = deque(trials), dict[int, Trial](), Counter[object](), count()
    while waiting or running:
        while waiting and len(running) < executor.capacity():
            trial = running[task_id := next(task_ids)] = waiting.popleft()
            problem, find = trial.instance.problem, trial.instance.defaults.find
            executor.submit(
                task_id, RunTask(_blank(trial, design), problem, find, trial.tools.solver, trial.tools.plugins())
            )
        task_id, event = clock.wait(executor) or (0, None)
        if isinstance(event, RunRecord):
            on_run(event)
        elif isinstance(event, Ended):
            del running[task_id]
        elif isinstance(event, Lost):
            losses[(trial := running.pop(task_id)).key] += 1
            if losses[trial.key] < _MOST_LOSSES:
                waiting.appendleft(trial)
            else:
                on_run(_blank(trial, design)._replace(error=f"its process {event.reason}"))


def _blank(trial: Trial, design: Design) -> RunRecord:
    """Return a record with the trial's key and timeout, no measurements yet, and the status "error"."""
    return RunRecord(**trial.key._asdict(), timeout=design.timeout, timeout_clock=design.measure.clock)


@dataclass(eq=False, repr=False)
class RunTask:
    """A task that makes one run in a worker. `blank` holds the run's settings, and is filled in to give the record."""

    blank: RunRecord
    problem: Problem
    find: int | Literal["all"] | None
    solver: SolverKind
    plugins: list[Encoding | Encoder]

    def __call__(self, workspace: Workspace[None]) -> Iterator[RunRecord]:
        """Make the run in a fresh process, and yield its record. Bad input or a fault becomes the record's `error`."""
        stop_spares()
        keep_worker(WorkerProcess(preload="lifedsl.search.tasks.preload"))
        try:
            run = self._measured()
        except (InputError, Fault) as error:
            message = error.message if isinstance(error, InputError) else str(error)
            prefix = WRONG if isinstance(error, WrongAnswer) else ""
            run = self.blank._replace(error=prefix + " ".join(message.split()))
        stop_spares()
        yield run

    def _measured(self) -> RunRecord:
        """Run the search with the plain strategy, and return the record with the answer and the measurements filled in.

        The timeout starts only once the solver has loaded the clauses.
        """
        timeout = self.blank.timeout
        for plugin in self.plugins:
            if isinstance(plugin, Encoding):
                ENCODINGS.register(plugin)
            else:
                ENCODERS.register(plugin)
        options = Options(
            find=self.find,
            encoding=self.blank.encoding,
            counter=self.blank.counter,
            solver=self.solver.absolute_name,
            strategy="plain",
            jobs=1,
            seed=self.blank.seed,
        )
        clock = Clock(to_load := max(timeout, LEAST_SECONDS_TO_LOAD))
        search = Search(self.problem, options, clock)

        def start_once_loaded() -> None:
            if search.monitor.last_heartbeats:
                _start_timeout(clock, timeout, self.blank.timeout_clock)

        clock.on_tick = start_once_loaded
        deque(search.solutions(), maxlen=0)
        outcome = search.outcome()
        if not (outcome.searchers or outcome.complete):
            raise Fault(f"its clauses were not compiled and loaded within {to_load:g} s")
        figures = {name: outcome.stats()[name] for name in _FIGURES}
        if not outcome.complete:
            if sum(heartbeat.search_seconds for heartbeat in outcome.searchers) < timeout / 10:
                # The solver could not be interrupted, so the last figures date from the start of the solving.
                figures |= dict.fromkeys(_FIGURES[_FIGURES.index("solve_seconds") :])
            figures[MEASURES[self.blank.timeout_clock].column] = timeout
        figures |= {"objective": outcome.objective, "complete": outcome.complete, "solutions": outcome.count}
        return self.blank._replace(status=outcome.status, **figures)


def _start_timeout(clock: Clock, timeout: float, kind: str) -> None:
    """Have the clock stop the search after `timeout` more seconds, of the wall clock or the solver's processor time.

    `kind` is "wall" or "cpu". A solver holds Python's lock and cannot report while running, so the solver's processor
    time is read from outside.
    """
    if kind == "wall":
        clock.allow(timeout)
        clock.on_tick = lambda: None
        return
    cpu_at_start, due = cpu_seconds_of_descendants(), 0.0

    def stop_once_spent() -> None:
        nonlocal due
        if clock.elapsed() >= due:
            left = timeout - (cpu_seconds_of_descendants() - cpu_at_start)
            due = clock.elapsed() + left / core_count()  # the time cannot be spent any sooner
            if left <= 0:
                clock.allow(0)

    clock.allow(_MOST_WALL_FOR_CPU * timeout)
    clock.on_tick = stop_once_spent
