"""A spec for an orthogonal spaceship, seen from the ship's front.

A cell is (u, v): u counts across the direction of travel, and v back from the board's front edge.
"""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.engines.interface import Refusal
from lifedsl.life.board import Edge
from lifedsl.life.geometry import IDENTITY, NEIGHBOURHOOD, Course
from lifedsl.life.rule import rearranged
from lifedsl.problem.definition import FixedCells, Problem
from lifedsl.problem.fixed_cells import fixed_cells


class Ship(NamedTuple):
    course: Course
    width: int
    length: int | None  # None for any
    period: int
    advance: int  # cells in a period
    glides: bool
    exact: bool
    mirrored: bool
    last: int
    table: int  # the rule's, for neighbourhoods in (u, v)
    fixed: FixedCells  # in (u, v, t)

    def columns(self) -> list[tuple[int, ...]]:
        """For each bit of a row, the columns that it stands for. Those that stay empty throughout get none."""
        empty = self._empty_columns()
        if not self.mirrored:
            return [(u,) for u in range(self.width) if u not in empty]
        return [(u, self.width - 1 - u) for u in range((self.width + 1) // 2) if u not in empty]

    def _empty_columns(self) -> set[int]:
        fixed, width = self.fixed, self.width
        lines = {(u, t) for u, t in fixed.dead_tail if all((u, v, t) in fixed.dead for v in range(fixed.tail_start))}
        if self.mirrored:
            lines |= {(width - 1 - u, t) for u, t in lines}
        empty = {u for u, _ in lines if all((u, t) in lines for t in range(self.period))}
        if self.mirrored and width % 2 and any(u == width // 2 for u, _ in lines) and self._keeps_a_gutter():
            empty.add(width // 2)
        return {u for u in empty if width - 1 - u in empty} if self.glides else empty

    def _keeps_a_gutter(self) -> bool:
        """Whether nothing is born on an empty mirror line, so that one which is ever empty always is."""
        mirrored_sides = (sum(5 << 3 * row for row in range(3) if rows >> row & 1) for rows in range(8))
        return not any(self.table >> number & 1 for number in mirrored_sides)


def ship_of(problem: Problem) -> Ship | Refusal:
    world, lines = problem.world, problem.lines
    if not any(problem.heading):
        return Refusal("it builds only spaceships, and no `period` line has a shift that adds up")
    line, *other_periods = problem.periods
    [move] = line.moves
    course = Course.towards(problem.heading, is_vertical=not problem.heading[0])
    obstacles = [
        (world.board.edge is not Edge.PLANE, "it needs the edge `plane`", lines.get("board")),
        (world.rule.free, "it needs the whole rule to be given", lines.get("rule")),
        (world.rule.may_have("B0"), "it takes no rule with B0", lines.get("rule")),
        (world.agar, "it needs the vacuum around the ship", lines.get("background")),
        (world.exempt, "it takes no exempt cells", lines.get("exempt")),
        (problem.unknowns, "it takes no unknowns", lines.get("unknown")),
        (other_periods, "it takes one `period` line", problem.periods[-1].location),
        (move.dx and move.dy, "it builds only ships that move along a row or a column", line.location),
        (move.transform not in (IDENTITY, course.mirror), "a glide has to flip about its path", line.location),
    ]
    for applies, reason, location in obstacles:
        if applies:
            return Refusal(reason, location)
    table = _table_seen_from(course, world.rule.table)
    width, length = course.sides(world.board.width, world.board.height)
    fixed = []
    for other in problem.constraints:
        if other.keyword == "symmetry" and any(move.transform != course.mirror for move in other.moves):
            return Refusal("its only symmetry is the mirror along the ship's path", other.location)
        if other.keyword in ("require", "forbid"):
            cells = other.fixed or fixed_cells(problem.terms, world, other.formula)
            if cells is None:
                return Refusal("it takes only lines that fix cells", other.location)
            fixed.append(cells if other.fixed else _from_the_front(cells, course, length))
    mirrored = course.mirror in problem.imposed_symmetries
    if (mirrored or move.transform != IDENTITY) and table != mirrored_table(table):
        return Refusal("the rule lacks the mirror that the ship is to have", lines.get("rule"))
    return Ship(
        course,
        width,
        None if problem.course else length,
        line.period,
        abs(move.dx + move.dy),
        glides=move.transform != IDENTITY,
        exact=line.exact,
        mirrored=mirrored,
        last=world.last,
        table=table,
        fixed=FixedCells.together(fixed),
    )


def mirrored_table(table: int) -> int:
    return rearranged(table, [NEIGHBOURHOOD.index((-du, dv)) for du, dv in NEIGHBOURHOOD])


def _table_seen_from(course: Course, table: int) -> int:
    return rearranged(table, [NEIGHBOURHOOD.index(course.on_board(offset, 1)) for offset in NEIGHBOURHOOD])


def _from_the_front(cells: FixedCells, course: Course, length: int) -> FixedCells:
    """A column that is dead all along the board counts as dead for ever, as it is beyond the board."""
    alive, dead = (
        frozenset((*course.from_front((x, y), length), t) for x, y, t in spots) for spots in (cells.alive, cells.dead)
    )
    lines = frozenset((u, t) for u, v, t in dead if v == 0 and all((u, v, t) in dead for v in range(length)))
    return FixedCells(
        alive, frozenset(spot for spot in dead if (spot[0], spot[2]) not in lines), lines, 0, cells.can_hold
    )
