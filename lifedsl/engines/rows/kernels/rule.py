"""The rule, a row at a time.

Which rows below `above` and `middle` turn `middle` into a given row? Each cell of the result depends on three cells of
the row below. So the answer is the intersection of a few sets, each of which is looked up by a few cells of the three
known rows. Those tables are small enough to stay in the processor's cache.
"""

from __future__ import annotations

from lifedsl.engines.rows.kernels.data import (
    Setup,
)
from lifedsl.jit.primitives import Pointer, inlined, pointer


@inlined
def thirds(setup: Setup, above: int, middle: int, result: int) -> tuple[int, int, int]:
    """The rows below that give the result: those of `low & seam[offset + (word & 3)]` in each of the `words`."""
    low = pointer(setup.low)[(above & 15) << 7 | (middle & 15) << 3 | result & 7]
    low &= pointer(setup.upper)[(above >> 2 & 15) << 6 | (middle >> 2 & 15) << 2 | result >> 3 & 3]
    words = pointer(setup.high)[(above >> 6 << 5 | middle >> 6) << 4 | result >> 7]
    return low, words, ((above >> 4 & 15) << 6 | (middle >> 4 & 15) << 2 | result >> 5 & 3) << 2


@inlined
def gives(setup: Setup, above: int, middle: int, below: int, result: int) -> bool:
    low, words, offset = thirds(setup, above, middle, result)
    return bool(words >> (below >> 6) & (low & pointer(setup.seam)[offset + (below >> 6 & 3)]) >> (below & 63) & 1)


@inlined
def linked(setup: Setup, rows: Pointer, at: int, link: int) -> int:
    row: int = rows[at - (link >> 1)]
    return int(pointer(setup.mirror_images)[row]) if link & 1 else row
