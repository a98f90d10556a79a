"""Members placed at first contact, against trying every choice."""

import os
import random
from itertools import permutations

import pytest
from helpers import some_slow
from objects_oracle import choices, from_rle, placings, union
from oracle import Universe
from runs import claims_of, opened, solutions_by_runs

import lifedsl
from lifedsl.engines.interface import Goal, Stop

pytestmark = pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")
SEEDS = some_slow(int(os.environ.get("LIFEDSL_RANDOM_SPECS", 14)), 1)
# Where a lone cell is a still life, members often act only together.
KINDS = [
    ("B3/S23", "[block]", 11),
    ("B3/S023", "[cell(0, 0)]", 7),
    ("B3/S23", "[block] + phases(blinker)", 8),
    ("B34/S0", "[cell(0, 0)]", 7),
    ("B4/S0123", '[cell(0, 0), rle "2o!"]', 6),
    ("B36/S23", "[tub, block]", 9),
    ("B2/S034H", "[cell(0, 0)]", 6),
    ("B3-j4a/S012", '[cell(0, 0), rle "obo!"]', 6),
]


def plain_and_by_contact(text, monkeypatch):
    """The choices that the kernels find, before any replay."""
    with monkeypatch.context() as patch:
        patch.setattr("lifedsl.engines.simulation.bitboards.program.placed_at_contact", lambda starts: None)
        searchers = [opened(text).searcher]
    searchers.append(opened(text).searcher)
    assert [each._program.is_by_contact for each in searchers] == [False, True]
    return ({claim.unknowns["s"] for claim in claims_of(each)} for each in searchers)


def written(cells):
    return "(" + " | ".join(["empty", *(f"cell{cell}" for cell in sorted(cells))]) + ")"


def random_requirement(chance, last):
    t, n = chance.randint(1, last), chance.randint(0, 8)
    x, y = chance.randint(0, 5), chance.randint(0, 5)
    return chance.choice(
        [
            f"count(gen(last) - s) == {n}",
            f"count(gen({t}) ^ s) == {n + 1}",
            f"count(s - gen(last)) == {n % 4}",
            f"step(s) == s and count(gen(last) - s) <= {n}",
            f"step(s) != s and count(gen(last) - s) >= {n + 6}",
            "forall t in 0..last - 2: exists u in t..t + 2: s within gen(u)",
            "s within gen(last) and gen(last) - s != empty",
            f"gen(last) - s within rect({x - 1}, {y - 1}, 4, 4)",
            f"alive({x}, {y}, {t}) and count(gen(last)) <= {n + 5}",
            f"gen({t}) & rect({x}, {y}, 2, 2) == cell({x}, {y}) and count(gen(last) - s) < {n + 2}",
            f'contains(gen({t}), rle "2o!") and count(s) > 2',
            f"contains(gen(last), cell(0, 0)) and s & row({y}) != empty",
            f"count(gen({t}) - grow(s)) <= {n % 3} and width(gen(last)) == {x + 3}",
            f"envelope & column({x + 2}) == empty and gen(last) != gen({t - 1})",
        ]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_no_solution_of_plain_enumeration_is_lost(seed, monkeypatch):
    chance = random.Random(seed)
    (rule, members, side), last = KINDS[seed % len(KINDS)], chance.randint(3, 7)
    edge = chance.choice(["growing", "growing", "plane", "walled" if "blinker" not in members else "growing"])
    soup = " | ".join(f"cell({chance.randint(1, 3)}, {chance.randint(1, 3)})" for _ in range(6))
    header = f'include "std/objects"\nrule {rule}\nboard {side}x{side} {edge}\ntime 0..{last}\n'
    count = chance.choice(["3", "1..3", "0..3", "4" if side < 7 and "rle" not in members else "2..3"])
    header += f"unknown s is {count} of placed({members}, board)\n"
    monkeypatch.setattr("lifedsl.engines.simulation.bitboards.searcher.SLICE", chance.choice([3000, 10**6]))
    total = 0
    for _ in range(4):
        text = f"{header}require gen(0) == s | {soup}\nrequire {random_requirement(chance, last)}"
        expected, found = plain_and_by_contact(text, monkeypatch)
        assert expected <= found, text
        total += len(expected)
    assert total


EACH_MEMBER = [
    "forall c in s, t in 0..last - 2: exists u in t..t + 2: c within gen(u)",
    "forall c in s: c within gen(last) and exists t in 1..last: not (c within gen(t))",
    "forall c in s: forall t in 0..last - 3: exists u in t..t + 3: gen(u) & grow(c) == c",
    "forall c in s, t in 1..last: count(c - gen(t)) <= 1",
    "exists c in s: c & gen(last) == empty",
    "count(c within gen(last) for c in s) == 1",
    "exists c in s: gen(last) - s within grow(c)",
    "gen(last) - s within union(grow(c) for c in s)",
    "forall c in s: grow(c) & gen(2) != c or c & row(1) != empty",
]


@pytest.mark.parametrize("seed", some_slow(int(os.environ.get("LIFEDSL_RANDOM_SPECS", 16)), 1))
def test_a_loop_over_the_members_loses_no_solution(seed, monkeypatch):
    chance = random.Random(seed)
    (rule, members, side), count = KINDS[seed % len(KINDS)], chance.choice(["2", "1..3", "0..2", "3"])
    soup = " | ".join(f"cell({chance.randint(1, 3)}, {chance.randint(1, 3)})" for _ in range(6))
    header = f'include "std/objects"\nrule {rule}\nboard {side}x{side} growing\ntime 0..{chance.randint(4, 7)}\n'
    header += f"unknown s is {count} of placed({members}, board)\nrequire gen(0) == s | {soup}\n"
    total = 0
    for formula in EACH_MEMBER:
        expected, found = plain_and_by_contact(text := f"{header}require {formula}", monkeypatch)
        assert expected <= found, text
        total += len(expected)
    assert total


@pytest.mark.parametrize("wording", ["c within gen(u)", "gen(u) & grow(c) == c"])
def test_a_loop_over_the_members_cuts_branches(wording):
    text = 'include "std/objects"\nboard 20x20 growing\ntime 0..40\nunknown s is 1..3 of placed(block, board)\n'
    text += "require gen(0) == s | herschel at (8, 8) and gen(last) == board\n"
    searcher = opened(f"{text}require forall c in s: forall t in 0..last - 2: exists u in t..t + 2: {wording}").searcher
    assert list(claims_of(searcher)) == [] and searcher._runs < 361**3 / 6 / 20


@pytest.mark.parametrize("seed", some_slow(int(os.environ.get("LIFEDSL_RANDOM_SPECS", 16)), 2))
def test_the_light_cone_keeps_each_last_member_that_mends(seed, monkeypatch):
    """The target is what some choice really leaves, so most last members miss it and at least one does not."""
    chance = random.Random(seed)
    (rule, members, side), last, count = KINDS[seed % len(KINDS)], chance.randint(6, 12), chance.choice([2, 2, 3])
    soup = " | ".join(f"cell({chance.randint(0, 2)}, {chance.randint(0, 2)})" for _ in range(7))
    header = f'include "std/objects"\nrule {rule}\nboard {side}x{side} growing\ntime 0..{last}\n'
    header += f"unknown s is {count} of placed({members}, board - rect(0, 0, 4, 4))\nrequire gen(0) == s | {soup}\n"
    some = lifedsl.parse(header).solve(find=300, engine="simulation", jobs=1).solutions
    for solution in chance.sample(some, min(3, len(some))):
        t, near = chance.randint(last - 3, last), f"rect({chance.randint(0, 4)}, {chance.randint(0, 4)}, 4, 3)"
        target = written(solution.generations[t])
        text = f"{header}require exists u in {t - chance.randint(0, 3)}..{t}: (gen(u) ^ {target}) & {near} == empty"
        expected, found = plain_and_by_contact(text, monkeypatch)
        assert solution.unknowns["s"] in expected <= found, text


@pytest.mark.parametrize("seed", some_slow(int(os.environ.get("LIFEDSL_RANDOM_SPECS", 32)), 4))
def test_the_sieve_keeps_each_last_member_that_mends(seed, monkeypatch):
    """Each line is made to hold for some choice.

    On a wide board the reaction lies across two columns of words, and an object far off puts it at the edge of a lane.
    """
    chance = random.Random(seed)
    (rule, members, side), last = KINDS[seed % len(KINDS)], chance.randint(5, 14)
    edge = chance.choice(["growing", "plane", "walled" if "blinker" not in members else "growing"])
    left = chance.choice([0, chance.randint(55, 62)])
    soup = " | ".join(f"cell({left + chance.randint(0, 3)}, {chance.randint(1, 4)})" for _ in range(8))
    header = f'include "std/objects"\nrule {rule}\nboard {left + side}x{side} {edge}\ntime 0..{last}\n'
    header += f"unknown s is {chance.choice([1, 2, 2])} of placed({members}, rect({left}, 0, {side}, {side}))\n"
    far = f"({members})[0] at (1, 1)" if left and seed % 3 else "empty"
    header += f"require gen(0) == s | {soup} | {far}\n"
    some = lifedsl.parse(header).solve(find=200, engine="simulation", jobs=1).solutions
    for solution in chance.sample(some, min(4, len(some))):
        t, chosen = chance.randint(2, last), solution.unknowns["s"]
        missing, debris = (written(a - b) for a, b in permutations([chosen, solution.generations[t]]))
        later = min(t + chance.randint(0, 3), last)
        for line in (
            f"exists u in {t - chance.randint(0, 2)}..{later}: s - gen(u) within {missing}",
            f"gen({t}) - s == {debris}",
            f"{written(solution.generations[t])} within gen({t})",
            f"exists u in {t - 1}..{t}: count(gen(u) - s - {debris}) == 0",
        ):
            expected, found = plain_and_by_contact(f"{header}require {line}", monkeypatch)
            assert chosen in expected <= found, header + line


@pytest.mark.parametrize(
    "reaction",
    [
        'rle "bo$2bo$3o!" at (0, 0) | rle "2o$2o!" at (95, 30)',  # wider than a lane
        'rle "bo$2bo$3o!" at (0, 0) | rle "2o$2o!" at (56, 30)',  # the member is past the lane's edge
        'rle "bo$2bo$3o!" at (0, 0)',  # the glider flies out of the lane
    ],
)
def test_a_member_outside_the_lanes_is_kept(reaction, monkeypatch):
    text = 'include "std/objects"\nboard 100x72 growing\ntime 0..280\n'
    text += f"unknown s is 1 of placed(block, rect(60, 58, 10, 10))\nrequire gen(0) == s | {reaction}\n"
    expected, found = plain_and_by_contact(text + "require gen(last) & rect(40, 40, 60, 60) == empty", monkeypatch)
    assert expected and expected <= found


@pytest.mark.parametrize("missing", ["count(s - gen(u)) == 0", "count(s - gen(u)) < 1", "not count(s - gen(u)) > 0"])
def test_the_wording_of_a_recovery_does_not_change_the_work(missing):
    def work(formula):
        text = 'include "std/objects"\nboard 12x12 growing\ntime 0..20\nunknown s is 2 of placed(block, board)\n'
        text += 'require gen(0) == s | rle "b2o$2o$bo!" at (5, 5) and count(gen(last)) == 3\n'
        searcher = opened(f"{text}require forall t in 0..12: exists u in t..t + 8: {formula}").searcher
        list(claims_of(searcher))
        return searcher._runs

    assert work(missing) == work("s within gen(u)") != work("count(s - gen(u)) + count(s) <= count(s) * 2 - 8")


def test_a_member_that_sees_just_one_cell_of_a_row_is_tried(monkeypatch):
    text = "rule B2/S0\nboard 7x5 growing\ntime 0..1\nunknown s is 1 of placed(cell(0, 0), board)\n"
    text += "require gen(0) == s | cell(0, 2) | cell(3, 2) | cell(6, 2) and alive(3, 3, 1)"
    expected, found = plain_and_by_contact(text, monkeypatch)
    assert {(3, 4)} in expected <= found


def test_members_that_are_never_touched_are_listed_once():
    universe, spark = Universe(9, 5, "growing", last=3), from_rle("3o$o")
    starts = {
        union(chosen) for chosen in choices(universe, placings(universe, [from_rle("2o$2o")], universe.board), [1, 2])
    }
    expected = {cells for cells in starts if cells <= universe.history(cells | spark)[-1]}
    text = f'{universe.header()}unknown s is 1..2 of placed(rle "2o$2o!", board)\n'
    found = solutions_by_runs(text + 'require gen(0) == s | rle "3o$o!" and s within gen(last)')
    assert len(found) == len(expected) > 20 and {each.unknowns["s"] for each in found} == expected


def test_the_fewest_blocks_that_stop_a_glider():
    text = (
        'include "std/objects"\nboard 9x9 growing\ntime 0..40\nunknown s is 0..3 of placed(block, rect(4, 4, 5, 5))\n'
    )
    attempt, best = (
        opened(text + "require gen(0) == s | glider and gen(last) within s\nminimize count(s)", Goal.OPTIMISE),
        None,
    )
    while (answer := attempt.find(None)) is not Stop.EXHAUSTED:
        attempt.tighten((best := answer.objective) - 1)
    assert best == 4  # a glider alone flies on, and a glider and a block can both vanish
