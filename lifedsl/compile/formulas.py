"""A problem's terms as gates over its sites. A set becomes a literal for each cell that it may hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from lifedsl.compile.sites import STEADY_BACKGROUND, Sites
from lifedsl.lang.problem import Op, Problem, Term
from lifedsl.life.geometry import Cell
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network, Weighted

Members = dict[Cell, int]

_FORMULAS = (Op.TRUTH, Op.ALIVE, Op.EMPTY, Op.NOT, Op.AND, Op.OR, Op.XOR, Op.AT_LEAST)


class Formulas:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.sites = Sites(problem.world)
        self.network = Network(len(self.sites.all))
        self._sets: dict[int, Members] = {}
        self._literals: dict[int, int] = {}
        for key, term in problem.terms.items():
            if term.op in _FORMULAS:
                self._literals[key] = self._formula(term)
            else:
                self._sets[key] = self._set(term)
        objective = problem.objective
        self.objective = self._counted(objective.operands, objective.weights) if objective else []
        self._sets.clear()

    def lines(self, *keywords: str) -> list[int]:
        """The literals of the constraints of these kinds."""
        return [self._literals[line.formula] for line in self.problem.constraints if line.keyword in keywords]

    def required(self) -> list[int]:
        literals = [self._literals[line.formula] for line in self.problem.constraints]
        if steady := self.sites.inputs.get(STEADY_BACKGROUND):
            stays_full = self.network.all_of([self.sites.transition("B0"), self.sites.transition("S8")])
            literals.append(-self.network.xor(steady, stays_full))
        return literals

    def _formula(self, term: Term) -> int:
        network = self.network
        match term.op:
            case Op.TRUTH:
                return TRUE if term.data else FALSE
            case Op.ALIVE:
                return self.sites.inputs[term.data]
            case Op.EMPTY:
                return -network.any_of(self._sets[term.operands[0]].values())
            case Op.AT_LEAST:
                weights, bound = term.data
                return network.at_least(self._counted(term.operands, weights), bound)
        operands = [self._literals[key] for key in term.operands]
        if term.op is Op.NOT:
            return -operands[0]
        if term.op is Op.XOR:
            return network.xor(*operands)
        return network.all_of(operands) if term.op is Op.AND else network.any_of(operands)

    def _counted(self, keys: Sequence[int], weights: Sequence[int]) -> list[Weighted]:
        return [
            (literal, weight)
            for key, weight in zip(keys, weights, strict=True)
            for literal in (self._sets[key].values() if key in self._sets else [self._literals[key]])
        ]

    def _set(self, term: Term) -> Members:
        network, board = self.network, self.problem.world.board
        operands = [self._sets[key] for key in term.operands]
        match term.op:
            case Op.CELLS:
                return dict.fromkeys(sorted(term.data), TRUE)
            case Op.GEN:
                return self.sites.generation(term.data)
            case Op.BACKGROUND:
                return {cell: self.sites.background(*cell, term.data) for cell in board.window(term.data).cells()}
            case Op.MOVED:  # on some twisted boards a shift takes two cells to one
                return self._gathered(zip(board.images(term.data, operands[0]), operands[0].values(), strict=True))
            case Op.UNION:
                return self._gathered(member for members in operands for member in members.items())
            case Op.INTERSECTION:
                return {
                    cell: network.all_of([members[cell] for members in operands])
                    for cell in min(operands, key=len)
                    if all(cell in members for members in operands)
                }
        left, right = operands
        if term.op is Op.TOGGLE:
            return {cell: network.xor(left.get(cell, FALSE), right.get(cell, FALSE)) for cell in left | right}
        return {cell: network.all_of([literal, -right.get(cell, FALSE)]) for cell, literal in left.items()}

    def _gathered(self, members: Iterable[tuple[Cell, int]]) -> Members:
        literals: defaultdict[Cell, list[int]] = defaultdict(list)
        for cell, literal in members:
            literals[cell].append(literal)
        return {cell: found[0] if len(found) == 1 else self.network.any_of(found) for cell, found in literals.items()}
