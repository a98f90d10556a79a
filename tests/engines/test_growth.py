"""One small object, grown from its first cell."""

import random
from itertools import combinations

import pytest
from helpers import some_slow
from oracle import Universe, rule_text, splits

import lifedsl
from lifedsl.engines.cells.offer import GrowthAttempt
from lifedsl.engines.interface import Goal, Request, Stop
from lifedsl.engines.options import Options
from lifedsl.engines.registry import ENGINES
from lifedsl.search.tasks.open_attempt import OpenAttempt

STRICT = "board {0}x{0}\nperiod 1\nforbid parts\nrequire count(gen(0)) == {0}\nbreak symmetry\n"
RULES = ["B3/S23", "B36/S125", "B3/S023", "B2/S0", "B34/S01", "B2-a3/S12", "B2/S034H", "B13/S012V", "B4/S1234", "B23/S"]
# This rule has no turn and no mirror.
RULES.append("MAPARYXfhZofugWaH7oaIDogBZofuhogOiAaIDogIAAgAAWaH7oaIDogGiA6ICAAIAAaIDogIAAgACAAIAAAAAAAQ")


@pytest.fixture
def growth_leads(monkeypatch):
    monkeypatch.setattr("lifedsl.engines.thresholds.GROWTH_QUICK_CELLS", dict.fromkeys((1, 2, 3), 99))


def opened(text, threads=1):
    problem = lifedsl.parse(text)._loaded.checked.problem
    [attempt] = ENGINES["cells"].answer(Request(problem, Options(), Goal.COUNT)).attempts
    assert isinstance(attempt, GrowthAttempt)
    return OpenAttempt(problem, attempt, threads)


@pytest.mark.parametrize(("cells", "count"), [(7, 4), (10, 25), (12, 121), (14, 619)])
def test_the_published_numbers_of_strict_still_lifes(cells, count):
    result = lifedsl.parse(STRICT.format(cells)).solve(count=True)
    assert (result.count, result.stats["engine"]) == (count, "cells")


@pytest.mark.parametrize("seed", some_slow(110, 11))
def test_random_objects_agree_with_sat(seed, growth_leads):
    rng = random.Random(seed)
    period, (width, height) = rng.choice([1, 1, 2, 2, 3, 4]), rng.choice([(4, 4), (5, 4), (6, 3), (5, 5)])
    most = rng.randint(3, width * height // 3)
    counted = rng.choice(["gen(0)", "gen(last)", "gen(1)", "envelope"])
    text = f"rule {RULES[seed % len(RULES)]}\nboard {width}x{height}\nperiod {rng.choice(['', 'divides'])} {period}\n"
    text += f"forbid parts\nrequire count({counted}) {rng.choice(['<=', '==', '<'])} {most}\n"
    text += rng.choice(["", "", "require width(gen(0)) > 2\n", 'require not contains(gen(0), rle "2o!")\n'])
    text += rng.choice(
        [
            "",
            "break symmetry",
            "break symmetry translation",
            "break symmetry rotation",
            "break symmetry translation, rotation",
        ]
    )
    opened(text)
    ours, theirs = (lifedsl.parse(text).solve(find="all", engine=name, jobs=1) for name in ("cells", "sat"))
    assert ours.count == theirs.count, text
    assert "break" in text or {each.generations for each in ours.solutions} == {
        each.generations for each in theirs.solutions
    }


@pytest.mark.parametrize("seed", some_slow(16, 2))
def test_random_rules_agree_with_brute_force(seed):
    rng = random.Random(seed)
    rule = frozenset(rng.sample(range(2, 6), 2)), frozenset(rng.sample(range(5), 3))
    universe = Universe(5, 3, "plane", rule, last=(period := rng.randint(1, 2)))
    starts = (frozenset(cells) for size in range(6) for cells in combinations(sorted(universe.board), size))
    periodic = [history for history in map(universe.history, starts) if history and history[0] == history[-1]]
    expected = {history for history in periodic if not splits(universe, history[:-1] * 5)}
    text = f"rule {rule_text(rule)}\nboard 5x3\nperiod divides {period}\nforbid parts\nrequire count(gen(0)) <= 5"
    assert {each.generations for each in lifedsl.parse(text).solutions(engine="cells", jobs=1)} == expected


@pytest.mark.parametrize("threads", [1, 3])
def test_pauses_threads_and_checkpoints_lose_nothing(threads, monkeypatch):
    monkeypatch.setattr("lifedsl.engines.cells.growth.searcher.SLICE", 300)
    attempt, waiting, found = opened(STRICT.format(11), threads), [None], set()
    while waiting:
        attempt.searcher.start((), waiting.pop())
        for _ in range(4):
            if not isinstance(answer := attempt.find(1), Stop):
                found.add(answer.start)
        waiting += attempt.searcher.checkpoints(2)
    assert len(found) == 46  # as published


@pytest.mark.parametrize(
    ("text", "engine"),
    [
        ("board 6x7\nperiod 3\nrequire count(gen(0)) <= 14", "cells"),
        ("board 4x24\nperiod 1\nrequire count(gen(0)) == 30 and height(gen(0)) <= 10", "sat"),
    ],
)
def test_a_bound_that_is_too_high_to_grow_to_leaves_room_for_other_methods(text, engine):
    result = lifedsl.parse(f"{text}\nforbid parts").solve(find="all", jobs=1)
    assert (result.status, result.stats["engine"]) == ("unsat", engine)
