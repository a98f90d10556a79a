"""A whole search, written out for the kernels, and the reading of what they find."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from operator import mul
from typing import Any

from lifedsl.engines.simulation.bitboards.heap import Heap, signed
from lifedsl.engines.simulation.bitboards.kernels import layout
from lifedsl.engines.simulation.bitboards.later_starts import has_no_later_start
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
from lifedsl.jit.records import offset_of, size_of
from lifedsl.jit.vectors import LANES
from lifedsl.life.board import Edge
from lifedsl.life.geometry import ORIENTATIONS, Cells
from lifedsl.problem.algebra import CellSet
from lifedsl.problem.batches import Claims
from lifedsl.problem.definition import Chosen, Claim, Op, Problem


class Program:
    """One spec's whole search, written out for the kernels. It also reads what the kernels find.

    `kinds` are the kinds of symmetry by which the search may skip starts.
    """

    def __init__(self, problem: Problem, kinds: Collection[str]) -> None:
        self._problem, self.starts, world = problem, (starts := Starts(problem)), problem.world
        self.heap = heap = Heap(world.board)
        self._at_contact = placed_at_contact(starts)
        every = self._all_slots()
        self._placed = [slot for slot in every if isinstance(slot, MemberSlot) and slot.name == self._at_contact]
        self._at_contact = self._at_contact if self._placed else None
        self.slots = [slot for slot in every if slot not in self._placed]
        # The first level has one option, and the last is for the members that are placed at contact.
        self._levels = [heap.record(layout.Level, options=1) for _ in range(len(self.slots) + 2)]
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
        self._bound = None if objective is None else self._nodes.of(objective).address + offset_of(layout.Node, "bound")
        self._write_levels([] if self._at_contact else kept_transforms(starts, kinds))
        self._write_world()
        # What follows changes neither the numbering of the branches nor the reading of a find, so a checkpoint that was
        # made without it still holds.
        self.digest = heap.digest()
        if check := has_no_later_start(starts, kinds, heap, self._nodes, every):
            checks = [check, *self._checks[-2]]
            heap.fill(layout.Level, self._levels[-2], checks=heap.listed(node.address for node in checks))
        self.can_climb = objective is not None and not self._placed and starts.finds_are_exact()
        if self.can_climb and problem.objective:
            self._show([*self._shown, *((self._nodes.amount(key), False) for key in problem.objective.operands)])

    def _all_slots(self) -> list[Slot]:
        """Return the slots of the search, in the order of their levels.

        The slots that decide the start come first, so that one run serves all the options of the others.
        """
        starts, board = self.starts, self._problem.world.board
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
        """Return a term for "the objective reaches its bound", or None if the kernels have no such term.

        The term starts with a bound that everything reaches, and that no other term has.
        """
        terms, objective = self.starts.terms, self._problem.objective
        if objective is None:
            return None
        _, operands, (weights, _) = objective.at_least_as_good(0)
        key = terms.term(Op.AT_LEAST, map(CellSet, operands), (weights, -LARGEST_SUM))
        return key if terms.is_compiled(key) else None

    def _from_slots(self, name: str | None, state: int, counted: int | None) -> Node:
        """Return a node for the cells that the slots give this state, in the named unknown or, for None, in the start.

        If a requirement bounds the population of the set `counted`, each level checks the cells so far against the
        bound.
        """
        nodes, parts = self._nodes, []
        most = None if counted is None else self.starts.most_cells(counted)
        for slot in (slot for slot in self.slots if not isinstance(slot, IntegerSlot) and slot.name == name):
            values = [slot.cells(n, state) for n in range(len(slot.options))] if isinstance(slot, CellSlot) else None
            parts.append(nodes.column(Column(slot, values)))
            if most is not None:
                self._checks[parts[-1].depth].append(nodes.at_most(nodes.joined(layout.UNION, parts), most))
        return nodes.joined(layout.UNION, parts)

    def _write_start(self) -> None:
        """Write the nodes that make generation 0 from the slots, and the list of values that go out with each find."""
        starts, nodes, terms = self.starts, self._nodes, self.starts.terms
        sets = {
            name: terms.term(Op.UNKNOWN_SET, data=name)
            for name, domain, *_ in self._problem.unknowns
            if not isinstance(domain, range)
        }
        nodes.by_key |= {key: self._from_slots(name, 1, key) for name, key in sets.items() if name != self._at_contact}
        layers = []
        for state, layer in enumerate(starts.layers, 1):
            free = [self._from_slots(None, state, terms.gen(0).term if state == 1 else None)] if starts.free else []
            keys = [key for key in terms.union_of(layer) if key != sets.get(self._at_contact or "")]
            layers.append(
                nodes.joined(layout.UNION, [*map(nodes.of, keys if self._at_contact else [layer.term]), *free])
            )
        if self._at_contact:
            self._begin_contact(layers[0])
        else:
            nodes.begin(layers)
        self._listed = [each for each in self._problem.distinct or () if all(map(terms.is_compiled, each.operands))]
        shown = [(nodes.of(terms.gen(-ago).term), True) for ago in range(len(layers))]
        for operands, weights, _ in self._listed:
            shown += [(nodes.of(key), True) if weights is None else (nodes.amount(key), False) for key in operands]
        self._show(shown)

    def _show(self, shown: list[tuple[Node, bool]]) -> None:
        """Have each find end in the values of these nodes. Each node is paired with whether it stands for a set."""
        self._shown, heap = shown, self.heap
        heap.set_registers(shown=heap.listed(word for node, is_set in shown for word in (node.address, is_set)))

    def _begin_contact(self, reaction: Node) -> None:
        """Write the records for placing members at first contact with the reaction."""
        heap, world, slot = self.heap, self._problem.world, self._placed[0]
        terms, members = self.starts.terms, self._lists[slot.name]
        terms.gen(0)
        untouched = Untouched(terms.terms, world, slot.name, cycles_of(world, slot.choice) or [])
        times, settled = (
            heap.add([0] * size_of(layout.Time) * (world.last + 2)),
            [list[int]() for _ in range(world.last + 2)],
        )
        self._nodes.contact = Contact(slot.name, len(self._levels) - 1, untouched, times, settled)
        contact = heap.record(
            layout.ContactSearch,
            choice=members.address,
            level=self._levels[-1],
            reaction=reaction.address,
            fewest=slot.choice.fewest,
            most_placed=len(self._placed),
            times=times,
        )
        heap.set_registers(contact=contact)
        members.write_seeing(contact, world.board.rect)
        words, everyone = (
            range(layout.ContactSearch(heap.words, contact).words + LANES + 1),
            (1 << len(slot.options)) - 2,
        )
        sets = [
            heap.add(signed(everyone >> 64 * index & 2**64 - 1) for index in words)
            for _ in range(2 * len(self._placed) + 3)
        ]
        branches = [
            heap.record(layout.Branch, available=available, candidates=candidates, everyone=sets[0])
            for available, candidates in zip(sets[1::2], sets[2::2], strict=True)
        ]
        heap.fill(layout.ContactSearch, contact, branches=branches[0])

    def _write_checks(self, formulas: Iterable[int], objective: int | None) -> None:
        """Write each formula as a check, at the first level, or the first time of a contact search, that decides it."""
        nodes, terms, contact, heap = self._nodes, self.starts.terms, self._nodes.contact, self.heap
        due, varying = defaultdict[int, list[int]](list), []
        for key in sorted([*formulas, *([] if objective is None else [objective])], key=terms.time_of):
            node = nodes.of(key)
            if not contact or node.depth < contact.depth:
                self._checks[node.depth].append(node)
                continue
            trend, t, kind, missing = contact.untouched.trends[key], contact.untouched.times[key], layout.FINAL, 0
            if trend & RISES:
                kind = layout.COVERABLE if contact.untouched.is_coverable(key) else layout.UNDECIDED
                missing = nodes.of(terms.terms[key].operands[0]).address if kind == layout.COVERABLE else 0
            witnesses = [
                word for each, *rest in contact.untouched.witnesses(key) for word in (nodes.of(each).address, *rest)
            ]
            check = [node.address, kind, missing, t, 0 if key == objective else heap.listed(witnesses)]
            due[t] += check
            if trend != SAME and kind != layout.UNDECIDED:
                varying += check
        if contact:
            for t, settled in enumerate(contact.settled):
                time = contact.times + t * size_of(layout.Time)
                heap.fill(layout.Time, time, settled=heap.listed(settled), due=heap.listed(due[t]))
            search = layout.Machine(heap.words, 0).contact.address
            heap.fill(layout.ContactSearch, search, varying=heap.listed(varying))
        elif self._problem.world.board.edge in (Edge.PLANE, Edge.CYLINDER):
            self._checks[nodes.beginning.depth].append(nodes.fitting())

    def _write_levels(self, transforms: Sequence[str]) -> None:
        """Write each level's options and checks, and the tables for skipping by these transforms."""
        heap, chosen = self.heap, [slot for slot in self.slots if isinstance(slot, MemberSlot)]
        is_anchored = bool(transforms and chosen) and all(slot.options[1:] for slot in chosen)
        if is_anchored:
            left, top = map(min, zip(*(each.corner for each in self._lists.values()), strict=True))
            for members in self._lists.values():
                members.write_images((left, top), transforms[1:])
        for level, slot in zip(self._levels[1:], self.slots, strict=False):
            heap.fill(layout.Level, level, options=len(slot.options))
            if isinstance(slot, MemberSlot):
                members, count = self._lists[slot.name], sum(each.name == slot.name for each in chosen)
                last_pinned = members.last_pinned if slot.name == chosen[-1].name else len(slot.options) - 1
                heap.fill(
                    layout.Level,
                    level,
                    choice=members.address,
                    rank=slot.rank,
                    last_pinned=last_pinned,
                    may_be_none=slot.rank < count - slot.choice.fewest,
                    is_anchored=is_anchored and slot is chosen[-1],
                )
        for level, checks in zip(self._levels, self._checks, strict=True):
            heap.fill(layout.Level, level, checks=heap.listed(node.address for node in checks))
            heap.give_arena(level)
        matrices = heap.listed(chain.from_iterable(ORIENTATIONS[name] for name in transforms[1:]))
        finds = heap.record(layout.Level)
        heap.set_registers(levels=self._levels[0], deepest=self._levels[-2], transforms=matrices, finds=finds)
        heap.give_arena(finds)
        heap.reserve(layout.Machine, 0, "path", len(self._levels) + len(self._placed) + 1)

    def _write_world(self) -> None:
        """Write the registers that describe the board, its edges and the time range."""
        heap, world, board = self.heap, self._problem.world, self._problem.world.board
        cells, past = heap.on_board(board.rect.cells()), len(world.past)
        heap.set_registers(board=cells, last=world.last, dying_states=past, reach=world.rule.reach)
        if board.edge in (Edge.PLANE, Edge.CYLINDER):
            heap.set_registers(fit=cells)
        heap.reserve(layout.Machine, 0, "generations", past + world.last + 2, past)
        if board.joins_x or world.is_bounded:
            heap.set_registers(clip=heap.on_board(world.stepped_area(1).cells()))
        if board.joins_x:
            rim = [
                (cell, board.wrap(*cell))
                for cell in board.rect.grown(world.rule.reach, world.rule.reach).cells()
                if not board.rect.holds(cell)
            ]
            words = [(x + heap.margin, y, u + heap.margin, v) for (x, y), (u, v) in rim if board.rect.holds((u, v))]
            heap.set_registers(ghosts=heap.listed(chain.from_iterable(words)))

    @property
    def is_by_contact(self) -> bool:
        """Whether the members of some choice are placed at first contact."""
        return bool(self._placed)

    def bound_word(self, bound: int) -> dict[int, int]:
        """Return the word to write, by its address, so that only finds as good as `bound` come out."""
        objective = self._problem.objective
        return (
            {self._bound: within_range(objective.at_least_as_good(bound).data[1])} if objective and self._bound else {}
        )

    def bound_beyond(self, find: Sequence[int]) -> int:
        """Return the value of the objective that would just beat a new find, in a program that `can_climb`."""
        objective = self._problem.objective
        assert objective and self.can_climb
        amounts = find[len(find) - len(objective.weights) :]
        return objective.one_better(objective.constant + sum(map(mul, amounts, objective.weights)))

    def read(self, find: Sequence[int]) -> tuple[Claim, tuple[Chosen, ...] | None]:
        """Return the claim that a find spells, and the values that `distinct` lists if the kernels know them all."""
        words, problem = iter(find), self._problem
        unknowns: dict[str, Any] = dict.fromkeys((each.name for each in problem.unknowns), frozenset())
        for slot in (*self.slots, *self._placed):
            slot.assign(next(words), unknowns)
        start, *dying = (self._read_set(words) for _ in self.starts.layers)
        listed = tuple(
            self._read_set(words) if weights is None else sum(weight * next(words) for weight in weights)
            for _, weights, _ in self._listed
        )
        is_whole = problem.distinct is not None and len(listed) == len(problem.distinct)
        return Claim(start, problem.world.rule, None, unknowns, None, tuple(dying)), listed if is_whole else None

    def read_batch(self, finds: Sequence[Sequence[int]]) -> Claims:
        """Return the claims that finds spell, for a problem whose solutions can come in batches."""
        slots, width, margin = (*self.slots, *self._placed), self._problem.world.board.width, self.heap.margin
        integers, columns = dict[str, list[int]](), {name: list[list[Any]]() for name in self._problem.choices}
        for index, slot in enumerate(slots):
            if isinstance(slot, IntegerSlot):
                integers |= {
                    name: [slot.options[find[index]][n] for find in finds] for n, name in enumerate(slot.domains)
                }
            elif isinstance(slot, MemberSlot):
                columns[slot.name].append([slot.options[find[index]] for find in finds])
        members = {
            name: [list(filter(None, way)) for way in zip(*each, strict=True)] if each else [[]] * len(finds)
            for name, each in columns.items()
        }
        starts, first = [], len(slots) + 1
        for find in finds:
            start = 0
            for place in range(first, first + 3 * find[first - 1], 3):
                start |= (find[place + 2] & 2**64 - 1) << 64 * find[place] + width * find[place + 1]
            starts.append(start >> margin)
        return Claims(starts, integers, members)

    def _read_set(self, words: Iterator[int]) -> Cells:
        """Read one set of a find from its words, and return the cells."""
        cells = []
        for _ in range(next(words)):
            left, y, bits = 64 * next(words) - self.heap.margin, next(words), next(words) & 2**64 - 1
            while bits:
                cells.append((left + (bits & -bits).bit_length() - 1, y))
                bits &= bits - 1
        return frozenset(cells)
