"""An attempt that is open in a worker. Each claim is verified here, before anything else sees the claim."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

from lifedsl.base.errors import WrongAnswer
from lifedsl.base.usage import cpu_seconds, peak_megabytes
from lifedsl.engines.interface import Attempt, Checkpoint, Stop
from lifedsl.life.packing import Packing
from lifedsl.problem.batches import Claims, batch_packing
from lifedsl.problem.definition import Claim, Cube, History, Problem
from lifedsl.search.ledger.changes import Counted
from lifedsl.search.tasks.events import Heartbeat
from lifedsl.search.verify import Rejected, WrongSolution, verified

if TYPE_CHECKING:
    from lifedsl.search.verify_batch import BatchVerifier

_OPERATIONS_IN_A_BATCH = 100  # that the replay of one claim among many counts for
_LONGEST_REPLAY = 10**6  # the most operations that one replay counts for. A larger history is mostly empty


class OpenAttempt:
    """An attempt's searcher in a worker, wrapped so that each claim is verified and the time is measured."""

    def __init__(self, problem: Problem, attempt: Attempt, threads: int = 1, waited: float = 0.0) -> None:
        """Open the attempt's searcher. `waited` is the seconds already spent in waiting for kernels to compile."""
        self.attempt = attempt
        self.bound: int | None = None
        self._problem = problem
        self._searcher_id = os.urandom(8)
        self._cpu_at_start, started = cpu_seconds(), time.perf_counter()
        self.searcher = attempt.open(problem, threads)
        work = self.searcher.stats().work
        self._compile_seconds = waited + time.perf_counter() - started - (work.load_seconds if work else 0)
        self._search_seconds = 0.0
        self._replayed_cells = 0
        self._cube: Cube = ()
        self._handed_back: list[Checkpoint] | None = None

    @property
    def effort(self) -> int:
        """The operations so far: the searcher's own, and one for each cell that was replayed to verify a claim."""
        return self.searcher.effort + self._replayed_cells

    def heartbeat(self) -> Heartbeat:
        used = self._compile_seconds, self._search_seconds, cpu_seconds() - self._cpu_at_start, peak_megabytes()
        attempt = self.attempt
        return Heartbeat(
            attempt.engine, attempt.name, self.searcher.stats(), self._searcher_id, *used, attempt.tool_names
        )

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        """Have the searcher search only this cube or checkpoint from now on.

        If the checkpoint is the only one that the searcher has just handed back, the searcher simply goes on, and so
        keeps all that it had worked out.
        """
        if [checkpoint] != self._handed_back:
            self._cube = cube
            self.searcher.start(cube, checkpoint)
        self._handed_back = None

    def checkpoints(self, shares: int) -> list[Checkpoint] | None:
        """Return the searcher's unfinished work, cut into at most `shares` parts; None if the searcher takes cubes."""
        left = self.searcher.checkpoints(shares)
        self._handed_back = left if left and left[0].rank else None  # rank 0 is a fresh start, and not this position
        return left

    def exclude(self, solution: History) -> None:
        """Have the searcher pass over this solution until the next `start`."""
        self.searcher.exclude(solution)

    def tighten(self, bound: int | None) -> None:
        """Require further solutions to have an objective as good as `bound` or better.

        None, or a bound that is no tighter than the last, changes nothing.
        """
        objective = self._problem.objective
        if objective and bound is not None and objective.improves(bound, self.bound):
            self.bound = bound
            self.searcher.tighten(bound)

    def find(self, budget: int | None) -> History | Stop:
        """Return the next verified solution, or a `Stop` if the searcher pauses or has no solution left.

        `budget` is in operations. With a budget of None, the search never pauses.
        """
        with self._searching():
            while (answer := self._find_once(budget)) is Stop.PAUSED and budget is None:
                pass
            return answer

    def find_batch(self) -> Claims | Stop | None:
        """Return many verified solutions at once, or a `Stop`; or return None if `find` should be asked instead."""
        with self._searching():
            claims = self.searcher.find_batch() if self._packing and not self._cube else None
            if not isinstance(claims, Claims):
                return claims
            passed, failed = self._batch_verifier.passing(claims)
            self._replayed_cells += len(claims.starts) * _OPERATIONS_IN_A_BATCH
            if failed and not self.searcher.only_proposes:
                raise WrongSolution("it is not a solution")
            return passed if passed.starts else Stop.PAUSED

    @cached_property
    def _packing(self) -> Packing | None:
        return batch_packing(self._problem)

    @cached_property
    def _batch_verifier(self) -> BatchVerifier:
        from lifedsl.search.verify_batch import BatchVerifier

        assert self._packing
        return BatchVerifier(self._problem, self._packing)

    def count(self) -> Counted | Stop:
        """Count the solutions without listing them, and verify a sample. Return a `Stop` if the searcher stops."""
        with self._searching():
            answer = self.searcher.count()
            if isinstance(answer, Stop):
                return answer
            return Counted(answer.total, len({self._checked(claim).identity for claim in answer.sample}))

    @contextmanager
    def _searching(self) -> Iterator[None]:
        """Time the block as search, and turn a `WrongSolution` into a `WrongAnswer` that names the attempt."""
        started = time.perf_counter()
        try:
            yield
        except WrongSolution as error:
            raise WrongAnswer(f"a solution from {self.attempt.name} failed its check: {error}") from None
        finally:
            self._search_seconds += time.perf_counter() - started

    def _find_once(self, budget: int | None) -> History | Stop:
        """Ask the searcher once for a claim, and return the verified solution or the searcher's `Stop`.

        A failed claim counts as a pause if the claim is only `Rejected`, or if the searcher only proposes.
        """
        claim = self.searcher.find(budget)
        try:
            return claim if isinstance(claim, Stop) else self._checked(claim)
        except Rejected as error:
            if error.history:
                self.searcher.reject(error.history)
            return Stop.PAUSED
        except WrongSolution:
            if self.searcher.only_proposes:
                return Stop.PAUSED
            raise

    def _checked(self, claim: Claim) -> History:
        """Verify a claim and return the solution, which must also reach the bound and lie in the current cube."""
        problem, bound = self._problem, self.bound
        self._replayed_cells += min(problem.world.cell_count, _LONGEST_REPLAY)
        solution = verified(problem, claim)
        if problem.objective and bound is not None and problem.objective.improves(bound, solution.objective):
            raise WrongSolution(f"its objective is {solution.objective}, short of the bound {bound}")
        if not solution.lies_in(self._cube):  # the solution would be counted again in its own cube
            raise WrongSolution("it lies outside the cube that was searched")
        return solution
