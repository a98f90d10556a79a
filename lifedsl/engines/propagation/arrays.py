"""Laying steps and gates out for the kernels."""

from __future__ import annotations

from itertools import chain

import numpy as np

from lifedsl.engines.propagation.data import (
    END_OPERAND,
    FIRST_OPERAND,
    GATE,
    STEP,
    Codes,
    Constraints,
    Flags,
    Integers,
    State,
)
from lifedsl.engines.propagation.gates import Gates
from lifedsl.engines.propagation.table import implications, increments
from lifedsl.jit.buffers import padded_zeros
from lifedsl.life.rule import Rule


def constraints_of(
    rule: Rule, steps: Integers, gates: Gates, heeded: Flags | None = None, block_count: int = 0
) -> Constraints:
    """Pack steps and gates into the arrays that the propagation kernels read.

    `steps` has a row of codes for each step, and the last `block_count` rows are blocks. With `heeded`, which has a
    flag for each code, a gate is updated only by the operands that move its output towards one of the heeded codes.
    """
    code_count = len(gates.lines)
    first_block = len(steps) - block_count
    added = np.repeat([increments(rule, False), increments(rule, True)], [first_block, block_count], 0)
    first_change, changes = _changes(steps, added, code_count)
    rows, operands, first_use, uses = _gate_arrays(gates, np.ones(code_count, bool) if heeded is None else heeded)
    flat_steps = steps.astype(np.int32).ravel()
    return Constraints(
        implications(rule),
        flat_steps,
        steps.shape[1],
        first_block,
        first_change,
        changes,
        rows,
        operands,
        first_use,
        uses,
    )


def initial_state(constraints: Constraints, status_size: int) -> State:
    """Return a fresh state in which no variable has a value, with `status_size` zeros for the status."""
    variables, gates = len(constraints.first_use) // 2, constraints.gates.reshape(-1, GATE)
    sums, weights_before = padded_zeros(2 * len(gates), np.int64), np.cumsum(np.append(0, constraints.operands[1::2]))
    sums[1::2] = weights_before[gates[:, END_OPERAND]] - weights_before[gates[:, FIRST_OPERAND]]
    states = padded_zeros(len(constraints.steps) // constraints.width, np.int32)
    states[constraints.first_block :] = len(constraints.table) - 3**STEP
    return State(
        values=padded_zeros(variables, np.int8),
        states=states,
        sums=sums,
        trail=padded_zeros(variables, np.int32),
        queue=padded_zeros(len(constraints.changes) + variables, np.int32),
        status=padded_zeros(status_size, np.int64),
    )


def _changes(steps: Integers, increments: Integers, code_count: int) -> tuple[Codes, Codes]:
    """Return the arrays `first_change` and `changes`, which say what each code adds to the states of its steps.

    A code that is in a step twice changes two of the step's digits at once.
    """
    count = max(1, len(steps))
    matters = increments[:, 0] > 0
    numbers, codes = np.nonzero(matters)[0], steps[matters]
    pairs, where = np.unique(np.concatenate([codes, codes ^ 1]) * count + np.tile(numbers, 2), return_inverse=True)
    added = np.bincount(where, np.concatenate([increments[:, 0][matters], increments[:, 1][matters]]))
    return 2 * firsts_of(pairs // count, code_count), np.stack([pairs % count, added], 1).astype(np.int32).ravel()


def _gate_arrays(gates: Gates, is_heeded: Flags) -> tuple[Integers, Integers, Codes, Integers]:
    """Return the arrays `gates`, `operands`, `first_use` and `uses` of `Constraints`.

    `is_heeded` says, by code, whether a gate is to be updated by the operands that move its output towards that code.
    """
    # An implying gate is the AND of itself and its input, and so has two operands of weight 1 and a bound of 2.
    twos, flat = np.full(len(gates.implying), 2), chain.from_iterable
    pairs = 2 * np.column_stack([np.arange(gates.implying.start, gates.implying.stop), gates.implied]).ravel()
    codes = np.append(pairs, np.fromiter(flat(each.codes for each in gates.thresholds), np.int64))
    weights = np.append(np.ones_like(pairs), np.fromiter(flat(each.weights for each in gates.thresholds), np.int64))
    lengths = np.append(twos, np.fromiter((len(each.codes) for each in gates.thresholds), np.int64))
    bounds = np.append(twos, np.fromiter((each.bound for each in gates.thresholds), np.int64))
    numbers, ends = np.arange(len(lengths)), np.cumsum(lengths)
    outputs, owners = 2 * (gates.implying.start + numbers), np.repeat(numbers, lengths)
    in_threshold = owners >= len(twos)  # by operand: whether its gate is one of `gates.thresholds`
    is_implying = (gates.implying.start <= codes >> 1) & (codes >> 1 < gates.implying.stop)
    # The caller sets the implying gates, and asks `contradicts_a_gate` about the few that the search meets.
    # So no other gate forces all the implying gates at once.
    heaviest = np.maximum.reduceat(np.where(in_threshold & is_implying, 0, weights), ends - lengths)
    # An implying gate has something to force only if the gate itself comes true, or its input false.
    raising = np.flatnonzero(is_heeded[outputs[owners]] & in_threshold)
    lowering = np.flatnonzero(is_heeded[outputs[owners] ^ 1] & (in_threshold | ~is_implying))
    used = np.concatenate([codes[raising], codes[lowering] ^ 1, outputs, outputs[len(twos) :] ^ 1])
    uses = np.zeros((len(used), 3), np.int64)
    uses[:, 0] = np.concatenate([owners[raising], owners[lowering], numbers, numbers[len(twos) :]])
    uses[: len(raising), 1], uses[len(raising) :][: len(lowering), 2] = weights[raising], weights[lowering]
    order = np.argsort(used * len(numbers) + uses[:, 0])
    rows = np.column_stack([outputs, bounds, heaviest, ends - lengths, ends])
    return rows.ravel(), np.column_stack([codes, weights]).ravel(), firsts_of(used, len(is_heeded)), uses[order].ravel()


def firsts_of(keys: Integers | Codes, key_count: int) -> Codes:
    """Return the index at which each key below `key_count` starts once `keys` is sorted, followed by the end."""
    return np.cumsum(np.bincount(keys + 1, minlength=key_count + 1), dtype=np.int32)
