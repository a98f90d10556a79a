"""Whether live cells make one island, and whether a history is one object.

An island is a set of live or dying cells of one generation that touch. Groups that never touch keep each island whole,
so a split of the history is a colouring of its islands. A colour obeys the rule alone if it does so at every cell, and
a cell sees only a few islands. So each cell gives a small table of the colourings that it allows, called a meeting.
Islands that some table never parts are joined, which settles most histories, and the rest are coloured by backtracking.

A periodic history is judged as it repeats for ever, so laps of it are laid end to end. The groups may change places
from lap to lap. If they stand at the end of a lap as they stood at an earlier start, they can go on so for ever, both
ways. If no colouring of the laps has two colours at the end, there is no split. Otherwise more laps are tried. There
are finitely many ways for the groups to stand, so one of the two happens in the end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lifedsl.life.board import Board, Edge
from lifedsl.life.dying import FIRST_DYING, Dying, dying_in_each, states_of
from lifedsl.life.geometry import Cell, Cells, Move, square_round
from lifedsl.life.rule import Rule
from lifedsl.life.world import World

Partition = tuple[int, ...]  # a colour for each of some things, numbered in order of first use
Cycle = tuple[int, Move]  # a period, and how the pattern has moved after it

_ALIKE = frozenset({(0, 0)})


class _Meeting(NamedTuple):
    """The islands that one cell sees or is born into, and the colourings of those islands that keep the rule there."""

    islands: tuple[int, ...]
    allowed: frozenset[Partition]


def islands_of(world: World, cells: Cells) -> list[set[Cell]]:
    """Split the cells into islands: groups that are connected through the rule's neighbourhood."""
    return joined(cells, world.around)


def joined(cells: Iterable[Cell], near: Callable[[Cell], Iterable[Cell]]) -> list[set[Cell]]:
    """Split the cells into connected components, where `near` gives the cells that a cell is linked to."""
    left, groups = set(cells), []
    while left:
        group = [left.pop()]
        for cell in group:
            touching = left.intersection(near(cell))
            left -= touching
            group += touching  # the new cells take their turn too
        groups.append(set(group))
    return groups


def has_parts(world: World, history: Sequence[Cells], cycle: Cycle | None = None, dying: Dying = ()) -> bool:
    """Return whether the history splits into groups of cells that never touch, and that each obey the rule alone.

    With a `cycle`, the history is judged as it repeats for ever. `dying` holds the dying cells of generation 0. The
    rule must not have B0.
    """
    first_islands = islands_of(world, history[0].union(*dying))
    if (firsts := len(first_islands)) < 2:
        return False
    history = history[: cycle[0] + 1] if cycle else history
    states = [
        dict.fromkeys(live, 1) | states_of(dying_now)
        for live, dying_now in zip(history, dying_in_each(history, dying), strict=True)
    ]
    history = list(map(frozenset, states)) if dying else history
    each_time = (first_islands if cells == history[0] else islands_of(world, cells) for cells in history)
    islands = [(t, island) for t, found in enumerate(each_time) for island in found]
    island_of = {(cell, t): number for number, (t, island) in enumerate(islands) for cell in island}
    meetings = {meeting for t in range(len(history) - 1) for meeting in _meetings(world, states, t, island_of)}
    if cycle is None:
        return _two_or_more_colours(len(islands), list(meetings), range(firsts)) is not None
    # Each cell of the last generation is a cell of the next lap's first, whose islands are numbered on.
    for cell, image in zip(history[0], world.board.images(cycle[1], history[0]), strict=True):
        if (last := island_of.get((image, cycle[0]))) is not None:
            meetings.add(_Meeting((last, len(islands) + island_of[cell, 0]), _ALIKE))
    return _splits_for_ever(len(islands), firsts, frozenset(meetings))


@lru_cache(maxsize=1 << 12)
def _splits_for_ever(per_lap: int, firsts: int, meetings: frozenset[_Meeting]) -> bool:
    """Return whether a periodic history splits into independent groups that stay apart through every period.

    One period, or lap, has `per_lap` islands, of which the first `firsts` are in generation 0. `meetings` are the
    constraints of one lap on the colouring of the islands. The result is cached, since the islands of many
    small objects meet in the same way.
    """
    laps = 1
    while True:
        starts = [range(lap * per_lap, lap * per_lap + firsts) for lap in range(laps + 1)]
        all_meetings = [
            _Meeting(tuple(lap.start + island for island in islands), allowed)
            for lap in starts[:-1]
            for islands, allowed in meetings
        ]
        colours = _two_or_more_colours(starts[-1].stop, all_meetings, starts[-1])
        if colours is None:
            return False
        lists = (colours[start.start : start.stop] for start in starts)
        if len({tuple(map(at_start.index, at_start)) for at_start in lists}) < len(starts):
            return True
        laps *= 2


def _meetings(
    world: World, states: Sequence[dict[Cell, int]], t: int, island_of: dict[tuple[Cell, int], int]
) -> Iterator[_Meeting]:
    """Yield a constraint on the colouring of islands for each cell where islands meet, in the step from `t` to `t + 1`.

    `states` gives the state of each live or dying cell in each generation, and `island_of` numbers the island of each
    (cell, time).
    """
    board, rule = world.board, world.rule
    read = rule.neighbour_bits | 1 << len(rule.square) // 2
    # For each island that a cell sees: its bits of the neighbourhood's number. The cell's own island comes first.
    shares_at: dict[Cell, dict[int, int]] = {cell: {island_of[cell, t]: 0} for cell in states[t]}
    for cell, state in states[t].items():
        if state != 1:
            continue
        island = island_of[cell, t]
        for reader, bit in _readers(board, rule.reach, cell):
            if not bit & read:
                continue
            shares = shares_at.setdefault(reader, {})
            shares[island] = shares.get(island, 0) | bit
    for cell, shares in shares_at.items():
        born_into = island_of.get((cell, t + 1))
        seen = tuple(shares) if born_into is None else (*shares, born_into)
        if len(seen) > 1:
            change = states[t].get(cell, 0), states[t + 1].get(cell, 0)
            yield _Meeting(seen, _allowed_colourings(rule, tuple(shares.values()), *change))


@lru_cache(maxsize=1 << 14)
def _readers(board: Board, reach: int, cell: Cell) -> list[tuple[Cell, int]]:
    """Return the cells that follow the rule and have `cell` within `reach`.

    Each comes with the bit, as a mask, that `cell` sets in the number of that reader's neighbourhood.
    """

    def square(centre: Cell) -> list[Cell]:
        return [board.wrap(x, y) for x, y in square_round(centre, reach)]

    near = {each for each in square(cell) if board.edge is not Edge.WALLED or board.rect.holds(each)}
    if not board.joins_x:
        return [((x, y), 1 << (cell[1] - y + reach) * (2 * reach + 1) + cell[0] - x + reach) for x, y in near]
    return [(each, 1 << bit) for each in near for bit, seen in enumerate(square(each)) if seen == cell]


@lru_cache(maxsize=1 << 16)
def _allowed_colourings(rule: Rule, shares: tuple[int, ...], state: int, following: int) -> frozenset[Partition]:
    """Return the colourings of the islands at one cell under which each colour, taken alone, obeys the rule there.

    `shares` holds the bits that each island sets in the number of the cell's neighbourhood, the cell's own island
    first. The cell goes from `state` to `following`. Unless `following` is 0, a colouring has one more entry, for the
    island that the cell belongs to next.
    """

    def obeys(colours: Partition, colour: int) -> bool:
        """Return whether the islands of one colour, with the others removed, give the cell the right next state."""
        number = sum(share for share, own in zip(shares, colours, strict=False) if own == colour)
        now = state if colours[0] == colour else 0
        alone = 1 if now < FIRST_DYING and rule.lives(number) else now and (now + 1) % rule.states
        return alone == (following if colours[-1] == colour else 0)

    partitions: list[Partition] = [()]
    for _ in range(len(shares) + bool(following)):
        partitions = [(*colours, colour) for colours in partitions for colour in range(len(set(colours)) + 1)]
    return frozenset(colours for colours in partitions if all(obeys(colours, colour) for colour in set(colours)))


def _two_or_more_colours(count: int, meetings: list[_Meeting], among: range) -> list[int] | None:
    """Return a colouring of `count` islands that every meeting allows, with two or more colours in `among`, or None."""
    pending: list[tuple[list[int], list[tuple[int, int]]]] = [(list(range(count)), [])]
    while pending:
        colours, parted = pending.pop()  # colours only ever merge, and the pairs of `parted` must not
        undecided = _propagate(colours, parted, meetings)
        if undecided is None or len({colours[island] for island in among}) == 1:
            continue
        if not undecided:
            return colours
        first, second = undecided[0]
        pending += [(_merged(colours, first, second), parted), (colours, [*parted, (first, second)])]
    return None


def _propagate(
    colours: list[int], parted: list[tuple[int, int]], meetings: list[_Meeting]
) -> list[tuple[int, int]] | None:
    """Merge, in place, the colours that the meetings force to be equal, and return pairs of islands to branch on.

    The pairs are those that might be merged to satisfy a meeting, so an empty list means that every meeting is
    satisfied. Return None if a meeting cannot be satisfied while each pair of `parted` keeps two colours.
    """
    while True:
        apart = {frozenset((colours[first], colours[second])) for first, second in parted}
        if any(len(pair) == 1 for pair in apart):
            return None
        before, undecided = len(set(colours)), []
        for islands, allowed in meetings:
            pairs = [
                (i, j, frozenset((colours[a], colours[b])))
                for i, a in enumerate(islands)
                for j, b in enumerate(islands[:i])
            ]
            options = [
                option
                for option in allowed
                if all(
                    option[i] == option[j] if len(pair) == 1 else option[i] != option[j] or pair not in apart
                    for i, j, pair in pairs
                )
            ]
            if not options:
                return None
            open_pairs = [(i, j) for i, j, pair in pairs if len(pair) == 2]
            for i, j in open_pairs:
                if all(option[i] == option[j] for option in options):
                    colours[:] = _merged(colours, islands[i], islands[j])
            if all(any(option[i] == option[j] for i, j in open_pairs) for option in options):
                undecided += [(islands[i], islands[j]) for i, j in open_pairs if options[0][i] == options[0][j]]
        if len(set(colours)) == before:
            return undecided


def _merged(colours: list[int], first: int, second: int) -> list[int]:
    """Return the colouring in which every island with the colour of island `second` takes that of island `first`."""
    return [colours[first] if colour == colours[second] else colour for colour in colours]
