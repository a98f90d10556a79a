"""Whether live cells make one island, and whether a history is one object.

An island is a set of live or dying cells of one generation that touch. Groups that never touch keep each whole, so a
split of the history is a colouring of its islands. A colour obeys the rule alone if it does so at every cell, and a
cell sees only a few islands. So each cell gives a small table of the colourings that it allows. Islands that some
table never parts are joined, which settles most histories, and the rest are coloured by backtracking.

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
    """The islands that one cell sees or is born into, and the colourings of them that keep the rule there."""

    islands: tuple[int, ...]
    allowed: frozenset[Partition]


def islands_of(world: World, cells: Cells) -> list[set[Cell]]:
    return joined(cells, world.around)


def joined(cells: Iterable[Cell], near: Callable[[Cell], Iterable[Cell]]) -> list[set[Cell]]:
    """The groups that are linked by being near each other."""
    left, groups = set(cells), []
    while left:
        group = [left.pop()]
        for cell in group:
            touching = left.intersection(near(cell))
            left -= touching
            group += touching  # they take their turn too
        groups.append(set(group))
    return groups


def has_parts(world: World, history: Sequence[Cells], cycle: Cycle | None = None, dying: Dying = ()) -> bool:
    """Whether it splits into groups that never touch, and that each obey the rule alone. The rule has no B0."""
    history = history[: cycle[0] + 1] if cycle else history
    states = [
        dict.fromkeys(live, 1) | states_of(its)
        for live, its in zip(history, dying_in_each(history, dying), strict=True)
    ]
    history = list(map(frozenset, states)) if dying else history
    islands = [(t, island) for t, cells in enumerate(history) for island in islands_of(world, cells)]
    firsts = sum(t == 0 for t, _ in islands)
    if firsts < 2:
        return False
    island_of = {(cell, t): number for number, (t, island) in enumerate(islands) for cell in island}
    meetings = {meeting for t in range(len(history) - 1) for meeting in _meetings(world, states, t, island_of)}
    if cycle is None:
        return _two_or_more_colours(len(islands), list(meetings), range(firsts)) is not None
    # Each cell of the last generation is a cell of the next lap's first, whose islands are numbered on.
    for cell, image in zip(history[0], world.board.images(cycle[1], history[0]), strict=True):
        if (last := island_of.get((image, cycle[0]))) is not None:
            meetings.add(_Meeting((last, len(islands) + island_of[cell, 0]), _ALIKE))
    return _splits_for_ever(len(islands), firsts, list(meetings))


def _splits_for_ever(per_lap: int, firsts: int, meetings: list[_Meeting]) -> bool:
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
    board, rule = world.board, world.rule
    read = rule.neighbour_bits | 1 << len(rule.square) // 2
    # For each island that a cell sees: its bits of the neighbourhood's number. The cell's own island comes first.
    shares_at: dict[Cell, dict[int, int]] = {cell: {island_of[cell, t]: 0} for cell in states[t]}
    for cell, state in states[t].items():
        island = island_of[cell, t]
        for reader, bit in _readers(board, rule.reach, cell) if state == 1 else ():
            if not bit & read:
                continue
            shares = shares_at.setdefault(reader, {})
            shares[island] = shares.get(island, 0) | bit
    for cell, shares in shares_at.items():
        born_into = island_of.get((cell, t + 1))
        seen = (*shares, *([] if born_into is None else [born_into]))
        if len(seen) > 1:
            change = states[t].get(cell, 0), states[t + 1].get(cell, 0)
            yield _Meeting(seen, _allowed(rule, tuple(shares.values()), *change))


@lru_cache(maxsize=1 << 14)
def _readers(board: Board, reach: int, cell: Cell) -> list[tuple[Cell, int]]:
    """The cells that follow the rule and see this one, each with the bit at which it does."""

    def square(centre: Cell) -> list[Cell]:
        return [board.wrap(x, y) for x, y in square_round(centre, reach)]

    near = {each for each in square(cell) if board.edge is not Edge.WALLED or board.rect.holds(each)}
    if not board.joins_x:
        return [((x, y), 1 << (cell[1] - y + reach) * (2 * reach + 1) + cell[0] - x + reach) for x, y in near]
    return [(each, 1 << bit) for each in near for bit, seen in enumerate(square(each)) if seen == cell]


@lru_cache(maxsize=1 << 16)
def _allowed(rule: Rule, shares: tuple[int, ...], state: int, following: int) -> frozenset[Partition]:
    def obeys(colours: Partition, colour: int) -> bool:
        number = sum(share for share, own in zip(shares, colours, strict=False) if own == colour)
        now = state * (colours[0] == colour)
        alone = 1 if now < FIRST_DYING and rule.lives(number) else now and (now + 1) % rule.states
        return alone == following * (colours[-1] == colour)

    partitions: list[Partition] = [()]
    for _ in range(len(shares) + bool(following)):
        partitions = [(*colours, colour) for colours in partitions for colour in range(len(set(colours)) + 1)]
    return frozenset(colours for colours in partitions if all(obeys(colours, colour) for colour in set(colours)))


def _two_or_more_colours(count: int, meetings: list[_Meeting], among: range) -> list[int] | None:
    """Any colouring of the islands that every meeting allows, and in which those of `among` are not all alike."""
    pending: list[tuple[list[int], list[tuple[int, int]]]] = [(list(range(count)), [])]
    while pending:
        colours, parted = pending.pop()  # colours only ever merge, and the pairs of `parted` must not
        undecided = _settle(colours, parted, meetings)
        if undecided is None or len({colours[island] for island in among}) == 1:
            continue
        if not undecided:
            return colours
        first, second = undecided[0]
        pending += [(_merged(colours, first, second), parted), (colours, [*parted, (first, second)])]
    return None


def _settle(
    colours: list[int], parted: list[tuple[int, int]], meetings: list[_Meeting]
) -> list[tuple[int, int]] | None:
    """Merge what has to be. Returns pairs that a meeting which is not yet met might join; None if one cannot be."""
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
    return [colours[first] if colour == colours[second] else colour for colour in colours]
