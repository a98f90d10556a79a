"""Random specs with unknowns, `distinct`, `forbid parts`, `hint`, and the functions on shapes and numbers."""

import random
from dataclasses import dataclass
from itertools import product

import oracle
from objects_oracle import cropped, side
from oracle import box, histories, subsets
from random_rules import with_random_table
from random_specs import EDGES, Writer, random_universe

SHAPES = {'rle "o!"': {(0, 0)}, 'rle "2o!"': {(0, 0), (1, 0)}, 'rle "o$2o!"': {(0, 0), (0, 1), (1, 1)}}
SHAPES['rle "obo$o!"'] = {(0, 0), (2, 0), (0, 1)}


class Answer(tuple):
    """A history, with values for the unknowns."""

    @staticmethod
    def of(history, unknowns):
        answer = Answer(history)
        answer.unknowns = unknowns
        return answer

    @property
    def whole(self):
        return tuple(self), tuple(sorted(self.unknowns.items()))


class QuestionWriter(Writer):
    def __init__(self, chance, universe):
        super().__init__(chance, universe)
        ranges = {"k": (0, universe.last), "a": chance.choice([(-1, 1), (0, 2), (1, 1)]), "s": None}
        self.domains, self.lines = {}, []
        for name in chance.sample(sorted(ranges), chance.choice([0, 1, 1, 2])):
            if name == "s":
                self.domains[name] = list(subsets(universe.shift(box(0, 0, 2, 1), 0, 0)))
                self.lines.append("unknown s within rect(0, 0, 2, 1)")
            else:
                self.domains[name] = range(ranges[name][0], ranges[name][1] + 1)
                self.lines.append("unknown {} in {}..{}".format(name, *ranges[name]))
        self.is_twisted = universe.edge in ("klein", "klein sideways", "cross-surface", "sphere")
        self.has_b0 = universe.lives(lambda dx, dy: False)
        self.can_step = not self.has_b0 or universe.edge not in ("plane", "growing", "open", "cylinder")

    def small(self, name=None):
        """An unknown integer, a function of one, or a constant. With the name `k` it is a valid time."""
        names = [other for other in self.domains if other != "s" and name in (None, other)]
        if not names or self.chance.random() < 0.2:
            value = self.chance.randint(0, 1)
            return str(value), lambda h: value
        first, second = self.chance.choice(names), self.chance.choice(names)
        forms = ["X", "X", "X / 2", "min(X, 1)"] + ([] if name else ["X - Y", "X * Y % 2", "abs(X - 1)", "-X"])
        text = self.chance.choice(forms).replace("X", first).replace("Y", second)
        if self.is_twisted and not name:  # the oracle wraps those boards from only one cell away
            text = f"max(-1, min(1, {text}))"
        code = compile(text.replace("/", "//"), "form", "eval")
        return text, lambda h: eval(code, {}, h.unknowns)

    def shape(self):
        (text, cells), (k_text, k) = self.chance.choice(list(SHAPES.items())), self.small("k")
        first = self.chance.randint(0, 4)
        if self.chance.random() < 0.5:
            return text, lambda h: frozenset(cells)
        return f"turned({text}, {first} + {k_text})", lambda h: oracle.turned(cells, first + k(h))

    def cells(self, depth):
        u, kind = self.universe, self.chance.randrange(13)
        (x_text, x), (y_text, y), (t_text, t) = self.small(), self.small(), self.small("k")
        if kind == 0:
            return f"gen({t_text})", lambda h: h[t(h)]
        if kind == 1 and not self.is_twisted:
            return f"rect({x_text}, {y_text}, 2, 1)", lambda h: u.shift(box(0, 0, 2, 1), x(h), y(h))
        if kind == 2 and u.edge in (*oracle.UNJOINED, "torus", "cylinder"):
            text, shape = self.shape()
            return f"({text} at ({x_text}, {y_text}))", lambda h: u.shift(shape(h), x(h), y(h))
        if kind == 3 and "s" in self.domains:
            return "s", lambda h: h.unknowns["s"]
        if kind > 6 or kind < 4 or not depth:
            return super().cells(depth)
        text, inner = self.cells(depth - 1)
        if kind == 4 and self.can_step:

            def stepped(h):
                cells = inner(h)
                for _ in range(t(h)):
                    cells = oracle.step_alone(u, cells)
                return cells

            return f"step({text}, {t_text})", stepped
        if kind == 5:
            return f"grow({text})", lambda h: inner(h) | oracle.touching(u, inner(h))
        return f"shift({text}, {x_text}, {y_text})", lambda h: u.shift(inner(h), x(h), y(h))

    def number(self, depth):
        kind = self.chance.randrange(8)
        if kind == 0:
            text, value = self.small()
            return f"({text})", value
        if kind in (3, 4) and self.can_step:
            text, cells = self.cells(depth)
            return f"{('width', 'height')[kind - 3]}({text})", lambda h: side(cells(h), kind - 3)
        if kind > 2 or not depth:
            return super().number(depth)
        texts, numbers = zip(*(self.number(depth - 1) for _ in range(self.chance.randint(1, 3))), strict=True)
        if kind == 1:
            return f"abs({texts[0]} - 2)", lambda h: abs(numbers[0](h) - 2)
        choose = self.chance.choice([min, max])
        return f"{choose.__name__}({', '.join(texts)})", lambda h: choose(number(h) for number in numbers)

    def formula(self, depth):
        u, kind = self.universe, self.chance.randrange(9)
        text, cells = self.cells(depth)
        if kind == 0:
            return f"connected({text})", lambda h: len(oracle.islands(u, cells(h))) < 2
        if kind == 1 and not self.is_twisted:
            wanted_text, wanted = self.shape()
            return f"contains({text}, {wanted_text})", lambda h: oracle.contains(u, cells(h), wanted(h))
        (x_text, x), (y_text, y), (t_text, t) = self.small(), self.small(), self.small("k")
        if kind == 2:
            return f"alive({x_text}, {y_text}, {t_text})", lambda h: u.reads(x(h), y(h)) in h[t(h)]
        if kind == 3 and u.width > 1:
            place = lambda h, dx: u.shift({(dx, 0)}, x(h), y(h))  # noqa: E731
            line = f'({text} matches rle "ob!" at ({x_text}, {y_text}))'
            return line, lambda h: place(h, 0) <= cells(h) and not place(h, 1) & cells(h)
        if kind == 4 and u.edge in oracle.UNJOINED and self.can_step:
            wanted_text, wanted = self.shape()
            return f"is_copy({text}, {wanted_text})", lambda h: cropped(cells(h)) == cropped(wanted(h))
        return super().formula(depth)

    def symmetric_formula(self):
        u, t = self.universe, self.time()
        choices = [
            (f"connected(gen({t}))", lambda h: len(oracle.islands(u, h[t])) < 2),
            (f"not connected(gen({t}))", lambda h: len(oracle.islands(u, h[t])) > 1),
            ("min(count(gen(0)), count(gen(last))) >= 2", lambda h: min(len(h[0]), len(h[-1])) >= 2),
            (f'contains(gen({t}), rle "o!")', lambda h: oracle.contains(u, h[t], {(0, 0)})),
            super().symmetric_formula(),
        ]
        return self.chance.choice(choices)


@dataclass
class Question:
    writer: QuestionWriter
    text: str
    answers: list
    key: object  # what tells answers apart


def random_question(seed, lopsided=False):
    chance = random.Random(seed)
    universe = random_universe(chance, EDGES[seed % len(EDGES)], most_cells=chance.choice([6, 6, 9]))
    # Across a twisted seam the oracle's hexagons may touch one way only.
    if lopsided and universe.edge.split()[0] not in ("klein", "cross-surface", "sphere"):
        universe = with_random_table(chance, universe, b0=0)
    writer = QuestionWriter(chance, universe)
    assignments = [dict(zip(writer.domains, values, strict=True)) for values in product(*writer.domains.values())]
    answers = [Answer.of(history, unknowns) for history in histories(universe) for unknowns in assignments]
    lines = list(writer.lines)

    def requirement():
        text, holds = writer.symmetric_formula() if chance.random() < 0.35 else writer.formula(chance.randint(0, 2))
        return f"require {text}", holds

    def defined_start():
        text, cells = writer.cells(1)
        return f"require gen(0) == {text}", lambda h: h[0] == cells(h)

    def has_parts(h):
        return oracle.splits_for_ever(universe, h, *writer.cycle) if writer.cycle else oracle.splits(universe, h)

    makers = [requirement] * chance.randint(0, 2) + [defined_start] * (chance.random() < 0.15)
    makers += [writer.period] * (not universe.outside_alive(1) and chance.random() < 0.3)
    if not writer.has_b0 and universe.edge != "open" and chance.random() < 0.35:
        makers.append(lambda: ("forbid parts", lambda h: not has_parts(h)))
    for make in makers:
        for _ in range(3):
            line, holds = make()
            if kept := list(filter(holds, answers)):
                break
        answers = kept
        lines.append(line)
    if chance.random() < 0.25:
        start = chance.choice(answers)[0] if answers and chance.random() < 0.7 else universe.board
        lines.append(f"hint union(empty{''.join(f', cell{cell}' for cell in sorted(start))})")
    listed = [chance.choice([writer.cells, writer.cells, writer.number, writer.formula])(1) for _ in range(2)]
    listed = listed[: chance.choice([0, 0, 0, 1, 2])]
    lines += ["distinct " + ", ".join(text for text, _ in listed)] * bool(listed)
    key = (lambda h: tuple(value(h) for _, value in listed)) if listed else (lambda h: h.whole)
    return Question(writer, universe.header() + "\n".join(lines) + "\n", answers, key)
