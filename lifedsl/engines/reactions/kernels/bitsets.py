"""Sets of 3x3 neighbourhoods, as 512 bits that the processor handles together. Kernels hold a set as a vector.

Bit b of a neighbourhood's number is the cell whose x % 3 + 3 * (y % 3) is b. Two cells side by side thus number the six
cells that they share alike, and one cell's set can cut the other's with no shuffling.
"""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from lifedsl.jit.primitives import Pointer, Vector, inlined, pointer, primitive
from lifedsl.jit.vectors import VECTOR, WORD, load, store, write_store

Bitsets = NDArray[np.uint64]  # WORDS for each set
WORDS, LINES = 8, 6

_WHOLE, _LANES = ir.IntType(64 * WORDS), ir.VectorType(ir.IntType(32), WORDS)
_BITS_WITHIN_WORD = 6


def _without_regard_to(builder: Any, vector: Any, bit: int) -> Any:
    """Emit code that widens a set of neighbourhoods, so that the cell `bit` of each member may have either state."""
    if bit >= _BITS_WITHIN_WORD:
        partners = _LANES([word ^ 1 << bit - _BITS_WITHIN_WORD for word in range(WORDS)])
        return builder.or_(vector, builder.shuffle_vector(vector, vector, partners))
    shift, dead = VECTOR([1 << bit] * WORDS), VECTOR([sum(1 << n for n in range(64) if not n >> bit & 1)] * WORDS)
    folded = builder.and_(builder.or_(vector, builder.lshr(vector, shift)), dead)
    return builder.or_(folded, builder.shl(folded, shift))


@inlined
def bitset(array: Bitsets, index: int) -> Vector:
    """Return the set number `index` of the array."""
    return load(pointer(array), WORDS * index)


@inlined
def put(array: Bitsets, index: int, members: Vector) -> None:
    """Store a set as number `index` of the array."""
    store(pointer(array), WORDS * index, members)


@primitive
def has_any(builder: Any, members: Vector) -> int:
    """Return 1 if the set has a member, and otherwise 0."""
    return cast(int, builder.zext(builder.icmp_unsigned("!=", builder.bitcast(members, _WHOLE), _WHOLE(0)), WORD))


@primitive
def free_lines(builder: Any, results: Pointer, members: Vector) -> None:
    """Store at `results` six widened copies of the set, each with one line of three cells left free.

    The columns come first, by x % 3, and then the rows. A cell needs only four of the copies, but to choose those four
    would take longer than to make all six.
    """
    for line, bits in enumerate([*(range(x, 9, 3) for x in range(3)), *(range(y, y + 3) for y in (0, 3, 6))]):
        freed = members
        for bit in reversed(bits):
            freed = _without_regard_to(builder, freed, bit)
        write_store(builder, results, WORD(WORDS * line), freed)


def aligned(sets: Bitsets) -> Bitsets:
    """Return a copy of the sets in which no set straddles two lines of the processor's cache."""
    result = empty_sets(len(sets) // WORDS)
    result[:] = sets
    return result


def empty_sets(count: int) -> Bitsets:
    """Return an array of `count` empty sets, aligned to the lines of the processor's cache.

    The system gives the sets memory only as they fill.
    """
    words = np.zeros((count + 1) * WORDS, np.uint64)
    return words[-words.ctypes.data // 8 % WORDS :][: count * WORDS]
