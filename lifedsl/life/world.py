"""Everything that decides how a start evolves: board, rule, background and exempt cells."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from lifedsl.life.board import Board, Edge
from lifedsl.life.geometry import IDENTITY, ORIENTATIONS, Cell, Cells, Move, Rect, orient
from lifedsl.life.neighbourhoods import shaped
from lifedsl.life.rule import LIFE, MOORE, Rule, table_of

Tile = tuple[int, int, tuple[Cell, ...]]  # a width, a height and the live cells


class Background(NamedTuple):
    """A tile repeated in x, y and time."""

    width: int
    height: int
    phases: tuple[Cells, ...]

    def alive(self, x: int, y: int, t: int) -> bool:
        return (x % self.width, y % self.height) in self.phases[t % len(self.phases)]

    def look(self, t: int, transform: str = IDENTITY, origin: Cell = (0, 0)) -> Tile:
        """Return the smallest tile of phase `t`, after a transform about (0, 0) and then a shift to `origin`.

        Two backgrounds that look the same on the plane give equal tiles.
        """
        width, height, cells = _smallest_tile(self.width, self.height, self.phases[t % len(self.phases)])
        if Move(transform).swaps_axes:
            width, height = height, width
        moved = (((x + origin[0]) % width, (y + origin[1]) % height) for x, y in orient(transform, cells))
        return width, height, tuple(sorted(moved))

    def cells_in(self, rect: Rect, t: int) -> Cells:
        """Return the cells of `rect` in which the background is alive at time `t`."""
        if self == VACUUM:
            return frozenset()
        return frozenset((x, y) for x, y in rect.cells() if self.alive(x, y, t))


@lru_cache(maxsize=64)
def _smallest_tile(width: int, height: int, cells: Cells) -> tuple[int, int, Cells]:
    """Return the width, the height and the live cells of the smallest tile that repeats to make the given tile."""

    def repeats(dx: int, dy: int) -> bool:
        return all(((x + dx) % width, (y + dy) % height) in cells for x, y in cells)

    across = next(step for step in range(1, width + 1) if width % step == 0 and repeats(step, 0))
    down = next(step for step in range(1, height + 1) if height % step == 0 and repeats(0, step))
    return across, down, frozenset((x % across, y % down) for x, y in cells)


VACUUM = Background(1, 1, (frozenset(),))
FULL = Background(1, 1, (frozenset({(0, 0)}),))
STROBING = Background(1, 1, VACUUM.phases + FULL.phases)


class World(NamedTuple):
    """The setting in which a start evolves: board, rule, last generation, background and exempt cells."""

    board: Board
    rule: Rule = LIFE
    last: int = 1
    agar: Background | None = None
    # For each generation up to the last one that has any: the cells that need not follow the rule.
    exempt: tuple[Cells, ...] = ()

    @property
    def times(self) -> range:
        """The generations, from 0 to the last."""
        return range(self.last + 1)

    @property
    def past(self) -> range:
        """The times before 0 that stand for the start's dying states, from -1 down. Empty under a two-state rule.

        A cell that starts in the dying state s was last alive at the time 1 - s.
        """
        return range(-1, 1 - self.rule.states, -1)

    @property
    def is_decided_by_start(self) -> bool:
        """Whether the board's generation 0 and the rule fix every later generation."""
        return self.board.edge is not Edge.OPEN and not self.exempt

    @property
    def is_bounded(self) -> bool:
        """Whether no cell off the board follows the rule: all the sides are joined, or walled."""
        return self.board.joins_y or self.board.edge is Edge.WALLED

    def window(self, t: int) -> Rect:
        """Return the rectangle in which the cells of `gen(t)` lie: the board, widened with time if it is `growing`.

        A time before 0 stands for dying cells of the start.
        """
        return self._spread(t if self.board.edge is Edge.GROWING else 0)

    def extent(self, t: int) -> Rect:
        """Return the rectangle of the cells of generation `t` that are tracked, and not taken to be background.

        That rectangle is the window, or on an open board all the cells that can affect the window by the last
        generation.
        """
        return self._spread(self.last - max(t, 0)) if self.board.edge is Edge.OPEN else self.window(t)

    def stepped_area(self, t: int) -> Rect:
        """Return the rectangle of the cells whose states in generation `t` are worked out by the rule.

        That rectangle is the extent, with the ring round a plane or a cylinder. The ring stays background only if the
        rule says so.
        """
        ring = self.rule.reach if self.board.edge in (Edge.PLANE, Edge.CYLINDER) else 0
        return self.extent(t).grown(0 if self.board.joins_x else ring, ring)

    def _spread(self, generations: int) -> Rect:
        """Return the board's rectangle, grown on every side by as far as a pattern can spread in `generations`."""
        margin = generations * self.rule.reach if generations > 0 else 0
        return Rect(-margin, -margin, self.board.width + 2 * margin, self.board.height + 2 * margin)

    @property
    def cell_count(self) -> int:
        """The number of cells in the extents of all the generations, and of the past.

        A formula takes the place of a loop, since the number of generations may be huge.
        """
        board, last, reach = self.board, self.last, self.rule.reach
        count = board.rect.area * (last + 1)
        if board.edge in (Edge.GROWING, Edge.OPEN):
            count += (board.width + board.height) * reach * last * (last + 1)
            count += 2 * reach**2 * last * (last + 1) * (2 * last + 1) // 3
        return count + len(self.past) * self.extent(0).area

    @property
    def background(self) -> Background | None:
        """The background outside the board, or None while it depends on a rule that is still to be found."""
        if self.agar is not None:
            return self.agar
        if not (self.board.is_infinite and self.rule.may_have("B0")):
            return VACUUM
        if self.rule.free & table_of(["B0", "S8"]):
            return None
        return FULL if self.rule.has("S8") else STROBING

    @property
    def known_background(self) -> Background:
        """The background outside the board, for a world whose rule is known well enough to decide it."""
        background = self.background
        assert background is not None, "only for a world whose rule is known"
        return background

    def is_symmetry(self, move: Move) -> bool:
        """Return whether `move` is a symmetry of both the board and the rule."""
        return self.board.is_symmetry(move, self.rule.transforms, self.rule.reach)

    def transforms(self) -> list[str]:
        """Return the names of the turns and mirrors that are symmetries of board and rule, the identity first."""
        return [name for name in ORIENTATIONS if self.is_symmetry(Move(name))]

    def translations(self) -> list[Cell]:
        """Return the shifts that are symmetries of board and rule, (0, 0) first."""
        board = self.board
        # A twist closes only on the second lap.
        laps_x, laps_y = 1 + (board.edge is Edge.KLEIN_SIDEWAYS), 1 + (board.edge is Edge.KLEIN)
        across = self._symmetric_shifts((1, 0), board.width, laps_x)
        return [(dx, dy) for dy in self._symmetric_shifts((0, 1), board.height, laps_y) for dx in across]

    def _symmetric_shifts(self, unit: Cell, side: int, laps: int) -> range:
        """Return the distances along the axis `unit` by which a shift is a symmetry, 0 included.

        `side` is the board's size on that axis, and `laps` is how many times round the board bring a cell back to
        itself.
        """
        candidates = [1]
        if side % 2 == 0:
            candidates.append(side // 2)
        for step in candidates:
            if self.is_symmetry(Move(IDENTITY, unit[0] * step, unit[1] * step)):
                return range(0, side * laps, step)
        return range(1)

    def around(self, cell: Cell) -> tuple[Cell, ...]:
        """Return the cells that `cell` reads or is read by under the rule, across joined sides too."""
        return _around(self.board, self.rule, cell)

    def exempt_at(self, t: int) -> Cells:
        """Return the cells that need not follow the rule in generation `t`."""
        return self.exempt[t] if t < len(self.exempt) else frozenset()


@lru_cache(maxsize=1 << 14)
def _around(board: Board, rule: Rule, cell: Cell) -> tuple[Cell, ...]:
    """Return the cells that `cell` reads or is read by under the rule, across joined sides too."""

    def read_by(cell: Cell, offsets: tuple[Cell, ...]) -> tuple[Cell, ...]:
        """Return the cells at the given offsets from `cell`, wrapped round joined sides."""
        return tuple(board.wrap(cell[0] + dx, cell[1] + dy) for dx, dy in offsets)

    if rule.neighbours == MOORE or not board.joins_y or board.edge is Edge.TORUS:
        return read_by(cell, rule.touching)
    # Across a twisted seam, a cell may be read by one that it does not read.
    read, near = read_by(cell, rule.neighbours), read_by(cell, shaped("M", rule.reach))
    return read + tuple(each for each in near if each not in read and cell in read_by(each, rule.neighbours))
