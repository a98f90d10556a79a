"""What a step forces, for each way in which its ten cells can be alive, dead or open."""

from __future__ import annotations

from functools import cache

import numpy as np

from lifedsl.engines.propagation.data import CONFLICT, STEP, Codes
from lifedsl.life.rule import Rule

_ALL = (1 << STEP) - 1


@cache
def implications(rule: Rule) -> Codes:
    """Gather, over all the completions that obey the rule, which cells can be alive and which can be dead."""
    states = np.arange(1 << STEP, dtype=np.int32)
    obeys = np.array(rule.outcomes)[states & _ALL >> 1] == states >> STEP - 1
    possible = np.where(obeys, states | (_ALL ^ states) << STEP, 0).reshape((2,) * STEP)
    is_open = np.zeros(1, np.int32)
    for place in range(STEP):
        axis = STEP - 1 - place
        dead, alive = np.split(possible, 2, axis)
        possible = np.concatenate([dead | alive, alive, dead], axis)
        is_open = np.concatenate([is_open | 1 << place, is_open, is_open])
    can_live, can_die = possible.ravel() & _ALL, possible.ravel() >> STEP
    forced = (can_live ^ can_die) & is_open
    return np.where(can_live | can_die, forced | (forced & can_die) << STEP, CONFLICT).astype(np.int32)
