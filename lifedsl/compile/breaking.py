"""Automatic symmetry breaking.

Read a solution as a binary number, its sites in the layout's order, alive being 1. Among the solutions that
the allowed kinds of symmetry link, one is the greatest. Each clause here holds for that one, because it only
says that some linked solution is not greater. So every class keeps a member, with the same objective, and
any selection of these clauses is sound. A move changes neither the rule nor an unknown, so only cells are compared.
Journals rely on this argument and not on the selection.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import product
from typing import NamedTuple, cast

from lifedsl.compile.formulas import Formulas
from lifedsl.compile.invariance import Invariance
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import SIDES
from lifedsl.life.geometry import IDENTITY, Cell, Move, transforms_of_kinds
from lifedsl.problem.definition import Coord, Problem
from lifedsl.sat.cnf import FALSE, TRUE, Cnf

# Comparing more sites or more moves than this costs more in propagation than it prunes.
COMPARED_SITES = 10
MOST_MOVES = 2000
# Past this the analysis would delay an easy search.
_LARGEST_NETWORK = 200_000


class SymmetryGenerators(NamedTuple):
    """All that `break_symmetries` may use to link two solutions, whatever the order."""

    moves: list[Move]  # they generate a group of symmetries of the board
    slides: list[Cell]
    phases: int


def symmetry_generators(problem: Problem) -> SymmetryGenerators:
    invariance, world = Invariance(formulas := Formulas(problem)), problem.world
    if not is_worth_breaking(invariance, formulas):
        return SymmetryGenerators([], [], 1)
    phases = invariance.phase_count()
    moves = [Move(name) for name in world.transforms() if name != IDENTITY and invariance.keeps(Move(name))]
    moves += kept_steps(invariance, world.translations())
    if phases > 1 and problem.periods[0].moves[0] != Move():  # a whole lap of phases is that move
        moves += problem.periods[0].moves
    return SymmetryGenerators(moves, [inward for inward in SIDES.values() if invariance.can_slide(inward)], phases)


def is_worth_breaking(invariance: Invariance, formulas: Formulas) -> bool:
    return invariance.applies and formulas.gate_count <= _LARGEST_NETWORK


def break_symmetries(cnf: Cnf, layout: Layout, kinds: Collection[str]) -> None:
    invariance = Invariance(layout.formulas)
    if not is_worth_breaking(invariance, layout.formulas):
        return
    if "translation" in kinds:
        for side in (layout.order.start, layout.order.then):
            if invariance.can_slide(SIDES[side]):
                _touch_side(cnf, layout, SIDES[side], invariance.empty_is_ruled_out())
    _compare_with_images(cnf, layout, invariance, kinds)


def _touch_side(cnf: Cnf, layout: Layout, inward: Cell, never_empty: bool) -> None:
    """Sliding towards the start of the order brings the first live site earlier, which makes a greater number.

    So the greatest solution is empty, or has a live cell in the line at this side.
    """
    world = layout.problem.world
    rect = world.board.rect
    line = [(x, y) for x, y in rect.cells() if not rect.holds((x - inward[0], y - inward[1]))]
    occupied = TRUE if never_empty else cnf.new_variable()
    cnf.add([-occupied, *(layout.of_site((x, y, t)) for x, y in line for t in (*world.times, *world.past))])
    if not never_empty:
        for x, y in rect.cells():
            cnf.add([-layout.of_site((x, y, 0)), occupied])


def _compare_with_images(cnf: Cnf, layout: Layout, invariance: Invariance, kinds: Collection[str]) -> None:
    """An image that meets the givens is a solution, so it is not greater than the greatest solution.

    The givens come first in each comparison, as sites where the solution has 1. An image that misses one is
    thereby smaller, and is not restricted further.
    """
    world, board, sites = layout.problem.world, layout.problem.world.board, layout.sites
    cells = [site for site in layout.visible_sites() if isinstance(site, tuple)]
    compared = [(cast(Coord, sites.all[abs(given) - 1]), 1 if given > 0 else -1) for given in invariance.givens]
    compared += [(site, 1) for site in cells[: 4 * COMPARED_SITES]]

    def pairs(move: Move, phase: int) -> Iterator[tuple[int, int]]:
        for (x, y, t), sign in compared:
            image = (*board.images(move, [(x, y)])[0], t + phase)
            if phase:
                if t < 0:  # what is dying in a later phase is no site, so the comparison ends here
                    return
                image = invariance.in_first_lap(image, layout.problem.periods[0])
            yield sign * layout.of_site((x, y, t)), sign * layout.of_site(image)

    transforms = transforms_of_kinds(kinds, world.transforms())
    transforms = [name for name in transforms if name == IDENTITY or invariance.keeps(Move(name))]
    shifts = _kept_shifts(invariance, world.translations()) if "translation" in kinds else [(0, 0)]
    phases = range(invariance.phase_count() if "phase" in kinds else 1)
    shifts = shifts[: max(1, MOST_MOVES // (len(transforms) * len(phases)))]
    for shift, transform, phase in product(shifts, transforms, phases):
        _not_less(cnf, pairs(Move(transform, *shift), phase), COMPARED_SITES + len(invariance.givens))


def kept_steps(invariance: Invariance, shifts: list[Cell]) -> list[Move]:
    """The least of the board's shifts along each axis, if it keeps the spec."""
    kept = _kept_shifts(invariance, shifts)
    steps = (min((shift for shift in kept if shift[axis] and not shift[1 - axis]), default=None) for axis in (0, 1))
    return [Move(IDENTITY, *step) for step in steps if step]


def _kept_shifts(invariance: Invariance, shifts: list[Cell]) -> list[Cell]:
    """The board's shifts are multiples of one step in x and one in y, so those two are checked for all."""
    across = min((dx for dx, _ in shifts if dx), default=0)
    down = min((dy for _, dy in shifts if dy), default=0)
    keeps_x = across and invariance.keeps(Move(IDENTITY, across, 0))
    keeps_y = down and invariance.keeps(Move(IDENTITY, 0, down))
    return [(dx, dy) for dx, dy in shifts if (keeps_x or not dx) and (keeps_y or not dy)]


def _not_less(cnf: Cnf, pairs: Iterable[tuple[int, int]], length: int) -> None:
    """The first literals of the pairs spell a number no less than the second, over `length` digits.

    A pair that is equal whenever the earlier ones are cannot decide the comparison, and is passed over.
    """
    equal_so_far = TRUE
    seen: set[tuple[int, int]] = set()
    for mine, theirs in pairs:
        if mine == theirs or (mine, theirs) in seen or (theirs, mine) in seen:
            continue
        seen.add((mine, theirs))
        cnf.add([-equal_so_far, mine, -theirs])
        if len(seen) == length or (mine, theirs) == (TRUE, FALSE):
            return
        still_equal = cnf.new_variable()
        cnf.add([-equal_so_far, mine, still_equal])
        cnf.add([-equal_so_far, -theirs, still_equal])
        equal_so_far = still_equal
