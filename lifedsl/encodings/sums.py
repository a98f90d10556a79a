"""Asking any encoder for a sum. Constants are folded here, so that an encoder need not know of them.

A sum may be *cut off*: it then has literals only up to some count, and stands for the lesser of its value and that
count. A threshold up to the cutoff is reached by two cut-off sums exactly when it is reached by the whole ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from lifedsl.encodings.interface import Encoder, Unary
from lifedsl.sat.cnf import FALSE, TRUE, Cnf

_NEVER_CUT_OFF = 4  # so small a sum costs little, and its top literals tell the solver that cells are dead


def merged(
    encoder: Encoder,
    cnf: Cnf,
    left: Unary,
    right: Unary,
    thresholds: Sequence[int] | None = None,
    both_ways: bool = True,
) -> list[int]:
    """For each threshold (all of them by default), a literal for `left + right >= threshold`."""
    assert encoder.merge
    if thresholds is None:
        thresholds = range(1, len(left) + len(right) + 1)
    known = left.count(TRUE) + right.count(TRUE)
    left, right = variable_part(left), variable_part(right)
    wanted = _still_open(thresholds, known, len(left) + len(right))
    if left and right and wanted:
        return _with_constants(encoder.merge(cnf, left, right, wanted, both_ways), thresholds, known)
    return _with_constants([(left or right)[threshold - 1] for threshold in wanted], thresholds, known)


def counted(
    encoder: Encoder, cnf: Cnf, literals: Sequence[int], thresholds: Sequence[int], both_ways: bool = True
) -> Sequence[int]:
    """For each threshold, a literal for "at least so many of these are true"."""
    if encoder.count_literals:
        return encoder.count_literals(cnf, literals, thresholds, both_ways)
    if encoder.merge:
        return count_by_tree(encoder, cnf, literals, thresholds, both_ways)
    return count_variables(partial(_count_by_bounds, encoder), cnf, literals, thresholds, both_ways)


def at_least(encoder: Encoder, cnf: Cnf, literals: Sequence[int], bound: int) -> int:
    """For a population: a literal that is forced if so many are true. A tree is kept, and serves each lower bound."""
    if encoder.at_least:
        return encoder.at_least(cnf, literals, bound)
    if encoder.count_literals:
        return encoder.count_literals(cnf, literals, [bound], False)[0]
    key = ("halves", encoder.name, *literals)
    if bound > cnf.memo.get(key, (0,))[0]:
        cnf.memo[key] = bound, _halves(encoder, cnf, literals, bound, both_ways=False)
    left, right = cnf.memo[key][1]
    return merged(encoder, cnf, left[:bound], right[:bound], [bound], both_ways=False)[0]


def tightened(encoder: Encoder, cnf: Cnf, literals: Sequence[int], bound: int) -> int:
    """Like `at_least`, for a bound that lower ones will follow."""
    return (encoder.tightening or partial(at_least, encoder))(cnf, literals, bound)


def count_by_tree(
    encoder: Encoder, cnf: Cnf, literals: Sequence[int], thresholds: Sequence[int], both_ways: bool
) -> list[int]:
    left, right = _halves(encoder, cnf, literals, cutoff_for(thresholds), both_ways)
    return merged(encoder, cnf, left, right, thresholds, both_ways)


def count_variables(
    count: Callable[[Cnf, Sequence[int], Sequence[int], bool], Sequence[int]],
    cnf: Cnf,
    literals: Sequence[int],
    thresholds: Sequence[int],
    both_ways: bool,
) -> list[int]:
    """By a `count` that takes no constants, and only thresholds that they leave open."""
    known, variables = literals.count(TRUE), variable_part(literals)
    wanted = _still_open(thresholds, known, len(variables))
    return _with_constants(count(cnf, variables, wanted, both_ways) if wanted else (), thresholds, known)


def cutoff_for(thresholds: Sequence[int]) -> int:
    return max([_NEVER_CUT_OFF, *thresholds])


def up_to(size: int, cutoff: int) -> range:
    """The thresholds of a sum of so many literals."""
    return range(1, min(size, cutoff) + 1)


def variable_part(literals: Sequence[int]) -> list[int]:
    return [literal for literal in literals if FALSE < literal < TRUE]


def _halves(encoder: Encoder, cnf: Cnf, literals: Sequence[int], cutoff: int, both_ways: bool) -> list[Unary]:
    """Two sums that hold all the literals between them, made by merging neighbours level by level."""
    level: list[Unary] = [[literal] for literal in literals]
    while len(level) > 2:
        pairs = zip(level[::2], level[1::2], strict=False)
        sums = [merged(encoder, cnf, a, b, up_to(len(a) + len(b), cutoff), both_ways) for a, b in pairs]
        level = [*sums, *level[2 * len(sums) :]]
    return [*level, [], []][:2]


def _count_by_bounds(
    encoder: Encoder, cnf: Cnf, literals: Sequence[int], thresholds: Sequence[int], both_ways: bool
) -> list[int]:
    """Fewer than k of n are true when n - k + 1 are false. If that forbids the output, the output is exact."""
    outputs = [at_least(encoder, cnf, literals, threshold) for threshold in thresholds]
    for threshold, output in zip(thresholds, outputs, strict=True) if both_ways else ():
        falls_short = at_least(encoder, cnf, [-literal for literal in literals], len(literals) - threshold + 1)
        cnf.add([-output, -falls_short])
    return outputs


def _still_open(thresholds: Sequence[int], known: int, size: int) -> tuple[int, ...]:
    return tuple([threshold - known for threshold in thresholds if 0 < threshold - known <= size])


def _with_constants(outputs: Sequence[int], thresholds: Sequence[int], known: int) -> list[int]:
    if len(outputs) == len(thresholds):
        return list(outputs)
    reached = sum(threshold <= known for threshold in thresholds)
    return [TRUE] * reached + list(outputs) + [FALSE] * (len(thresholds) - reached - len(outputs))
