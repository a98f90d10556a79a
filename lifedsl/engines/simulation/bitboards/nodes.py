"""From terms to the nodes of `kernels/evaluation.py`. A node belongs to the deepest level that it depends on."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import chain, permutations
from typing import NamedTuple, cast

from lifedsl.engines.simulation.bitboards.heap import Heap
from lifedsl.engines.simulation.bitboards.kernels import layout
from lifedsl.engines.simulation.bitboards.slots import Column, MemberSlot, Slot
from lifedsl.engines.simulation.bitboards.tables import Tables
from lifedsl.engines.simulation.bitboards.terms import LARGEST_SUM, MOST_CELLS, Terms
from lifedsl.engines.simulation.bitboards.untouched import SAME, Untouched
from lifedsl.jit.records import offset_of, size_of
from lifedsl.life.geometry import ORIENTATIONS, Cells, bounding_box, shifted
from lifedsl.life.world import World
from lifedsl.problem.definition import SET_OPS, Op, Term

_OPS = {
    Op.UNION: layout.UNION,
    Op.INTERSECTION: layout.INTERSECTION,
    Op.DIFFERENCE: layout.DIFFERENCE,
    Op.TOGGLE: layout.TOGGLE,
}
_TESTS = {
    Op.TOGGLE: layout.EQUAL,
    Op.DIFFERENCE: layout.WITHIN,
    Op.INTERSECTION: layout.APART,
}  # of whether such a set is empty


class Node(NamedTuple):
    """A node that has been written, and the depth of the deepest level that it depends on."""

    depth: int
    address: int


class Contact(NamedTuple):
    """What the writing of nodes needs to know when members are placed at first contact."""

    name: str
    depth: int
    untouched: Untouched
    times: int  # the address of the records of the times
    settled: list[list[int]]  # for each time, the nodes to work out on getting there


class Nodes:
    """The writer of the nodes of one search. Nodes that would be the same are shared.

    `levels` has the address of each depth's record, and `members` the address of each list's table.
    """

    def __init__(
        self,
        heap: Heap,
        terms: Terms,
        world: World,
        tables: Tables,
        levels: Sequence[int],
        depths: Mapping[Slot, int],
        members: Mapping[str, int],
    ) -> None:
        self._heap, self._terms, self._world, self._tables = heap, terms, world, tables
        self._levels, self._depths, self._members = levels, depths, members
        self._shared: dict[Hashable, Node] = {}
        self._always = heap.add([0])  # the clock of the constants
        self.by_key: dict[int, Node] = {}
        self.none = self.beginning = self._constant(0)
        self.contact: Contact | None = None

    def of(self, root: int) -> Node:
        """Return the node for a term, after writing that node and any operands that are missing."""
        terms, pending = self._terms.terms, [root]
        while pending:
            key = pending[-1]
            if key in self.by_key:
                pending.pop()
            elif key in self._tables.slot_of:
                self.by_key[key] = self.column(self._tables.column(key))
            else:
                split = None if self.contact else self._tables.cases(key)
                operands = (each for each in split[1] if each is not None) if split else terms[key].operands
                if missing := [each for each in operands if each not in self.by_key]:
                    pending += missing
                elif split:
                    self.by_key[key] = self._by_case(*split, terms[key].op in SET_OPS)
                else:
                    self.by_key[key] = self._made(key, terms[key])
        return self.by_key[root]

    def amount(self, key: int) -> Node:
        """Return a node for what a term adds to a sum: the population of a set, or a formula's 0 or 1.

        The node of a span holds the set that is spanned, and so does the node of a span under conditions, as in
        `max(width(s), height(s))`. The amount of either is a side of the bounding box of that set.
        """
        term, node = self._terms.terms[key], self.of(key)
        while term.op is Op.WHEN:
            term = self._terms.terms[term.operands[1]]
        if term.op is Op.SPAN:
            return self._node(layout.SIDE, [node], term.data, key)
        return self._node(layout.POPULATION, [node], key=key) if term.op in SET_OPS else node

    def column(self, column: Column) -> Node:
        """Return a node that looks its value up in a table, by the option of the column's slot."""
        slot, values, heap = column.slot, column.values, self._heap
        if values is None:
            assert isinstance(slot, MemberSlot)
            return self._node(layout.SET_IN_TABLE, [], self._members[slot.name], depth=self._depths[slot])
        if isinstance(values[0], bool):
            return self.looked_up(layout.TRUTH_IN_TABLE, slot, map(bool, values))
        entries = []
        for cells in cast(Sequence[Cells], values):
            x, y, *_ = bounding_box(cells)
            entries += [heap.shape(shifted(cells, -x, -y)), x + heap.margin, y, 0, 0]
        return self.looked_up(layout.SET_IN_TABLE, slot, entries)

    def looked_up(self, op: int, slot: Slot, words: Iterable[int]) -> Node:
        """Write a table with an entry for each option of the slot, and return a node that reads it by the operation."""
        return self._node(op, [], self._heap.add(words), depth=self._depths[slot])

    def applied(self, op: int, *operands: Node) -> Node:
        """Return a node for an operation that needs nothing but its one or two operands."""
        return self._node(op, operands)

    def some_fails(self, formulas: Sequence[Node]) -> Node:
        """Return a node for whether one of the formulas is false. They are tested in order, up to the first such."""
        return self._sum([(formula, -1, 1) for formula in formulas], 1 - len(formulas))

    def joined(self, op: int, nodes: Iterable[Node]) -> Node:
        """Return a node for the union or the intersection of the nodes, as `op` says.

        The shallowest nodes are joined first, so that what they make together is kept while deeper levels change.
        """
        first, *others = sorted(nodes) or [self._constant(layout.NOTHING)]
        return reduce(lambda a, b: self._node(op, [a, b]), others, first)

    def begin(self, layers: Sequence[Node]) -> None:
        """Write the node that starts a run from these sets: generation 0, and then the dying cells of each state."""
        for ago, layer in enumerate(layers):
            self.beginning = self._node(layout.BEGIN, [layer, self.beginning], -ago)

    def fitting(self) -> Node:
        """Return a node for whether the whole run stays on the board."""
        return self._node(layout.FITS, [self.beginning])

    def at_most(self, cells: Node, most: int) -> Node:
        """Return a node for whether a set has at most so many cells."""
        return self._sum([(self._node(layout.POPULATION, [cells]), -1, MOST_CELLS)], -most)

    def _by_case(self, slot: Slot, cases: Sequence[int | None], is_set: bool) -> Node:
        """Return a node that works out only the term which `cases` lists for the slot's present option."""
        otherwise = self._constant(layout.NOTHING if is_set else 0)
        nodes = [otherwise if key is None else self.by_key[key] for key in cases]
        addresses = self.looked_up(layout.TRUTH_IN_TABLE, slot, (node.address for node in nodes))
        return self._node(layout.CASE, [addresses], depth=max(node.depth for node in nodes))

    def _member(self, name: str, index: int) -> Node:
        """Return a node for one of the members that are chosen for an unknown, which is empty if they are fewer."""
        if self.contact and self.contact.name == name:
            return self._node(layout.PLACED, [], index + 1, depth=self.contact.depth)
        # The slots with no member are the first ones.
        slots = [slot for slot in reversed(list(self._depths)) if isinstance(slot, MemberSlot) and slot.name == name]
        return self.column(Column(slots[index])) if index < len(slots) else self._constant(layout.NOTHING)

    def _made(self, key: int, term: Term) -> Node:
        """Write and return the node for a term whose operands already have nodes."""
        (op, keys, data), heap, world = term, self._heap, self._world
        nodes = [self.by_key[each] for each in keys]
        match op:
            case Op.CELLS | Op.BACKGROUND:
                return self._constant(heap.on_board(data if op is Op.CELLS else ()))
            case Op.TRUTH:
                return self._constant(int(data))
            case Op.GEN:
                return self._generation(data)
            case Op.UNKNOWN_SET:  # the others are made from their slots
                assert self.contact
                return self._node(layout.PLACED, [], depth=self.contact.depth)
            case Op.MEMBER:
                return self._member(*data)
            case Op.UNION | Op.INTERSECTION:
                return self.joined(_OPS[op], nodes)
            case Op.DIFFERENCE | Op.TOGGLE | Op.WHEN | Op.STEP:
                return self._node((_OPS | {Op.WHEN: layout.WHEN, Op.STEP: layout.STEP})[op], nodes)
            case Op.SPAN:  # `amount` measures the span
                return nodes[0]
            case Op.MOVED:
                [(dx, dy)] = world.board.images(data, [(-heap.margin, 0)])
                return self._node(layout.MOVED, nodes, heap.add([*ORIENTATIONS[data.transform], dx + heap.margin, dy]))
            case Op.ALIVE:
                return self._node(layout.WITHIN, [self._constant(heap.on_board([data[:2]])), self._generation(data[2])])
            case Op.EMPTY:
                inner_op, inner_keys, _ = self._terms.terms[keys[0]]
                if inner_op in _TESTS and len(inner_keys) == 2:
                    return self._node(_TESTS[inner_op], [self.of(each) for each in inner_keys], key=key)
                return self._node(layout.WITHIN, [nodes[0], self._constant(layout.NOTHING)], key=key)
            case Op.IS_COPY:
                shapes = [word for shape in data for word in (len(shape), heap.shape(shape))]
                return self._node(layout.IS_COPY, nodes, heap.listed(shapes), key)
            case Op.CONTAINS:
                (left, top), rim = min(data), {near for cell in data for near in world.around(cell)} - data
                cells = [(x - left, y - top, -((x, y) in rim)) for x, y in (*sorted(data), *sorted(rim))]
                return self._node(layout.CONTAINS, nodes, heap.listed(chain.from_iterable(cells)), key)
            case Op.XOR:
                ways = [self._sum([(a, 1, 1), (b, -1, 1)], 1, key) for a, b in permutations(nodes)]
                return self._sum([(way, 1, 1) for way in ways], 1, key)
        weights, bound = data if op is Op.AT_LEAST else ([-1], 0) if op is Op.NOT else ([1] * len(keys), 1)
        addends = [
            (self.amount(each), weight, MOST_CELLS if self._terms.terms[each].op in SET_OPS else 1)
            for each, weight in sorted(zip(keys, weights, strict=True), key=lambda pair: self._terms.time_of(pair[0]))
        ]
        return self._sum(addends, len(keys) if op is Op.AND else bound, key)

    def _generation(self, t: int) -> Node:
        """Return a node for the live cells at a time."""
        if self.contact:
            return self._node(layout.WITH_PLACED, [], t, depth=self.contact.depth)
        return self._node(layout.GENERATION, [self.beginning], t)

    def _sum(self, addends: Sequence[tuple[Node, int, int]], bound: int, key: int | None = None) -> Node:
        """Return a node for whether a weighted sum reaches `bound`.

        Each addend is a node, its weight, and the most that the node's value can be.
        """
        records, least, most = [[0] * size_of(layout.Addend)], 0, 0
        for node, weight, largest in reversed(addends):
            least, most = least + min(weight * largest, 0), most + max(weight * largest, 0)
            records.append([node.address, weight, least, most])
        data = self._heap.add(chain.from_iterable(reversed(records)))
        node = self._node(layout.SUM, [], data, key, max((each.depth for each, *_ in addends), default=0))
        self._heap.fill(layout.Node, node.address, bound=within_range(bound))
        return node

    def _constant(self, value: int) -> Node:
        if value not in self._shared:
            self._shared[value] = Node(0, self._heap.record(layout.Node, clock=self._always, value=value))
        return self._shared[value]

    def _node(self, op: int, operands: Sequence[Node], data: int = 0, key: int | None = None, depth: int = 0) -> Node:
        """Return the node for an operation on at most two operands, which is written if it is new.

        `key` names a term that settles the node: if no further member changes that term, none changes the node's value.
        """
        first, second, *_ = *operands, self.none, self.none
        depth = max(depth, first.depth, second.depth)
        if (identity := (op, first, second, data, depth)) not in self._shared:
            level, contact = self._levels[depth], self.contact
            address = self._heap.record(
                layout.Node,
                op=op,
                clock=level + offset_of(layout.Level, "epoch"),
                stamp=-1,
                level=level,
                data=data,
                first=first.address,
                second=second.address,
            )
            if contact and depth == contact.depth and key is not None and contact.untouched.trends[key] == SAME:
                t = contact.untouched.times[key]
                tick = contact.times + t * size_of(layout.Time) + offset_of(layout.Time, "tick")
                self._heap.fill(layout.Node, address, clock=tick)
                if op != layout.SUM:
                    contact.settled[t].append(address)
            self._shared[identity] = Node(depth, address)
        return self._shared[identity]


def within_range(bound: int) -> int:
    """Return the bound, clamped to the range in which the kernels' sums cannot overflow."""
    return max(-LARGEST_SUM, min(bound, LARGEST_SUM))
