"""Everything that decides how a start evolves: board, rule, background and exempt cells."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from lifedsl.life.board import Board, Edge
from lifedsl.life.geometry import IDENTITY, ORIENTATIONS, Cell, Cells, Move, Rect, orient
from lifedsl.life.neighbourhoods import shaped
from lifedsl.life.rule import LIFE, MOORE, Rule

Tile = tuple[int, int, tuple[Cell, ...]]  # a width, a height and the live cells


class Background(NamedTuple):
    """A tile repeated in x, y and time."""

    width: int
    height: int
    phases: tuple[Cells, ...]

    def alive(self, x: int, y: int, t: int) -> bool:
        return (x % self.width, y % self.height) in self.phases[t % len(self.phases)]

    def look(self, t: int, transform: str = IDENTITY, origin: Cell = (0, 0)) -> Tile:
        """Phase t, turned about (0, 0) and then shifted to `origin`. Planes that look the same have equal tiles."""
        width, height, cells = _smallest_tile(self.width, self.height, self.phases[t % len(self.phases)])
        if Move(transform).swaps_axes:
            width, height = height, width
        moved = (((x + origin[0]) % width, (y + origin[1]) % height) for x, y in orient(transform, cells))
        return width, height, tuple(sorted(moved))

    def cells_in(self, rect: Rect, t: int) -> Cells:
        if self == VACUUM:
            return frozenset()
        return frozenset((x, y) for x, y in rect.cells() if self.alive(x, y, t))


@lru_cache(maxsize=64)
def _smallest_tile(width: int, height: int, cells: Cells) -> tuple[int, int, Cells]:
    def repeats(dx: int, dy: int) -> bool:
        return all(((x + dx) % width, (y + dy) % height) in cells for x, y in cells)

    across = next(step for step in range(1, width + 1) if width % step == 0 and repeats(step, 0))
    down = next(step for step in range(1, height + 1) if height % step == 0 and repeats(0, step))
    return across, down, frozenset((x % across, y % down) for x, y in cells)


VACUUM = Background(1, 1, (frozenset(),))
FULL = Background(1, 1, (frozenset({(0, 0)}),))
STROBING = Background(1, 1, VACUUM.phases + FULL.phases)


class World(NamedTuple):
    board: Board
    rule: Rule = LIFE
    last: int = 1
    agar: Background | None = None
    # For each generation up to the last one that has any: the cells that need not follow the rule.
    exempt: tuple[Cells, ...] = ()

    @property
    def times(self) -> range:
        return range(self.last + 1)

    @property
    def past(self) -> range:
        """A cell that starts in the dying state s was last alive at the time 1 - s. These are those times."""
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
        """Where the cells of `gen(t)` lie. A time before 0 stands for dying cells of the start."""
        return self._spread(t if self.board.edge is Edge.GROWING else 0)

    def extent(self, t: int) -> Rect:
        """The cells of generation t that are not background: on an open board, all that affect the window."""
        return self._spread(self.last - max(t, 0)) if self.board.edge is Edge.OPEN else self.window(t)

    def ruled(self, t: int) -> Rect:
        """The extent, and the ring round a plane or a cylinder. The ring stays background only if the rule says so."""
        ring = self.rule.reach * (self.board.edge in (Edge.PLANE, Edge.CYLINDER))
        return self.extent(t).grown(0 if self.board.joins_x else ring, ring)

    def _spread(self, generations: int) -> Rect:
        margin = generations * self.rule.reach if generations > 0 else 0
        return Rect(-margin, -margin, self.board.width + 2 * margin, self.board.height + 2 * margin)

    @property
    def cell_count(self) -> int:
        """The extents of all the generations added up, without a loop: the range may be huge."""
        board, last, reach = self.board, self.last, self.rule.reach
        count = board.rect.area * (last + 1)
        if board.edge in (Edge.GROWING, Edge.OPEN):
            count += (board.width + board.height) * reach * last * (last + 1)
            count += 2 * reach**2 * last * (last + 1) * (2 * last + 1) // 3
        return count + len(self.past) * self.extent(0).area

    @property
    def background(self) -> Background | None:
        """What lies outside the board; None while that depends on a rule still to be found."""
        if self.agar is not None:
            return self.agar
        if not (self.board.is_infinite and self.rule.may_have("B0")):
            return VACUUM
        if {"B0", "S8"} & set(self.rule.free_transitions):
            return None
        return FULL if self.rule.has("S8") else STROBING

    @property
    def known_background(self) -> Background:
        background = self.background
        assert background is not None, "only for a world whose rule is known"
        return background

    def is_symmetry(self, move: Move) -> bool:
        """Of both the board and the rule."""
        return self.board.is_symmetry(move, self.rule.transforms, self.rule.reach)

    def transforms(self) -> list[str]:
        """The transforms that are symmetries, the identity first."""
        return [name for name in ORIENTATIONS if self.is_symmetry(Move(name))]

    def translations(self) -> list[Cell]:
        """The shifts that are symmetries, (0, 0) first."""
        board = self.board
        # A twist closes only on the second lap.
        laps_x, laps_y = 1 + (board.edge is Edge.KLEIN_SIDEWAYS), 1 + (board.edge is Edge.KLEIN)
        across = self._steps((1, 0), board.width, laps_x)
        return [(dx, dy) for dy in self._steps((0, 1), board.height, laps_y) for dx in across]

    def _steps(self, unit: Cell, side: int, laps: int) -> range:
        for step in (1, side // 2) if side % 2 == 0 else (1,):
            if self.is_symmetry(Move(IDENTITY, unit[0] * step, unit[1] * step)):
                return range(0, side * laps, step)
        return range(1)

    def around(self, cell: Cell) -> tuple[Cell, ...]:
        """The cells that touch this one, across joined sides too."""
        return _around(self.board, self.rule, cell)

    def exempt_at(self, t: int) -> Cells:
        return self.exempt[t] if t < len(self.exempt) else frozenset()


@lru_cache(maxsize=1 << 14)
def _around(board: Board, rule: Rule, cell: Cell) -> tuple[Cell, ...]:
    def read_by(cell: Cell, offsets: tuple[Cell, ...]) -> tuple[Cell, ...]:
        return tuple(board.wrap(cell[0] + dx, cell[1] + dy) for dx, dy in offsets)

    if rule.neighbours == MOORE or not board.joins_y or board.edge is Edge.TORUS:
        return read_by(cell, rule.touching)
    # Across a twisted seam, a cell may be read by one that it does not read.
    read, near = read_by(cell, rule.neighbours), read_by(cell, shaped("M", rule.reach))
    return read + tuple(each for each in near if each not in read and cell in read_by(each, rule.neighbours))
