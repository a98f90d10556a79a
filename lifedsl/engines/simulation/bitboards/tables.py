"""Terms that depend only on a few unknown integers, worked out for all their values before the search.

A formula is one large number with a bit for each option of the slot, and a set is such a number for each cell. So a
pattern at an unknown place, which is a union of thousands of cases, becomes one column.
"""

import re
from collections.abc import Iterable, Mapping
from functools import reduce
from math import prod
from operator import and_, or_, xor
from typing import Any, cast

from lifedsl.engines.simulation.bitboards.slots import Column, IntegerSlot
from lifedsl.engines.simulation.bitboards.terms import POINTWISE
from lifedsl.life.board import Board
from lifedsl.life.geometry import Cell
from lifedsl.problem.definition import Op, Term, Unknown, needed_terms

MOST_VALUES = 1 << 16  # of one unknown
_MOST_OPTIONS = 1 << 14  # of a slot that has several
_FEWEST_CASES = 8  # fewer are quick enough to go through one by one
_TABULATED = (*POINTWISE, Op.MOVED, Op.WHEN, Op.EMPTY, Op.NOT, Op.AND, Op.OR, Op.XOR, Op.BIT, Op.CELLS, Op.TRUTH)


def integer_slots(terms: Mapping[int, Term], unknowns: Iterable[Unknown]) -> list[IntegerSlot]:
    """Return the slots for the unknown integers. Integers share a slot if one condition speaks of them together."""
    slots = {
        name: IntegerSlot({name: numbers or domain})
        for name, domain, numbers, _ in unknowns
        if isinstance(domain, range)
    }
    names: dict[int, frozenset[str]] = {}
    for key, (op, operands, data) in terms.items():
        names[key] = frozenset([data[0]]) if op is Op.BIT else frozenset[str]().union(*map(names.__getitem__, operands))
    for together in dict.fromkeys(names[term.operands[0]] for term in terms.values() if term.op is Op.WHEN):
        domains = {name: values for each in sorted(together) for name, values in slots[each].domains.items()}
        if prod(map(len, domains.values())) <= _MOST_OPTIONS:
            slots |= dict.fromkeys(domains, IntegerSlot(domains))
    return list(dict.fromkeys(slots.values()))


class Tables:
    """The values of the terms that depend on one slot of integers and on nothing else."""

    def __init__(self, terms: Mapping[int, Term], slots: Iterable[IntegerSlot], board: Board) -> None:
        self._terms, self._board = terms, board
        by_name = {name: slot for slot in slots for name in slot.domains}
        self.slot_of: dict[int, IntegerSlot] = {}  # for each term that can be tabulated
        self._values: dict[int, Any] = {}
        self._known = set[int]()
        if not by_name:
            return
        for key, (op, operands, data) in terms.items():
            varying = {self.slot_of.get(each) for each in operands if terms[each].op not in (Op.CELLS, Op.TRUTH)}
            if op is Op.BIT:
                self.slot_of[key] = by_name[data[0]]
            elif op in _TABULATED and len(varying) == 1 and (slot := varying.pop()):
                self.slot_of[key] = slot

    def cases(self, key: int) -> tuple[IntegerSlot, list[int | None]] | None:
        """Return a slot and the term that stands for this one under each option, if the term is a split into cases.

        `gen(k)` is such a split: a union of sets that each have a condition on the slot, of which at most one holds.
        Likewise for an `or` of formulas. Where no condition holds, the option's term is None.
        """
        op, operands, _ = self._terms[key]
        guarded = {Op.UNION: Op.WHEN, Op.OR: Op.AND}.get(op)
        pairs = [each.operands for each in map(self._terms.__getitem__, operands) if each.op is guarded]
        if len(operands) < _FEWEST_CASES or len(pairs) < len(operands) or any(len(pair) != 2 for pair in pairs):
            return None
        slot, *others = {self.slot_of.get(condition) for condition, _ in pairs}
        if slot is None or others:
            return None
        cases: list[int | None] = [None] * len(slot.options)
        for condition, value in pairs:
            options = cast(int, self._worked_out(condition)) % (1 << len(cases))
            while options:
                if cases[option := options.bit_length() - 1] is not None:
                    return None
                cases[option], options = value, options ^ 1 << option
        return slot, cases

    def column(self, key: int) -> Column:
        """Return the value of such a term for each option of its slot."""
        slot = self.slot_of[key]
        size = len(slot.options)
        if isinstance(value := self._worked_out(key), int):
            return Column(slot, [digit == "1" for digit in f"{value % (1 << size):0{size}b}"[::-1]])
        cells: list[list[Cell]] = [[] for _ in range(size)]
        for cell, options in value.items():
            for found in re.finditer("1", f"{options % (1 << size):b}"[::-1]):
                cells[found.start()].append(cell)
        return Column(slot, list(map(frozenset, cells)))

    def _worked_out(self, key: int) -> int | dict[Cell, int]:
        """Return what `_value` gives for a term, after working out each operand that is not known yet."""
        for each in needed_terms(self._terms, [key], self._known):
            self._values[each] = self._value(self._terms[each], self.slot_of[key])
        return cast(int | dict[Cell, int], self._values[key])

    def _value(self, term: Term, slot: IntegerSlot) -> int | dict[Cell, int]:
        """Return a term's value for all the options at once: a bit for each option, or such bits for each cell.

        The number -1 has every bit, however many options there are.
        """
        op, keys, data = term
        operands = [self._values[key] for key in keys]
        match op:
            case Op.TRUTH | Op.CELLS:
                return -int(data) if op is Op.TRUTH else dict.fromkeys(data, -1)
            case Op.BIT:
                (_, place, base), index = data, list(slot.domains).index(data[0])
                return int("".join("01"[option[index] - base >> place & 1] for option in reversed(slot.options)), 2)
            case Op.NOT | Op.EMPTY:
                return ~int(operands[0] if op is Op.NOT else reduce(or_, operands[0].values(), 0))
            case Op.AND | Op.OR | Op.XOR:
                return int(reduce({Op.AND: and_, Op.OR: or_, Op.XOR: xor}[op], operands))
            case Op.WHEN:
                return {cell: operands[0] & options for cell, options in operands[1].items()}
            case Op.MOVED:
                return dict(zip(self._board.images(data, operands[0]), operands[0].values(), strict=True))
            case Op.DIFFERENCE:
                return {cell: options & ~operands[1].get(cell, 0) for cell, options in operands[0].items()}
            case Op.INTERSECTION:
                return {cell: reduce(and_, (each.get(cell, 0) for each in operands)) for cell in operands[0]}
        cells, combine = dict[Cell, int](), or_ if op is Op.UNION else xor
        for each in operands:
            for cell, options in each.items():
                cells[cell] = combine(cells.get(cell, 0), options)
        return cells
