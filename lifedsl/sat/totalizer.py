"""The totalizer: a counter made of a balanced tree of sums.

Each node has a literal for "at least k of the literals below me are true". It is forced whenever its children have
reached i and k - i, so by induction the root's literal is forced as soon as k inputs are true, and by unit
propagation alone. Only the literals that a bound needs are made. The tree is kept, so a second bound on the same
inputs adds only what the first left out.
"""

from __future__ import annotations

from collections.abc import Sequence

from lifedsl.sat.cnf import TRUE, Cnf


class _Node:
    def __init__(self, literals: Sequence[int]) -> None:
        self.size = len(literals)
        self.outputs = {0: TRUE}
        if self.size == 1:
            self.outputs[1] = literals[0]
        else:
            self.left, self.right = _Node(literals[: self.size // 2]), _Node(literals[self.size // 2 :])

    def at_least(self, cnf: Cnf, bound: int) -> int:
        if bound not in self.outputs:
            output = self.outputs[bound] = cnf.new_variable()
            for share in range(max(0, bound - self.right.size), min(bound, self.left.size) + 1):
                cnf.add([-self.left.at_least(cnf, share), -self.right.at_least(cnf, bound - share), output])
        return self.outputs[bound]


def totalizer(cnf: Cnf, literals: Sequence[int], bound: int) -> int:
    key = ("totalizer", *literals)
    if key not in cnf.memo:
        cnf.memo[key] = _Node(literals)
    root: _Node = cnf.memo[key]
    return root.at_least(cnf, bound)
