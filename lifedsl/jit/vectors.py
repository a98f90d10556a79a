"""Eight words that a kernel handles as one value, with `&`, `|`, `^` and `~`. Each word is a *lane*."""

from __future__ import annotations

from typing import Any, cast

from llvmlite import ir

from lifedsl.jit.primitives import Pointer, Vector, primitive

LANES = 8
WORD = ir.IntType(64)
VECTOR = ir.VectorType(WORD, LANES)


def _vector_at(builder: Any, words: Pointer, index: Any) -> Any:
    return builder.bitcast(builder.gep(words, [index]), VECTOR.as_pointer())


def write_load(builder: Any, words: Pointer, index: Any) -> Vector:
    return builder.load(_vector_at(builder, words, index), align=8)


def write_store(builder: Any, words: Pointer, index: Any, vector: Vector) -> None:
    builder.store(vector, _vector_at(builder, words, index), align=8)


def write_splat(builder: Any, word: Any) -> Vector:
    """The word in each lane."""
    first = builder.insert_element(VECTOR(None), word, WORD(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


def write_any_bits(builder: Any, vector: Vector) -> int:
    """The OR of its lanes."""
    name, kind = f"llvm.vector.reduce.or.v{LANES}i64", ir.FunctionType(WORD, [VECTOR])
    return cast(int, builder.call(builder.module.declare_intrinsic(name, (), kind), [vector]))


def write_nonzero_lanes(builder: Any, vector: Vector) -> int:
    """A bit for each."""
    lanes = builder.bitcast(builder.icmp_unsigned("!=", vector, VECTOR(None)), ir.IntType(LANES))
    return cast(int, builder.zext(lanes, WORD))


load, store = primitive(write_load), primitive(write_store)
splat, any_bits, nonzero_lanes = primitive(write_splat), primitive(write_any_bits), primitive(write_nonzero_lanes)


@primitive
def aligned_index(builder: Any, words: Pointer, index: Any) -> int:
    """The first from this one on at which a vector lies in one line of the processor's cache."""
    place = builder.lshr(builder.ptrtoint(builder.gep(words, [index]), WORD), WORD(3))
    return cast(int, builder.add(index, builder.and_(builder.neg(place), WORD(LANES - 1))))
