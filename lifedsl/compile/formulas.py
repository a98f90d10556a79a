"""A problem's terms as gates over its sites. A set becomes a literal for each cell that it may hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import cast

from lifedsl.compile.choosing import choice_constraints, chosen_members
from lifedsl.compile.shapes import Members, Shapes
from lifedsl.compile.sites import STEADY_BACKGROUND, Sites
from lifedsl.life.geometry import Cell
from lifedsl.problem.definition import SET_OPS, Op, Problem, Site, Term, ValueSite
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network, Weighted


class Formulas:
    """A problem's terms as gates of one network, whose inputs are the problem's sites."""

    def __init__(self, problem: Problem, sites: Sites | None = None, network: Network | None = None) -> None:
        """Build the gates of every term.

        A subclass that overrides `_site` passes the `network` that holds the literals which its `_site` returns.
        """
        self.problem = problem
        self.sites = sites or Sites(problem.world, problem.unknowns)
        self.network = network or Network(len(self.sites.all), keeps_graphs=True)
        self._shapes = Shapes(self.network, self.sites)
        self._sets: dict[int, Members] = {}
        self._literals: dict[int, int] = {}
        looped = problem.looped_choices
        self._members = {
            each.name: chosen_members(self.network, self.sites, each)
            for each in problem.unknowns
            if each.name in looped
        }
        for key, term in problem.terms.items():
            if term.op in SET_OPS:
                self._sets[key] = self._set(term)
            else:
                self._literals[key] = self._formula(term)
        objective = problem.objective
        self.objective = self._weighted_literals(objective.operands, objective.weights) if objective else []
        # What `distinct` lists: the members of each set, and the weighted literals of each number.
        self.listed: list[Members | list[Weighted]] = [
            self._sets[operands[0]] if weights is None else self._weighted_literals(operands, weights)
            for operands, weights, _ in problem.distinct or ()
        ]
        # Each set that the spec steps, and that set one generation on.
        self.stepped = [
            (self._sets[term.operands[0]], self._sets[key]) for key, term in problem.terms.items() if term.op is Op.STEP
        ]
        self.set_steps = self._shapes.steps
        self._sets.clear()
        self.gate_count = len(self.network.gates)  # before other code adds gates to the network

    def lines(self, *keywords: str) -> list[int]:
        """Return the literal of each constraint line of the spec that begins with one of these keywords."""
        return [self._literals[line.formula] for line in self.problem.constraints if line.keyword in keywords]

    def required(self) -> list[int]:
        """Return the literals that every solution makes true, apart from the rule's steps.

        The literals are those of the constraint lines, and those that keep the unknowns, the starting states and the
        background valid.
        """
        return list(self._required)

    @cached_property
    def _required(self) -> list[int]:
        literals = [self._literals[line.formula] for line in self.problem.constraints]
        for unknown in self.problem.unknowns:
            if unknown.choice is not None:
                literals += choice_constraints(self.network, self.sites, unknown)
            elif unknown.numbers:
                bits, least = [self.sites.inputs[site] for site in unknown.sites()], unknown.numbers[0]
                spellings = (
                    [bit if n - least >> i & 1 else -bit for i, bit in enumerate(bits)] for n in unknown.numbers
                )
                literals.append(self.network.any_of(map(self.network.all_of, spellings)))
            elif isinstance(unknown.domain, range):
                digits = [(self.sites.inputs[site], 1 << place) for place, site in enumerate(unknown.sites())]
                literals.append(-self.network.at_least(digits, unknown.domain.stop - unknown.domain.start))
        world = self.problem.world
        if world.past:
            for x, y in world.extent(0).cells():  # a cell starts in one state
                literals.append(-self.network.at_least([(self.sites.inputs[x, y, t], 1) for t in (0, *world.past)], 2))
        if steady := self.sites.inputs.get(STEADY_BACKGROUND):
            stays_full = self.network.all_of([self.sites.transition("B0"), self.sites.transition("S8")])
            literals.append(-self.network.xor(steady, stays_full))
        return literals

    def _site(self, site: Site) -> int:
        """Return the network's literal for a site."""
        return self.sites.inputs[site]

    def _formula(self, term: Term) -> int:
        """Build the gates of a term that is true or false, and return the term's literal."""
        network = self.network
        match term.op:
            case Op.TRUTH:
                return TRUE if term.data else FALSE
            case Op.ALIVE:
                return self._site(term.data)
            case Op.EMPTY:
                return -network.any_of(self._sets[term.operands[0]].values())
            case Op.BIT:
                return self._site(ValueSite(*term.data))
            case Op.CONTAINS:
                return self._shapes.contains(self._sets[term.operands[0]], term.data)
            case Op.IS_COPY:
                return self._shapes.is_copy(self._sets[term.operands[0]], term.data)
            case Op.CONNECTED:
                return self._shapes.connected(self._sets[term.operands[0]])
            case Op.ONE_OBJECT:  # checked on each solution instead
                return TRUE
            case Op.AT_LEAST:
                weights, bound = term.data
                return network.at_least(self._weighted_literals(term.operands, weights), bound)
        operands = [self._literals[key] for key in term.operands]
        if term.op is Op.NOT:
            return -operands[0]
        if term.op is Op.XOR:
            return network.xor(*operands)
        return network.all_of(operands) if term.op is Op.AND else network.any_of(operands)

    def _weighted_literals(self, keys: Sequence[int], weights: Sequence[int]) -> list[Weighted]:
        """Return the weighted literals of a sum of terms. A set gives its weight to each of its cells."""
        weighted: list[Weighted] = []
        for key, weight in zip(keys, weights, strict=True):
            if key in self._sets:
                weighted += [(literal, weight) for literal in self._sets[key].values()]
            else:
                weighted.append((self._literals[key], weight))
        return weighted

    def _set(self, term: Term) -> Members:
        """Build the gates of a term that is a set, and return a literal for each cell that the set may hold."""
        network, board = self.network, self.problem.world.board
        if term.op is Op.WHEN:
            condition, members = self._literals[term.operands[0]], self._sets[term.operands[1]]
            return {cell: network.all_of([condition, literal]) for cell, literal in members.items()}
        operands = [self._sets[key] for key in term.operands]
        match term.op:
            case Op.UNKNOWN_SET:
                [region] = [unknown.domain for unknown in self.problem.unknowns if unknown.name == term.data]
                assert not isinstance(region, range)
                return {cell: self._site(ValueSite(term.data, cell)) for cell in sorted(region)}
            case Op.MEMBER:
                name, rank = cast(tuple[str, int], term.data)
                return self._members[name][rank]
            case Op.STEP:
                return self._shapes.step(operands[0])
            case Op.SPAN:
                return self._shapes.span(operands[0], term.data)
            case Op.CELLS:
                return dict.fromkeys(sorted(term.data), TRUE)
            case Op.GEN:
                return self.sites.generation(term.data)
            case Op.BACKGROUND:
                return {
                    cell: self.sites.background(*cell, term.data)
                    for cell in self.problem.world.window(term.data).cells()
                }
            case Op.MOVED:  # on some twisted boards a shift takes two cells to one
                return self._union(zip(board.images(term.data, operands[0]), operands[0].values(), strict=True))
            case Op.UNION:
                return self._union(member for members in operands for member in members.items())
            case Op.INTERSECTION:
                return self._intersection(sorted(operands, key=len))
        left, right = operands
        if term.op is Op.TOGGLE:
            return {cell: network.xor(left.get(cell, FALSE), right.get(cell, FALSE)) for cell in {**left, **right}}
        return {cell: network.both(literal, -right.get(cell, FALSE)) for cell, literal in left.items()}

    def _intersection(self, smallest_first: list[Members]) -> Members:
        """Return the intersection of the sets."""
        if len(smallest_first) == 2:  # by far the commonest case, and often most of the time
            few, many = smallest_first
            return {cell: self.network.both(literal, many[cell]) for cell, literal in few.items() if cell in many}
        cells = [cell for cell in smallest_first[0] if all(cell in members for members in smallest_first)]
        return {cell: self.network.all_of([members[cell] for members in smallest_first]) for cell in cells}

    def _union(self, members: Iterable[tuple[Cell, int]]) -> Members:
        """Return the set that holds a cell if any literal that is paired with the cell is true."""
        literals: defaultdict[Cell, list[int]] = defaultdict(list)
        for cell, literal in members:
            literals[cell].append(literal)
        return {cell: found[0] if len(found) == 1 else self.network.any_of(found) for cell, found in literals.items()}


def listed_literals(formulas: Formulas, network: Network, rebuilt: Callable[[list[int]], list[int]]) -> list[list[int]]:
    """Return, for each value that `distinct` lists, the literals of a set's cells or of a number's binary digits.

    The results are literals of `network`, into which `rebuilt` copies literals of the formulas.
    """
    return [
        network.digits(rebuilt_sum(value, rebuilt)) if isinstance(value, list) else rebuilt(list(value.values()))
        for value in formulas.listed
    ]


def rebuilt_sum(terms: Sequence[Weighted], rebuilt: Callable[[list[int]], list[int]]) -> list[Weighted]:
    """Return the weighted sum with its literals copied into another network by `rebuilt`."""
    return list(zip(rebuilt([literal for literal, _ in terms]), (weight for _, weight in terms), strict=True))


def reaches(problem: Problem, network: Network, counted: Iterable[Weighted], value: int) -> int:
    """Return the network's literal for "the objective is `value` or better".

    `counted` is the objective's weighted literals in this network.
    """
    objective = problem.objective
    assert objective is not None
    terms = [(literal, objective.sign * weight) for literal, weight in counted]
    return network.at_least(terms, objective.sign * (value - objective.constant))
