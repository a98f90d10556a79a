"""The rule applied to plain sets of live cells. The compiler's answers are checked against this simulator."""

from __future__ import annotations

import collections
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import cycle, islice

from lifedsl.life.board import Board, Edge
from lifedsl.life.dying import Dying, aged, nothing_dying
from lifedsl.life.geometry import NEIGHBOURHOOD, Cell, Cells, Rect
from lifedsl.life.rule import Rule
from lifedsl.life.world import VACUUM, Background, World

_SPARSE = 12  # with this many cells for each live one, it is quicker to look only near the live cells
# Each bit that a live cell sets in the number of a neighbourhood, with the offset to that neighbourhood's centre.
_SEEN_FROM = [(1 << bit, -dx, -dy) for bit, (dx, dy) in enumerate(NEIGHBOURHOOD)]


class Escaped(Exception):
    """A pattern changed the background outside a board that it has to fit."""


def step(rule: Rule, live: Collection[Cell], area: Rect) -> Cells:
    """Return the cells of `area` that are alive in the next generation.

    `live` holds the live cells of `area` and of the ring around it, which is as wide as the rule's range.
    """
    if rule.counts is not None or (_SPARSE * len(live) < area.area and not rule.table & 1):
        return frozenset(filter(area.holds, _step_plane(rule, live)))
    left, top = area.x - 1, area.y - 1
    rows = [0] * (area.height + 2)  # a bit a cell, the lowest on the left
    for x, y in live:
        rows[y - top] |= 1 << x - left
    table, width = rule.table, area.width
    return frozenset(
        [
            (area.x + i, y)
            for y, above, middle, below in zip(area.rows, rows, rows[1:], rows[2:], strict=False)
            for i in _next_row(table, width, above, middle, below)
        ]
    )


@lru_cache(maxsize=1 << 14)
def _next_row(table: int, width: int, above: int, middle: int, below: int) -> list[int]:
    """Return the columns of a row that are alive next, given the row and its two neighbours as bit masks.

    Each mask has one more cell at either end, and its lowest bit is on the left. The result is cached, since solutions
    that are listed in turn share most of their rows.
    """
    outcomes = Rule(table).outcomes
    return [i for i in range(width) if outcomes[above >> i & 7 | (middle >> i & 7) << 3 | (below >> i & 7) << 6]]


def _step_plane(rule: Rule, live: Collection[Cell]) -> list[Cell]:
    """Return the live cells one generation on, on the empty plane.

    The rule must not have B0, so that only the cells near a live cell can live.
    """
    if rule.counts is not None:
        counts, alive = (
            collections.Counter([(x - dx, y - dy) for dx, dy in rule.neighbours for x, y in live]),
            set(live),
        )
        return [cell for cell in alive.union(counts) if counts[cell] in rule.counts[cell in alive]]
    numbers: dict[Cell, int] = {}
    for bit, dx, dy in _SEEN_FROM:
        for x, y in live:
            cell = x + dx, y + dy
            numbers[cell] = numbers.get(cell, 0) | bit
    outcomes = rule.outcomes
    return [cell for cell, number in numbers.items() if outcomes[number]]


def step_alone(rule: Rule, board: Board, live: Cells) -> Cells:
    """Return the live cells one generation on, with nothing else around.

    The step follows the board's joined sides or walls. On any other board it is made on the unbounded plane.
    """
    if board.joins_y or board.edge is Edge.WALLED:
        return replay(World(board, rule), frozenset(filter(board.rect.holds, live)))[1]
    if board.edge is Edge.CYLINDER:
        most = -(-rule.reach // board.width)
        laps = [(x + lap * board.width, y) for x, y in live for lap in range(-most, most + 1)]
        return frozenset((x, y) for x, y in _step_plane(rule, laps) if 0 <= x < board.width)
    return frozenset(_step_plane(rule, live))


def step_tile(rule: Rule, width: int, height: int, live: Cells) -> Cells:
    """Return the next phase of a tile that repeats over the plane."""
    return replay(World(Board(width, height, Edge.TORUS), rule), live)[1]


def replay(world: World, start: Cells, claimed: Sequence[Cells] = (), dying: Dying = ()) -> list[Cells]:
    """Run the rule from `start`, and return the live cells of each generation as they show on the board.

    Exempt cells take their states from `claimed`. On an open board, `start` and its `dying` cells include the cells
    around the window. Raise `Escaped` if the pattern leaves a board that it has to fit.
    """
    history = replay_extents(world, start, claimed, dying)
    if world.board.edge is Edge.OPEN:
        return [frozenset(filter(world.board.rect.holds, generation)) for generation in history]
    return history


def replay_extents(world: World, start: Cells, claimed: Sequence[Cells], dying: Dying) -> list[Cells]:
    """Run the rule from `start`, and return each generation's live cells, also those round an open board's window.

    Exempt cells take their states from `claimed`, and `dying` holds the dying cells of the start. Raise `Escaped` if
    the pattern leaves a board that it has to fit.
    """
    board, background = world.board, world.known_background
    live = start
    history, dying = [start], dying or nothing_dying(world.rule.states)
    if board.edge is Edge.GROWING and background == VACUUM and not world.exempt:  # there is no edge to mind
        return _replay_on_plane(world.rule, start, dying, world.last)
    for t in range(1, world.last + 1):
        before, after, watched = world.extent(t - 1), world.extent(t), world.stepped_area(t)
        fringe, surroundings = _fringe_and_surroundings(
            board, before, after, watched, background, t % len(background.phases), world.rule.reach
        )
        seen = [*live, *(cell for cell, source in surroundings if source is None or source in live)]
        live = step(world.rule, seen, watched)
        if dying:
            live = live.difference(*dying)
        exempt = world.exempt_at(t)
        if fringe:
            expected = (cell for cell in fringe if background.alive(*cell, t)) if background != VACUUM else ()
            if (live & fringe).symmetric_difference(expected) - exempt:
                raise Escaped(f"generation {t} does not fit the board")
            live -= fringe
        if exempt:
            live = live - exempt | claimed[t] & exempt
        if dying:
            dying = aged(dying, history[-1], live)
        history.append(live)
    return history


def _replay_on_plane(rule: Rule, start: Cells, dying: Dying, last: int) -> list[Cells]:
    """Return the live cells of the generations 0 to `last` on the empty plane.

    Once a state has come before, the later generations are the earlier sets again, and take no time or memory.
    """
    history, times = [start], {(start, dying): 0}
    for t in range(1, last + 1):
        live = frozenset(_step_plane(rule, history[-1])).difference(*dying)
        dying = aged(dying, history[-1], live)
        if (first := times.setdefault((live, dying), t)) < t:
            return history + list(islice(cycle(history[first:]), last + 1 - t))
        history.append(live)
    return history


@lru_cache(maxsize=256)
def _fringe_and_surroundings(
    board: Board, before: Rect, after: Rect, watched: Rect, background: Background, phase: int, reach: int
) -> tuple[Cells, list[tuple[Cell, Cell | None]]]:
    """Return, for one step, the `watched` cells that must stay background, and the outside cells that the step reads.

    The rule is applied to `watched`. `before` and `after` are the extents of the two generations, and `phase` is the
    background's phase after the step. Each outside cell is paired with the board's cell that it copies, or with None if
    it is live background. Dead background is left out.
    """
    surroundings: list[tuple[Cell, Cell | None]] = []
    for cell in watched.grown(reach, reach).cells():
        if before.holds(cell):
            continue
        source = board.wrap(*cell)
        if before.holds(source):
            surroundings.append((cell, source))
        elif background.alive(*source, phase - 1):
            surroundings.append((cell, None))
    return frozenset(cell for cell in watched.cells() if not after.holds(cell)), surroundings
