"""Small exact counts in unary, by the method of Bailleux and Boufkhad.

A unary number is a sequence of literals whose item i is true exactly when the count exceeds i. Two are added by
clauses of two kinds: at least i and at least j make at least i + j, and likewise for at most. Unlike a binary
number, a unary one can be partly known ("2 or 3"), so the solver can draw conclusions before every cell is decided.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations

from lifedsl.sat.cnf import FALSE, TRUE, Cnf, Template

Unary = Sequence[int]


def add_unary(cnf: Cnf, left: Unary, right: Unary, thresholds: Sequence[int] | None = None) -> list[int]:
    """For each threshold (all of them by default), a literal for `left + right >= threshold`."""
    if thresholds is None:
        thresholds = range(1, len(left) + len(right) + 1)
    known = left.count(TRUE) + right.count(TRUE)
    left, right = _variable_part(left), _variable_part(right)
    size = len(left) + len(right)
    wanted = tuple([threshold - known for threshold in thresholds if 0 < threshold - known <= size])
    outputs: Sequence[int]
    if left and right:
        outputs = cnf.new_variables(len(wanted))
        cnf.stamp(_sum_template(len(left), len(right), wanted), [*left, *right, *outputs])
    else:
        outputs = [(left or right)[threshold - 1] for threshold in wanted]
    if len(outputs) == len(thresholds):
        return list(outputs)
    reached = sum(threshold <= known for threshold in thresholds)
    return [TRUE] * reached + list(outputs) + [FALSE] * (len(thresholds) - reached - len(outputs))


def count_shared(cnf: Cnf, literals: Sequence[int]) -> Unary:
    """The count of a few literals, made once for each multiset of them."""
    key = ("count", *sorted(literals))
    if key not in cnf.memo:
        unknown = _variable_part(literals)
        outputs: Sequence[int] = unknown
        if len(unknown) > 3:
            half = len(unknown) // 2
            outputs = add_unary(cnf, count_shared(cnf, unknown[:half]), count_shared(cnf, unknown[half:]))
        elif len(unknown) > 1:
            outputs = cnf.new_variables(len(unknown))
            cnf.stamp(_count_template(len(unknown)), [*unknown, *outputs])
        cnf.memo[key] = [TRUE] * literals.count(TRUE) + list(outputs) + [FALSE] * literals.count(FALSE)
    count: Unary = cnf.memo[key]
    return count


def _variable_part(literals: Sequence[int]) -> list[int]:
    return [literal for literal in literals if FALSE < literal < TRUE]


@cache
def _sum_template(left: int, right: int, thresholds: tuple[int, ...]) -> Template:
    """Slots: the left number, the right number, an output for each threshold."""
    outputs = {threshold: slot for slot, threshold in enumerate(thresholds, left + right + 1)}
    clauses = []
    for i in range(left + 1):
        for j in range(right + 1):
            if i + j in outputs:  # at least i and at least j make at least i + j
                clauses.append([-i] * (i > 0) + [-left - j] * (j > 0) + [outputs[i + j]])
            if i + j + 1 in outputs:  # at most i and at most j make at most i + j
                clauses.append([i + 1] * (i < left) + [left + j + 1] * (j < right) + [-outputs[i + j + 1]])
    return Template(clauses)


@cache
def _count_template(size: int) -> Template:
    """Slots: the literals, then their count. No helpers in between."""
    inputs = range(1, size + 1)
    clauses = []
    for k in inputs:
        clauses += [[*(-slot for slot in chosen), size + k] for chosen in combinations(inputs, k)]
        clauses += [[*chosen, -size - k] for chosen in combinations(inputs, size - k + 1)]
    return Template(clauses)
