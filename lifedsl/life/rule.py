"""Rules on the 3x3 neighbourhood, as tables of 512 bits. A Generations rule has dying states too, as in `dying.py`.

Hexagonal and von Neumann rules are tables that ignore some corners. Which turns and mirrors a rule has is read from its
table, so nothing else needs to know how the rule was spelled. A rule of longer range has counts in place of a table.
"""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from lifedsl.life.geometry import CENTRE, NEIGHBOURHOOD, ORIENTATIONS, Cell, orient
from lifedsl.life.neighbourhoods import letters_of, square_of

NEIGHBOURHOODS = 512
CENTRE_BIT = 1 << CENTRE
MOST_STATES = 256

MOORE = tuple(cell for cell in NEIGHBOURHOOD if cell != (0, 0))
HEXAGONAL = tuple((dx, dy) for dx, dy in MOORE if dx != -dy)  # all but NE and SW
VON_NEUMANN = tuple((dx, dy) for dx, dy in MOORE if not (dx and dy))
SUFFIXES = {MOORE: "", HEXAGONAL: "H", VON_NEUMANN: "V"}

_COMPASS = dict(zip(("NW", "N", "NE", "W", "C", "E", "SW", "S", "SE"), NEIGHBOURHOOD, strict=True))
# One arrangement for each of Hensel's letters. The letters for 5 to 7 are the complements of those for 3 to 1.
_HENSEL = {
    0: {"": ""},
    1: {"c": "NE", "e": "N"},
    2: {"a": "N NE", "c": "NE SE", "e": "N E", "i": "N S", "k": "N SE", "n": "NE SW"},
    3: {
        "a": "N NE E",
        "c": "NE SE SW",
        "e": "N E S",
        "i": "NW N NE",
        "j": "N NE W",
        "k": "N E SW",
        "n": "N NE SE",
        "q": "N NE SW",
        "r": "N NE S",
        "y": "N SE SW",
    },
    4: {
        "a": "N NE E SE",
        "c": "NW NE SE SW",
        "e": "N E S W",
        "i": "N NE SE S",
        "j": "N NE S W",
        "k": "N NE SE W",
        "n": "N NE SE NW",
        "q": "N NE E SW",
        "r": "N NE E S",
        "t": "NW N NE S",
        "w": "N NE SW W",
        "y": "N NE SE SW",
        "z": "N NE S SW",
    },
}


def letters(count: int) -> list[str]:
    """Return Hensel's letters for `count` live neighbours. The counts 0 and 8 have only the empty letter."""
    return list(_HENSEL[min(count, 8 - count)])


@cache
def transitions() -> dict[str, int]:
    """Return a map from each of the 102 isotropic transitions, such as `B3a` or `S0`, to its rule table.

    Such a table has bit n set for each neighbourhood n that belongs to the transition.
    """
    tables = {}
    for kind, centre in (("B", 0), ("S", CENTRE_BIT)):
        for count in range(9):
            complement = NEIGHBOURHOODS - 1 - CENTRE_BIT if count > 4 else 0
            for letter, points in _HENSEL[min(count, 8 - count)].items():
                tables[f"{kind}{count}{letter}"] = sum(
                    1 << (number ^ complement | centre) for number in _arrangements(points)
                )
    return tables


@cache
def _arrangements(points: str) -> set[int]:
    """Return the numbers of the neighbourhoods that are turns or mirror images of live cells such as "N NE"."""
    offsets = [_COMPASS[point] for point in points.split()]
    return {sum(1 << NEIGHBOURHOOD.index(cell) for cell in orient(name, offsets)) for name in ORIENTATIONS}


@cache
def transitions_by_count(neighbours: tuple[Cell, ...]) -> dict[str, int]:
    """Return a map from each totalistic transition on these neighbours, such as `B3` or `S2`, to its rule table."""
    counts = range(len(neighbours) + 1)
    births = {f"B{count}": table_by_counts([count], [], neighbours) for count in counts}
    return births | {f"S{count}": table_by_counts([], [count], neighbours) for count in counts}


def table_of(names: Iterable[str]) -> int:
    """Return the 512-bit table of the rule that has just the named transitions."""
    return sum(transitions()[name] for name in set(names))


def table_by_counts(births: Collection[int], survivals: Collection[int], neighbours: Collection[Cell]) -> int:
    """Return the 512-bit table of the totalistic rule with these counts of live cells among `neighbours`."""
    counted = _bits_of(neighbours)
    return sum(
        1 << number
        for number in range(NEIGHBOURHOODS)
        if (number & counted).bit_count() in (survivals if number & CENTRE_BIT else births)
    )


def rearranged(table: int, places: Iterable[int]) -> int:
    """Return the rule table in which cell i of a neighbourhood plays the part that cell `places[i]` has in `table`."""
    olds = [0]
    for place in places:
        olds += [old | 1 << place for old in olds]
    return sum((table >> olds[number] & 1) << number for number in range(NEIGHBOURHOODS))


def map_entries(neighbours: Collection[Cell]) -> list[int]:
    """Return, for each of the 512 neighbourhoods, the index of its bit in a MAP rule string over `neighbours`.

    In such an index the first cell is the highest bit.
    """
    bits = [bit for bit, cell in enumerate(NEIGHBOURHOOD) if cell in neighbours or bit == CENTRE]
    return [sum((number >> bit & 1) << i for i, bit in enumerate(reversed(bits))) for number in range(NEIGHBOURHOODS)]


def reads_only(table: int, neighbours: Collection[Cell]) -> bool:
    """Return whether the rule table depends on no cells but the centre and `neighbours`."""
    read = _bits_of(neighbours) | CENTRE_BIT
    return all(table >> number & 1 == table >> (number & read) & 1 for number in range(NEIGHBOURHOODS))


def _bits_of(cells: Collection[Cell], reach: int = 1) -> int:
    """Return a mask with a bit for each offset in `cells`, numbering the square of range `reach` row by row."""
    return sum(1 << (y + reach) * (2 * reach + 1) + x + reach for x, y in cells)


@cache
def _neighbour_bits(neighbours: tuple[Cell, ...]) -> int:
    """Return the mask of the bits of a neighbourhood's number that stand for the neighbours."""
    return _bits_of(neighbours, _reach(neighbours))


@cache
def _cells_read(neighbours: tuple[Cell, ...]) -> list[bool]:
    """Return, for each cell of the square round a cell, row by row, whether it is the centre or one of `neighbours`."""
    return [cell in neighbours or cell == (0, 0) for cell in square_of(_reach(neighbours))]


@cache
def _with_opposites(neighbours: tuple[Cell, ...]) -> tuple[Cell, ...]:
    """Return the offsets together with their opposites, without repeats."""
    return tuple(dict.fromkeys([*neighbours, *((-x, -y) for x, y in neighbours)]))


@cache
def _reach(neighbours: tuple[Cell, ...]) -> int:
    """Return the greatest distance in x or y from a cell to a neighbour."""
    return max(abs(distance) for offset in neighbours for distance in offset)


@lru_cache(maxsize=256)
def _outcomes(table: int) -> list[bool]:
    """Return the 512 bits of a rule table as a list, the lowest first."""
    return [digit == "1" for digit in reversed(f"{table:0{NEIGHBOURHOODS}b}")]


class Rule(NamedTuple):
    """A cellular automaton's rule: a table over the 3x3 neighbourhood, or at a longer range counts of neighbours.

    A neighbourhood is numbered by its cells, row by row: the top left cell is bit 0, and in a 3x3 neighbourhood the
    centre is bit 4. `str(rule)` is the rule string. A plugin's encoding is handed a `Rule`, whereas the `rule` of a
    solution is only the string.

    Attributes:
        table: 512 bits. Bit n is set if the cell is alive after neighbourhood n. At a longer range the table is 0.
        free: 512 bits. Bit n is set if the search chooses the state after neighbourhood n. Bit n of `table` is then 0.
        neighbours: The offsets (dx, dy) of the cells that the rule reads, besides the centre.
        states: The number of states. A Generations rule has more than 2, and its dying cells age whatever the table or
            the counts say.
        counts: At a longer range, the numbers of live neighbours for birth and for survival. None at range 1.
        by_counts: Whether the search chooses whole counts of neighbours, such as `B3`, and so a totalistic rule.
            Otherwise it chooses isotropic transitions, such as `B3a`.

    Example:
        Under the rule Seeds, a dead cell with two live neighbours is born, and no cell survives.

        >>> from lifedsl import Rule
        >>> seeds = Rule(sum(1 << n for n in range(512) if n.bit_count() == 2 and not n >> 4 & 1))
        >>> str(seeds)
        'B2/S'
        >>> seeds.table >> 0b000_000_011 & 1  # the top left and top middle cells are alive
        1
    """

    table: int
    free: int = 0
    neighbours: tuple[Cell, ...] = MOORE
    states: int = 2
    counts: tuple[frozenset[int], frozenset[int]] | None = None
    by_counts: bool = False

    def __str__(self) -> str:
        return _spelled(self)

    @property
    def has_dying(self) -> bool:
        """Whether this is a Generations rule, which has dying states besides dead and alive."""
        return self.states > 2

    @property
    def reach(self) -> int:
        """The rule's range: how many cells away the furthest neighbour is. Nothing spreads faster."""
        return _reach(self.neighbours)

    @property
    def square(self) -> tuple[Cell, ...]:
        """The offsets of all the cells within the rule's range, row by row, with the centre included.

        Bit i of a neighbourhood's number stands for the cell at `square[i]`.
        """
        return square_of(self.reach)

    @property
    def touching(self) -> tuple[Cell, ...]:
        """The offsets of the cells that a cell reads, or is read by."""
        return _with_opposites(self.neighbours)

    @property
    def neighbour_bits(self) -> int:
        """The mask of the bits of a neighbourhood's number that stand for the cell's neighbours."""
        return _neighbour_bits(self.neighbours)

    def lives(self, neighbourhood: int) -> bool:
        """Return whether a cell that is not dying is alive next, given the number of its neighbourhood.

        Bit i of the number is set if the cell at `square[i]` is alive. A free transition counts as absent.
        """
        if self.counts is None:
            return bool(self.table >> neighbourhood & 1)
        alive = neighbourhood >> len(self.square) // 2 & 1
        return (neighbourhood & self.neighbour_bits).bit_count() in self.counts[alive]

    def has(self, transition: str) -> bool:
        """Return whether the rule has the named transition, such as `B3a` or `B3`, in at least one orientation.

        A free transition counts as absent. A rule of longer range has no named transitions.
        """
        return bool(self.table & (transitions().get(transition) or transitions_by_count(self.neighbours)[transition]))

    def may_have(self, transition: str) -> bool:
        """Return whether the rule has the named transition, such as `B3a` or `S0`, or leaves it to the search."""
        return bool((self.table | self.free) & transitions()[transition])

    @property
    def outcomes(self) -> list[bool]:
        """The table as a list: whether the cell is alive next, for each of the 512 neighbourhoods. Only for range 1."""
        assert self.counts is None, "only for a rule of range 1"
        return _outcomes(self.table)

    @property
    def transition_tables(self) -> dict[str, int]:
        """The table of each transition that a search for this rule could choose, by a name such as `B3a` or `B3`."""
        return transitions_by_count(self.neighbours) if self.by_counts else transitions()

    def transition_of(self, neighbourhood: int) -> str:
        """Return the name, among `transition_tables`, of the transition that the numbered neighbourhood belongs to."""
        return next(name for name, table in self.transition_tables.items() if table >> neighbourhood & 1)

    @property
    def free_transitions(self) -> list[str]:
        """The names of the transitions, such as `B3a`, that are left to the search."""
        return [name for name, table in self.transition_tables.items() if table & self.free] if self.free else []

    @property
    def transforms(self) -> frozenset[str]:
        """The names of the turns and mirrors that leave the rule unchanged: a group, so with the identity."""
        return _transforms(self)

    @property
    def is_isotropic(self) -> bool:
        """Whether every turn and mirror of the square grid leaves the rule unchanged."""
        return len(self.transforms) == len(ORIENTATIONS)

    def masked(self, cells: Sequence[int], dead: int) -> Sequence[int]:
        """Return a neighbourhood's values with `dead` in place of each cell that the rule ignores.

        `cells` has a value, such as a literal, for each offset of `square`. The centre is always kept.
        """
        if self.neighbours == MOORE:
            return cells
        return [cell if is_read else dead for cell, is_read in zip(cells, _cells_read(self.neighbours), strict=True)]

    def choose(self, chosen: Iterable[str]) -> Rule:
        """Return the complete rule that has the `chosen` free transitions, and lacks the other free ones."""
        added = sum(self.transition_tables[name] for name in set(chosen))
        return self._replace(table=self.table | added, free=0, by_counts=False)

    def includes(self, member: Rule) -> bool:
        """Return whether `member` is this rule, or results from some choice of this rule's free transitions."""
        return (
            member.table & ~self.free == self.table
            and (
                not self.by_counts or all(member.table & each in (0, each) for each in self.transition_tables.values())
            )
            and member.states == self.states
            and (member.counts == self.counts and (self.counts is None or member.neighbours == self.neighbours))
        )

    @property
    def is_totalistic(self) -> bool:
        """Whether only a cell's own state and its number of live neighbours matter. False if any transition is free."""
        return _counts(self) is not None

    @property
    def as_moore(self) -> Rule:
        """The two-state rule that acts as this rule does on neighbourhoods that have been through `masked`.

        A totalistic rule with six or four neighbours becomes one that counts all eight. Any other rule keeps its table
        or its counts.
        """
        return _as_moore(self)

    def next_state(self, alive: bool, neighbours: int) -> bool:
        """Return whether a cell is alive in the next generation, under a totalistic rule.

        The answer means nothing unless `is_totalistic` holds. For any other rule, use `lives` or `table`.

        Args:
            alive: Whether the cell is alive now. False means dead, and not dying: a dying cell cannot be born.
            neighbours: How many of the cell's neighbours are alive, not counting the cell itself.

        Returns:
            True if the cell is born or survives, and otherwise False.

        Example:
            >>> from lifedsl import Rule
            >>> seeds = Rule(sum(1 << n for n in range(512) if n.bit_count() == 2 and not n >> 4 & 1))  # B2/S
            >>> seeds.next_state(alive=False, neighbours=2)
            True
            >>> seeds.next_state(alive=True, neighbours=2)
            False
        """
        if self.counts is not None:
            return neighbours in self.counts[alive]
        return bool(self.table >> (_bits_of(self.neighbours[:neighbours]) | CENTRE_BIT * alive) & 1)

    def spell(self, prefix: str, count: int) -> str:
        """Return the part of the rule string, in Hensel's notation, for the births or survivals at one count.

        `prefix` is `B` or `S` followed by `count`, as in `B2`. The result is such as `2`, `2ce` or `2-a`, and is empty
        if the rule can have none of those transitions.
        """
        present = [letter for letter in letters(count) if self.has(prefix + letter)]
        absent = [letter for letter in letters(count) if not self.may_have(prefix + letter)]
        if len(absent) == len(letters(count)):
            return ""
        if self.free:
            return f"{count}{''.join(present)}{'-' if absent else ''}{''.join(absent)}"
        if not absent:
            return str(count)
        return f"{count}{''.join(present) if len(present) <= len(absent) else '-' + ''.join(absent)}"


@lru_cache(maxsize=64)
def _spelled(rule: Rule) -> str:
    """Return the rule string: B/S, Hensel, Generations, MAP, Larger than Life or HROT, whichever fits the rule."""
    if rule.counts is not None:
        return _spelled_with_range(rule, *runs_of_counts(rule))
    if rule.by_counts:
        return f"totalistic {rule.choose([])}..{rule.choose(rule.free_transitions)}"
    if rule.has_dying:  # Golly puts the survivals first, and the neighbourhood last
        twin = _spelled(rule._replace(states=2))
        if twin.startswith("MAP"):
            return f"{twin}/{rule.states}"
        births, survivals = (half[1:] for half in twin.removesuffix(SUFFIXES[rule.neighbours]).split("/"))
        return f"{survivals}/{births}/{rule.states}{SUFFIXES[rule.neighbours]}"
    if counts := _counts(rule):
        return "B{}/S{}".format(*("".join(map(str, half)) for half in counts)) + SUFFIXES[rule.neighbours]
    if rule.neighbours != MOORE or not rule.is_isotropic:
        # Golly 3.3 reads the hexagonal form's rows upside down, against its own help. The long form is safe.
        entries = map_entries(MOORE if rule.neighbours == HEXAGONAL else rule.neighbours)
        states = {entry: rule.table >> number & 1 for number, entry in enumerate(entries)}
        bits = sum(state << len(states) - 1 - entry for entry, state in states.items())
        return "MAP" + b64encode(bits.to_bytes(len(states) // 8, "big")).decode().rstrip("=")
    halves = (kind + "".join(rule.spell(f"{kind}{count}", count) for count in range(9)) for kind in "BS")
    return ("p" if rule.free else "") + "/".join(halves)


def _spelled_with_range(rule: Rule, births: list[tuple[int, int]], survivals: list[tuple[int, int]]) -> str:
    """Return the rule string of a rule of longer range, given each run of counts as (first, last).

    The notation is Larger than Life where that can express the rule, since Golly 3 reads no HROT, and otherwise HROT.
    """
    letters = letters_of(rule.neighbours, rule.reach)
    if letters in ("M", "N", "C") and len(births) == 1 and len(survivals) == 1:
        ranges = "S{}..{},B{}..{}".format(*survivals[0], *births[0])
        return f"R{rule.reach},C{rule.states if rule.has_dying else 0},M0,{ranges},N{letters}"
    born, survive = (",".join(f"{a}-{b}" if a < b else str(a) for a, b in runs) for runs in (births, survivals))
    return f"R{rule.reach},C{rule.states},S{survive},B{born},N{letters}"


@lru_cache(maxsize=256)
def runs_of_counts(rule: Rule) -> list[list[tuple[int, int]]]:
    """Return the runs of consecutive counts, each as (first, last), in one list for birth and one for survival.

    The result is empty if the rule is not totalistic.
    """
    ends = [[[n for n in counts if n + side not in counts] for side in (-1, 1)] for counts in _counts(rule) or ()]
    return [list(zip(firsts, lasts, strict=True)) for firsts, lasts in ends]


@lru_cache(maxsize=256)
def _counts(rule: Rule) -> tuple[list[int], list[int]] | None:
    """Return the neighbour counts for birth and for survival, or None if the rule is not totalistic."""
    if rule.counts is not None:
        return sorted(rule.counts[0]), sorted(rule.counts[1])
    births, survivals = (
        [n for n in range(len(rule.neighbours) + 1) if rule.next_state(alive, n)] for alive in (False, True)
    )
    is_totalistic = not rule.free and table_by_counts(births, survivals, rule.neighbours) == rule.table
    return (births, survivals) if is_totalistic else None


@lru_cache(maxsize=256)
def _as_moore(rule: Rule) -> Rule:
    """Return the rule on two states, counting all eight neighbours if it is totalistic and of range 1."""
    counts = rule.counts is None and _counts(rule)
    return Rule(table_by_counts(*counts, MOORE)) if counts else rule._replace(states=2)


@lru_cache(maxsize=256)
def _transforms(rule: Rule) -> frozenset[str]:
    """Return the names of the turns and mirrors that leave the rule unchanged.

    The transitions that a search chooses are isotropic, so only the given part of the rule has to be looked at.
    """
    if rule.neighbours == MOORE and all(rule.table & table in (0, table) for table in transitions().values()):
        return frozenset(ORIENTATIONS)  # the commonest case, which is far quicker to tell by whole transitions
    return frozenset(
        name
        for name in ORIENTATIONS
        if set(orient(name, rule.neighbours)) == set(rule.neighbours)
        and rearranged(rule.table, map(NEIGHBOURHOOD.index, orient(name, NEIGHBOURHOOD))) == rule.table
    )


LIFE = Rule(table_of(name for name in transitions() if name[:2] in ("B3", "S2", "S3")))
