"""Runs on bitboards, against brute force and against SAT."""

import math
import os
import random
from collections import Counter

import pytest
from helpers import ROOT, answer_of, error_of, some_slow
from objects_oracle import from_rle, side
from oracle import Universe, histories, step_alone
from random_generations import random_case
from random_questions import random_question
from random_specs import random_spec
from runs import claims_of, opened, solutions_by_runs

import lifedsl
from lifedsl.engines.interface import Goal, Stop
from lifedsl.engines.simulation.bitboards.starts import Starts
from lifedsl.life.dying import dying_in_each, states_of
from lifedsl.search.ledger.classes import Classes

pytestmark = pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")
BATCHES = [
    0,
    *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, int(os.environ.get("LIFEDSL_RANDOM_SPECS", 36)) // 12)),
]
STD = 'include "std/objects"\n'
GLIDERS = "unknown s is {} of placed(orientations(phases(glider)), board) from afar\nrequire gen(0) == s\n"
SEARCHER = "lifedsl.engines.simulation.bitboards.searcher"


def is_exact(text):
    problem = lifedsl.parse(text)._loaded.checked.problem
    return problem.distinct is None and not problem.broken_symmetries and Starts(problem).finds_are_exact()


@pytest.mark.parametrize("batch", BATCHES)
def test_random_specs(batch):
    exact = 0
    for seed in range(7000 + 24 * batch, 7000 + 24 * (batch + 1)):
        spec, _ = random_spec(seed, symmetric=seed % 3 == 0, lopsided=seed % 5 == 0)
        if (found := solutions_by_runs(spec.text)) is not None:
            assert len(found) == len(spec.solutions) and {each.generations for each in found} == spec.solutions, (
                spec.text
            )
            if is_exact(spec.text):
                assert len(list(claims_of(opened(spec.text).searcher))) == len(found), spec.text
                exact += 1
    assert exact


@pytest.mark.parametrize("batch", BATCHES)
def test_random_questions_with_unknowns(batch):
    taken = 0
    for question in map(random_question, range(3000 + 12 * batch, 3000 + 12 * (batch + 1))):
        if (found := solutions_by_runs(question.text)) is not None:
            assert len(found) == len(set(map(question.key, question.answers))), question.text
            if is_exact(question.text):
                assert len(list(claims_of(opened(question.text).searcher))) == len(found), question.text
            taken += 1
    assert taken


@pytest.mark.parametrize("seed", some_slow(24, 4))
def test_generations_rules(seed):
    text, expected = random_case(seed)
    histories = {
        tuple(
            frozenset((dict.fromkeys(live, 1) | states_of(dying)).items())
            for live, dying in zip(each.generations, dying_in_each(each.generations, each.dying), strict=True)
        )
        for each in solutions_by_runs(text)
    }
    assert histories == set(expected), text


@pytest.mark.parametrize(
    ("rule", "last"), [((frozenset({3}), frozenset({2, 3})), 150), ((frozenset({2}), frozenset()), 40)]
)
def test_a_pattern_that_spreads_over_several_words(rule, last, monkeypatch):
    monkeypatch.setattr(f"{SEARCHER}.FIRST_ARENA", 256)
    universe, start = Universe(70, 3, "growing", rule, last), from_rle("b2o60bo$2o62bo$bo60b3o")
    cells = start
    for _ in range(last):
        cells = step_alone(universe, cells)
    text = f'{universe.header()}require gen(0) - cell(1, 1) == rle "b2o60bo$o63bo$bo60b3o!"\n'
    xs, hole = [x for x, _ in cells], min(cells)
    text += f"require count(gen(last)) == {len(cells)} and width(gen(last)) == {max(xs) - min(xs) + 1}\n"
    text += f"require cell({hole[0] + 101}, {hole[1]}) within shift(gen(last), 101, 0)\n"
    text += f"require cell{(69 - hole[0], 2 - hole[1])} within rot180(gen(last))"
    assert [claim.start for claim in claims_of(opened(text).searcher)] == [start]


@pytest.mark.parametrize(
    ("lines", "skips"),
    [
        ("require is_copy(gen(last), orientations(beehive) + [block])\nbreak symmetry", 8),
        ("require is_copy(gen(last), beehive)\nbreak symmetry", 4),
        ("require width(gen(last)) > height(gen(last)) + 2\nbreak symmetry translation, rotation", 2),
        ("require contains(gen(last), glider) and gen(last) & shift(gen(0), 1, 2) != empty\nbreak symmetry", 1),
        ("require count(gen(last)) == 4\ndistinct gen(last)\nbreak symmetry", 8),
        ("require gen(last) == empty and alive(3, 3, 4)\nbreak symmetry", 0),
        ("require gen(last) == empty\nbreak symmetry reflection", 0),
    ],
)
@pytest.mark.slow
def test_skipping_by_symmetry_loses_no_class(lines, skips):
    text = f"{STD}board 8x7 growing\ntime 0..12\n{GLIDERS.format('1..2')}{lines}"
    classes = Classes(lifedsl.parse(text)._loaded.checked.problem)
    some, every = solutions_by_runs(text), solutions_by_runs(text.partition("break")[0])
    assert every and set(map(classes.key, some)) == set(map(classes.key, every))
    assert len(some) < len(every) if skips else len(some) == len(every)


@pytest.mark.slow
def test_two_lists_are_moved_together():
    text = f"{STD}board 6x6 growing\ntime 0..8\nunknown a in placed(orientations(phases(glider)), board - cell(0, 0))\n"
    text += "unknown b is 0..1 of placed(phases(glider), rect(1, 0, 5, 5))\n"
    text += "require gen(0) == a | b and count(gen(last)) < 4\n"
    classes = Classes(lifedsl.parse(text + "break symmetry")._loaded.checked.problem)
    some, every = solutions_by_runs(text + "break symmetry"), solutions_by_runs(text)
    assert len(some) < len(every) / 2 and set(map(classes.key, some)) == set(map(classes.key, every))


@pytest.mark.parametrize("threads", [1, 3])
def test_pauses_and_threads_lose_and_repeat_nothing(threads, monkeypatch):
    monkeypatch.setattr(f"{SEARCHER}.SLICE", 700)
    text = "board 3x3 growing\ntime 0..300\nrequire gen(last) == empty"
    starts = [claim.start for claim in claims_of(opened(text, threads=threads).searcher)]
    assert len(starts) == len(set(starts)) == 263  # by a separate simulation of every start


@pytest.mark.parametrize("seed", some_slow(12, 3))
@pytest.mark.slow
def test_collisions_agree_with_sat(seed):
    chance = random.Random(seed)
    rule, edge = chance.choice(["B3/S23", "B36/S23", "B3/S23-q"]), chance.choice(["plane", "walled", "growing"])
    text = f"{STD}rule {rule}\nboard 6x5 {edge}\ntime 0..4\nunknown x in 0..1, t in 2..4\n"
    text += "unknown s is 1..2 of placed([block, blinker, tub], board - rect(0, 0, 3, 2))\n"
    text += f"require gen(0) == s | {chance.choice(['glider', 'r_pentomino', 'blinker'])} at (x, 0)\n"
    text += f"require count(gen(t)) <= {chance.randint(6, 7)} and count(gen(1) ^ gen(0)) < 11"
    by_sat = lifedsl.parse(text).solve(engine="sat", find="all", jobs=1).solutions
    assert by_sat and {(each.generations, *each.unknowns.values()) for each in by_sat} == {
        (each.generations, *each.unknowns.values()) for each in solutions_by_runs(text)
    }


def test_a_population_bound_and_a_symmetry_cut_the_starts():
    searcher = opened("board 7x6 growing\ntime 0..20\nsymmetry D2|\nrequire count(gen(0)) < 3").searcher
    assert len(list(claims_of(searcher))) == 1 + 6 + 15 + 18 and searcher._runs < 2**16


@pytest.mark.parametrize("flags", [[], ["--count"], ["--journal", "j"], ["--jobs", "2"]])
def test_it_is_chosen_by_itself(cli, flags):
    text = f"{STD}board 8x8 growing\ntime 0..24\n{GLIDERS.format(2)}"
    text += "require is_copy(gen(last), block)\nbreak symmetry\nfind all"
    answer = cli("run", "spec.life", "--format", "json", *flags, spec=text).json
    assert (answer["count"], answer["stats"]["engine"]) == (6, "simulation")  # by a separate simulation


def test_the_best_lifespan():
    text = "board 3x3 growing\ntime 0..30\nrequire gen(last) == empty\nmaximize count(gen(t) != empty for t in 0..last)"
    attempt, best = opened(text, Goal.OPTIMISE), 0
    while (answer := attempt.find(None)) is not Stop.EXHAUSTED:
        attempt.tighten((best := answer.objective) + 1)
    lifespans = (sum(map(bool, each.generations)) for each in solutions_by_runs(text.partition("max")[0]))
    assert best == max(lifespans)


def test_a_long_history_is_only_run(cli):
    text = (
        f"{STD}board 3x3 growing\ntime 0..1103\nrequire gen(0) == r_pentomino and count(gen(last)) == 116"  # LifeWiki
    )
    ran = cli("run", "spec.life", spec=text)
    assert ran.status == 0 and "6 x glider" in ran.out and len(ran.out.splitlines()) < 20
    for command in (["run", "--engine", "sat"], ["run", "--encoding", "knuth"], ["cnf"], ["run", "--proof", "p"]):
        refused = cli(*command, "spec.life")
        assert refused.status == 2 and "cells in all" in refused.err and "shorten the time range" in refused.err
    assert "cells in all" in error_of("board 30x30 open\ntime 0..1103\nrequire gen(last) == empty").message


@pytest.mark.slow
def test_a_collision_is_drawn_and_animated(cli):
    ran = cli("run", ROOT / "specs/conduit.life", "-o", "run.gif")
    assert ran.status == 0 and ran.out.count(", pop ") == 2 and "block at" in ran.out
    from PIL import Image

    assert Image.open("run.gif").n_frames > 30


@pytest.mark.slow
def test_a_count_lists_nothing_and_replays_a_sample():
    text = "board 6x4 growing\ntime 0..100\nrequire count(gen(0)) <= 6 and gen(1) != board"
    result = lifedsl.parse(text).solve(count=True, engine="simulation", jobs=2)
    assert (result.count, result.stats["replayed"]) == (sum(math.comb(24, cells) for cells in range(7)), 20)


@pytest.mark.slow
def test_lists_far_from_each_others_corner_are_moved_together():
    text = f"{STD}board 9x7 growing\ntime 0..8\nunknown a in placed(phases(glider), rect(0, 0, 4, 4))\n"
    text += "unknown b in placed(orientations(glider), rect(5, 3, 4, 4))\nrequire gen(0) == a | b\n"
    classes = Classes(lifedsl.parse(text + "break symmetry")._loaded.checked.problem)
    some, every = solutions_by_runs(text + "break symmetry"), solutions_by_runs(text)
    assert len(some) < len(every) and set(map(classes.key, some)) == set(map(classes.key, every))


SIDES = {
    "max(width(gen(0)), height(gen(0)))": lambda h: max(side(h[0], 0), side(h[0], 1)),
    "min(width(gen(1)), height(gen(0)), 2) + count(gen(1))": lambda h: min(side(h[1], 0), side(h[0], 1), 2) + len(h[1]),
    "abs(width(gen(1)) - height(gen(1))) - height(gen(0))": (
        lambda h: abs(side(h[1], 0) - side(h[1], 1)) - side(h[0], 1)
    ),
}


@pytest.mark.parametrize("number", SIDES)
@pytest.mark.parametrize("edge", ["growing", "walled", "torus"])
def test_a_side_under_a_condition_is_no_population(number, edge):
    universe = Universe(3, 3, edge, last=1)
    values = Counter(SIDES[number](history) for history in histories(universe) if history[1])
    text = f"{universe.header()}require gen(1) != empty\n"
    for value, count in values.items():
        assert (
            len(
                solutions_by_runs(
                    f"{text}require {number} + count(gen(0) & cell(0, 0)) == {value} + count(alive(0, 0, 0))"
                )
            )
            == count
        )
    for word, best in (("minimize", min(values)), ("maximize", max(values))):
        assert answer_of(f"{text}{word} {number}", find="all", engine="simulation")[1:] == (values[best], best)


def test_the_sides_of_members_that_may_be_absent():
    """A block has four places on this board, and two blocks fit in one way."""
    text = f"{STD}board 5x2\ntime 0..0\nunknown s is 1..2 of placed(block, board)\nrequire gen(0) == s\n"
    counts = [len(solutions_by_runs(f"{text}require sum(width(c) for c in s) == {n}")) for n in (2, 4, 6)]
    assert counts == [4, 1, 0]
