"""The reaction engine at work. Its branches wait in the order of their limits, so quiet reactions come first."""

from __future__ import annotations

import hashlib
import json
from collections import deque
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lifedsl.engines.interface import Goal, Parcel, Stats, Stop
from lifedsl.engines.propagation.arrays import all_open
from lifedsl.engines.propagation.data import (
    ALIVE,
    DECISION,
    EXHAUSTED,
    IS_UNTRIED,
    SOLVED,
    TRAIL,
    TRAIL_BEFORE,
    WORK,
)
from lifedsl.engines.propagation.decisions import paths_left
from lifedsl.engines.propagation.kernels import assume_all
from lifedsl.engines.reactions import kernels
from lifedsl.engines.reactions.differences import Differences
from lifedsl.engines.reactions.kernels import DEPTH, FIRST_PATIENCE, HAS_FAILED, IS_STUCK, LIMIT, TIME, WAS_CUT, Trial
from lifedsl.engines.reactions.recognition import recognised
from lifedsl.problem.definition import Claim, History, Problem, Site

if TYPE_CHECKING:
    from lifedsl.engines.reactions.completion import Completer

SLICE = 50_000  # operations, each about one decision
CONFLICTS_BEFORE_ADVICE = 100
_FIRST_LIMIT, _WORK_OF_ADVICE = 2, 10


class Branch(NamedTuple):
    """The reactions within a limit, in which some codes are true."""

    limit: int = _FIRST_LIMIT
    path: tuple[int, ...] = ()
    is_covered: bool = False  # by another branch, as far as higher limits go

    def higher(self) -> Branch:
        return Branch(self.limit + 1 + self.limit // 6, self.path)


class ReactionSearcher:
    def __init__(self, problem: Problem, goal: Goal) -> None:
        reaction = recognised(problem)
        assert reaction
        self.effort = 0
        self._problem = problem
        self._differences = differences = Differences(reaction, heeds_distinct=goal is Goal.COUNT)
        self._scene, self._required, self._telling = differences.scene(None)
        sites: list[Site] = [
            *((x, y, 0) for x, y in reaction.still),
            *(site for each in problem.unknowns for site in each.sites()),
        ]
        self._code_at = {site: differences.code_of(reaction.formulas.sites.inputs[site]) for site in sites}
        self._verdicts = np.zeros(kernels.VERDICT_COUNT, np.int8)
        self._waiting = deque([Branch()])
        self._branch = Branch()
        self._trial: Trial | None = None
        self._found: set[bytes] = set()
        self._latest: bytes | None = None  # the claim at which the trial stands, unless that was rejected

    def find(self, budget: int | None) -> Claim | Stop:
        self._pass_over_the_latest()
        if self._trial is None:
            if not self._waiting:
                return Stop.EXHAUSTED
            self._branch = self._waiting.popleft()
            self._trial = self._begun(self._branch)
        trial, status = self._trial, self._trial.state.status
        outcome = kernels.go_on(self._scene, trial, SLICE)
        self.effort += int(status[WORK])
        status[WORK] = 0
        if outcome == EXHAUSTED:
            self._waiting += [self._branch.higher()] * bool(status[WAS_CUT] and not self._branch.is_covered)
            self._trial = None
        if outcome == IS_STUCK:
            self._take_advice(trial)
        if outcome != SOLVED:
            return Stop.PAUSED
        status[HAS_FAILED] = True
        self._latest = trial.state.values[np.array(self._telling, np.int64) >> 1].tobytes()
        return Stop.PAUSED if self._latest in self._found else self._claim(trial)

    def stats(self) -> Stats:
        return Stats(headway=f"up to {self._branch.limit} cells disturbed at a time, {self.effort:,} steps")

    def reject(self, history: History) -> None:
        """Another completion of the same reaction may be one object."""
        self._latest = None

    def tighten(self, bound: int) -> None:
        self._restart(self._rest())
        self._scene, self._required, self._telling = self._differences.scene(bound)

    def take(self, parcel: Parcel | None) -> None:
        """A parcel from a release that numbered the cells differently starts the search again."""
        digest, branches = json.loads(parcel.data) if parcel else (None, [])
        is_ours = digest == self._digest()
        self._restart(
            [Branch(limit, tuple(path), covered) for limit, path, covered in branches] if is_ours else [Branch()]
        )
        self._found.clear()

    def rest(self, shares: int) -> list[Parcel]:
        branches = self._rest()
        dealt = filter(None, (branches[share::shares] for share in range(shares)))
        return [Parcel(share[0].limit, json.dumps([self._digest(), share]).encode()) for share in dealt]

    @cached_property
    def _completer(self) -> Completer:
        from lifedsl.engines.reactions.completion import Completer

        return Completer(self._problem.world, self._scene.constraints.steps, self._scene.choice_count)

    def _take_advice(self, trial: Trial) -> None:
        """The completion starts again, or is given up."""
        status = trial.state.status
        kernels.back_to(self._scene, trial, int(np.count_nonzero(trial.times[: status[DEPTH]] < self._scene.last)))
        alive = self._completer.live_variables(trial.state.trail[: status[TRAIL]].astype(np.int64))
        status[HAS_FAILED] = alive is None
        trial.advice[:] = 0
        trial.advice[alive or []] = 1
        self.effort += _WORK_OF_ADVICE * self._scene.choice_count

    def _digest(self) -> str:
        return hashlib.sha256(json.dumps(list(self._code_at.values())).encode()).hexdigest()

    def _restart(self, branches: list[Branch]) -> None:
        self._waiting, self._trial, self._latest = deque(branches), None, None

    def _rest(self) -> list[Branch]:
        self._pass_over_the_latest()
        if self._trial is None:
            return list(self._waiting)
        branch, status = self._branch, self._trial.state.status
        paths = paths_left(self._trial.decisions, status[DEPTH], status[HAS_FAILED])
        # What the limit has cut off so far is in no path that is left, so the whole branch comes again.
        again = [branch.higher()] * bool(status[WAS_CUT] and not branch.is_covered)
        left = [Branch(branch.limit, (*branch.path, *path), branch.is_covered or bool(again)) for path in paths]
        return [*left, *self._waiting, *again]

    def _begun(self, branch: Branch) -> Trial:
        scene = self._scene
        state, size = all_open(scene.constraints, kernels.STATUS), len(scene.is_outside)
        trial = Trial(
            state=state,
            verdicts=self._verdicts,
            seen=np.zeros(size, np.int32),
            candidates=np.zeros(size * scene.last + 1, np.int32),
            tallies=np.zeros(kernels.TALLY * (scene.last + 1), np.int64),
            decisions=np.zeros(DECISION * scene.choice_count, np.int32),
            times=np.zeros(scene.choice_count, np.int32),
            advice=np.zeros(scene.choice_count, np.int8),
        )
        given = np.array([ALIVE, *self._required, *branch.path], np.int32)
        state.status[HAS_FAILED] = not assume_all(scene.constraints, state, given)
        state.status[[TIME, LIMIT, FIRST_PATIENCE]] = -1, branch.limit, CONFLICTS_BEFORE_ADVICE
        return trial

    def _pass_over_the_latest(self) -> None:
        """Decisions after the last that bore on what tells it apart lead only to the same solution again."""
        if self._latest is None or self._trial is None:
            return
        self._found.add(self._latest)
        self._latest, state = None, self._trial.state
        is_telling = np.isin(state.trail[: state.status[TRAIL]] >> 1, np.array(self._telling, np.int64) >> 1)
        decisions = self._trial.decisions.reshape(-1, DECISION)
        decisions[decisions[:, TRAIL_BEFORE] > np.flatnonzero(is_telling).max(initial=-1), IS_UNTRIED] = False

    def _claim(self, trial: Trial) -> Claim:
        values = trial.state.values[: self._scene.choice_count].tolist()
        holds = {site: values[code >> 1] == 1 + (code & 1) for site, code in self._code_at.items()}
        start = frozenset(site[:2] for site, is_alive in holds.items() if is_alive and isinstance(site, tuple))
        unknowns = {unknown.name: unknown.value(holds.__getitem__) for unknown in self._problem.unknowns}
        return Claim(start, self._problem.world.rule, None, unknowns)
