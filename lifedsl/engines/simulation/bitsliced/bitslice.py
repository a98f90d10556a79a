"""A network evaluated on many assignments at once.

Each wire is a big int with a bit for each assignment. Bitwise operations treat every bit alike, so one `&` of two
ints evaluates a gate under all the assignments, in C, and Python's cost per operation is shared among them.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from lifedsl.sat.cnf import FALSE
from lifedsl.sat.network import Kind, Network

_ALL = 0  # the wire that is true for every assignment


class _Wire(NamedTuple):
    number: int
    inverted: bool  # a wire may hold the opposite of its literal, which saves computing most negations


class BitProgram:
    """For a network without AT_LEAST gates."""

    def __init__(self, network: Network, required: Sequence[int], shown: Sequence[int]) -> None:
        self._input_count = network.input_count
        self._steps: list[tuple[Callable[[int, int], int], int, int]] = []
        wires = {index: _Wire(index, False) for index in range(1, network.input_count + 1)}
        wires[-FALSE] = _Wire(_ALL, False)

        def wire(literal: int) -> _Wire:
            number, inverted = wires[abs(literal)]
            return _Wire(number, inverted != (literal < 0))

        for index in network.cone([*required, *shown]):
            kind, operands, *_ = network.gates[index]
            assert kind is not Kind.AT_LEAST
            inputs = [wire(operand) for operand in operands]
            wires[index] = self._xor(*inputs) if kind is Kind.XOR else self._and(inputs)
        self._result = self._and([_Wire(_ALL, False), *map(wire, required)]).number
        self._shown = [wire(literal) for literal in shown]
        self._program, self._register_count, self._places = self._in_registers()

    def __len__(self) -> int:
        return len(self._program)

    def run(self, inputs: Sequence[int], everything: int) -> tuple[int, Iterator[int]]:
        """The truth table of all the required literals together, and of each shown one. `everything` is TRUE's."""
        registers = [everything, *inputs, *[0] * self._register_count]
        for operation, left, right, target in self._program:
            registers[target] = operation(registers[left], registers[right])
        shown = (registers[self._places[number]] ^ everything * inverted for number, inverted in self._shown)
        return registers[self._places[self._result]], shown

    def _emit(self, operation: Callable[[int, int], int], left: int, right: int) -> int:
        self._steps.append((operation, left, right))
        return self._input_count + len(self._steps)

    def _fold(self, operation: Callable[[int, int], int], numbers: list[int]) -> int:
        result = numbers[0]
        for number in numbers[1:]:
            result = self._emit(operation, result, number)
        return result

    def _xor(self, left: _Wire, right: _Wire) -> _Wire:
        return _Wire(self._emit(operator.xor, left.number, right.number), left.inverted != right.inverted)

    def _and(self, inputs: list[_Wire]) -> _Wire:
        needed = [number for number, inverted in inputs if not inverted]
        barred = [number for number, inverted in inputs if inverted]
        if not barred:
            return _Wire(self._fold(operator.and_, needed), False)
        any_barred = self._fold(operator.or_, barred)
        if not needed:
            return _Wire(any_barred, True)
        # a & ~b, without Python's slow negative ints
        either = self._emit(operator.or_, self._fold(operator.and_, needed), any_barred)
        return _Wire(self._emit(operator.xor, either, any_barred), False)

    def _in_registers(self) -> tuple[list[tuple[Callable[[int, int], int], int, int, int]], int, dict[int, int]]:
        """Reuse the place of each wire after its last use, so that the live ones stay in the processor's cache."""
        first = self._input_count + 1
        last_use = {number: step for step, (_, *numbers) in enumerate(self._steps) for number in numbers}
        last_use |= dict.fromkeys([self._result, *(wire.number for wire in self._shown)], len(self._steps))
        places = {number: number for number in range(first)}
        free: list[int] = []
        count = 0
        program = []
        for step, (operation, left, right) in enumerate(self._steps):
            free += [places[number] for number in {left, right} if number >= first and last_use[number] == step]
            if not free:
                free.append(first + count)
                count += 1
            places[first + step] = free.pop()
            program.append((operation, places[left], places[right], places[first + step]))
        return program, count, places


@cache
def input_tables(count: int) -> list[int]:
    """For each of `count` inputs, its own truth table."""
    patterns: list[int] = []
    for width in (1 << bit for bit in range(count)):
        patterns = [pattern | pattern << width for pattern in patterns] + [(1 << width) - 1 << width]
    return patterns
