"""From terms to the nodes of `kernels/evaluation.py`. A node belongs to the deepest level that it depends on."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import reduce
from itertools import chain, permutations
from typing import NamedTuple, cast

from lifedsl.engines.simulation.bitboards.heap import Heap
from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.slots import Column, MemberSlot, Slot
from lifedsl.engines.simulation.bitboards.tables import Tables
from lifedsl.engines.simulation.bitboards.terms import LARGEST_SUM, MOST_CELLS, Terms
from lifedsl.engines.simulation.bitboards.untouched import SAME, Untouched
from lifedsl.life.geometry import ORIENTATIONS, Cells, bounding_box, shifted
from lifedsl.life.world import World
from lifedsl.problem.definition import SET_OPS, Op, Term

_OPS = {Op.UNION: at.UNION, Op.INTERSECTION: at.INTERSECTION, Op.DIFFERENCE: at.DIFFERENCE, Op.TOGGLE: at.TOGGLE}
_TESTS = {Op.TOGGLE: at.EQUAL, Op.DIFFERENCE: at.WITHIN, Op.INTERSECTION: at.APART}  # of whether such a set is empty


class Node(NamedTuple):
    depth: int
    address: int


class Contact(NamedTuple):
    """What changes if members are placed at first contact."""

    name: str
    depth: int
    untouched: Untouched
    times: int  # the address of the records of the times
    settled: list[list[int]]  # for each time, the nodes to work out on getting there


class Nodes:
    """`levels` has the address of each depth's record, and `members` that of each list's table."""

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
        terms, pending = self._terms.terms, [root]
        while pending:
            key = pending[-1]
            if key in self.by_key:
                pending.pop()
            elif key in self._tables.slot_of:
                self.by_key[key] = self.column(self._tables.column(key))
            elif missing := [each for each in terms[key].operands if each not in self.by_key]:
                pending += missing
            else:
                self.by_key[key] = self._made(key, terms[key])
        return self.by_key[root]

    def amount(self, key: int) -> Node:
        """The population of a set, or a formula's 0 or 1."""
        op, operands, data = self._terms.terms[key]
        node = self.of(key)
        if op is Op.SPAN:
            return self._node(at.SIDE, [node], data, operands[0])
        return self._node(at.POPULATION, [node], key=key) if op in SET_OPS else node

    def column(self, column: Column) -> Node:
        slot, values, heap = column.slot, column.values, self._heap
        if values is None:
            assert isinstance(slot, MemberSlot)
            return self._node(at.SET_IN_TABLE, [], self._members[slot.name], depth=self._depths[slot])
        if isinstance(values[0], bool):
            return self._node(at.TRUTH_IN_TABLE, [], heap.add(map(bool, values)), depth=self._depths[slot])
        entries = []
        for cells in cast(Sequence[Cells], values):
            x, y, *_ = bounding_box(cells)
            entries += [heap.shape(shifted(cells, -x, -y)), x + heap.margin, y, 0, 0]
        return self._node(at.SET_IN_TABLE, [], heap.add(entries), depth=self._depths[slot])

    def joined(self, op: int, nodes: Iterable[Node]) -> Node:
        """The shallowest first, so that what they make together is kept while deeper levels change."""
        first, *others = sorted(nodes) or [self._constant(at.NOTHING)]
        return reduce(lambda a, b: self._node(op, [a, b]), others, first)

    def begin(self, layers: Sequence[Node]) -> None:
        for ago, layer in enumerate(layers):
            self.beginning = self._node(at.BEGIN, [layer, self.beginning], -ago)

    def fitting(self) -> Node:
        return self._node(at.FITS, [self.beginning])

    def at_most(self, cells: Node, most: int) -> Node:
        return self._sum([(self._node(at.POPULATION, [cells]), -1, MOST_CELLS)], -most)

    def _made(self, key: int, term: Term) -> Node:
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
                return self._node(at.PLACED, [], depth=self.contact.depth)
            case Op.UNION | Op.INTERSECTION:
                return self.joined(_OPS[op], nodes)
            case Op.DIFFERENCE | Op.TOGGLE | Op.WHEN | Op.STEP:
                return self._node((_OPS | {Op.WHEN: at.WHEN, Op.STEP: at.STEP})[op], nodes)
            case Op.SPAN:  # `amount` measures it
                return nodes[0]
            case Op.MOVED:
                [(dx, dy)] = world.board.images(data, [(-heap.margin, 0)])
                return self._node(at.MOVED, nodes, heap.add([*ORIENTATIONS[data.transform], dx + heap.margin, dy]))
            case Op.ALIVE:
                return self._node(at.WITHIN, [self._constant(heap.on_board([data[:2]])), self._generation(data[2])])
            case Op.EMPTY:
                its_op, its_keys, _ = self._terms.terms[keys[0]]
                if its_op in _TESTS and len(its_keys) == 2:
                    return self._node(_TESTS[its_op], [self.of(each) for each in its_keys], key=key)
                return self._node(at.WITHIN, [nodes[0], self._constant(at.NOTHING)], key=key)
            case Op.IS_COPY:
                shapes = [word for shape in data for word in (len(shape), heap.shape(shape))]
                return self._node(at.IS_COPY, nodes, heap.listed(shapes), key)
            case Op.CONTAINS:
                (left, top), rim = min(data), {near for cell in data for near in world.around(cell)} - data
                cells = [(x - left, y - top, -((x, y) in rim)) for x, y in (*sorted(data), *sorted(rim))]
                return self._node(at.CONTAINS, nodes, heap.listed(chain.from_iterable(cells)), key)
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
        if self.contact:
            return self._node(at.WITH_PLACED, [], t, depth=self.contact.depth)
        return self._node(at.GENERATION, [self.beginning], t)

    def _sum(self, addends: Sequence[tuple[Node, int, int]], bound: int, key: int | None = None) -> Node:
        """Each addend has a weight, and the most that it can be."""
        records, least, most = [[0] * at.ADDEND], 0, 0
        for node, weight, largest in reversed(addends):
            least, most = least + min(weight * largest, 0), most + max(weight * largest, 0)
            records.append([node.address, weight, least, most])
        data = self._heap.add(chain.from_iterable(reversed(records)))
        node = self._node(at.SUM, [], data, key, max((each.depth for each, *_ in addends), default=0))
        self._heap.fill(node.address, {at.BOUND: within_range(bound)})
        return node

    def _constant(self, value: int) -> Node:
        if value not in self._shared:
            self._shared[value] = Node(0, self._heap.record(at.NODE, {at.CLOCK: self._always, at.VALUE: value}))
        return self._shared[value]

    def _node(self, op: int, operands: Sequence[Node], data: int = 0, key: int | None = None, depth: int = 0) -> Node:
        """`key` is a term such that, if no further member changes that, none changes this number."""
        first, second, *_ = *operands, self.none, self.none
        depth = max(depth, first.depth, second.depth)
        if (identity := (op, first, second, data, depth)) not in self._shared:
            level, contact = self._levels[depth], self.contact
            fields = {at.OP: op, at.CLOCK: level + at.EPOCH, at.STAMP: -1, at.LEVEL: level, at.DATA: data}
            address = self._heap.record(at.NODE, fields | {at.FIRST: first.address, at.SECOND: second.address})
            if contact and depth == contact.depth and key is not None and contact.untouched.trends[key] == SAME:
                t = contact.untouched.times[key]
                self._heap.fill(address, {at.CLOCK: contact.times + t * at.TIME_SIZE + at.TICK})
                contact.settled[t] += [address] * (op != at.SUM)
            self._shared[identity] = Node(depth, address)
        return self._shared[identity]


def within_range(bound: int) -> int:
    return max(-LARGEST_SUM, min(bound, LARGEST_SUM))
