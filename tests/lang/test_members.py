"""Loops over the chosen members of an unknown."""

import random

import pytest
from helpers import answer_of, error_of, picture, results_of, solutions_of, some_slow
from objects_oracle import choices, cropped, placings, union
from oracle import Universe, box, touching

STD = 'include "std/objects"\n'
PAIR = f"{STD}board 5x3\ntime 0..0\nunknown pair is 2 of placed(block, board)\nrequire gen(0) == pair\n"


def random_line(rng, universe):
    """A formula, and the same as a function of the chosen members and the history."""
    n, y, last = rng.randint(1, 3), rng.randrange(universe.height), universe.last
    row = box(0, y, universe.width, 1)
    return rng.choice(
        [
            (f"forall c in s: c & row({y}) != empty", lambda s, h: all(c & row for c in s)),
            ("forall c in s: c within gen(last)", lambda s, h: all(c <= h[last] for c in s)),
            (f"exists c in s: count(c - gen(last)) == {n}", lambda s, h: any(len(c - h[last]) == n for c in s)),
            (f"count(count(c) == {n} for c in s) == 1", lambda s, h: sum(len(c) == n for c in s) == 1),
            (f"sum(1 + count(c) for c in s) == {n + 3}", lambda s, h: sum(1 + len(c) for c in s) == n + 3),
            (f"min(3, count(c) for c in s) == {n}", lambda s, h: min([3, *map(len, s)]) == n),
            (f"max(0, 4 - count(c) for c in s) == {n}", lambda s, h: max([0, *(4 - len(c) for c in s)]) == n),
            (
                f"count(union(c | row({y}) for c in s if count(c) > 1)) == {universe.width + n - 1}",
                lambda s, h: len(union(c | row for c in s if len(c) > 1)) == universe.width + n - 1,
            ),
            (
                f"intersection(grow(c) for c in s) & row({y}) != empty",
                lambda s, h: row.intersection(*(c | touching(universe, c) for c in s)),
            ),
            (
                "forall a in s, b in s if a != b: count(a) != count(b)",
                lambda s, h: len(set(map(len, s))) == len(s),
            ),
        ]
    )


@pytest.mark.parametrize("seed", some_slow(80, 10))
def test_random_loops_agree_with_brute_force(seed):
    """Some shapes are in two pieces, so that several choices make one set."""
    rng = random.Random(seed)
    edge = rng.choice(["plane", "growing", "walled", "torus"])
    universe = Universe(rng.randint(4, 5), rng.randint(3, 4), edge, last=rng.randint(0, 2))
    shapes = [cropped(frozenset(rng.sample(sorted(box(0, 0, 3, 2)), size))) for size in (1, rng.randint(2, 4))]
    counts = range(fewest := rng.randint(0, 2), min(fewest + rng.randint(1, 2), 3) + 1)
    members, (formula, holds) = placings(universe, shapes, universe.board), random_line(rng, universe)
    histories = ((chosen, universe.history(union(chosen))) for chosen in choices(universe, members, counts))
    listed = ", ".join(picture(shape, 3, 2) for shape in shapes)
    text = (
        f"unknown s is {counts[0]}..{counts[-1]} of placed([{listed}], board)\nrequire gen(0) == s\nrequire {formula}"
    )
    expected = {history for chosen, history in histories if history and holds(chosen, history)}
    assert solutions_of(universe.header() + text) == expected, text


@pytest.mark.parametrize(
    ("formula", "count"),
    [("forall b in pair: b & column(2) == empty", 4), ("count(b & row(0) != empty for b in pair) == 1", 2)],
)
def test_two_blocks(formula, count):
    assert answer_of(f"{PAIR}require {formula}", find="all")[1] == count


TWO_WAYS = """board 3x1
time 0..0
unknown s is 1..2 of [cell(0, 0), cell(2, 0), rle "obo!"]
require gen(0) == s and count(s) == 2
"""


@pytest.mark.parametrize(("line", "members"), [("minimize {}", 1), ("maximize {}", 2), ("require {} == 2", 2)])
def test_the_choice_that_suits_the_spec_is_scored_and_named(line, members):
    for result in results_of(TWO_WAYS + line.format("count(true for c in s)"), find="all"):
        [solution] = result.solutions
        assert len(solution.chosen["s"]) == members and solution.objective in (None, members)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{PAIR}distinct b for b in pair", "no order"),
        (f"{PAIR}require len([b for b in pair]) == 2", "no order"),
        (f"{PAIR}require min(count(b) for b in pair if b != gen(0)) == 4", "may be empty"),
        (f"{TWO_WAYS}distinct count(true for c in s)", "several pieces"),
        (f"{PAIR}unknown u within board\nrequire forall c in u: true", "members of"),
    ],
)
def test_mistakes(text, words):
    error = error_of(text)
    assert words in f"{error.message} {error.hint}" and error.location.line == text.count("\n") + 1
