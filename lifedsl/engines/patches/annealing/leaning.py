"""Better parents, from annealing that leans the way of the objective.

A bias against live cells makes the beliefs weigh small parents more, and so they harden into one. Unlike a solver in a
small patch, that can change a whole region at once. So the whole board is drafted again, leaning more each time,
for as long as the flaws are soon mended.
"""

from __future__ import annotations

import random
from collections.abc import Iterator

from lifedsl.engines.patches.annealing.drafts import lean_of
from lifedsl.engines.patches.annealing.mending import Mender
from lifedsl.engines.patches.patch import Patchwork, Values, gain_of

_DRAFT_LEANS = (0.6, 1.2, 2.0)
_EFFORT_PER_VARIABLE = 3800  # operations, for mending a draft


def improve_by_leaning(work: Patchwork, values: Values, chance: random.Random) -> Iterator[tuple[int, str]]:
    """Changes `values`, and yields what they gain after each try."""
    lean = lean_of(work, [(term.literal, term.gain) for term in work.terms])
    gain = gain_of(work, work.terms, values)
    for strength in _DRAFT_LEANS if lean.any() else ():
        mender = Mender(work, {}, chance, strength * lean)
        most_effort = work.effort + _EFFORT_PER_VARIABLE * len(work.variables)
        for headway in mender.tries():
            yield gain, headway
            if work.effort > most_effort:
                return
        if (reached := gain_of(work, work.terms, mender.values)) > gain:
            values |= mender.values
            gain = reached
        yield gain, "annealing"
