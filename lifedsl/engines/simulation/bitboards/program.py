"""A whole search, written out for the kernels, and the reading of what they find."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from lifedsl.engines.simulation.bitboards.heap import Heap, signed
from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.lists import MemberList
from lifedsl.engines.simulation.bitboards.nodes import Contact, Node, Nodes, within_range
from lifedsl.engines.simulation.bitboards.slots import (
    CellSlot,
    Column,
    IntegerSlot,
    MemberSlot,
    Slot,
    cell_slots,
    member_slots,
)
from lifedsl.engines.simulation.bitboards.starts import FreeCells, Starts
from lifedsl.engines.simulation.bitboards.symmetry import kept_transforms
from lifedsl.engines.simulation.bitboards.tables import Tables, integer_slots
from lifedsl.engines.simulation.bitboards.terms import LARGEST_SUM
from lifedsl.engines.simulation.bitboards.untouched import RISES, SAME, Untouched, cycles_of, placed_at_contact
from lifedsl.jit.vectors import LANES
from lifedsl.life.board import Edge
from lifedsl.life.geometry import ORIENTATIONS, Cells
from lifedsl.problem.algebra import CellSet
from lifedsl.problem.definition import Chosen, Claim, Op, Problem


class Program:
    """`kinds` are the kinds of symmetry by which it may skip starts."""

    def __init__(self, problem: Problem, kinds: Collection[str]) -> None:
        self._problem, self._starts, world = problem, (starts := Starts(problem)), problem.world
        self.heap = heap = Heap(world.board)
        self._at_contact = placed_at_contact(starts)
        every = self._all_slots()
        self._placed = [slot for slot in every if isinstance(slot, MemberSlot) and slot.name == self._at_contact]
        self._at_contact = self._at_contact if self._placed else None
        self.slots = [slot for slot in every if slot not in self._placed]
        # The first level has one option, and the last is for the members that are placed at contact.
        self._levels = [heap.record(at.LEVEL_SIZE, {at.OPTIONS: 1}) for _ in range(len(self.slots) + 2)]
        self._checks: list[list[Node]] = [[] for _ in self._levels]
        self._lists = {
            slot.name: MemberList(heap, world, slot, slot.name == self._at_contact)
            for slot in every
            if isinstance(slot, MemberSlot) and not slot.rank
        }
        required = [key for key in starts.required if starts.terms.is_compiled(key)]
        objective = self._objective_term()
        tables = Tables(starts.terms.terms, (slot for slot in every if isinstance(slot, IntegerSlot)), world.board)
        depths = {slot: depth for depth, slot in enumerate(self.slots, 1)}
        members = {name: each.table for name, each in self._lists.items()}
        self._nodes = Nodes(heap, starts.terms, world, tables, self._levels, depths, members)
        self._write_start()
        self._write_checks(required, objective)
        self._bound = None if objective is None else self._nodes.of(objective).address + at.BOUND
        self._write_levels([] if self._at_contact else kept_transforms(starts, kinds))
        self._write_world()

    def _all_slots(self) -> list[Slot]:
        """Those that decide the start come first, so that one run serves all the options of the others."""
        starts, board = self._starts, self._problem.world.board
        slots: list[Slot] = [
            *integer_slots(self._problem.terms, self._problem.unknowns),
            *cell_slots(None, starts.free),
        ]
        for name, domain, _, choice in self._problem.unknowns:
            if choice is not None:
                slots += member_slots(name, choice, board, name in starts.whole_choices)
            elif not isinstance(domain, range):
                slots += cell_slots(name, (FreeCells(frozenset([cell]), (0, 1)) for cell in sorted(domain)))

        def order(slot: Slot) -> tuple[bool, bool]:
            names = slot.domains if isinstance(slot, IntegerSlot) else [slot.name]
            return {None, *starts.deciding}.isdisjoint(names), isinstance(slot, MemberSlot)

        return sorted(slots, key=order)

    def _objective_term(self) -> int | None:
        """It starts with a bound that everything reaches, and that no other term has."""
        terms, objective = self._starts.terms, self._problem.objective
        if objective is None:
            return None
        _, operands, (weights, _) = objective.reaching(0)
        key = terms.term(Op.AT_LEAST, map(CellSet, operands), (weights, -LARGEST_SUM))
        return key if terms.is_compiled(key) else None

    def _from_slots(self, name: str | None, state: int, counted: int | None) -> Node:
        """If a requirement bounds the population of the set `counted`, the slots so far are held to that."""
        nodes, parts = self._nodes, []
        most = None if counted is None else self._starts.most_cells(counted)
        for slot in (slot for slot in self.slots if not isinstance(slot, IntegerSlot) and slot.name == name):
            values = [slot.cells(n, state) for n in range(len(slot.options))] if isinstance(slot, CellSlot) else None
            parts.append(nodes.column(Column(slot, values)))
            if most is not None:
                self._checks[parts[-1].depth].append(nodes.at_most(nodes.joined(at.UNION, parts), most))
        return nodes.joined(at.UNION, parts)

    def _write_start(self) -> None:
        starts, nodes, terms = self._starts, self._nodes, self._starts.terms
        sets = {
            name: terms.term(Op.UNKNOWN_SET, data=name)
            for name, domain, *_ in self._problem.unknowns
            if not isinstance(domain, range)
        }
        nodes.by_key |= {key: self._from_slots(name, 1, key) for name, key in sets.items() if name != self._at_contact}
        layers = []
        for state, layer in enumerate(starts.layers, 1):
            free = [self._from_slots(None, state, terms.gen(0).term if state == 1 else None)] if starts.free else []
            keys = [key for key in terms.united(layer) if key != sets.get(self._at_contact or "")]
            layers.append(nodes.joined(at.UNION, [*map(nodes.of, keys if self._at_contact else [layer.term]), *free]))
        if self._at_contact:
            self._begin_contact(layers[0])
        else:
            nodes.begin(layers)
        self._listed = [each for each in self._problem.distinct or () if all(map(terms.is_compiled, each.operands))]
        shown = [(nodes.of(terms.gen(-ago).term), True) for ago in range(len(layers))]
        for operands, weights, _ in self._listed:
            shown += [(nodes.of(key), True) if weights is None else (nodes.amount(key), False) for key in operands]
        self.heap.fill(
            0, {at.SHOWN: self.heap.listed(word for node, is_set in shown for word in (node.address, is_set))}
        )

    def _begin_contact(self, reaction: Node) -> None:
        heap, world, slot = self.heap, self._problem.world, self._placed[0]
        terms, members = self._starts.terms, self._lists[slot.name]
        terms.gen(0)
        untouched = Untouched(terms.terms, world, slot.name, cycles_of(world, slot.choice) or [])
        times, settled = heap.add([0] * at.TIME_SIZE * (world.last + 2)), [list[int]() for _ in range(world.last + 2)]
        self._nodes.contact = Contact(slot.name, len(self._levels) - 1, untouched, times, settled)
        fields = {at.ITS_CHOICE: members.address, at.ITS_LEVEL: self._levels[-1], at.REACTION: reaction.address}
        fields |= {at.FEWEST: slot.choice.fewest, at.MOST_PLACED: len(self._placed), at.TIMES: times}
        heap.fill(0, {at.CONTACT: (contact := heap.record(at.VARYING + 1, fields))})
        members.write_seeing(contact, world.board.rect)
        words, everyone = range(heap.words[contact + at.WORDS] + LANES + 1), (1 << len(slot.options)) - 2
        sets = [
            heap.add(signed(everyone >> 64 * index & 2**64 - 1) for index in words)
            for _ in range(2 * len(self._placed) + 3)
        ]
        branches = [
            heap.record(at.BRANCH, {at.AVAILABLE: available, at.CANDIDATES: candidates, at.MARK: sets[0]})
            for available, candidates in zip(sets[1::2], sets[2::2], strict=True)
        ]
        heap.fill(contact, {at.BRANCHES: branches[0]})

    def _write_checks(self, formulas: Iterable[int], objective: int | None) -> None:
        nodes, terms, contact, heap = self._nodes, self._starts.terms, self._nodes.contact, self.heap
        due, varying = defaultdict[int, list[int]](list), []
        for key in sorted([*formulas, *([] if objective is None else [objective])], key=terms.time_of):
            node = nodes.of(key)
            if not contact or node.depth < contact.depth:
                self._checks[node.depth].append(node)
                continue
            trend, t, kind, missing = contact.untouched.trends[key], contact.untouched.times[key], at.FINAL, 0
            if trend & RISES:
                kind = at.COVERABLE if contact.untouched.is_coverable(key) else at.UNDECIDED
                missing = nodes.of(terms.terms[key].operands[0]).address if kind == at.COVERABLE else 0
            witnesses = [
                word for each, *rest in contact.untouched.witnesses(key) for word in (nodes.of(each).address, *rest)
            ]
            check = [node.address, kind, missing, t, 0 if key == objective else heap.listed(witnesses)]
            due[t] += check
            varying += check * (trend != SAME and kind != at.UNDECIDED)
        if contact:
            for t, settled in enumerate(contact.settled):
                heap.fill(
                    contact.times + t * at.TIME_SIZE, {at.SETTLED: heap.listed(settled), at.DUE: heap.listed(due[t])}
                )
            heap.fill(heap.words[at.CONTACT], {at.VARYING: heap.listed(varying)})
        elif self._problem.world.board.edge in (Edge.PLANE, Edge.CYLINDER):
            self._checks[nodes.beginning.depth].append(nodes.fitting())

    def _write_levels(self, transforms: Sequence[str]) -> None:
        heap, chosen = self.heap, [slot for slot in self.slots if isinstance(slot, MemberSlot)]
        is_anchored = bool(transforms and chosen) and all(slot.options[1:] for slot in chosen)
        for members in self._lists.values() if is_anchored else ():
            left, top = map(min, zip(*(each.corner for each in self._lists.values()), strict=True))
            members.write_images((left, top), transforms[1:])
        for level, slot in zip(self._levels[1:], self.slots, strict=False):
            heap.fill(level, {at.OPTIONS: len(slot.options)})
            if isinstance(slot, MemberSlot):
                members, count = self._lists[slot.name], sum(each.name == slot.name for each in chosen)
                last_pinned = members.last_pinned if slot.name == chosen[-1].name else len(slot.options) - 1
                heap.fill(level, {at.CHOICE: members.address, at.RANK: slot.rank, at.LAST_PINNED: last_pinned})
                heap.fill(level, {at.MAY_BE_NONE: slot.rank < count - slot.choice.fewest})
                heap.fill(level, {at.IS_ANCHORED: is_anchored and slot is chosen[-1]})
        for level, checks in zip(self._levels, self._checks, strict=True):
            heap.fill(level, {at.CHECKS: heap.listed(node.address for node in checks)})
            heap.give_arena(level)
        matrices = heap.listed(chain.from_iterable(ORIENTATIONS[name] for name in transforms[1:]))
        heap.fill(0, {at.LEVELS: self._levels[0], at.DEEPEST: self._levels[-2], at.TRANSFORMS: matrices})
        heap.fill(0, {at.FINDS: (finds := heap.record(at.LEVEL_SIZE, {}))})
        heap.give_arena(finds)
        heap.reserve(at.PATH, len(self._levels) + len(self._placed) + 1)

    def _write_world(self) -> None:
        heap, world, board = self.heap, self._problem.world, self._problem.world.board
        cells, past = heap.on_board(board.rect.cells()), len(world.past)
        heap.fill(0, {at.BOARD: cells, at.LAST: world.last, at.DYING_STATES: past, at.REACH: world.rule.reach})
        heap.fill(0, {at.FIT: cells * (board.edge in (Edge.PLANE, Edge.CYLINDER))})
        heap.reserve(at.GENERATIONS, past + world.last + 2, past)
        if board.joins_x or world.is_bounded:
            heap.fill(0, {at.CLIP: heap.on_board(world.ruled(1).cells())})
        if board.joins_x:
            rim = [
                (cell, board.wrap(*cell))
                for cell in board.rect.grown(world.rule.reach, world.rule.reach).cells()
                if not board.rect.holds(cell)
            ]
            words = [(x + heap.margin, y, u + heap.margin, v) for (x, y), (u, v) in rim if board.rect.holds((u, v))]
            heap.fill(0, {at.GHOSTS: heap.listed(chain.from_iterable(words))})

    @property
    def is_by_contact(self) -> bool:
        return bool(self._placed)

    def bound_word(self, bound: int) -> dict[int, int]:
        """What to write where, so that only finds as good as this come out."""
        objective = self._problem.objective
        return {self._bound: within_range(objective.reaching(bound).data[1])} if objective and self._bound else {}

    def read(self, find: Sequence[int]) -> tuple[Claim, tuple[Chosen, ...] | None]:
        """Also the values that `distinct` lists, if the kernels know them all."""
        words, problem = iter(find), self._problem
        unknowns: dict[str, Any] = dict.fromkeys((each.name for each in problem.unknowns), frozenset())
        for slot in (*self.slots, *self._placed):
            slot.assign(next(words), unknowns)
        start, *dying = (self._read_set(words) for _ in self._starts.layers)
        listed = tuple(
            self._read_set(words) if weights is None else sum(weight * next(words) for weight in weights)
            for _, weights, _ in self._listed
        )
        is_whole = problem.distinct is not None and len(listed) == len(problem.distinct)
        return Claim(start, problem.world.rule, None, unknowns, None, tuple(dying)), listed if is_whole else None

    def _read_set(self, words: Iterator[int]) -> Cells:
        cells = []
        for _ in range(next(words)):
            left, y, bits = 64 * next(words) - self.heap.margin, next(words), next(words) & 2**64 - 1
            while bits:
                cells.append((left + (bits & -bits).bit_length() - 1, y))
                bits &= bits - 1
        return frozenset(cells)
