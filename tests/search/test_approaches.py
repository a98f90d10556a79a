"""`break symmetry phase` with members from afar: the same collision begun earlier is the same collision."""

import random
from functools import cache

import pytest
from helpers import answer_of, some_slow
from objects_oracle import PLANE, from_rle, union
from oracle import step_alone, turned
from runs import solutions_by_runs

import lifedsl
from lifedsl.search.ledger.classes import Classes

STD = 'include "std/objects"\n'
GLIDERS = "unknown s is {} of placed(orientations(phases(glider)), {}) from afar\n"
PAIRS = f"{STD}board {{0}}x{{0}} growing\ntime 0..{{1}}\n{GLIDERS.format(2, 'board')}require gen(0) == s\n"
LANES = f"""{STD}board 20x20 growing
time 0..60
let keep = block at (12, 12)
let junk = beehive at (8, 8)
{GLIDERS.format(1, "board - grow(grow(keep | junk))")}require gen(0) == keep | junk | s and gen(last) == keep
"""


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (PAIRS.format(8, 24) + "require is_copy(gen(last), block)\nbreak symmetry", 6),  # as published
        (PAIRS.format(8, 24) + "require is_copy(gen(last), block)\nbreak symmetry translation, reflection", 25),
        (PAIRS.format(9, 30) + "require exists t in 1..last: count(gen(t)) != 10\nbreak symmetry", 71),  # as published
        (LANES + "break symmetry phase", 7),
    ],
)
def test_known_counts(text, count):
    assert lifedsl.parse(text).solve(find="all").count == count


@cache
def shape_of(form):
    return (
        lifedsl.parse(f"{STD}board 3x3\ntime 0..0\nrequire gen(0) == {form}").solve(jobs=1).solutions[0].generations[0]
    )


def later_starts(objects, steps=40):
    """The start, and each generation that it becomes while every object goes on as it would alone."""
    for _ in range(steps):
        yield union(objects)
        following = [step_alone(PLANE, cells) for cells in objects]
        if step_alone(PLANE, union(objects)) != union(following):
            return
        objects = following


@pytest.mark.parametrize("seed", some_slow(24, 2))
def test_random_approaches_agree_with_brute_force(seed):
    """Many of these objects miss each other, or never move."""
    rng = random.Random(seed)
    kinds = rng.choice(["", "phase", "phase, translation", "phase, reflection"])
    names = rng.choice(["glider", "glider, block", "glider, blinker", "blinker, block"])
    fixed = rng.choice([frozenset(), PLANE.shift(from_rle(rng.choice(["2o$2o", "3o"])), 8, 1)])
    width, count = (11, 1) if fixed else (7, rng.choice(["2", "1..2"]))
    height = 5 if fixed else rng.randint(3, 4)
    scenery = "".join(f" | cell{cell}" for cell in fixed)
    text = f"board {width}x{height} growing\ntime 0..1\nrequire gen(0) == s{scenery}\n"
    members = f"placed(orientations(phases([{names}])), rect(0, 0, 7, {height}))"
    text = f"{STD}unknown s is {count} of {members} from afar\n{text}"

    @cache
    def canonical(cells):
        if "translation" in kinds or not kinds:
            return min(tuple(sorted(turned(cells, k))) for k in range(1 if kinds else 8))
        flips = [(0, 0), (0, 1), (1, 0), (1, 1)] if "reflection" in kinds else [(0, 0)]
        return min(
            tuple(sorted((width - 1 - x if a else x, height - 1 - y if b else y) for x, y in cells)) for a, b in flips
        )

    paths = []
    for solution in lifedsl.parse(text).solve(find="all").solutions:
        objects = [fixed, *(PLANE.shift(shape_of(member["form"]), *member["at"]) for member in solution.chosen["s"])]
        paths.append(list(map(canonical, later_starts(objects))))
    classes = {path[0]: {path[0]} for path in paths}
    for first, *later in paths:
        for other in filter(classes.__contains__, later):
            joined = classes[first] | classes[other]
            classes |= dict.fromkeys(joined, joined)
    expected = len(set(map(frozenset, classes.values())))
    assert answer_of(f"{text}break symmetry {kinds}", find="all")[1] == expected, text


def test_a_reaction_with_no_past_fixes_the_timing():
    text = (
        f"{STD}board 12x5 growing\ntime 0..1\n{GLIDERS.format(1, 'rect(7, 0, 5, 5)')}require gen(0) == s | herschel\n"
    )
    assert answer_of(f"{text}break symmetry phase", find="all") == answer_of(text, find="all")


@pytest.mark.parametrize(
    ("text", "skips"),
    [
        (PAIRS.format(8, 24) + "require gen(last) == empty", True),
        (PAIRS.format(8, 20) + "require is_copy(gen(last), phases(blinker)) or is_copy(gen(last), block)", True),
        (PAIRS.format(8, 21) + "require is_copy(gen(last), blinker)", False),
        (PAIRS.format(8, 20) + "require is_copy(gen(last), block) and count(gen(5)) == 10", False),
        (
            PAIRS.format(5, 20).replace("is 2", "is 1") + "require is_copy(gen(last), orientations(phases(glider)))",
            False,
        ),
        (LANES, True),
        (LANES.replace("phases(glider)", "[glider, step(glider)]"), True),
        (LANES.replace("let junk = beehive", "let junk = blinker"), False),
        pytest.param(
            PAIRS.format(9, 20).replace("is 2", "is 3") + "require gen(last) == empty", True, marks=pytest.mark.slow
        ),
    ],
)
def test_skipping_earlier_starts_loses_no_class(text, skips, monkeypatch):
    classes = Classes(lifedsl.parse(text := f"{text}\nbreak symmetry")._loaded.checked.problem)
    some = solutions_by_runs(text)
    monkeypatch.setattr("lifedsl.engines.simulation.bitboards.program.has_no_later_start", lambda *_: None)
    every = solutions_by_runs(text)
    assert every and set(map(classes.key, some)) == set(map(classes.key, every))
    assert (len(some) < len(every)) == skips
