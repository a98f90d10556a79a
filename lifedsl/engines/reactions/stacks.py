"""The arrays that one search for a reaction writes to."""

from __future__ import annotations

import numpy as np

from lifedsl.engines.propagation.arrays import all_open
from lifedsl.engines.propagation.data import DECISION
from lifedsl.engines.reactions.grid import stable_sets
from lifedsl.engines.reactions.kernels.bitsets import WORDS
from lifedsl.engines.reactions.kernels.data import (
    AROUND,
    MARK,
    PENDING,
    STATUS,
    SUPPORT,
    TIME,
    WAYS_TO_DIFFER,
    Instance,
    Stack,
    Supports,
)
from lifedsl.life.rule import NEIGHBOURHOODS

_SPARE_SETS = 3


def no_supports() -> Supports:
    """The system gives these arrays memory only as they fill."""
    ternary = np.array([int(f"{bits:b}", 3) for bits in range(NEIGHBOURHOODS)], np.int32)
    count = AROUND * WAYS_TO_DIFFER + 1
    return Supports(ternary, np.zeros(count, np.int32), np.zeros(count * SUPPORT * WORDS, np.uint64))


def stack_of(instance: Instance, supports: Supports, given: list[int]) -> Stack:
    state, size = all_open(instance.constraints, STATUS), len(instance.grid.phases)
    variable_count = len(state.values)
    state.status[[TIME, PENDING]] = -1, len(given)
    return Stack(
        state=state,
        supports=supports,
        allowed=stable_sets(instance.grid).ravel(),
        spare=np.zeros(_SPARE_SETS * WORDS, np.uint64),
        saved=np.zeros(size * WORDS, np.uint64),
        saved_cells=np.zeros(size, np.int32),
        saved_in=np.zeros(size, np.int64),
        queue=np.zeros(1 << size.bit_length(), np.int32),
        is_queued=np.zeros(size, np.int8),
        pending=np.concatenate([np.array(given, np.int32), np.zeros(variable_count, np.int32)]),
        seen=np.zeros(size, np.int32),
        candidates=np.zeros(2 * size * instance.last + 1, np.int32),
        candidate_counts=np.zeros(instance.last, np.int64),
        decisions=np.zeros(DECISION * variable_count, np.int32),
        marks=np.zeros(MARK * variable_count, np.int64),
    )


def with_more_room(stack: Stack) -> Stack:
    return stack._replace(saved=np.tile(stack.saved, 2), saved_cells=np.tile(stack.saved_cells, 2))
