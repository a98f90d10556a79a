"""The reaction engine's searcher. It deepens iteratively on the cells disturbed, so quiet reactions come first."""

from __future__ import annotations

import json
from collections import deque
from typing import NamedTuple

import numpy as np

from lifedsl.engines.interface import Checkpoint, Goal, Searcher, Stats, Stop
from lifedsl.engines.propagation.data import (
    EXHAUSTED,
    SOLVED,
    WORK,
)
from lifedsl.engines.propagation.stealing import WorkStealing
from lifedsl.engines.reactions.backtracker import Backtracker, Path, empty_supports
from lifedsl.engines.reactions.differences import Differences
from lifedsl.engines.reactions.kernels.data import (
    HAS_FAILED,
    WAS_CUT,
    Supports,
)
from lifedsl.engines.reactions.recognition import Reaction
from lifedsl.problem.definition import Claim, Cube, History, Problem, Site

SLICE = 100_000  # operations
_FIRST_LIMIT, _NO_LIMIT, _LEAST_GROWTH = 2, 10**9, 1.4


class Branch(NamedTuple):
    """A part of the search: the reactions that disturb at most `limit` cells at a time, and in which `path` holds."""

    limit: int
    path: tuple[int, ...] = ()
    is_covered: bool = False  # whether another branch will search this part at the higher limits

    def higher(self, doubles: bool = False) -> Branch:
        """Return the same branch with the next limit: about a sixth higher, or twice as high if `doubles` is set."""
        return Branch(2 * self.limit if doubles else self.limit + 1 + self.limit // 6, self.path)


class ReactionSearcher(Searcher):
    """A running search for reactions, which raises a limit on the disturbed cells until nothing is cut off."""

    effort = 0

    def __init__(self, problem: Problem, reaction: Reaction, goal: Goal, wants_all: bool, threads: int) -> None:
        self._problem = problem
        self._differences = differences = Differences(reaction, heeds_distinct=goal is Goal.COUNT)
        self._instance, self._required, self._projection = differences.instance(None)
        sites: list[Site] = [(x, y, 0) for x, y in reaction.still]
        sites += [site for each in problem.unknowns for site in each.sites()]
        self._code_at = {site: differences.code(reaction.formulas.sites.inputs[site]) for site in sites}
        self._effort_at_start = self._latest_cost = 0
        self._spare_supports: list[Supports] = []
        self._branch = self._whole = Branch(_NO_LIMIT if wants_all else _FIRST_LIMIT)
        self._waiting = deque([self._whole])
        # The threads share one branch at a time, so that it is known whether the limit has cut the branch.
        self._paths = WorkStealing[Path, Backtracker](
            self._new_backtracker, lambda backtracker, slices: backtracker.resume(slices * SLICE), threads
        )
        self._was_cut = False
        self._found: set[bytes] = set()
        self._latest: tuple[Backtracker, bytes] | None = None  # the last claim's finder and identity, unless rejected

    def find(self, budget: int | None) -> Claim | Stop:
        self._skip_duplicates_of_latest()
        if self._paths.is_over:
            if not self._waiting:
                return Stop.EXHAUSTED
            self._branch, self._was_cut, self._effort_at_start = self._waiting.popleft(), False, self.effort
            self._paths.restart([self._branch.path])
        backtracker, outcome = self._paths.resume()
        status = backtracker.status
        self.effort += int(status[WORK])
        status[WORK] = 0
        self._was_cut |= bool(status[WAS_CUT])
        if outcome == EXHAUSTED:
            self._spare_supports.append(backtracker.supports)
        if self._paths.is_over:
            # If a long pass costs hardly more than the one before, the limit has stopped mattering much.
            cost, before = self.effort - self._effort_at_start, self._latest_cost
            higher = self._branch.higher(doubles=SLICE < cost < _LEAST_GROWTH * before)
            if self._was_cut and not self._branch.is_covered:
                self._waiting.append(higher)
            self._latest_cost = cost
        if outcome != SOLVED:
            return Stop.PAUSED
        status[HAS_FAILED] = True
        self._latest = backtracker, np.packbits(backtracker.values[self._projection] == 1).tobytes()
        return Stop.PAUSED if self._latest[1] in self._found else self._claim(backtracker)

    def stats(self) -> Stats:
        limit = f"up to {self._branch.limit} cells disturbed at a time, " if self._branch.limit < _NO_LIMIT else ""
        return Stats(progress=f"{limit}{self.effort:,} steps")

    def reject(self, history: History) -> None:
        """Forget the last claim, so that other completions of the same reaction are still searched.

        Another completion of the still life may be one object, and so pass where this claim failed.
        """
        self._latest = None

    def tighten(self, bound: int) -> None:
        self._restart(self._rest())
        self._instance, self._required, self._projection = self._differences.instance(bound)

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        """Search only the checkpoint's branches from now on, or the whole space if there is no checkpoint.

        A checkpoint whose codes belong to another numbering also starts the whole search again.
        """
        digest, branches = json.loads(checkpoint.data) if checkpoint else (None, [])
        self._restart([self._whole])
        if digest == self._differences.digest:
            self._restart([Branch(limit, tuple(path), covered) for limit, path, covered in branches])
        self._found.clear()

    def checkpoints(self, shares: int) -> list[Checkpoint]:
        branches = self._rest()
        dealt = filter(None, (branches[share::shares] for share in range(shares)))
        return [Checkpoint(share[0].limit, json.dumps([self._differences.digest, share]).encode()) for share in dealt]

    def _restart(self, branches: list[Branch]) -> None:
        """Drop the work that is under way, and search just these branches from now on."""
        self._paths.restart(())
        self._waiting, self._latest = deque(branches), None

    def _rest(self) -> list[Branch]:
        """Return the branches that cover all the work that is left, including the work at higher limits."""
        self._skip_duplicates_of_latest()
        if self._paths.is_over:
            return list(self._waiting)
        branch, paths = self._branch, self._paths.rest()
        was_cut = self._was_cut or any(each.status[WAS_CUT] for each in self._paths.under_way)
        # What the limit has cut off so far is in no path that is left, so the whole branch comes again.
        again = [branch.higher()] if was_cut and not branch.is_covered else []
        left = [Branch(branch.limit, path, branch.is_covered or bool(again)) for path in paths]
        return [*left, *self._waiting, *again]

    def _new_backtracker(self, path: Path) -> Backtracker:
        supports = self._spare_supports.pop() if self._spare_supports else empty_supports()
        return Backtracker(self._instance, supports, self._required, path, self._branch.limit)

    def _skip_duplicates_of_latest(self) -> None:
        """Note the last claim as found, and close the branches that could lead only to the same solution again."""
        if self._latest:
            (backtracker, identity), self._latest = self._latest, None
            self._found.add(identity)
            times, others = self._differences.times_and_others(self._projection)
            backtracker.skip_duplicates(times.max(initial=0), others)

    def _claim(self, backtracker: Backtracker) -> Claim:
        """Return the start and the unknowns of the solution at which the backtracker has stopped."""
        values = backtracker.values[: self._instance.choice_count].tolist()
        holds = {site: values[code >> 1] == 1 + (code & 1) for site, code in self._code_at.items()}
        start = frozenset(site[:2] for site, is_alive in holds.items() if is_alive and isinstance(site, tuple))
        unknowns = {unknown.name: unknown.value(holds.__getitem__) for unknown in self._problem.unknowns}
        return Claim(start, self._problem.world.rule, None, unknowns)
