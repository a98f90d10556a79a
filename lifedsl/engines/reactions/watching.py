"""The cells whose variable for "this cell differs from the still life" has to be set to false explicitly.

A cell with no differing neighbour cannot differ a generation later. The search usually leaves such a cell's variable
unset, and reads it as false. That is sound unless the variable's being false can break a requirement, as it can break
"some cell differs in one of the generations 35 to 50". Then the cell is *watched*, and its variable is set.

If there is only one such requirement, and it says that a sum reaches a bound, then it is the cell's *guard*. Once the
terms of the sum from before generation t reach the bound, nothing in generation t can break the guard, so the cell need
not be watched there. Those earlier terms can be trusted, since their own cells were watched.

`propagation/data.py` explains *codes*.
"""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from lifedsl.engines.propagation.arrays import firsts_of
from lifedsl.engines.propagation.data import Flags
from lifedsl.engines.propagation.gates import SEVERAL, Gates
from lifedsl.engines.reactions.kernels.data import Watches


def watches_of(gates: Gates, differences: range, size: int) -> tuple[Watches, Flags]:
    """Return the watched cells, and a flag for each code that says whether its coming true has to reach the gates.

    `differences` are the variables of the differences, with `size` of them for each generation from 1 on.
    `gates.lines` has to give the generation of each code.
    """
    # Each way to break a requirement is labelled with its guard, or with SEVERAL if the requirement can be no guard.
    first_threshold = 2 * gates.implying.stop
    broken = [(code ^ 1, code if code >= first_threshold and not code & 1 else SEVERAL) for code in gates.required]
    listed = [(code ^ sign, SEVERAL) for code in gates.watched for sign in (0, 1)]
    causes = gates.causes([*broken, *listed])
    absences = causes[2 * differences.start + 1 : 2 * differences.stop : 2]
    # The watched cells are grouped by generation and by guard.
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
    # The search can see that a guard is met only if the guard's true terms are propagated too.
    return watches, heeded | (gates.causes((guard, guard) for guard in useful) != 0) if useful else heeded
