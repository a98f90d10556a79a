"""Brute force for rules of longer range, from the definitions in Golly's help. It imports nothing from lifedsl."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import product

from oracle import Universe


def neighbours_of(letter, r):
    """Built from rays and rows, and not from a test of each cell."""
    steps, side = range(1, r + 1), range(-r, r + 1)

    def rays(*ways):
        return {(dx * n, dy * n) for dx, dy in ways for n in steps}

    def rows(half_width):
        return {(x, y) for y in side for x in range(-half_width(abs(y)), half_width(abs(y)) + 1)}

    cross, saltire = rays((1, 0), (-1, 0), (0, 1), (0, -1)), rays((1, 1), (-1, -1), (1, -1), (-1, 1))
    cells = {
        "M": rows(lambda y: r),
        "N": rows(lambda y: r - y),
        "C": rows(lambda y: int((r * r + r - y * y) ** 0.5)),
        "2": rows(lambda y: int((r * r - y * y) ** 0.5)),
        "B": {(x, y) for x in side for y in side if (x ^ y) & 1},
        "D": {(x, y) for x in side for y in side if not (x ^ y) & 1},
        "+": cross,
        "X": saltire,
        "*": cross | saltire,
        "#": {cell for a in (-1, 1) for b in side for cell in ((a, b), (b, a))},
        "H": {(x, y) for y in side for x in range(max(-r, y - r), min(r, y + r) + 1)},
        "A": cross | rays((1, 1), (-1, -1)),
        "3": rays((0, -1), (-1, 0), (1, 1)),
    }[letter]
    return tuple(sorted(cells - {(0, 0)}))


@dataclass(frozen=True)
class Ranged(Universe):
    """A generation is a frozenset of a cell and its state, for each cell that is not dead."""

    offsets: tuple = ()
    states: int = 2
    text: str = ""

    @property
    def around(self):
        return sorted({*self.offsets, *((-x, -y) for x, y in self.offsets)})

    def header(self):
        return f"board {self.width}x{self.height} {self.edge}\nrule {self.text}\ntime 0..{self.last}\n"

    def stepped(self, generation):
        states = dict(generation)
        seen = Counter(
            self.reads(x - dx, y - dy) for (x, y), state in generation if state == 1 for dx, dy in self.offsets
        )
        following = (
            (
                cell,
                1
                if (state := states.get(cell, 0)) < 2 and seen[cell] in self.rule[state]
                else state and (state + 1) % self.states,
            )
            for cell in {*states, *seen}
            if self.edge != "walled" or cell in self.board
        )
        return frozenset(pair for pair in following if pair[1])

    @cache  # noqa: B019 - universes are few and small
    def all_histories(self):
        found, cells = set(), sorted(self.board)
        for states in product(range(self.states), repeat=len(cells)):
            history = [frozenset(pair for pair in zip(cells, states, strict=True) if pair[1])]
            while len(history) <= self.last:
                history.append(self.stepped(history[-1]))
            if self.edge == "growing" or all(cell in self.board for each in history for cell, _ in each):
                found.add(tuple(history))
        return found


def random_ranged_rule(chance, letters="MNC2BD+X*#HA3@", ranges=(2, 2, 3)):
    """Its neighbours, its counts, and the text before and after its number of states."""
    letter, r = chance.choice(letters), chance.choice(ranges)
    if letter == "@":
        square = [(x, y) for y in range(-r, r + 1) for x in range(-r, r + 1) if x or y]
        offsets = tuple({square[0], *chance.sample(square, 9)})
        letter += f"{int(''.join('01'[cell in offsets] for cell in square), 2):0{len(square) // 4}x}"
    else:
        offsets = neighbours_of(letter, r)
    least = chance.randint(2, 2 + len(offsets) // 16)
    births, survivals = {least, chance.randint(least, 6)}, set(chance.sample(range(6), chance.randint(0, 3)))
    listed = (",".join(map(str, sorted(counts))) for counts in (survivals, births))
    return offsets, (frozenset(births), frozenset(survivals)), (f"R{r},C", ",S{},B{},N{}".format(*listed, letter))
