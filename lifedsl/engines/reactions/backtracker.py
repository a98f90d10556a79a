"""The state of one thread's search for a reaction."""

from __future__ import annotations

import numpy as np

from lifedsl.engines.propagation.arrays import initial_state
from lifedsl.engines.propagation.data import ALIVE, DECISION, IS_UNTRIED, TRAIL, TRAIL_BEFORE, Integers
from lifedsl.engines.propagation.decisions import give_away, paths_left
from lifedsl.engines.reactions.grid import stable_sets
from lifedsl.engines.reactions.kernels.bitsets import LINES, aligned, empty_sets
from lifedsl.engines.reactions.kernels.data import (
    AROUND,
    DEPTH,
    HAS_FAILED,
    LIMIT,
    MARK,
    NEEDS_ROOM,
    PENDING,
    STATUS,
    SUPPORT,
    TIME,
    TIME_BEFORE,
    WAYS_TO_DIFFER,
    Instance,
    Stack,
    Supports,
)
from lifedsl.engines.reactions.kernels.searching import resume
from lifedsl.jit.buffers import padded_zeros
from lifedsl.life.rule import NEIGHBOURHOODS

Path = tuple[int, ...]  # codes that are true


def empty_supports() -> Supports:
    """Return an empty cache of supports, which the kernels fill at need.

    The system gives the arrays memory only as they fill.
    """
    ternary = np.array([int(f"{bits:b}", 3) for bits in range(NEIGHBOURHOODS)], np.int32)
    count = AROUND * WAYS_TO_DIFFER + 1
    return Supports(ternary, np.zeros(count, np.int32), empty_sets(count * SUPPORT))


class Backtracker:
    """One thread's depth-first search of the reactions in which the codes of `required` and `path` are true.

    `limit` is the most cells next to the still life's live cells that may differ in one generation.
    """

    def __init__(self, instance: Instance, supports: Supports, required: Integers, path: Path, limit: int) -> None:
        self._instance, self.supports, self._path = instance, supports, path
        state, size = initial_state(instance.constraints, STATUS), len(instance.grid.phases)
        self.status, self.values, variables = state.status, state.values, len(state.values)
        self.status[[TIME, PENDING, LIMIT]] = -1, 1 + len(required) + len(path), limit
        self._stack = Stack(
            state=state,
            supports=supports,
            allowed=aligned(stable_sets(instance.grid).ravel()),
            spare=empty_sets(LINES),
            saved=empty_sets(size),
            saved_cells=np.zeros(size, np.int32),
            saved_in=np.zeros(size, np.int64),
            queue=np.zeros(1 << size.bit_length(), np.int32),
            is_queued=padded_zeros(size, np.int8),
            pending=np.zeros(self.status[PENDING] + variables, np.int32),
            seen=np.zeros(size, np.int32),
            candidates=np.zeros(2 * size * instance.last + 1, np.int32),
            candidate_counts=padded_zeros(instance.last, np.int64),
            is_dropped=padded_zeros(variables, np.int8),
            dropped=np.zeros(variables + 1, np.int32),
            sifted=np.zeros(size + 1, np.int32),
            decisions=np.zeros(DECISION * variables, np.int32),
            marks=np.zeros(MARK * variables, np.int64),
        )
        self._stack.pending[: self.status[PENDING]] = np.concatenate([[ALIVE], required, path])

    def resume(self, budget: int) -> int:
        """Search on for about `budget` operations, and return PAUSED, EXHAUSTED or SOLVED."""
        while (outcome := resume(self._instance, stack := self._stack, budget)) == NEEDS_ROOM:
            saved = aligned(np.tile(stack.saved, 2))
            self._stack = stack._replace(saved=saved, saved_cells=np.tile(stack.saved_cells, 2))
        return outcome

    def rest(self) -> list[Path]:
        """Return the paths to all the parts of this search that are still to be done."""
        paths = paths_left(self._stack.decisions, self.status[DEPTH], self.status[HAS_FAILED])
        return [(*self._path, *path) for path in paths]

    def give_away(self) -> Path | None:
        """Give up the earliest untried branch and return the path to that branch, or None if there is none."""
        path = give_away(self._stack.decisions, self.status[DEPTH])
        return (*self._path, *path) if path else None

    def skip_duplicates(self, last_time: int, variables: Integers) -> None:
        """Close the untried branches that could lead only to the present solution again.

        Solutions are told apart by `variables`, and by the differences up to the generation `last_time`. The branches
        of all the decisions after the last one that bore on either are closed.
        """
        is_projected = np.isin(self._stack.state.trail[: self.status[TRAIL]] >> 1, variables)
        decisions = self._stack.decisions.reshape(-1, DECISION)[: self.status[DEPTH]]
        is_later = decisions[:, TRAIL_BEFORE] > np.flatnonzero(is_projected).max(initial=-1)
        is_later &= self._stack.marks[TIME_BEFORE::MARK][: len(decisions)] >= last_time
        decisions[is_later, IS_UNTRIED] = False
