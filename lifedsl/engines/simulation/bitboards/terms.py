"""A problem's terms as a run needs them: when each is decided, and the requirements in their smallest parts."""

from collections.abc import Iterable, Sequence
from itertools import islice
from operator import mul

from lifedsl.life.board import Edge
from lifedsl.life.geometry import bounding_box
from lifedsl.problem.algebra import TRUE, Algebra, CellSet, Formula
from lifedsl.problem.definition import SET_OPS, Op, Problem, Term, needed_terms
from lifedsl.problem.reading import TIMELESS, latest_generation

POINTWISE = (Op.UNION, Op.INTERSECTION, Op.DIFFERENCE, Op.TOGGLE)
MOST_CELLS = 2**36  # no set in memory has more
LARGEST_SUM = 2**61
_FURTHEST, _LARGEST_BOX, _DEEPEST_SPLIT = 2**24, 2**26, 4


class Terms(Algebra):
    """A problem's terms, with the time at which each is decided and whether the kernels can work it out."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.terms)
        self._world = problem.world
        self._times: dict[int, int] = {}
        self._left_out = set[int]()
        for key, term in problem.terms.items():
            self.terms[key] = self._by_emptiness(term)

    def _by_emptiness(self, term: Term) -> Term:
        """Return the term as a test for an empty set if it is one in other words, such as `count(cells) == 0`.

        Any other term is returned with its meaning unchanged.
        """
        op, keys, data = term
        if op is Op.AT_LEAST and len(keys) == 1 and self.terms[keys[0]].op in SET_OPS:
            [weight], bound = data
            if weight < bound <= 0:
                return Term(Op.EMPTY, keys)
            if bound <= 0 < weight:
                return self.terms[TRUE.term]
        elif op is Op.NOT and (negated := self.terms[keys[0]]).op is Op.AT_LEAST:
            weights, bound = negated.data
            opposite = Term(Op.AT_LEAST, negated.operands, (tuple(-weight for weight in weights), 1 - bound))
            if (same := self._by_emptiness(opposite)) is not opposite:
                return same
        elif op is Op.AND and len(rest := [key for key in keys if self.terms[key] != self.terms[TRUE.term]]) == 1:
            return self.terms[rest[0]]
        return term

    def time_of(self, key: int) -> int:
        """Return the latest generation that a term speaks of."""
        if key not in self._times:
            for each, term in islice(self.terms.items(), len(self._times), None):
                self._times[each] = latest_generation(term, self._times)
                if not self._has_kernel(term) or not self._left_out.isdisjoint(term.operands):
                    self._left_out.add(each)
        return self._times[key]

    def is_compiled(self, key: int) -> bool:
        """Return whether the kernels can work a term out. Any other term is left to the replay."""
        self.time_of(key)
        return key not in self._left_out

    def _has_kernel(self, term: Term) -> bool:
        """Return whether the kernels can do a term's own operation, whatever its operands are."""
        (op, keys, data), board = term, self._world.board
        if op is Op.AT_LEAST:
            sizes = (MOST_CELLS if self.terms[key].op in SET_OPS else 1 for key in keys)
            return sum(map(mul, map(abs, data[0]), sizes)) < LARGEST_SUM
        if op in (Op.CELLS, Op.CONTAINS):
            box = bounding_box(data)
            is_near = max(map(abs, box)) < _FURTHEST and (box.width + 64) * box.height < _LARGEST_BOX
            return is_near and (op is Op.CELLS or not board.joins_x)
        if op is Op.MOVED:
            return not board.joins_x and abs(data.dx) + abs(data.dy) < _FURTHEST
        if op is Op.IS_COPY:
            return not board.joins_x and all(self._has_kernel(Term(Op.CELLS, data=shape)) for shape in data)
        return op not in (Op.CONNECTED, Op.ONE_OBJECT) and (op is not Op.STEP or board.edge is not Edge.CYLINDER)

    def conjuncts(self, formulas: Iterable[int]) -> list[int]:
        """Split formulas into the smallest ones that all hold exactly when these do, and return them earliest first."""
        pending, found = list(formulas)[::-1], dict[int, None]()
        while pending:
            op, operands, _ = self.terms[key := pending.pop()]
            negated = self.terms[operands[0]] if op is Op.NOT else None
            if op is Op.AND:
                pending += operands[::-1]
            elif negated and negated.op is Op.OR:
                pending += [self.negation(Formula(each)).term for each in negated.operands]
            elif op is Op.OR and (unguarded := self._without_guard(operands)):
                pending += unguarded
            elif op is Op.ALIVE:
                found[self.within(*self._cell_and_generation(key)).term] = None
            elif negated and negated.op is Op.ALIVE:
                found[self.is_empty(self.intersection(self._cell_and_generation(operands[0]))).term] = None
            elif op is Op.EMPTY:
                found |= dict.fromkeys(self.is_empty(part).term for part in self._parts(CellSet(operands[0])))
            else:
                found[key] = None
        return sorted(found, key=self.time_of)

    def _without_guard(self, alternatives: Sequence[int]) -> list[int]:
        """Return simpler formulas that together say "this member is absent, or else F"; or none for any other `or`.

        A `forall` over members that may be absent has that form. If F is an `and`, each part gets the guard, so that it
        can be tested at its own time. If F holds anyway for an absent member, the guard goes.
        """
        (op, operands, _), formula = self.terms[alternatives[0]], alternatives[-1]
        if len(alternatives) != 2 or op is not Op.EMPTY or self.terms[operands[0]].op is not Op.MEMBER:
            return []
        inner_op, parts, _ = self.terms[formula]
        if inner_op is Op.AND:
            return [self.any_of([Formula(alternatives[0]), Formula(part)]).term for part in parts]
        tests = [self.terms[part] for part in (parts if inner_op is Op.OR else [formula])]
        sets = [self.terms[test.operands[0]] for test in tests if test.op is Op.EMPTY]
        holds_anyway = any(
            operands[0] in {Op.DIFFERENCE: each.operands[:1], Op.INTERSECTION: each.operands}.get(each.op, ())
            for each in sets
        )
        return [formula] if holds_anyway else []

    def _cell_and_generation(self, alive: int) -> tuple[CellSet, CellSet]:
        """Return the two sets that a term "this cell is alive" speaks of: the cell, and the generation."""
        x, y, t = self.terms[alive].data
        return self.cells([(x, y)]), self.gen(t)

    def _parts(self, cells: CellSet, depth: int = 0) -> list[CellSet]:
        """Return sets whose union is this set, split where that lets a part be decided sooner, as for `envelope`."""
        op, keys, _ = self.terms[cells.term]
        sets = [CellSet(key) for key in keys]
        if depth == _DEEPEST_SPLIT or op not in POINTWISE:
            return [cells]
        if op is Op.UNION and self._spans_times(keys):
            return [part for each in sets for part in self._parts(each, depth + 1)]
        if op is Op.DIFFERENCE:
            kept, (inner_op, inner_keys, _) = self._parts(sets[0], depth + 1), self.terms[keys[1]]
            is_split = len(kept) == 1 and inner_op is Op.INTERSECTION and self._spans_times(inner_keys)
            return [self.difference(a, CellSet(b)) for a in kept for b in (inner_keys if is_split else keys[1:])]
        if op is not Op.INTERSECTION:
            return [cells]
        for index, each in enumerate(sets):
            if (parts := self._parts(each, depth + 1))[1:]:
                return [self.intersection([*sets[:index], part, *sets[index + 1 :]]) for part in parts]
        return [cells]

    def _spans_times(self, keys: Iterable[int]) -> bool:
        """Return whether the terms are not all decided at the same time, leaving timeless terms aside."""
        return len(set(map(self.time_of, keys)) - {TIMELESS}) > 1

    def union_of(self, cells: CellSet) -> list[int]:
        """Return the terms whose union is this set.

        A union of cases, such as a pattern at an unknown place, is kept whole.
        """
        pending, seen, found = [cells.term], set[int](), []
        while pending:
            op, operands, _ = self.terms[key := pending.pop()]
            if key in seen:
                continue
            seen.add(key)
            if op is Op.UNION and any(self.terms[each].op is not Op.WHEN for each in operands):
                pending += operands
            else:
                found.append(key)
        return found

    def pointwise(self, op: Op, sets: Sequence[CellSet]) -> CellSet:
        if op in (Op.UNION, Op.INTERSECTION):
            return self.union(sets) if op is Op.UNION else self.intersection(sets)
        return self.toggle(*sets) if op is Op.TOGGLE else self.difference(*sets)

    def unknowns_in(self, keys: Iterable[int]) -> set[str]:
        """Return the names of the unknowns that the terms depend on."""
        terms = [self.terms[key] for key in needed_terms(self.terms, keys)]
        parts = {data[0] for op, _, data in terms if op in (Op.BIT, Op.MEMBER)}
        return parts | {data for op, _, data in terms if op is Op.UNKNOWN_SET}
