"""Several attempts search the whole space at once, and the first to finish decides.

Which attempt suits a problem is hard to tell beforehand, and the best is often a hundred times faster than the
next. Running a few costs at most their number in time, and insures against a bad guess. Each is complete alone, so
they need to share nothing but the best objective.
"""

from __future__ import annotations

import time
from collections.abc import Collection, Hashable, Sequence

from lifedsl.base.errors import Fault
from lifedsl.engines.interface import Attempt, Goal, InCubes
from lifedsl.problem.definition import History
from lifedsl.search.backlog import Backlog
from lifedsl.search.cubes import BATCH
from lifedsl.search.events import Lane, Left, Piece, Working
from lifedsl.search.findings import Findings
from lifedsl.search.task import SearchTask

_HEAD_START_SECONDS = 0.04  # for the first lane, in which most small searches end with one process
_BATCH_OF_OBJECTS = 25  # each costs several histories with parts, so cubes pay sooner


class Race(Backlog):
    """If solutions prove plentiful, it ends with the attempt that was quickest to a batch of them as `successor`."""

    def __init__(
        self,
        findings: Findings,
        lanes: Sequence[Lane],
        known: dict[Hashable, History],
        threads: int = 1,
        stand_ins: Lane = (),
        tallies: bool = False,
    ) -> None:
        super().__init__(findings, [Piece(lane) for lane in lanes])
        self.processes = len(lanes)
        self.successor: Attempt | None = None
        self._leader, self._known = lanes[0], known
        self._threads, self._stand_ins, self._tallies = threads, stand_ins, tallies
        self._others_due = time.monotonic() + _HEAD_START_SECONDS
        self._most: int | None = None
        if findings.goal is Goal.FIND:
            self._most = 1
        elif findings.goal is Goal.COUNT and any(attempt.opens is InCubes for lane in lanes for attempt in lane):
            batch = _BATCH_OF_OBJECTS if findings.problem.forbids_parts else BATCH
            self._most = min(batch, findings.wanted or batch)

    def next_task(self, running: Collection[Piece], capacity: int) -> SearchTask | None:
        if running and time.monotonic() < self._others_due:
            return None
        piece = self.waiting.pop(0)
        self.findings.running[piece.lane[0].name] = Working(piece.lane[0].engine, piece.lane[0].name)
        return SearchTask(
            piece,
            self.findings.bound,
            self._most,
            threads=self._threads if piece.lane is self._leader else 1,
            is_divided=False,
            leads=piece.lane is self._leader,
            tallies=self._tallies,
            stand_ins=self._stand_ins,
        )

    def is_new(self, solution: History, piece: Piece) -> bool:
        is_new = not self._known or solution.identity not in self._known
        if self._most:
            self._known[solution.identity] = solution
        return is_new

    def take_back(self, piece: Piece, left: Left, running: Collection[Piece]) -> None:
        self.findings.winner = self.findings.running[left.attempt]
        self.is_settled = True
        self.successor = next(
            (each for each in piece.lane if each.name == left.attempt and not left.is_exhausted), None
        )

    def lose(self, piece: Piece, reason: str, running: Collection[Piece]) -> None:
        report = f"the solver process for {', '.join(attempt.name for attempt in piece.lane)} {reason}"
        if not running and not self.waiting:
            raise Fault(report)
        for attempt in piece.lane:
            self.findings.running.pop(attempt.name, None)
        self.findings.on_note(f"{report}; the others go on")
