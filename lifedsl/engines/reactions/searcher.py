"""The reaction engine's searcher. It deepens iteratively on the cells disturbed, so quiet reactions come first."""

from __future__ import annotations

import json
from collections import deque
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lifedsl.engines.interface import Checkpoint, Goal, Searcher, Stats, Stop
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
from lifedsl.engines.reactions.differences import Differences
from lifedsl.engines.reactions.kernels.data import (
    DEPTH,
    HAS_FAILED,
    LIMIT,
    MARK,
    NEEDS_ROOM,
    TIME_BEFORE,
    WAS_CUT,
    Stack,
)
from lifedsl.engines.reactions.kernels.searching import resume
from lifedsl.engines.reactions.recognition import recognised
from lifedsl.engines.reactions.stacks import no_supports, stack_of, with_more_room
from lifedsl.problem.definition import Claim, Cube, History, Problem, Site

SLICE = 100_000  # operations
_FIRST_LIMIT, _NO_LIMIT, _LEAST_GROWTH = 2, 10**9, 1.4


class Branch(NamedTuple):
    """The reactions within a limit, in which some codes are true."""

    limit: int
    path: tuple[int, ...] = ()
    is_covered: bool = False  # by another branch, as far as higher limits go

    def higher(self, doubles: bool = False) -> Branch:
        return Branch(2 * self.limit if doubles else self.limit + 1 + self.limit // 6, self.path)


class ReactionSearcher(Searcher):
    effort = 0

    def __init__(self, problem: Problem, goal: Goal, wants_all: bool) -> None:
        reaction = recognised(problem)
        assert reaction
        self._effort_at_start = self._latest_cost = 0
        self._problem = problem
        self._differences = differences = Differences(reaction, heeds_distinct=goal is Goal.COUNT)
        self._instance, self._required, self._projection = differences.instance(None)
        sites: list[Site] = [
            *((x, y, 0) for x, y in reaction.still),
            *(site for each in problem.unknowns for site in each.sites()),
        ]
        self._code_at = {site: differences.code_of(reaction.formulas.sites.inputs[site]) for site in sites}
        self._supports = no_supports()
        self._branch = self._whole = Branch(_NO_LIMIT if wants_all else _FIRST_LIMIT)
        self._waiting = deque([self._whole])
        self._stack: Stack | None = None
        self._found: set[bytes] = set()
        self._latest: bytes | None = None  # the claim at which the stack stands, unless that was rejected

    def find(self, budget: int | None) -> Claim | Stop:
        self._pass_over_the_latest()
        if self._stack is None:
            if not self._waiting:
                return Stop.EXHAUSTED
            self._branch = self._waiting.popleft()
            self._stack, self._effort_at_start = self._begun(self._branch), self.effort
        stack, status = self._stack, self._stack.state.status
        outcome = resume(self._instance, stack, SLICE)
        self.effort += int(status[WORK])
        status[WORK] = 0
        if outcome == EXHAUSTED:
            # If a long pass costs hardly more than the one before, the limit has stopped mattering much.
            cost = self.effort - self._effort_at_start
            higher = self._branch.higher(doubles=SLICE < cost < _LEAST_GROWTH * self._latest_cost)
            self._waiting += [higher] * bool(status[WAS_CUT] and not self._branch.is_covered)
            self._stack, self._latest_cost = None, cost
        if outcome == NEEDS_ROOM:
            self._stack = with_more_room(stack)
        if outcome != SOLVED:
            return Stop.PAUSED
        status[HAS_FAILED] = True
        self._latest = np.packbits(stack.state.values[self._projection] == 1).tobytes()
        return Stop.PAUSED if self._latest in self._found else self._claim(stack)

    def stats(self) -> Stats:
        limit = f"up to {self._branch.limit} cells disturbed at a time, " * (self._branch.limit < _NO_LIMIT)
        return Stats(progress=f"{limit}{self.effort:,} steps")

    def reject(self, history: History) -> None:
        """Another completion of the same reaction may be one object."""
        self._latest = None

    def tighten(self, bound: int) -> None:
        self._restart(self._rest())
        self._instance, self._required, self._projection = self._differences.instance(bound)

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        """A checkpoint from a release that numbered the cells differently starts the search again."""
        digest, branches = json.loads(checkpoint.data) if checkpoint else (None, [])
        is_ours = digest == self._digest
        self._restart(
            [Branch(limit, tuple(path), covered) for limit, path, covered in branches] if is_ours else [self._whole]
        )
        self._found.clear()

    def checkpoints(self, shares: int) -> list[Checkpoint]:
        branches = self._rest()
        dealt = filter(None, (branches[share::shares] for share in range(shares)))
        return [Checkpoint(share[0].limit, json.dumps([self._digest, share]).encode()) for share in dealt]

    @cached_property
    def _digest(self) -> str:
        return self._differences.digest()

    def _restart(self, branches: list[Branch]) -> None:
        self._waiting, self._stack, self._latest = deque(branches), None, None

    def _rest(self) -> list[Branch]:
        self._pass_over_the_latest()
        if self._stack is None:
            return list(self._waiting)
        branch, status = self._branch, self._stack.state.status
        paths = paths_left(self._stack.decisions, status[DEPTH], status[HAS_FAILED])
        # What the limit has cut off so far is in no path that is left, so the whole branch comes again.
        again = [branch.higher()] * bool(status[WAS_CUT] and not branch.is_covered)
        left = [Branch(branch.limit, (*branch.path, *path), branch.is_covered or bool(again)) for path in paths]
        return [*left, *self._waiting, *again]

    def _begun(self, branch: Branch) -> Stack:
        stack = stack_of(self._instance, self._supports, [ALIVE, *self._required, *branch.path])
        stack.state.status[LIMIT] = branch.limit
        return stack

    def _pass_over_the_latest(self) -> None:
        """Decisions after the last that bore on what tells it apart lead only to the same solution again."""
        if self._latest is None or self._stack is None:
            return
        self._found.add(self._latest)
        self._latest, state = None, self._stack.state
        times, others = self._differences.times_and_others(self._projection)
        is_projected = np.isin(state.trail[: state.status[TRAIL]] >> 1, others)
        decisions = self._stack.decisions.reshape(-1, DECISION)[: state.status[DEPTH]]
        is_later = decisions[:, TRAIL_BEFORE] > np.flatnonzero(is_projected).max(initial=-1)
        is_later &= self._stack.marks[TIME_BEFORE::MARK][: len(decisions)] >= times.max(initial=0)
        decisions[is_later, IS_UNTRIED] = False

    def _claim(self, stack: Stack) -> Claim:
        values = stack.state.values[: self._instance.choice_count].tolist()
        holds = {site: values[code >> 1] == 1 + (code & 1) for site, code in self._code_at.items()}
        start = frozenset(site[:2] for site, is_alive in holds.items() if is_alive and isinstance(site, tuple))
        unknowns = {unknown.name: unknown.value(holds.__getitem__) for unknown in self._problem.unknowns}
        return Claim(start, self._problem.world.rule, None, unknowns)
