"""Which cells have to be told that they stay as in the still life, although no cell around them differs.

Such a cell's difference is usually left open, and counts as absent. That is sound unless the absence can break a
requirement, as it can break "some cell differs in one of the generations 35 to 50". Then the cell is *watched*.

If that requirement is the only one that the absence can break, it is the cell's *guard*. A guard is a sum that has to
reach a bound. Once the operands that speak only of earlier generations reach the bound, no later absence can break the
guard, and its cells need no watching. Those operands can be trusted, since their own cells were watched.
"""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from lifedsl.engines.propagation.arrays import firsts_of
from lifedsl.engines.propagation.data import Flags
from lifedsl.engines.propagation.gates import SEVERAL, Gates
from lifedsl.engines.reactions.kernels.data import Watches


def watches_of(gates: Gates, differences: range, size: int) -> tuple[Watches, Flags]:
    """Return the watched cells, and for each code whether the gates have to hear of the code's coming true.

    `differences` are the variables of the differences, with `size` of them for each generation from 1 on. The line of
    each variable in `gates` has to be its generation.
    """
    first_threshold = 2 * gates.implying.stop
    broken = [(code ^ 1, code if code >= first_threshold and not code & 1 else SEVERAL) for code in gates.required]
    listed = [(code ^ sign, SEVERAL) for code in gates.watched for sign in (0, 1)]
    causes = gates.causes([*broken, *listed])
    absences = causes[2 * differences.start + 1 : 2 * differences.stop : 2]
    times, cells = np.divmod(np.flatnonzero(absences), size)
    guards = absences[absences != 0]
    order = np.lexsort([guards, times])
    keys, firsts, counts = np.unique(np.column_stack([times, guards])[order], True, False, True, axis=0)
    groups, useful = [], set()
    for (time, guard), first, count in zip(keys.tolist(), firsts.tolist(), counts.tolist(), strict=True):
        earlier = (
            0 if guard == SEVERAL else bisect_right(gates.threshold_of(guard).codes, time, key=gates.lines.__getitem__)
        )
        useful |= {guard} if earlier else set()
        groups.append(((guard >> 1) - gates.implying.start if earlier else 0, earlier, first, first + count))
    watches = Watches(firsts_of(keys[:, 0], len(differences) // size), np.array(groups, np.int64).ravel(), cells[order])
    heeded = causes != 0
    return watches, heeded | (gates.causes((guard, guard) for guard in useful) != 0) if useful else heeded
