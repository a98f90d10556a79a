"""A table that says, for each way in which a step can be partly decided, what the step still needs.

A *step* is ten cells: a 3x3 block in one generation, and the block's centre in the next. The step's *state* is a number
in base 3 with a digit for each of the ten: 0 if the cell is open (undecided), 1 if it is alive and 2 if it is dead.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lifedsl.life.geometry import CENTRE
from lifedsl.life.rule import Rule

STEP = 10  # cells
OPEN, ALIVE, DEAD = range(3)
# The fields of an entry, by their lowest bit. Each has four bits, but for the last.
NEED = 0  # the fewest open neighbours that have to come alive for the step to obey the rule, or IMPOSSIBLE
FAILS = 4  # 1 if the step breaks the rule while its open cells are taken as dead
CHOICES = 8  # how many of its cells are open
# In a still life: the fewest open neighbours that would give birth here by themselves, which the pattern so far might
# prevent. In an oscillator: 1 if any neighbour is open. Otherwise IMPOSSIBLE.
TO_LINK = 12
OPEN_CELLS = 16  # a bit for each open cell
FIELD = IMPOSSIBLE = 15


def obeying(rule: Rule) -> NDArray[np.int8]:
    """Return, for each ten bits that say which cells of a step are alive, whether the step obeys the rule."""
    outcomes = np.array(rule.outcomes)
    return np.concatenate([~outcomes, outcomes]).astype(np.int8)


def step_table(rule: Rule, is_still: bool) -> NDArray[np.int32]:
    """Return the entry for each state of a step. In a still life the next state is the centre's own."""
    bits = np.arange(1 << STEP)
    obeys = obeying(rule).astype(bool) & ((bits >> CENTRE & 1 == bits >> STEP - 1) | (not is_still))
    digits = np.arange(3**STEP)[:, None] // 3 ** np.arange(STEP) % 3
    alive, opened = ((digits == state) @ (1 << np.arange(STEP)) for state in (ALIVE, OPEN))
    is_linking = np.tile(np.array(rule.outcomes) if is_still else bits[: 1 << STEP - 1] > 0, 2)
    # For TO_LINK every decided cell counts as dead, since the question is what further cells would do by themselves.
    to_link = _fewest_to_add(is_linking)[np.where(digits == OPEN, OPEN, DEAD) @ 3 ** np.arange(STEP)]
    fields = {
        NEED: _fewest_to_add(obeys),
        FAILS: ~obeys[alive],
        CHOICES: (digits == OPEN).sum(axis=1),
        TO_LINK: to_link,
    }
    return np.asarray(sum(each.astype(np.int32) << shift for shift, each in (fields | {OPEN_CELLS: opened}).items()))


def _fewest_to_add(is_wanted: NDArray[np.bool_]) -> NDArray[np.int64]:
    """Return, for each state of a step, the fewest open neighbours to make alive for one of the wanted assignments."""
    costs = np.where(is_wanted, 0, IMPOSSIBLE).reshape((2,) * STEP)
    for axis in range(STEP):  # axis 0 is the next state, which costs nothing in this generation
        dead, alive = np.moveaxis(costs, axis, 0)
        costs = np.stack([np.minimum(dead, alive + (axis > 0)), alive, dead], axis)
    return costs.ravel()
