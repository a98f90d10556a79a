"""Laying steps and gates out for the kernels."""

from __future__ import annotations

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.propagation.data import END_OPERAND, FIRST_OPERAND, GATE, STEP, Codes, Constraints, Integers, State
from lifedsl.engines.propagation.gates import Gates
from lifedsl.engines.propagation.table import implications
from lifedsl.life.rule import Rule

_Item = TypeVar("_Item", bound=np.generic)
_MARGIN = 128  # items


def constraints_of(rule: Rule, steps: Integers, gates: Gates) -> Constraints:
    code_count = 2 * len(gates.lines)
    first_change, changes = _changes(steps, code_count)
    rows, operands, first_use, uses = _gate_arrays(gates, code_count)
    flat_steps = steps.astype(np.int32).ravel()
    return Constraints(implications(rule), flat_steps, first_change, changes, rows, operands, first_use, uses)


def all_open(constraints: Constraints, status_size: int) -> State:
    variables, gates = len(constraints.first_use) // 2, constraints.gates.reshape(-1, GATE)
    sums, weights_before = own_zeros(2 * len(gates), np.int64), np.cumsum(np.append(0, constraints.operands[1::2]))
    sums[1::2] = weights_before[gates[:, END_OPERAND]] - weights_before[gates[:, FIRST_OPERAND]]
    return State(
        values=own_zeros(variables, np.int8),
        states=own_zeros(len(constraints.steps) // STEP, np.int32),
        sums=sums,
        trail=own_zeros(variables, np.int32),
        queue=own_zeros(len(constraints.changes) + variables, np.int32),
        status=own_zeros(status_size, np.int64),
    )


def own_zeros(count: int, item: type[_Item]) -> NDArray[_Item]:
    """With a margin, so that two threads never write to one line of the processor's cache."""
    return np.zeros(count + 2 * _MARGIN, item)[_MARGIN:-_MARGIN]


def _changes(steps: Integers, code_count: int) -> tuple[Codes, Codes]:
    """A code that is in a step twice changes two of its digits at once."""
    count = max(1, len(steps))
    numbers, digits = np.repeat(np.arange(len(steps)), STEP), np.tile(3 ** np.arange(STEP), len(steps))
    codes = steps.ravel()
    pairs, where = np.unique(np.concatenate([codes, codes ^ 1]) * count + np.tile(numbers, 2), return_inverse=True)
    added = np.bincount(where, np.concatenate([digits, 2 * digits]))
    return 2 * _firsts(pairs // count, code_count), np.stack([pairs % count, added], 1).astype(np.int32).ravel()


def _gate_arrays(gates: Gates, code_count: int) -> tuple[Integers, Integers, Codes, Integers]:
    operands: list[tuple[int, int]] = []
    rows, uses = [], []
    for number, (weighted, bound) in enumerate(gates.thresholds):
        output = code_count - 2 * (len(gates.thresholds) - number)
        heaviest = max(weight for _, weight in weighted)
        rows.append((output, bound, heaviest, len(operands), len(operands) + len(weighted)))
        operands += weighted
        for code, weight in [*weighted, (output, 0)]:
            uses += [(code, number, weight, 0), (code ^ 1, number, 0, weight)]
    by_code = np.array(sorted(uses), np.int64).reshape(-1, 4)
    flat = (np.array(each, np.int64).ravel() for each in (rows, operands))
    return next(flat), next(flat), _firsts(by_code[:, 0], code_count), by_code[:, 1:].flatten()


def _firsts(codes: Integers, code_count: int) -> Codes:
    """By code, and for the end: where its items start in a list that is sorted by code."""
    return np.searchsorted(codes, np.arange(code_count + 1)).astype(np.int32)
