"""A backtracker's stack of decisions. The kernels that change it leave it to the caller to assume the code."""

from __future__ import annotations

import numpy as np

from lifedsl.engines.propagation.data import (
    CHOSEN,
    DECISION,
    IS_UNTRIED,
    TRAIL,
    TRAIL_BEFORE,
    Codes,
    Constraints,
    State,
)
from lifedsl.engines.propagation.kernels import undo
from lifedsl.jit.primitives import Pointer, inlined, pointer


@inlined
def decide(state: State, decisions: Pointer, index: int, code: int) -> None:
    decisions[index * DECISION + CHOSEN] = code
    decisions[index * DECISION + TRAIL_BEFORE] = pointer(state.status)[TRAIL]
    decisions[index * DECISION + IS_UNTRIED] = True


@inlined
def backtrack_level(decisions: Pointer, depth: int) -> int:
    """That of the last decision whose opposite is untried, or 0 if there is none."""
    while depth and not decisions[(depth - 1) * DECISION + IS_UNTRIED]:
        depth -= 1
    return depth


@inlined
def flip_decision(constraints: Constraints, state: State, decisions: Pointer, index: int) -> int:
    """Undo a decision, and put its opposite in its place. Returns that code."""
    undo(constraints, state, decisions[index * DECISION + TRAIL_BEFORE] + 0)
    decisions[index * DECISION + CHOSEN] ^= 1
    decisions[index * DECISION + IS_UNTRIED] = False
    return int(decisions[index * DECISION + CHOSEN] + 0)


def give_away(decisions: Codes, depth: int) -> list[int] | None:
    """The codes that lead to the earliest untried branch, which then counts as tried."""
    if not (indexes := _untried(decisions, depth)):
        return None
    decisions[indexes[0] * DECISION + IS_UNTRIED] = False
    return _path_to_opposite(decisions, indexes[0])


def paths_left(decisions: Codes, depth: int, has_failed: bool) -> list[list[int]]:
    """The codes that lead to each part that is still to be searched, in the order of the search."""
    here = [] if has_failed else [decisions[CHOSEN::DECISION][:depth].tolist()]
    return here + [_path_to_opposite(decisions, index) for index in reversed(_untried(decisions, depth))]


def _untried(decisions: Codes, depth: int) -> list[int]:
    """The indexes of those whose opposite is."""
    return list(np.flatnonzero(decisions[IS_UNTRIED::DECISION][:depth]).tolist())


def _path_to_opposite(decisions: Codes, index: int) -> list[int]:
    *before, code = decisions[CHOSEN::DECISION][: index + 1].tolist()
    return [*before, code ^ 1]
