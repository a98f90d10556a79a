"""Arithmetic on tables that give a weight to each state of a few cells, for use in a kernel.

Which items of two such tables belong together depends only on their cells, which are known when the kernel is
compiled. So a table can be one LLVM vector, and lining it up with another is a fixed shuffle. The compiler turns that
into whatever vector instructions the processor has, which it does not manage for the same sums written as loops.

An operation here computes nothing. It writes the instructions that will.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

from llvmlite import ir

_FLOAT, _WORD = ir.FloatType(), ir.IntType(32)
_MANTISSA, _BIAS = 1 << 23, 127
_BOW = 0.34  # between 0 and 1, both log2(1 + x) and 2^x - 1 stray from x by nearly this times x(1 - x)


@dataclass(frozen=True)
class Weights:
    """Bit i of an item's index is the state of `cells[i]`. With no cells it is a single number."""

    builder: Any
    cells: tuple[int, ...]
    vector: Any

    @staticmethod
    def load(builder: Any, cells: Sequence[int], start: Any, item: Any = _FLOAT) -> Weights:
        kind = ir.VectorType(item, 1 << len(cells))
        vector = builder.load(builder.bitcast(start, kind.as_pointer()), align=1)
        floats = vector if item == _FLOAT else builder.uitofp(vector, ir.VectorType(_FLOAT, kind.count))
        return Weights(builder, tuple(cells), floats)

    def store(self, start: Any) -> None:
        self.builder.store(self.vector, self.builder.bitcast(start, self.vector.type.as_pointer()), align=1)

    def __add__(self, other: Weights | float) -> Weights:
        return self._combined(self.builder.fadd, other)

    def __sub__(self, other: Weights | float) -> Weights:
        return self._combined(self.builder.fsub, other)

    def __mul__(self, other: Weights | float) -> Weights:
        return self._combined(self.builder.fmul, other)

    def __truediv__(self, other: Weights | float) -> Weights:
        return self._combined(self.builder.fdiv, other)

    def __pow__(self, exponent: Weights) -> Weights:
        """To within a percent, for weights above 0. The bits of a float are nearly its logarithm."""
        builder, floats = self.builder, self.vector.type
        words = ir.VectorType(_WORD, floats.count)
        logarithm = replace(self, vector=builder.sitofp(builder.bitcast(self.vector, words), floats)) * (1 / _MANTISSA)
        logarithm = (logarithm._bowed(_BOW) - _BIAS) * exponent + _BIAS
        bits = builder.fptosi((logarithm._bowed(-_BOW) * _MANTISSA).vector, words)
        return replace(self, vector=builder.bitcast(bits, floats))

    def on(self, cells: Collection[int]) -> Weights:
        """Summed over the states of all the other cells."""
        weights = self
        for cell in reversed(self.cells):  # the highest first, whose halves need no shuffling
            if cell not in cells:
                weights = weights.where(cell, False) + weights.where(cell, True)
        return weights

    def where(self, cell: int, is_alive: bool) -> Weights:
        bit = self.cells.index(cell)
        indices = [index for index in range(1 << len(self.cells)) if index >> bit & 1 == is_alive]
        return self._picked(self.cells[:bit] + self.cells[bit + 1 :], indices)

    def _bowed(self, bow: float) -> Weights:
        floats = self.vector.type
        whole = self.builder.sitofp(self.builder.fptosi(self.vector, ir.VectorType(_WORD, floats.count)), floats)
        fraction = self - replace(self, vector=whole)
        return self + (fraction - fraction * fraction) * bow

    def _combined(self, operation: Callable[..., Any], other: Weights | float) -> Weights:
        if not isinstance(other, Weights):
            other = Weights(self.builder, (), ir.Constant(ir.VectorType(_FLOAT, 1), [float(other)]))
        cells = tuple(sorted({*self.cells, *other.cells}))
        return Weights(self.builder, cells, operation(self._over(cells), other._over(cells), flags=["contract"]))

    def _over(self, cells: tuple[int, ...]) -> Any:
        """Repeated for each state of the cells that it lacks."""
        if cells == self.cells:
            return self.vector
        bits = [cells.index(cell) for cell in self.cells]
        indices = [sum((index >> bit & 1) << own for own, bit in enumerate(bits)) for index in range(1 << len(cells))]
        return self._picked(cells, indices).vector

    def _picked(self, cells: tuple[int, ...], indices: list[int]) -> Weights:
        mask = ir.Constant(ir.VectorType(_WORD, len(indices)), indices)
        return Weights(self.builder, cells, self.builder.shuffle_vector(self.vector, self.vector, mask))
