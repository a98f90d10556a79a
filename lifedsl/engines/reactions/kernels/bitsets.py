"""Sets of 3x3 neighbourhoods, as 512 bits that the processor handles together. A kernel knows one by its address.

Bit b of a neighbourhood's number is the cell whose x % 3 + 3 * (y % 3) is b. Two cells side by side thus number the six
cells that they share alike, and one's set can cut the other's with no shuffling.
"""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from lifedsl.jit.primitives import Pointer, inlined, pointer, primitive

Bitsets = NDArray[np.uint64]  # WORDS for each set
WORDS, LINES = 8, 6

_WORD, _WHOLE = ir.IntType(64), ir.IntType(64 * WORDS)
_VECTOR, _LANES = ir.VectorType(_WORD, WORDS), ir.VectorType(ir.IntType(32), WORDS)
_BITS_WITHIN_WORD = 6


def _load(builder: Any, address: Any) -> Any:
    return builder.load(builder.inttoptr(address, _VECTOR.as_pointer()), align=8)


def _store(builder: Any, address: Any, vector: Any) -> None:
    builder.store(vector, builder.inttoptr(address, _VECTOR.as_pointer()), align=8)


def _has_any(builder: Any, vector: Any) -> int:
    return cast(int, builder.zext(builder.icmp_unsigned("!=", builder.bitcast(vector, _WHOLE), _WHOLE(0)), _WORD))


def _without_regard_to(builder: Any, vector: Any, bit: int) -> Any:
    """Each neighbourhood that is in the set with that cell alive or dead."""
    if bit >= _BITS_WITHIN_WORD:
        partners = _LANES([word ^ 1 << bit - _BITS_WITHIN_WORD for word in range(WORDS)])
        return builder.or_(vector, builder.shuffle_vector(vector, vector, partners))
    shift, dead = _VECTOR([1 << bit] * WORDS), _VECTOR([sum(1 << n for n in range(64) if not n >> bit & 1)] * WORDS)
    folded = builder.and_(builder.or_(vector, builder.lshr(vector, shift)), dead)
    return builder.or_(folded, builder.shl(folded, shift))


@primitive
def _address(builder: Any, data: Pointer) -> int:
    return cast(int, builder.ptrtoint(data, _WORD))


@inlined
def bitset(array: Bitsets, index: int) -> int:
    return _address(pointer(array)) + 8 * WORDS * index


@primitive
def overlaps(builder: Any, first: Any, second: Any) -> int:
    return _has_any(builder, builder.and_(_load(builder, first), _load(builder, second)))


@primitive
def exceeds(builder: Any, first: Any, second: Any) -> int:
    """Whether the first has a member that the second lacks."""
    return _has_any(builder, builder.and_(_load(builder, first), builder.not_(_load(builder, second))))


@primitive
def intersect(builder: Any, result: Any, first: Any, second: Any) -> None:
    _store(builder, result, builder.and_(_load(builder, first), _load(builder, second)))


@primitive
def unite(builder: Any, result: Any, first: Any, second: Any) -> None:
    _store(builder, result, builder.or_(_load(builder, first), _load(builder, second)))


@primitive
def copy(builder: Any, result: Any, source: Any) -> None:
    _store(builder, result, _load(builder, source))


@primitive
def free_lines(builder: Any, results: Any, source: Any) -> None:
    """LINES sets, each with no regard to three cells: first the columns, by x % 3, and then the rows.

    A cell needs only four of them, but to choose those would take longer than to make all six.
    """
    vector = _load(builder, source)
    for line, bits in enumerate([*(range(x, 9, 3) for x in range(3)), *(range(y, y + 3) for y in (0, 3, 6))]):
        freed = vector
        for bit in reversed(bits):
            freed = _without_regard_to(builder, freed, bit)
        _store(builder, builder.add(results, _WORD(8 * WORDS * line)), freed)


def aligned(sets: Bitsets) -> Bitsets:
    """A copy in which no set straddles two lines of the processor's cache."""
    result = empty_sets(len(sets) // WORDS)
    result[:] = sets
    return result


def empty_sets(count: int) -> Bitsets:
    """The system gives them memory only as they fill."""
    words = np.zeros((count + 1) * WORDS, np.uint64)
    return words[-words.ctypes.data // 8 % WORDS :][: count * WORDS]
