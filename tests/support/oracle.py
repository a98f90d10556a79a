"""Brute force, written from the language's definition. It imports nothing from lifedsl."""

from dataclasses import dataclass
from functools import cache
from itertools import product

AROUND = [(dx, dy) for dy in (-1, 0, 1) for dx in (-1, 0, 1) if dx or dy]
LIFE = (frozenset({3}), frozenset({2, 3}))
UNJOINED = ("plane", "walled", "growing", "open")


def rule_text(rule):
    return "B{}/S{}".format(*("".join(map(str, sorted(counts))) for counts in rule))


def box(left, top, width, height):
    return frozenset(product(range(left, left + width), range(top, top + height)))


@dataclass(frozen=True)
class Universe:
    width: int
    height: int
    edge: str = "plane"
    rule: tuple = LIFE
    last: int = 1

    def header(self):
        return f"board {self.width}x{self.height} {self.edge}\nrule {rule_text(self.rule)}\ntime 0..{self.last}\n"

    @property
    def board(self):
        return box(0, 0, self.width, self.height)

    around = AROUND

    def lives(self, is_alive):
        """The next state, given the state at each offset."""
        return sum(is_alive(dx, dy) for dx, dy in self.around) in self.rule[is_alive(0, 0)]

    def grown(self, margin):
        return box(-margin, -margin, self.width + 2 * margin, self.height + 2 * margin)

    def reads(self, x, y):
        """Golly's bounded grids. Tori and cylinders wrap from any distance, the others from one cell away."""
        w, h = self.width, self.height
        out_x, out_y = not 0 <= x < w, not 0 <= y < h
        if self.edge in UNJOINED or not (out_x or out_y):
            return x, y
        if self.edge in ("cross-surface", "sphere") and out_x and out_y:
            return min(max(x, 0), w - 1), min(max(y, 0), h - 1)
        if self.edge == "sphere":
            return (0, x) if y < 0 else (y, 0) if x < 0 else (w - 1, x) if y >= h else (y, w - 1)
        if self.edge == "cylinder":
            return x % w, y
        if self.edge == "torus shift (1, 0)":
            return (x + y // h) % w, y % h
        if self.edge == "torus shift (0, 1)":
            return x % w, (y + x // w) % h
        twist_x = out_y and self.edge in ("klein", "cross-surface")
        twist_y = out_x and self.edge in ("klein sideways", "cross-surface")
        return (w - 1 - x % w if twist_x else x % w), (h - 1 - y % h if twist_y else y % h)

    def shift(self, cells, dx, dy):
        return frozenset(self.reads(x + dx, y + dy) for x, y in cells)

    def turn(self, name, cells):
        right, bottom = self.width - 1, self.height - 1
        image = {
            "identity": lambda x, y: (x, y),
            "flip_x": lambda x, y: (right - x, y),
            "flip_y": lambda x, y: (x, bottom - y),
            "rot180": lambda x, y: (right - x, bottom - y),
            "transpose": lambda x, y: (y, x),
            "antitranspose": lambda x, y: (bottom - y, right - x),
            "rot90": lambda x, y: (bottom - y, x),
            "rot270": lambda x, y: (y, right - x),
        }[name]
        return frozenset(image(x, y) for x, y in cells)

    def outside_alive(self, t):
        """The uniform background, which only B0 brings to life."""
        births, survivals = self.rule
        return self.edge in ("plane", "growing", "cylinder") and 0 in births and (8 in survivals or t % 2 == 1)

    def region(self, t):
        return self.grown({"growing": t, "open": self.last - t}.get(self.edge, 0))

    @cache  # noqa: B019 - universes are few and small
    def _wiring(self, t):
        """For each cell watched in generation t: its neighbours within the region before, and how many are not."""
        watched = self.region(t)
        if self.edge in ("plane", "cylinder"):
            watched = {self.reads(x, y) for x, y in self.grown(1)}
        before = self.region(t - 1)
        wiring = []
        for x, y in watched:
            inside = [cell for dx, dy in AROUND if (cell := self.reads(x + dx, y + dy)) in before]
            wiring.append(((x, y), inside, 8 - len(inside), (x, y) in before))
        return wiring, self.region(t), frozenset(watched) - self.region(t)

    def history(self, start):
        """The generations as they show, or None if the pattern does not stay on the board."""
        generations = [frozenset(start)]
        for t in range(1, self.last + 1):
            live, outside = generations[-1], self.outside_alive(t - 1)
            wiring, region, ring = self._wiring(t)
            following = frozenset(
                cell
                for cell, inside, others, was_inside in wiring
                if sum(map(live.__contains__, inside)) + others * outside
                in self.rule[cell in live if was_inside else outside]
            )
            if following & ring != (ring if self.outside_alive(t) else frozenset()):
                return None
            generations.append(following & region)
        return tuple(cells & self.board for cells in generations) if self.edge == "open" else tuple(generations)


def subsets(cells):
    cells = sorted(cells)
    for states in product((False, True), repeat=len(cells)):
        yield frozenset(cell for cell, alive in zip(cells, states, strict=True) if alive)


@cache
def histories(universe):
    return frozenset(filter(None, map(universe.history, subsets(universe.region(0)))))


def touching(universe, cells):
    return frozenset(universe.reads(x + dx, y + dy) for x, y in cells for dx, dy in universe.around)


def step_alone(universe, cells):
    """For a rule with no B0, unless the board is walled or all its sides are joined."""
    is_closed = universe.edge not in ("plane", "growing", "open", "cylinder")
    cells = cells & universe.board if is_closed else cells
    return frozenset(
        (x, y)
        for x, y in (universe.board if is_closed else cells | touching(universe, cells))
        if universe.lives(lambda dx, dy, x=x, y=y: universe.reads(x + dx, y + dy) in cells)
    )


def islands(universe, cells):
    found = []
    for cell in cells:
        near = [island for island in found if island & touching(universe, {cell})]
        found = [island for island in found if island not in near] + [frozenset({cell}).union(*near)]
    return found


def contains(universe, cells, wanted):
    """The copy's leftmost cell, or the highest of those, is put on each live cell in turn."""
    copies = (universe.shift(wanted, x - min(wanted)[0], y - min(wanted)[1]) for x, y in cells)
    return any(copy == cells & (copy | touching(universe, copy)) for copy in copies)


def turned(cells, k):
    for transform in [lambda x, y: (-x, y)] * (k // 4) + [lambda x, y: (-y, x)] * (k % 4):
        cells = {transform(x, y) for x, y in cells}
    return frozenset((x - min(x for x, _ in cells), y - min(y for _, y in cells)) for x, y in cells)


def partitions(things):
    if not things:
        yield []
        return
    for rest in partitions(things[1:]):
        yield [things[0], *rest]
        yield from ([*rest[:index], group | things[0], *rest[index + 1 :]] for index, group in enumerate(rest))


def splits(universe, history):
    """The numbers of groups that the history can be split into."""

    def is_split(groups):
        for cells in history:
            clash = any(a & (b | touching(universe, b)) for index, a in enumerate(groups) for b in groups[:index])
            if clash or frozenset().union(*groups) != cells:
                return False
            groups = [step_alone(universe, group) for group in groups]
        return True

    return {len(groups) for groups in partitions(islands(universe, history[0])) if len(groups) > 1 and is_split(groups)}


def splits_for_ever(universe, history, period, move):
    """Whether some split of the start, run lap after lap, comes back to itself. `move` is that of the period."""

    def after_a_lap(groups):
        for t, cells in enumerate(history[: period + 1]):
            groups = [step_alone(universe, group) for group in groups] if t else groups
            clash = any(a & (b | touching(universe, b)) for index, a in enumerate(groups) for b in groups[:index])
            if clash or frozenset().union(*groups) != cells:
                return None
        return [frozenset(cell for cell in history[0] if move({cell}) <= group) for group in groups]

    for split in partitions(islands(universe, history[0])):
        groups, met = split, []
        while groups and len(groups) > 1 and all(groups) and set(groups) not in met:
            met.append(set(groups))
            groups = after_a_lap(groups)
        if groups and set(groups) in met:
            return True
    return False


HEXAGON = tuple(offset for offset in AROUND if offset not in ((1, -1), (-1, 1)))
CROSS = tuple(offset for offset in AROUND if 0 in offset)


@dataclass(frozen=True)
class TableUniverse(Universe):
    """`rule` is a MAP rule's digits, over the centre and the cells of `around` in reading order."""

    around: tuple = tuple(AROUND)
    text: str = ""

    def header(self):
        return f"board {self.width}x{self.height} {self.edge}\nrule {self.text}\ntime 0..{self.last}\n"

    def lives(self, is_alive):
        cells = sorted([*self.around, (0, 0)], key=lambda offset: offset[::-1])
        return self.rule[int("".join("01"[is_alive(dx, dy)] for dx, dy in cells), 2)] == "1"

    def outside_alive(self, t):
        is_infinite = self.edge in ("plane", "growing", "cylinder")
        return is_infinite and self.rule[0] == "1" and (self.rule[-1] == "1" or t % 2 == 1)

    def history(self, start):
        generations = [frozenset(start)]
        for t in range(1, self.last + 1):
            wiring, region, ring = self._wiring(t)
            live = generations[-1] | (self.grown(t + 2) - self.region(t - 1) if self.outside_alive(t - 1) else set())
            following = frozenset(
                (x, y)
                for (x, y), *_ in wiring
                if self.lives(lambda dx, dy, x=x, y=y, live=live: self.reads(x + dx, y + dy) in live)
            )
            if following & ring != (ring if self.outside_alive(t) else frozenset()):
                return None
            generations.append(following & region)
        return tuple(cells & self.board for cells in generations) if self.edge == "open" else tuple(generations)
