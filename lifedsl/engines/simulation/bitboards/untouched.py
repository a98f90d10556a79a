"""What members that nothing has touched yet can do to each term. `kernels/contact.py` cuts branches by this.

Such members add their own cells to the chosen set and to each generation so far. The run has no cell in or beside
their envelopes. So a set that is made cell by cell differs only there, and we list what such a cell can be without
and with them. From that each term is found to stay the same, or only to rise, or only to fall. A formula that is false
and cannot rise is false for good. If a set made cell by cell has to be empty and is not, a further member has to cover
its cell.

A single member of a loop is empty until it is placed, and then never changes. So it too gains only the cells of a
further member. Shifted to a neighbour, as in `grow`, it gains cells beside that member, where covering cannot help.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from math import lcm
from operator import and_, or_, xor

from lifedsl.engines.simulation.bitboards.starts import Starts
from lifedsl.engines.simulation.bitboards.terms import POINTWISE
from lifedsl.life.board import Edge
from lifedsl.life.cycles import Periodic, as_periodic
from lifedsl.life.geometry import IDENTITY, Cells, bounding_box
from lifedsl.life.objects import islands_of
from lifedsl.life.world import World
from lifedsl.problem.choices import Choice
from lifedsl.problem.definition import Op, Term
from lifedsl.problem.meaning import contains
from lifedsl.problem.reading import terms_that_use

SAME, RISES, FALLS, EITHER = range(4)
LONGEST_LAP = 120
_WIDEST, _LARGEST_TABLE = 60, 1 << 29  # the cells across an envelope, and the bits that say who sees which cell

# For a cell that is, and that is not, in a further member at time 0: each pair of states, without them and with them.
Pairs = frozenset[tuple[int, int]]
Transitions = tuple[Pairs, Pairs]
_ANY_CONSTANT = frozenset([(0, 0), (1, 1)])
_MAY_GAIN = frozenset([(0, 0), (0, 1)])
_ON_A_CELL: dict[Op, Callable[[int, int], int]] = {
    Op.UNION: or_,
    Op.INTERSECTION: and_,
    Op.TOGGLE: xor,
    Op.DIFFERENCE: lambda a, b: a & ~b,
}


def cycles_of(world: World, choice: Choice) -> list[Periodic] | None:
    """Return the cycle of each form of a choice, or None unless all have one and are soon back in phase together."""
    if world.rule.has_dying or world.board.joins_x:
        return None
    cycles = []
    for form in choice.forms:
        if (cycle := as_periodic(world.rule, (form.shape,))) is None:
            return None
        cycles.append(cycle)
    return cycles if cycles and lap_of(cycles) <= LONGEST_LAP else None


def lap_of(cycles: Iterable[Periodic]) -> int:
    """Return the generations after which all the cycles are back in their first phase."""
    return lcm(*(len(cycle.phases) for cycle in cycles))


def envelope_of(cycle: Periodic) -> Cells:
    """Return the cells that are alive in some phase of a cycle."""
    return frozenset(cell for layers in cycle.phases for cell in layers[0])


def placed_at_contact(starts: Starts) -> str | None:
    """Return the name of a choice whose members can be placed at first contact, or None.

    Such members stay where they are, and are simply added to a reaction.
    """
    terms, world = starts.terms, starts.problem.world
    if world.rule.reach > 1:
        return None
    for name in sorted(starts.whole_choices, key=starts.count):
        choice, itself = starts.problem.choices[name], terms.term(Op.UNKNOWN_SET, data=name)
        others = [key for key in terms.union_of(starts.layers[0]) if key != itself]
        if not (others or starts.free) or name in terms.unknowns_in(others) or not (cycles := cycles_of(world, choice)):
            continue
        if any(cycle.shift != (0, 0) or bounding_box(envelope_of(cycle)).width > _WIDEST for cycle in cycles):
            continue
        is_cut_by_walls = world.board.edge is Edge.WALLED and lap_of(cycles) > 1
        if not is_cut_by_walls and choice.most and len(choice) * world.board.rect.area < _LARGEST_TABLE:
            return name
    return None


class Untouched:
    """For each term, how adding members that nothing has touched can change the term's value."""

    def __init__(self, terms: Mapping[int, Term], world: World, name: str, cycles: Sequence[Periodic]) -> None:
        self._terms, self._world, self._name, self._cycles = terms, world, name, cycles
        self._lap = lap_of(cycles)
        self.trends: dict[int, int] = {}
        self.times: dict[int, int] = {}  # for each term, the time from which the term's trend holds
        self._transitions: dict[int, Transitions] = {}
        self._timed = set[int]()  # the terms that members bear on
        self._far = set[int]()  # those of the terms that are not made cell by cell
        self._beside = terms_that_use(terms, self._is_member_moved_to_neighbour)
        self._reads: dict[int, set[int]] = {}  # the generations in a set. A step of the chosen set counts as several
        for key, term in terms.items():
            self.times[key] = max([1, *map(self.times.__getitem__, term.operands)])
            if transitions := self._transitions_of(key, term):
                self._transitions[key], pairs = transitions, transitions[0] | transitions[1]
                own = {term.data} if term.op is Op.GEN else {-1, -2} if term.op is Op.STEP else set()
                self._reads[key] = own.union(*(self._reads.get(each, ()) for each in term.operands))
                self.trends[key] = (RISES if (0, 1) in pairs else SAME) | (FALLS if (1, 0) in pairs else SAME)
            else:
                self.trends[key] = self._trend(key, term)
            if transitions or term.op is Op.ALIVE or not self._timed.isdisjoint(term.operands):
                self._timed.add(key)
                if not transitions or term.op is Op.MOVED or not self._far.isdisjoint(term.operands):
                    self._far.add(key)

    def is_coverable(self, formula: int) -> bool:
        """Return whether the formula asks for an empty set that is made cell by cell, which only covering mends."""
        op, operands, _ = self._terms[formula]
        return op is Op.EMPTY and operands[0] in self._transitions and operands[0] not in self._beside

    def witnesses(self, formula: int) -> list[tuple[int, ...]]:
        """Return the fields of a `Witness` for each set, if the formula says that one of some pointwise sets is empty.

        For any other formula the list is empty.
        """
        op, operands, _ = self._terms[formula]
        parts = [self._terms[key] for key in (operands if op is Op.OR else [formula])]
        sets = [part.operands[0] for part in parts if part.op is Op.EMPTY]
        if len(sets) < len(parts) or not self._far.isdisjoint(sets):
            return []
        reads_one = all(len(self._reads.get(key, ())) == 1 for key in sets)
        only = {key: min(self._reads[key]) if reads_one else -1 for key in sets}
        is_same = {key: self.trends[key] == SAME for key in sets}
        in_order = sorted(sets, key=only.__getitem__)
        return [(key, self.times[key if is_same[key] else formula], is_same[key], only[key]) for key in in_order]

    def _is_member_moved_to_neighbour(self, term: Term) -> bool:
        """Return whether the term is a single member of this choice, with each cell shifted to one that it touches."""
        if term.op is not Op.MOVED or (operand := self._terms[term.operands[0]]).op is not Op.MEMBER:
            return False
        transform, *shift = term.data
        return operand.data[0] == self._name and transform == IDENTITY and tuple(shift) in self._world.rule.touching

    def _at_time(self, t: int) -> Transitions:
        """Return what adding an untouched member can do to a cell of the generation at this time."""
        if t % self._lap:
            return _MAY_GAIN, _MAY_GAIN
        return frozenset([(0, 1)]), frozenset([(0, 0)])

    def _transitions_of(self, key: int, term: Term) -> Transitions | None:
        """Return what adding an untouched member can do to a cell of a set, or None unless it is made cell by cell."""
        op, keys, data = term
        if op is Op.GEN:
            self.times[key] = max(data, 1)
            return self._at_time(data)
        if term == (Op.UNKNOWN_SET, (), self._name):
            return self._at_time(0)
        if op is Op.MEMBER and data[0] == self._name:
            return _MAY_GAIN, frozenset([(0, 0)])
        if self._is_member_moved_to_neighbour(term):  # no placed member touches a further one
            return _MAY_GAIN, _MAY_GAIN | _ANY_CONSTANT
        if op is Op.STEP and self._terms[keys[0]] == (Op.UNKNOWN_SET, (), self._name):
            return self._at_time(1)
        if op not in POINTWISE or not all(each in self._transitions or self.trends[each] == SAME for each in keys):
            return None

        def combined(ours: Pairs, theirs: Pairs) -> Pairs:
            return frozenset((_ON_A_CELL[op](a, c), _ON_A_CELL[op](b, d)) for a, b in ours for c, d in theirs)

        known = [self._transitions.get(each, (_ANY_CONSTANT, _ANY_CONSTANT)) for each in keys]
        inside, outside = zip(*known, strict=True)
        return reduce(combined, inside), reduce(combined, outside)

    def _trend(self, key: int, term: Term) -> int:
        """Return whether added members leave a term the same, only raise it, only lower it, or may do either."""
        op, keys, data = term
        if op is Op.ALIVE:
            self.times[key] = max(data[2], 1)
            return RISES
        if op is Op.CONTAINS and self._terms[keys[0]].op is Op.GEN and self._is_in_no_member(data):
            self.times[key] = self._terms[keys[0]].data + 1  # by then all that touch that generation have been placed
            return SAME
        trends = [self.trends[each] for each in keys]
        if op not in (Op.UNION, Op.INTERSECTION, Op.MOVED, Op.SPAN, Op.WHEN, Op.AND, Op.OR):
            signs = {Op.NOT: [-1], Op.EMPTY: [-1], Op.DIFFERENCE: [1, -1]}.get(
                op, data[0] if op is Op.AT_LEAST else None
            )
            if signs is None:
                return EITHER if any(trends) else SAME
            trends = [
                trend if sign > 0 else (SAME, FALLS, RISES, EITHER)[trend]
                for trend, sign in zip(trends, signs, strict=True)
            ]
        return reduce(or_, trends, SAME)

    def _is_in_no_member(self, wanted: Cells) -> bool:
        """Return whether a pattern is in one piece, and is found in no phase of any member.

        A copy in one piece lies wholly in the run or wholly in one further member, so no further member can then add
        one.
        """
        phases = (layers[0] for cycle in self._cycles for layers in cycle.phases)
        return len(islands_of(self._world, wanted)) == 1 and not any(
            contains(self._world, each, wanted) for each in phases
        )
