"""The totalizer of Bailleux and Boufkhad (2003): a balanced tree of unary sums.

Two sums are added by clauses of two kinds: at least i and at least j make at least i + j, and likewise for at most. By
induction the root's literal for k is forced as soon as k inputs are true, and by unit propagation alone. Unlike a
binary number, a unary one can be partly known ("2 or 3"), so the solver can draw conclusions early.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations, product

from lifedsl.encodings.interface import Encoder, Unary
from lifedsl.encodings.sums import count_by_tree, count_variables, variable_part
from lifedsl.sat.cnf import TRUE, Cnf, Template


def _merge(cnf: Cnf, left: Unary, right: Unary, thresholds: Sequence[int], both_ways: bool) -> Unary:
    outputs = cnf.new_variables(len(thresholds))
    cnf.stamp(_sum_template(len(left), len(right), tuple(thresholds), both_ways), [*left, *right, *outputs])
    return outputs


@cache
def _sum_template(left: int, right: int, thresholds: tuple[int, ...], both_ways: bool) -> Template:
    """Slots: the left number, the right number, an output for each threshold."""
    outputs = {threshold: slot for slot, threshold in enumerate(thresholds, left + right + 1)}
    clauses = []
    for i, j in product(range(left + 1), range(right + 1)):
        if i + j in outputs:
            clauses.append([-i] * (i > 0) + [-left - j] * (j > 0) + [outputs[i + j]])
        if both_ways and i + j + 1 in outputs:
            clauses.append([i + 1] * (i < left) + [left + j + 1] * (j < right) + [-outputs[i + j + 1]])
    return Template(clauses)


def _count(cnf: Cnf, literals: Sequence[int], thresholds: Sequence[int], both_ways: bool) -> Unary:
    """Two or three literals make one node, with no helpers in between."""
    if len(literals) not in (2, 3) or len(variable_part(literals)) < 2:
        return count_by_tree(TOTALIZER, cnf, literals, thresholds, both_ways)
    return count_variables(_count_few, cnf, literals, thresholds, both_ways)


def _count_few(cnf: Cnf, literals: Sequence[int], thresholds: Sequence[int], both_ways: bool) -> Unary:
    outputs = cnf.new_variables(len(thresholds))
    cnf.stamp(_count_template(len(literals), tuple(thresholds), both_ways), [*literals, *outputs])
    return outputs


@cache
def _count_template(size: int, thresholds: tuple[int, ...], both_ways: bool) -> Template:
    inputs, clauses = range(1, size + 1), []
    for output, k in enumerate(thresholds, size + 1):
        clauses += [[*(-slot for slot in chosen), output] for chosen in combinations(inputs, k)]
        clauses += [[*chosen, -output] for chosen in combinations(inputs, size - k + 1) if both_ways]
    return Template(clauses)


class Sum:
    """A node of a tree for a population. It makes only the literals that a bound needs, and keeps them for the next."""

    left: Sum
    right: Sum

    def __init__(self, size: int) -> None:
        self.size = size
        self.outputs = {0: TRUE}

    @staticmethod
    def of(unary: Sequence[int]) -> Sum:
        """A leaf. Item k of the literals has to be forced if its number exceeds k."""
        leaf = Sum(len(unary))
        leaf.outputs |= enumerate(unary, 1)
        return leaf

    @staticmethod
    def balanced(parts: Sequence[Sum]) -> Sum:
        if len(parts := [part for part in parts if part.size]) < 2:
            return parts[0] if parts else Sum(0)
        node = Sum(sum(part.size for part in parts))
        node.left, node.right = Sum.balanced(parts[: len(parts) // 2]), Sum.balanced(parts[len(parts) // 2 :])
        return node

    def at_least(self, cnf: Cnf, bound: int) -> int:
        if bound not in self.outputs:
            output = self.outputs[bound] = cnf.new_variable()
            for share in range(max(0, bound - self.right.size), min(bound, self.left.size) + 1):
                cnf.add([-self.left.at_least(cnf, share), -self.right.at_least(cnf, bound - share), output])
        return self.outputs[bound]


def _at_least(cnf: Cnf, literals: Sequence[int], bound: int) -> int:
    key = ("totalizer", *literals)
    if key not in cnf.memo:
        cnf.memo[key] = Sum.balanced([Sum.of([literal]) for literal in literals])
    root: Sum = cnf.memo[key]
    return root.at_least(cnf, bound)


TOTALIZER = Encoder("totalizer", "a tree of unary sums", _merge, _count, _at_least)
