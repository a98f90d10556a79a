"""Skipping a collision from afar if the same collision can also begin one generation later.

Say that the spec asks only for an ending that lasts, such as a block or any phase of a ship. Take a solution whose
objects are undisturbed by the first step, in pairs and all together, and whose members are still a choice from the list
after that step. The later start is then from afar too. Its last generation is one step after the solution's, so it is a
solution, and in the same class under `break symmetry phase`. So the earlier start may be skipped.

The later start may be skipped in turn, by this rule or for a shifted or turned copy. That cannot go round in a circle
if two of the objects differ in velocity, since such objects never stand in the same way twice. So some member of each
class is kept.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations
from typing import cast

from lifedsl.engines.simulation.bitboards.heap import Heap
from lifedsl.engines.simulation.bitboards.kernels import layout
from lifedsl.engines.simulation.bitboards.nodes import Node, Nodes
from lifedsl.engines.simulation.bitboards.slots import Column, MemberSlot, Slot
from lifedsl.engines.simulation.bitboards.starts import Starts
from lifedsl.engines.simulation.bitboards.untouched import cycles_of
from lifedsl.life.board import Edge
from lifedsl.life.cycles import Periodic, cropped, stepped
from lifedsl.life.geometry import Cell, Cells, at_origin
from lifedsl.problem.algebra import TRUE, CellSet
from lifedsl.problem.choices import Member
from lifedsl.problem.definition import Op, Term

_SHORTEST_RUN = 20  # generations. A shorter run costs no more than the test


def has_no_later_start(
    starts: Starts, kinds: Collection[str], heap: Heap, nodes: Nodes, slots: Sequence[Slot]
) -> Node | None:
    """Write and return a check that fails for a start which may be skipped, or return None if the spec allows none."""
    problem, world = starts.problem, starts.problem.world
    members = [slot for slot in slots if isinstance(slot, MemberSlot)]
    if "phase" not in kinds or world.last < _SHORTEST_RUN or not members or len(members) < len(slots):
        return None
    choice, scenery = members[0].choice, _scenery(starts)
    cycles = cycles_of(world, choice) if choice.from_afar and world.board.edge is Edge.GROWING else None
    if not cycles or scenery is None or problem.objective or problem.distinct is not None:
        return None
    if not all(_is_lasting(starts, key) for key in starts.required):
        return None
    options = cast(list[Member], members[0].options[1:])
    nexts = [cropped(cycle.at(1, (0, 0))) for cycle in cycles]
    numbers, listed = {form.shape: number for number, form in enumerate(choice.forms)}, set(options)
    shapes = [heap.shape(layers[0]) for layers, _ in nexts]
    rims = [heap.shape(layers[0].union(*map(world.around, layers[0]))) for layers, _ in nexts]
    places = [(form, (x + nexts[form][1][0], y + nexts[form][1][1])) for form, (x, y) in options]
    is_listed = [True, *((numbers.get(nexts[form][0][0]), place) in listed for form, place in places)]

    def next_phases(addresses: Sequence[int]) -> list[Node]:
        """Return a node for each slot: the set that `addresses` has for the member's form, at its next place."""
        rows = [(layout.NOTHING, 0, 0), *((addresses[form], x + heap.margin, y) for form, (x, y) in places)]
        words = [word for row in rows for word in (*row, 0, 0)]
        return [nodes.looked_up(layout.SET_IN_TABLE, slot, words) for slot in members]

    now, after, after_rims = [nodes.column(Column(slot)) for slot in members], next_phases(shapes), next_phases(rims)
    tests = [nodes.column(Column(slot, is_listed)) for slot in members]
    velocities = [_velocity(cycle) for cycle in cycles]
    for velocity in sorted(set(velocities) & {(Fraction(0), Fraction(0))} if scenery else set(velocities)):
        has_it = [True, *(velocities[form] == velocity for form, _ in options)]
        tests.append(nodes.some_fails([nodes.column(Column(slot, has_it)) for slot in members]))
    tests.append(nodes.some_fails([nodes.column(Column(members[-1], [True, *[False] * len(options)]))]))
    groups = [range(len(members))]
    if scenery:
        still = nodes.of(starts.terms.cells(scenery).term)
        tests += [nodes.applied(layout.APART, each, still) for each in now]
        now, after, after_rims = [*now, still], [*after, still], [*after_rims, still]
        groups.append(range(len(now)))
    pairs = list(combinations(range(len(now)), 2))
    tests += [nodes.applied(layout.APART, after_rims[i], after[j]) for i, j in pairs]
    for group in dict.fromkeys([*map(tuple, reversed(groups)), *pairs]):
        together, separately = (nodes.joined(layout.UNION, [each[i] for i in group]) for each in (now, after))
        tests.append(nodes.applied(layout.EQUAL, nodes.applied(layout.STEP, together), separately))
    return nodes.some_fails(tests)


def _velocity(cycle: Periodic) -> tuple[Fraction, ...]:
    return tuple(Fraction(each, len(cycle.phases)) for each in cycle.shift)


def _scenery(starts: Starts) -> Cells | None:
    """Return the fixed cells of the start, if they are a still life and one unknown's members are all the rest."""
    terms, world = starts.terms, starts.problem.world
    parts = [key for key in terms.union_of(starts.layers[0]) if terms.terms[key].op is not Op.UNKNOWN_SET]
    fixed = [terms.fixed_cells(CellSet(key)) for key in parts]
    if len(starts.problem.unknowns) != 1 or not starts.whole_choices or None in fixed:
        return None
    cells = reduce(frozenset.union, filter(None, fixed), frozenset[Cell]())
    return cells if stepped(world.rule, (cells,))[0] == cells else None


def _is_lasting(starts: Starts, formula: int) -> bool:
    """Return whether the formula speaks only of the last generation, and is seen to stay true if that steps on."""
    terms, world = starts.terms.terms, starts.problem.world
    (op, operands, data), last = terms[formula], Term(Op.GEN, (), world.last)
    if op in (Op.AND, Op.OR):
        return all(_is_lasting(starts, each) for each in operands)
    if op is Op.IS_COPY and terms[operands[0]] == last:
        return {at_origin(stepped(world.rule, (shape,))[0]) for shape in data} <= set(data)
    if op is not Op.EMPTY:
        return formula == TRUE.term
    if (cells := terms[operands[0]]).op is not Op.TOGGLE:
        return cells == last
    sides = {side.op: side for side in map(terms.__getitem__, cells.operands)}
    wanted = sides[Op.CELLS].data if Op.CELLS in sides else None
    return sides.get(Op.GEN) == last and wanted is not None and stepped(world.rule, (wanted,))[0] == wanted
