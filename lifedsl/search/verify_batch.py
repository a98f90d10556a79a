"""Check many claimed solutions at once, on bit-sliced boards. Like `verify.py`, this knows no clauses and no engine.

A set is an integer for each cell, and a formula is one integer, each with a bit for every claim. The few terms that are
not made cell by cell go to `problem/meaning.py`, claim by claim.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache, reduce
from operator import and_, or_
from typing import Any

import numpy as np

from lifedsl.life.afar import Object, come_from_afar, objects_with_a_past
from lifedsl.life.geometry import Cell, Cells
from lifedsl.life.packing import Packing
from lifedsl.life.sliced import Sliced, Unsliced, bits_of, numbers_of, replay_sliced, sliced, step_sliced
from lifedsl.problem.batches import Claims
from lifedsl.problem.choices import Choice, Member
from lifedsl.problem.definition import Op, Problem, Term
from lifedsl.problem.meaning import evaluate


class BatchVerifier:
    """The verifier of one problem's batches. `packing` is what `batch_packing` gives for the problem."""

    def __init__(self, problem: Problem, packing: Packing) -> None:
        self._problem, self._world, self._packing = problem, problem.world, packing
        self._members = {name: _Members(problem, packing, choice) for name, choice in problem.choices.items()}

    def passing(self, claims: Claims) -> tuple[Claims, list[int]]:
        """Return the claims that are solutions, with their chosen sets filled in, and the indexes of the others."""
        problem, count = self._problem, len(claims.starts)
        sets = {name: list(map(each.union, claims.members[name])) for name, each in self._members.items()}
        claims = claims._replace(unknowns={**claims.unknowns, **sets})
        is_fine = [not start >> len(self._packing.cells) for start in claims.starts]
        for unknown in problem.unknowns:
            allows = (lambda value: value >= 0) if unknown.name in sets else unknown.allows
            is_fine = [
                fine and allows(value) for fine, value in zip(is_fine, claims.unknowns[unknown.name], strict=True)
            ]
        indexes = [index for index in range(count) if is_fine[index]]
        if indexes:
            [holds] = bits_of([self._meeting_the_lines(claims.only(indexes))], len(indexes)).tolist()
            indexes = [index for index, bit in zip(indexes, holds, strict=True) if bit]
        for name, each in self._members.items():
            ways, starts, own = claims.members[name], claims.starts, sets[name]
            indexes = [index for index in indexes if each.have_come_from_afar(ways[index], starts[index] & ~own[index])]
        return claims.only(indexes), sorted(set(range(count)).difference(indexes)) if len(indexes) < count else []

    def _meeting_the_lines(self, claims: Claims) -> int:
        """Replay the claims, and return a bit for each that fits the board and meets every line of the spec."""
        everyone = (1 << len(claims.starts)) - 1
        history, escaped = replay_sliced(self._world, sliced(claims.starts, self._packing.cells), everyone)
        values: dict[int, Any] = {}
        for key, term in self._problem.terms.items():
            values[key] = self._value(term, [values[each] for each in term.operands], claims, history)
        return reduce(and_, (values[line.formula] for line in self._problem.constraints), everyone & ~escaped)

    def _value(self, term: Term, operands: list[Any], claims: Claims, history: list[Sliced]) -> Any:
        """Return the sliced set or the bits that a term has under the claims, given those of its operands."""
        (op, _, data), count, world = term, len(claims.starts), self._world
        everyone = (1 << count) - 1
        match op:
            case Op.GEN:
                return history[data]
            case Op.CELLS | Op.BACKGROUND:
                return dict.fromkeys(data if op is Op.CELLS else (), everyone)
            case Op.UNKNOWN_SET:
                return sliced(claims.unknowns[data], self._packing.cells)
            case Op.MEMBER:
                packed = self._members[data[0]].packed
                ways = (way[data[1] : data[1] + 1] for way in claims.members[data[0]])
                return sliced([packed(way[0])[0] if way else 0 for way in ways], self._packing.cells)
            case Op.MOVED:
                return _merged(zip(world.board.images(data, operands[0]), operands[0].values(), strict=True))
            case Op.UNION:
                return _merged(item for cells in operands for item in cells.items())
            case Op.INTERSECTION:
                return _merged((cell, reduce(and_, (each.get(cell, 0) for each in operands))) for cell in operands[0])
            case Op.DIFFERENCE:
                return _merged((cell, bits & ~operands[1].get(cell, 0)) for cell, bits in operands[0].items())
            case Op.TOGGLE:
                left, right = operands
                return _merged((cell, left.get(cell, 0) ^ right.get(cell, 0)) for cell in {*left, *right})
            case Op.WHEN:
                return _merged((cell, bits & operands[0]) for cell, bits in operands[1].items())
            case Op.STEP:
                return step_sliced(world.rule, world.board, operands[0], everyone)
            case Op.TRUTH:
                return everyone if data else 0
            case Op.ALIVE:
                return history[data[2]].get(data[:2], 0)
            case Op.EMPTY | Op.NOT:
                return everyone & ~(operands[0] if op is Op.NOT else reduce(or_, operands[0].values(), 0))
            case Op.AND | Op.OR:
                return reduce(and_ if op is Op.AND else or_, operands)
            case Op.XOR:
                return operands[0] ^ operands[1]
            case Op.BIT:
                return _as_bits([value - data[2] >> data[1] & 1 for value in claims.unknowns[data[0]]])
            case Op.AT_LEAST:
                amounts = (
                    bits_of(list(each.values()) if isinstance(each, dict) else [each], count) for each in operands
                )
                kind = np.int64 if max(map(abs, (*data[0], data[1]))) < 2**31 else object
                sums = (
                    weight * bits.sum(axis=0, dtype=np.int64).astype(kind)
                    for weight, bits in zip(data[0], amounts, strict=True)
                )
                return _as_bits(sum(sums) >= data[1])
        return self._claim_by_claim(term, operands, history, count)

    def _claim_by_claim(self, term: Term, operands: list[Sliced], history: list[Sliced], count: int) -> Any:
        """Return the value of a term about the shape of one set, or about the whole history, by its definition."""
        world, sets = self._world, [Unsliced(each, count) for each in operands or history]

        @cache
        def value(*cells: Cells) -> Any:
            terms = [(key, Term(Op.GEN, data=0)) for key in term.operands]
            return evaluate([*terms, (-1, term)], world, cells, {}, self._problem.cycle)[-1]

        values = [value(*[each[index] for each in sets]) for index in range(count)]
        if term.op is not Op.SPAN:
            return _as_bits(values)
        return _merged((cell, 1 << index) for index, cells in enumerate(values) for cell in cells)


class _Members:
    """The checks of the members that are claimed for one unknown."""

    def __init__(self, problem: Problem, packing: Packing, choice: Choice) -> None:
        world, self._choice, self._rule, listed = problem.world, choice, problem.world.rule, set(choice.members())

        @cache
        def packed(member: Member) -> tuple[int, int] | None:
            """Return the member's cells, and those that no other member may have; or None if it is not in the list."""
            if member not in listed:
                return None
            cells = choice.cells_of(world.board, member)
            near = filter(world.board.rect.holds, cells.union(*map(world.around, cells)))
            return packing.packed(cells), packing.packed(near)

        @lru_cache(maxsize=1024)
        def others(rest: int) -> list[Object]:
            return objects_with_a_past(world.rule, (packing.unpacked(rest),))

        self.packed: Any = packed
        self._others = others

    def union(self, way: Sequence[Member]) -> int:
        """Return the packed set that the members make, or -1 unless they are an allowed choice."""
        union = 0
        for member in way:
            if (packed := self.packed(member)) is None or union & packed[1]:
                return -1
            union |= packed[0]
        return union if self._choice.fewest <= len(way) <= self._choice.most else -1

    def have_come_from_afar(self, way: Sequence[Member], rest: int) -> bool:
        """Return whether the members meet `from afar`, if that is asked. `rest` is the packed rest of generation 0."""
        choice = self._choice
        return not choice.from_afar or come_from_afar(self._rule, choice.placed_shapes(way), self._others(rest))


def _merged(items: Iterable[tuple[Cell, int]]) -> Sliced:
    """Return the sliced set of pairs of a cell and its bits. The bits of equal cells are joined by OR."""
    cells = defaultdict[Cell, int](int)
    for cell, bits in items:
        if bits:
            cells[cell] |= bits
    return dict(cells)


def _as_bits(truths: Any) -> int:
    """Return an integer with a bit for each true item, the first item lowest."""
    return numbers_of(np.array([truths], bool))[0]
