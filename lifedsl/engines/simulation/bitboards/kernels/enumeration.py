"""Every option of every slot, depth first. A check is made at the first level that decides it."""

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.contact import search_by_contact
from lifedsl.engines.simulation.bitboards.kernels.evaluation import value_of
from lifedsl.engines.simulation.bitboards.kernels.finds import pauses_before, record_find
from lifedsl.engines.simulation.bitboards.kernels.members import next_member
from lifedsl.jit.primitives import Pointer, inlined, kernel, pointer


@inlined
def _passes(m: Pointer, level: int) -> bool:
    m[level + at.EPOCH] += 1
    m[level + at.FREE], checks = m[level + at.BASE], m[level + at.CHECKS]
    m[at.WORK] += 1
    for item in range(checks + 1, checks + 1 + m[checks]):  # noqa: SIM110 - a kernel has no generators
        if not value_of(m, m[item]):
            return False
    return True


@kernel
def enumerate_starts(memory: NDArray[np.int64]) -> bool:
    """Follows the path down to the root, and searches the root's branches from that one on. True if it paused."""
    m = pointer(memory)
    level, depth, option = m[at.LEVELS], 0, m[m[at.PATH]]
    while True:
        if m[level + at.CHOICE]:
            option = next_member(m, level, option)
        if option >= m[level + at.OPTIONS] or (depth < m[at.ROOT] and option != m[m[at.PATH] + depth]):
            if depth <= m[at.ROOT]:
                return False
            level, depth = level - at.LEVEL_SIZE, depth - 1
            option = m[level + at.OPTION] + 1
            continue
        if pauses_before(m, depth, option):
            return True
        m[level + at.OPTION], option = option, option + 1
        m[at.RUNS] += level == m[at.DEEPEST]
        if not _passes(m, level):
            continue
        if level != m[at.DEEPEST]:
            level, depth = level + at.LEVEL_SIZE, depth + 1
            option = m[m[at.PATH] + depth] if depth <= m[at.ROOT] else 0
        elif m[at.CONTACT] == 0:
            record_find(m)
        elif search_by_contact(m, depth + 1):
            return True
