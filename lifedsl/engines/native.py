"""What kernels are written with: Numba's compiler, and a few of the processor's own operations."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba import types
from numba.core import event
from numba.extending import intrinsic

from lifedsl.engines import jit
from lifedsl.engines.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Pointer = Any  # indexed like an array, but with no check or negative index, which would slow the inner loops

# Kernels allocate nothing, so they do without Numba's reference counts.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inlined(function: Function) -> Function:
    """For a function that only kernels call. A real call would copy every array's description."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def kernel(*argument_types: Any) -> Callable[[Function], Function]:
    """Compiled when it is defined, and kept on disk. It lets go of Python's lock, so threads can run it together."""

    def compiled(function: Function) -> Function:
        dispatcher = _dispatcher_of(function)
        if jit.mode is jit.Mode.LOAD:
            try:
                with event.install_listener("numba:compile", _Objector()):
                    dispatcher.compile(argument_types)
            except Exception:  # a damaged file can raise anything
                raise jit.NotCompiled from None
        else:
            dispatcher = _loaded_or_compiled(dispatcher, argument_types)
        dispatcher.disable_compile()
        return cast(Function, dispatcher)

    return compiled


class _Objector(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        raise jit.NotCompiled

    def on_end(self, _: Any) -> None:
        pass


def _dispatcher_of(function: Callable[..., Any]) -> Any:
    if folder := cache_folder(function.__module__):
        numba.config.CACHE_DIR = str(folder)
        with contextlib.suppress(RuntimeError):
            dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
            if Path(dispatcher.stats.cache_path).is_relative_to(folder):  # Numba has other places to fall back on
                return dispatcher
    if jit.mode is jit.Mode.KEEP:
        raise OSError("there is no cache")
    return numba.njit(**_OPTIONS)(function)


def _loaded_or_compiled(dispatcher: Any, argument_types: tuple[Any, ...], is_last_try: bool = False) -> Any:
    try:
        dispatcher.compile(argument_types)
    except Exception:
        if dispatcher.signatures and jit.mode is jit.Mode.USE:  # compiled, but not kept
            return dispatcher
        if dispatcher.signatures or is_last_try or not dispatcher.stats.cache_path:
            raise
        for damaged in Path(dispatcher.stats.cache_path).glob(f"*.{dispatcher.__name__}-*"):
            damaged.unlink(missing_ok=True)
        return _loaded_or_compiled(dispatcher, argument_types, is_last_try=True)
    return dispatcher


def _pointer(_: Any, array: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), build


def _lowest_bit(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 1))

    return types.int64(types.int64), build


def _without_lowest(_: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.and_(arguments[0], builder.sub(arguments[0], ir.Constant(ir.IntType(64), 1)))

    return types.int64(types.int64), build


def _mixed(_: Any, digest: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        odd = ir.Constant(ir.IntType(64), 0x9E3779B97F4A7C15)
        return builder.mul(builder.add(*arguments), odd)

    return types.int64(types.int64, types.int64), build


def _prefetch(_: Any, data: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        function = builder.module.declare_intrinsic(
            "llvm.prefetch", [byte], ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        )
        builder.call(
            function, [builder.bitcast(builder.gep(arguments[0], [arguments[1]]), byte), word(0), word(3), word(1)]
        )
        return context.get_dummy_value()

    return types.void(data, types.int64), build


prefetch: Callable[[Pointer, int], None] = intrinsic(_prefetch)  # start to fetch an item that will be needed soon
pointer: Callable[[Any], Pointer] = intrinsic(_pointer)
lowest_bit: Callable[[int], int] = intrinsic(_lowest_bit)  # its index, for bits that are not 0
# Numba takes it that signed arithmetic never overflows, and these two need it to wrap.
without_lowest: Callable[[int], int] = intrinsic(_without_lowest)
mixed: Callable[[int, int], int] = intrinsic(_mixed)  # a hash with one more value in it; its high bits are the best
