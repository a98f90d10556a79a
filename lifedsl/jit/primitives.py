"""What kernels are written with: marks for functions, and a few of the processor's own operations.

Nothing here imports Numba, which takes longer to load than many searches take. The marks only note a function down.
`compiler.py` turns it into machine code, and `machine_code.py` runs that.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

from llvmlite import ir

from lifedsl.jit.machine_code import Kernel

Function = TypeVar("Function", bound=Callable[..., Any])
Result = TypeVar("Result")
Pointer = Any  # indexed like an array, but with no check or negative index, which would slow the inner loops
Vector = Any  # see `vectors.py`

_WORD, _HALF_WORD = ir.IntType(64), ir.IntType(32)


class Inlined(NamedTuple):
    function: Callable[..., Any]


class Subroutine(NamedTuple):
    function: Callable[..., Any]


class Primitive(NamedTuple):
    write: Callable[..., Any]


def kernel(function: Function) -> Function:
    """For a function that Python calls. It allocates nothing, and lets go of Python's lock.

    Its annotations give the types: `int`, `bool`, arrays and named tuples of those. It returns a number or nothing.
    """
    return cast(Function, Kernel(function))


def inlined(function: Function) -> Function:
    """For a function that only kernels call. A real call would copy every array's description."""
    return cast(Function, Inlined(function))


def subroutine(function: Function) -> Function:
    """For a function that kernels call, with a pointer to words and then numbers. It is compiled only once."""
    return cast(Function, Subroutine(function))


def primitive(write: Callable[..., Result]) -> Callable[..., Result]:
    """For a function that writes LLVM instructions. It gets a builder, and then the values that a kernel passes.

    It returns a 64-bit integer, a `Vector` or nothing.
    """
    return cast(Callable[..., Result], Primitive(write))


def pointer(array: Any) -> Pointer:
    """To its first item."""
    raise TypeError("only a kernel can take a pointer")


@primitive
def lowest_bit(builder: Any, bits: Any) -> int:
    """Its index, for bits that are not 0."""
    return cast(int, builder.cttz(bits, ir.IntType(1)(1)))


@primitive
def highest_bit(builder: Any, bits: Any) -> int:
    return cast(int, builder.sub(_WORD(63), builder.ctlz(bits, ir.IntType(1)(1))))


@primitive
def bit_count(builder: Any, bits: Any) -> int:
    return cast(int, builder.ctpop(bits))


@primitive
def funnel(builder: Any, high: Any, low: Any, count: Any) -> int:
    """The 64 bits of two words that start at the bit `count` of the low one."""
    kind = ir.FunctionType(_WORD, [_WORD] * 3)
    return cast(int, builder.call(builder.module.declare_intrinsic("llvm.fshr", [_WORD], kind), [high, low, count]))


# Numba takes it that signed arithmetic never overflows, and the next two need it to wrap.
@primitive
def without_lowest(builder: Any, bits: Any) -> int:
    return cast(int, builder.and_(bits, builder.sub(bits, _WORD(1))))


@primitive
def mixed(builder: Any, digest: Any, value: Any) -> int:
    """A hash with one more value in it. Its high bits are the best."""
    return cast(int, builder.mul(builder.add(digest, value), _WORD(0x9E3779B97F4A7C15)))


@primitive
def exchanged(builder: Any, data: Pointer, index: Any, value: Any) -> int:
    """Store an item and return the old one, as a single act that every thread sees in order."""
    return cast(int, builder.atomic_rmw("xchg", builder.gep(data, [index]), value, "acq_rel"))


@primitive
def prefetch(builder: Any, data: Pointer, index: Any) -> None:
    """Start to fetch an item that will be needed soon."""
    byte = ir.IntType(8).as_pointer()
    kind = ir.FunctionType(ir.VoidType(), [byte, _HALF_WORD, _HALF_WORD, _HALF_WORD])
    function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
    builder.call(function, [builder.bitcast(builder.gep(data, [index]), byte), *map(_HALF_WORD, (0, 3, 1))])
