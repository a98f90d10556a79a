"""What all the parts of the checker share while one spec is checked."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import filterfalse
from pathlib import Path
from typing import NamedTuple, Protocol

from lark import Token

from lifedsl.base.errors import Diagnostic, InputError, Location, Source
from lifedsl.base.limits import MAX_INTEGER, Limits
from lifedsl.lang.forecast import Forecast
from lifedsl.lang.mistakes import FollowOnError
from lifedsl.lang.parser import Node, locate
from lifedsl.lang.stand_in import StandIn, needs_the_length
from lifedsl.lang.values import Placed, Placings, SetLike, Value, describe
from lifedsl.life.board import Board, Edge
from lifedsl.life.geometry import IDENTITY, Cell, Cells, Move, Rect, bounding_box
from lifedsl.life.rule import LIFE, Rule
from lifedsl.life.world import World
from lifedsl.problem.algebra import Algebra, CellSet, Formula, Linear, Number
from lifedsl.problem.definition import Op, Unknown

# Making a fixed set counts as one loop step for every so many cells.
_CELLS_PER_STEP = 8


class Operand(NamedTuple):
    """A value, and the expression to blame if it is of the wrong type."""

    value: Value
    node: Node


class Extent(Protocol):
    """Each raises `FollowOnError` if its line has a mistake."""

    def board(self) -> Board: ...
    def last(self) -> int: ...
    def rule(self) -> Rule: ...
    def settled_rule(self) -> Rule: ...


class Context:
    """The board and the last generation are asked for when needed, since their lines may come anywhere."""

    def __init__(
        self, source: Source, folder: Path, root: Path | None, limits: Limits, setting: Callable[[], Extent]
    ) -> None:
        self.source = source
        self.folder = folder
        self.root = root  # if there is one, no file outside it may be read
        self.limits = limits
        self._setting = setting
        self.algebra = Algebra()
        self.stand_in: StandIn | None = None  # set once the board is known to be of any length
        self.unknowns: dict[str, Unknown] = {}
        self.warnings: dict[tuple[Location, str], Diagnostic] = {}
        self._overhangs: dict[tuple[Location, str], Cells] = {}  # by warning: a pattern's cells outside the board
        self.pattern_rules: dict[Location, str] = {}
        # By the offset of its name: the value of each definition, pattern, and call outside loops and functions.
        self.named_values: dict[int, Value] = {}
        # How often the expression in hand will be worked out, going by the loops around it.
        self.repeats = 1
        self._steps = 0
        self._forecast = Forecast(self.algebra.terms, self.unknowns)

    def stated_board(self) -> Board:
        return self._setting().board()

    def board(self) -> Board:
        """If the `board` line has a mistake, a stand-in on which everything fits lets the other lines be checked."""
        try:
            return self.stated_board()
        except FollowOnError:
            return Board(2, 2, Edge.TORUS)

    def side(self, name: str) -> int:
        board = self.stated_board()
        if self.stand_in and name == self.stand_in.side:
            raise needs_the_length(f"`{name}`")
        return board.width if name == "width" else board.height

    def finite(self, cells: CellSet, what: str) -> CellSet:
        """For a use of a set that would depend on where the board ends."""
        if self.stand_in and self.stand_in.is_endless(self.algebra.fixed_cells(cells) or frozenset()):
            raise needs_the_length(what)
        return cells

    def drawn(self, rect: Rect) -> Rect:
        """The bounds of a region or a pattern that does not go on with the board."""
        self.board()
        if self.stand_in:
            self.stand_in.check_drawn(rect)
        return rect

    def size_in_words(self) -> str:
        board = self.board()
        if self.stand_in:
            return f"{board.width} x any" if self.stand_in.axis else f"any x {board.height}"
        return f"{board.width}x{board.height}"

    def rule(self) -> Rule:
        """If the `rule` line has a mistake, Life stands in."""
        try:
            return self._setting().rule()
        except FollowOnError:
            return LIFE

    def settled_rule(self) -> Rule:
        return self._setting().settled_rule()

    def surroundings(self) -> World:
        """The board and the rule, which is all that a set needs to be stepped or to have neighbours."""
        return World(self.board(), self.rule())

    def stated_last(self) -> int:
        return self._setting().last()

    def last(self) -> int:
        """Likewise."""
        try:
            return self.stated_last()
        except FollowOnError:
            return MAX_INTEGER

    def at(self, node: Node) -> Location:
        return locate(self.source, node)

    def named(self, name: Token, value: Value) -> Value:
        self.named_values[name.start_pos or 0] = value
        return value

    def warn(self, node: Node | Location, message: str, hint: str | None = None) -> tuple[Location, str]:
        where = node if isinstance(node, Location) else self.at(node)
        kind = re.sub(r"[-\d]", "", message)  # a function that is called often warns once
        self.warnings.setdefault((where, kind), Diagnostic("warning", message, where, hint))
        return where, kind

    def spend(self, steps: int, expected: int = 0) -> None:
        """Count steps taken, and refuse as soon as the total, or what is `expected` to follow, is too large."""
        if self._steps > self.limits.steps:
            raise FollowOnError
        self.limits.check("steps", max(steps, expected), what := "loops and calls come to about {} steps here")
        self._steps += steps
        self.limits.check("steps", self._steps, what)

    @contextmanager
    def repeating(self, times: int) -> Iterator[None]:
        """For work that is done once for each value of some unknowns, as in a loop."""
        before = self.repeats
        self.spend(times, times * before)
        self.repeats *= max(times, 1)
        try:
            yield
        finally:
            self.repeats = before

    def clauses_for(self, keys: Iterable[int]) -> int:
        """A forecast for these terms, less what was forecast before."""
        return self._forecast.added(self.surroundings()._replace(last=min(self.last(), self.limits.cells)), keys)

    def spend_on_cells(self, count: int) -> None:
        self.limits.check("cells", count, "this set has {} cells")
        self.spend(count // _CELLS_PER_STEP, count // _CELLS_PER_STEP * self.repeats)

    def wrapped(self, cells: Iterable[Cell]) -> CellSet:
        return self.algebra.cells(self.board().images(Move(), list(cells)))

    def rect(self, rect: Rect) -> CellSet:
        self.spend_on_cells(rect.area)
        return self.wrapped(rect.cells())

    def moved(self, operand: Operand, move: Move) -> Value:
        if isinstance(operand.value, Placed):
            return operand.value.moved(move)
        if isinstance(operand.value, Placings):
            self.spend(len(operand.value.cases))
            return Placings(tuple((condition, placed.moved(move)) for condition, placed in operand.value.cases))
        cells = self.cell_set(operand)
        self.spend_on_cells(len(self.algebra.fixed_cells(cells) or ()))
        return self.moved_set(cells, move)

    def moved_set(self, cells: CellSet, move: Move) -> CellSet:
        moved = self.algebra.moved(cells, move, self.board())
        before, after = map(self.algebra.fixed_cells, (cells, moved))
        return (
            self.algebra.cells(self.stand_in.mended(before, move, after))
            if self.stand_in and before and after
            else moved
        )

    def placed(self, cells: Iterable[Cell], moves: Iterable[Move]) -> CellSet:
        images = self.board().images(Move(), list(cells))
        for move in moves:
            self.spend_on_cells(len(images))
            images = self.board().images(move, images)
        self.drawn(bounding_box(images))
        return self.algebra.cells(images)

    def transform(self, name: str, typed: str | None = None) -> Move:
        """The named transform, if it takes cells to cells on this board. `typed` is the user's word for it."""
        board, move, typed = self.board(), Move(name), typed or name
        if self.stand_in and name not in (IDENTITY, self.stand_in.mirror):
            raise needs_the_length(f"`{typed}`")
        uneven = board.width - board.height
        if name != IDENTITY and move.swaps_axes and uneven and (uneven % 2 or board.joins_x):
            raise InputError(
                f"`{typed}` about the centre of a {board.width}x{board.height} board does not land on its cells",
                hint="make the board square",
            )
        return move

    # Each of these returns the operand's value as the type that it names, or says what is wrong.

    def integer(self, operand: Operand) -> int:
        if isinstance(operand.value, int):
            return operand.value
        raise self.mismatch(operand, "a constant number")

    def coordinate(self, operand: Operand) -> int:
        """For a place, a time or a turn. Unknown integers have been tried one value at a time by now."""
        if isinstance(operand.value, Linear):
            raise InputError(
                "expected a constant number, but this one depends on the cells",
                self.at(operand.node),
                "only literals, parameters, loop variables and unknown integers can decide this. "
                "Declare `unknown k in 0..9`, and require that k equals it",
            )
        return self.integer(operand)

    def time(self, operand: Operand) -> int:
        t, last = self.coordinate(operand), self.last()
        if not 0 <= t <= last:
            raise InputError(
                f"there is no generation {t}" + f": time runs from 0 to {last}" * (last < MAX_INTEGER),
                self.at(operand.node),
                f"add or change the line `time 0..{t}`" if t > 0 else "time starts at 0",
            )
        return t

    def number(self, operand: Operand) -> Number:
        if isinstance(operand.value, int | Linear):
            return operand.value
        raise self.mismatch(operand, "a number")

    def formula(self, operand: Operand) -> Formula:
        if isinstance(operand.value, Formula):
            return operand.value
        raise self.mismatch(operand, "a formula")

    def pattern(self, operand: Operand) -> Placed:
        if isinstance(operand.value, Placed):
            return operand.value
        raise self.mismatch(operand, "a pattern")

    def cell_set(self, operand: Operand) -> CellSet:
        value = operand.value
        if isinstance(value, CellSet):
            return value
        if isinstance(value, Placings):
            with self.repeating(len(value.cases)):
                sets = [
                    self.algebra.when(case, self.cell_set(Operand(placed, operand.node)))
                    for case, placed in value.cases
                ]
            return self.algebra.union(sets)
        if not isinstance(value, Placed):
            raise self.mismatch(operand, "a set of cells")
        cells = self.placed(value.pattern.live, value.moves)
        if len(self.algebra.fixed_cells(cells) or ()) < len(value.pattern.live):
            self.warn(operand.node, "this pattern is larger than the board, and wraps round onto itself")
        elif value.pattern.unstated:
            self.warn(
                operand.node,
                "as a set this picture is its live cells alone, so each `?` counts as dead",
                "`SET matches PATTERN` leaves those cells free",
            )
        self.warn_if_sticking_out(operand, cells, may_be_clipped=True)
        self.warn_if_dying(operand)
        return cells

    def warn_if_dying(self, operand: Operand) -> None:
        if isinstance(operand.value, Placed) and any(operand.value.pattern.dying):
            self.warn(
                operand.node,
                "as a set this pattern is its live cells alone, so its dying cells are left out",
                "`shows(t, PATTERN)` speaks of all its states, and `states(PATTERN, 1)` is the live cells",
            )

    def free_standing(self, operand: Operand) -> CellSet:
        """Like `cell_set`, for a set that need not fit the board."""
        if isinstance(operand.value, Placed):
            self.warn_if_dying(operand)
            return self.placed(operand.value.pattern.live, operand.value.moves)
        return self.cell_set(operand)

    def constant_cells(self, operand: Operand, what: str) -> Cells:
        cells = self.algebra.fixed_cells(self.cell_set(operand))
        if cells is None:
            hint = "use a pattern or a region, and relate it to the solution with a `require` line"
            raise InputError(f"{what} cannot depend on the solution", self.at(operand.node), hint)
        return cells

    def warn_if_sticking_out(self, operand: Operand, cells: CellSet, may_be_clipped: bool = False) -> None:
        """Not in a loop, which may well try a pattern in places where it does not fit."""
        fixed, board = self.algebra.fixed_cells(cells), self.board()
        if not fixed or self.repeats > 1:
            return
        window = board.window(self.last()) if board.edge is Edge.GROWING else board.rect
        if outside := frozenset(filterfalse(window.holds, fixed)):
            warning = self.warn(
                operand.node,
                f"this sticks out of the {self.size_in_words()} board, where no cell is alive",
                f"it covers {self.span_in_words(bounding_box(fixed))}: move it with `at (x, y)`, or enlarge the board",
            )
            self._overhangs[warning] = outside if may_be_clipped else frozenset()

    def clipped(self, sets: Sequence[CellSet], result: CellSet) -> CellSet:
        """The result of `&` or `-`. A pattern whose overhang it cuts off sticks out on purpose."""
        if self._overhangs:
            constants = [cells for cells in map(self.algebra.fixed_cells, sets) if cells]
            kept = self.algebra.fixed_cells(result)
            if kept is None and self.algebra.terms[result.term].op is Op.INTERSECTION and constants:
                kept = frozenset.intersection(*constants)
            for warning, outside in list(self._overhangs.items()) if kept is not None else ():
                if outside and outside.isdisjoint(kept or ()) and any(outside <= cells for cells in constants):
                    del self._overhangs[warning], self.warnings[warning]
        return result

    def span_in_words(self, rect: Rect) -> str:
        ends = [f"to {rect.columns[-1]}", f"to {rect.rows[-1]}"]
        if self.stand_in and self.stand_in.is_endless(frozenset([(rect.columns[-1], rect.rows[-1])])):
            ends[self.stand_in.axis] = "on"
        return f"x from {rect.x} {ends[0]} and y from {rect.y} {ends[1]}"

    def mismatch(self, operand: Operand, wanted: str) -> InputError:
        found = describe(operand.value)
        hint = _CONVERSIONS.get((wanted, CellSet if isinstance(operand.value, SetLike) else type(operand.value)))
        return InputError(f"expected {wanted}, but this is {found}", self.at(operand.node), hint)


_PATTERN_HINT = 'a pattern is written `rle "bo$2bo$3o!"`, `file "name.rle"` or `picture { ... }`'
_CONVERSIONS: dict[tuple[str, type], str] = {
    ("a formula", CellSet): "compare it with `==`, `!=` or `within`; sets combine with `|`, `&`, `^` and `-`",
    ("a formula", Linear): "compare it, as in `count(gen(0)) <= 10`",
    ("a formula", int): "compare it with `==`, `<=` and so on, or write `true` or `false`",
    ("a number", CellSet): "`count(SET)` is its number of cells; for sets there are `|`, `within` and `==`",
    ("a number", Formula): "`count(FORMULA)` is 1 if it holds; `A <-> B` says that two formulas agree",
    (
        "a constant number",
        Linear,
    ): "only literals, parameters and loop variables can decide this, and not an unknown. "
    "To try several values, make it a `param` and scan it with `-D n=4..8`",
    ("a set of cells", Formula): "formulas combine with `and`, `or` and `xor`; `cell(x, y)` is a set",
    ("a set of cells", int): "`count(SET)` is a number to compare with, and `empty` is the set of no cells",
    ("a set of cells", str): _PATTERN_HINT,
    ("a pattern", str): _PATTERN_HINT,
    ("a pattern", CellSet): _PATTERN_HINT + "; sets compare with `==` and `within`",
}
