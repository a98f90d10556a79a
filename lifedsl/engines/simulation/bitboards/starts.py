"""What has to be chosen to fix the start.

A requirement that some set be empty, where that set is made cell by cell from generation 0 and from other sets, says of
each cell which states it may have. We try each state, with the cell in and out of each of the other sets. A cell that
never has two states left follows from the unknowns, and any other is free. So every solution's start is among those
tried. The requirements are still checked, so it does no harm to pass over some here.
"""

from collections import defaultdict
from collections.abc import Mapping
from itertools import permutations, product
from math import comb, prod
from typing import NamedTuple

from lifedsl.engines.simulation.bitboards.terms import POINTWISE, Terms
from lifedsl.life.geometry import IDENTITY, Cell, Cells, Move
from lifedsl.problem.algebra import EMPTY, CellSet
from lifedsl.problem.definition import Op, Problem, Unknown
from lifedsl.problem.reading import TIMELESS

_MOST_OTHER_SETS = 6


class FreeCells(NamedTuple):
    """Cells that have one state, as the `symmetry` lines demand, and the states that they may have."""

    cells: Cells
    states: tuple[int, ...]


class Starts:
    """What has to be chosen to fix generation 0 of a problem: the free cells, and the unknowns that decide the rest."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.terms = terms = Terms(problem)
        self.required = terms.conjuncts(line.formula for line in problem.constraints)
        self.board = board = terms.cells(problem.world.board.rect.cells())
        self._others: dict[int, None] = {}
        self._ruling_out = [keys for key in self.required if (keys := self._cell_by_cell(key))]
        states = self._states_left()
        free = terms.cells(states)
        self.free = self._in_orbits(states)
        # For each state but 0: the cells that follow from the unknowns, and have it.
        self.layers = [
            terms.difference(self._layer(state), free) if state in self._possible else EMPTY
            for state in range(1, problem.world.rule.states)
        ]
        definitions = {terms.equal(*pair).term for pair in permutations([terms.gen(0), self.layers[0]])}
        self.required = [key for key in self.required if free != EMPTY or key not in definitions]
        self.deciding = terms.unknowns_in(layer.term for layer in self.layers)
        parts = [terms.terms[key] for key in terms.union_of(self.layers[0])]
        # The lists whose chosen members are all in generation 0.
        # Those that do not fit the board are never tried.
        self.whole_choices: list[str] = [
            data for op, _, data in parts if op is Op.UNKNOWN_SET and data in problem.choices
        ]
        chosen = {terms.term(Op.UNKNOWN_SET, data=name) for name in self.whole_choices}
        others = [CellSet(key) for key in terms.union_of(self.layers[0]) if key not in chosen]
        self.is_only_choices = free == EMPTY and not others and len(self._possible) <= 2
        self.required += [terms.within(each, board).term for each in (terms.union(others), *self.layers[1:])]

    def _cell_by_cell(self, formula: int) -> list[int] | None:
        """Return the terms of a set made cell by cell from generation 0, if the formula says that such a set is empty.

        The terms are in order, with the set itself last. For any other formula the result is None.
        """
        terms = self.terms
        if terms.terms[formula].op is not Op.EMPTY or terms.time_of(formula) != 0:
            return None
        pending, keys, others = list(terms.terms[formula].operands), set[int](), dict(self._others)
        while pending:
            op, operands, _ = terms.terms[key := pending.pop()]
            is_timeless = terms.time_of(key) == TIMELESS
            if key in keys or op in (Op.CELLS, Op.GEN):
                pass
            elif op in POINTWISE and not (is_timeless and self._is_better_whole(key)):
                pending += operands
            elif is_timeless:
                others[key] = None
            else:
                return None
            keys.add(key)
        if len(others) > _MOST_OTHER_SETS:
            return None
        self._others = others
        return sorted(keys)

    def _is_better_whole(self, key: int) -> bool:
        """Return whether a timeless set has so many parts that it should be tried as one set."""
        return len(self.terms.terms[key].operands) > 3 or len(self.terms.union_of(CellSet(key))) > 3

    def _ruled_out(self, state: int, others: Mapping[int, CellSet]) -> CellSet:
        """Return the cells that cannot start in the state, if `others` gives the values of the other sets."""
        terms, found = self.terms, []
        for keys in self._ruling_out:
            images: dict[int, CellSet] = {}
            for key in keys:
                op, operands, data = terms.terms[key]
                if op is Op.GEN:
                    images[key] = self.board if state == 1 - data else EMPTY
                elif op is Op.CELLS or key in self._others:
                    images[key] = others.get(key, CellSet(key))
                else:
                    images[key] = terms.pointwise(op, [images[each] for each in operands])
            found.append(images[keys[-1]])
        return terms.union(found)

    def _states_left(self) -> dict[Cell, set[int]]:
        """Return the states that each free cell may start in, and note which states occur at all."""
        terms, left, self._possible = self.terms, defaultdict[Cell, set[int]](set), {0}
        for sets in product([EMPTY, self.board], repeat=len(self._others)):
            others, once, twice = dict(zip(self._others, sets, strict=True)), set[Cell](), set[Cell]()
            states = range(self.problem.world.rule.states)
            allowed = [
                terms.fixed_cells(terms.difference(self.board, self._ruled_out(each, others))) or frozenset()
                for each in states
            ]
            for cells in allowed:
                twice |= once & cells
                once |= cells
            for state, cells in enumerate(allowed):
                if cells:
                    self._possible.add(state)
                for cell in twice & cells:
                    left[cell].add(state)
        # A free cell takes no state from the unknowns, so it also needs the states that the unknowns may force on it.
        return {cell: states | self._possible if self._others else states for cell, states in left.items()}

    def _layer(self, state: int) -> CellSet:
        """Return the set of the cells that start in this state, for those cells that follow from the unknowns."""
        not_dead = self._ruled_out(0, {})
        return not_dead if len(self._possible) <= 2 else self.terms.difference(not_dead, self._ruled_out(state, {}))

    def _in_orbits(self, states: Mapping[Cell, set[int]]) -> list[FreeCells]:
        """Return the free cells, in groups to which the `symmetry` lines give one state."""
        board, found, met = self.problem.world.board, [], set[Cell]()
        transforms = self.problem.imposed_symmetries if board.width == board.height or not board.joins_x else [IDENTITY]
        for cell in sorted(states, key=lambda cell: cell[::-1]):
            if cell not in met:
                orbit = frozenset(
                    filter(states.__contains__, (board.images(Move(name), [cell])[0] for name in transforms))
                )
                found.append(FreeCells(orbit, tuple(sorted(states[cell]))))
                met |= orbit
        return found

    def most_cells(self, cells: int) -> int | None:
        """Return the most cells that a set may have, if a requirement bounds just its population, or else None."""
        bounds = []
        for key in self.required:
            op, operands, data = self.terms.terms[key]
            if op is Op.NOT and (negated := self.terms.terms[operands[0]]).op is Op.AT_LEAST:
                op, operands, data = negated.op, negated.operands, ((-negated.data[0][0],), 1 - negated.data[1])
            if op is Op.AT_LEAST and operands == (cells,) and data[0][0] < 0:
                bounds.append(data[1] // data[0][0])
            elif op is Op.EMPTY and operands == (cells,):
                bounds.append(0)
        return min(bounds, default=None)

    def count(self, without: str | None = None) -> int:
        """Return about how many starts there are to try, leaving out the unknown named `without`.

        The number is 1 only if nothing is to be chosen.
        """
        free = prod(len(each.states) for each in self.free)
        if (most := self.most_cells(self.terms.gen(0).term)) is not None and self.problem.world.rule.states == 2:
            free = _subsets(len(self.free), most)
        return free * prod(self._values(each) for each in self.problem.unknowns if each.name != without)

    def values_for_each_run(self) -> int:
        """Return how many values the unknown integers have together that do not bear on the start."""
        integers = (each for each in self.problem.unknowns if isinstance(each.domain, range))
        return prod(self._values(each) for each in integers if each.name not in self.deciding)

    def finds_are_exact(self) -> bool:
        """Return whether each start that passes the kernels' checks is a solution, and no two of them are the same."""
        problem, world = self.problem, self.problem.world
        are_whole = all(not world.board.joins_x and each.has_whole_members(world) for each in problem.choices.values())
        is_compiled = all(map(self.terms.is_compiled, self.required))
        return are_whole and is_compiled and not (problem.checked_on_solutions or world.past)

    def _values(self, unknown: Unknown) -> int:
        """Return about how many values an unknown can take."""
        if (choice := unknown.choice) is not None:
            counts = range(choice.fewest, min(choice.most, len(choice), 64) + 1)
            return 2 + sum(comb(len(choice), count) for count in counts)
        if isinstance(unknown.domain, range):
            return len(unknown.numbers) if unknown.numbers else unknown.domain.stop - unknown.domain.start
        most = self.most_cells(self.terms.term(Op.UNKNOWN_SET, data=unknown.name))
        return 1 << len(unknown.domain) if most is None else _subsets(len(unknown.domain), most)


def _subsets(size: int, most: int) -> int:
    """Return about how many subsets of `size` items have at most `most` of the items."""
    return max(1 + bool(size), sum(comb(size, count) for count in range(min(most, size, 64) + 1)))
