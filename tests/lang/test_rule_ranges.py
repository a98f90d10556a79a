"""A search among the rules between two rules."""

import random
from itertools import product

import pytest
from helpers import error_of, picture, results_of, some_slow
from oracle import box

import lifedsl

GLIDER = 'include "std/objects"\nboard 4x4\nperiod 4 shift (1, 1)\nrequire gen(0) == glider\n'


def test_the_glider_works_in_the_published_life_like_rules():
    def subsets(digits):
        return ["".join(filter(None, picked)) for picked in product(*(("", digit) for digit in digits))]

    expected = {f"B3{b}/S{''.join(sorted('23' + s))}" for b in subsets("678") for s in subsets("05678")}
    for result in results_of(f"{GLIDER}rule totalistic B/S..B12345678/S012345678", find="all"):
        assert sorted(solution.rule for solution in result.solutions) == sorted(expected)


def test_the_printed_range_can_be_pasted_back(cli):
    [words] = [
        line for line in cli("run", "-", "--rule-range", stdin=GLIDER).out.splitlines() if line.startswith("works from")
    ]
    least, greatest = lifedsl.parse(GLIDER).solve().solutions[0].rule_range
    for line in (words, f"{least}..{greatest}"):
        spec = lifedsl.parse(
            f"{GLIDER.replace('period', 'time 0..4 # ')}rule {line}\nrequire gen(4) != glider at (1, 1)"
        )
        assert spec.solve().status == "unsat"


def test_an_isotropic_range_has_each_letter_by_itself():
    result = lifedsl.parse("rule B3-ai/S23..B3/S23\nboard 1x1\nrequire gen(0) == empty").solve(find="all")
    assert {solution.rule for solution in result.solutions} == {"B3-ai/S23", "B3-a/S23", "B3-i/S23", "B3/S23"}


@pytest.mark.parametrize("seed", some_slow(36, 6))
def test_random_totalistic_ranges_agree_with_trying_each_rule(seed):
    rng = random.Random(seed)
    suffix, most = [("", 8), ("H", 6), ("V", 4)][seed % 3]
    names = [(kind, count) for kind in "BS" for count in range(most + 1)]
    free = rng.sample([*names[:4], *names[most + 1 : most + 5], names[-1]], 4)
    given = {name for name in names[2:] if name not in free and rng.random() < 0.3}

    def spelled(chosen):
        return (
            "/".join(kind + "".join(str(n) for k, n in names if k == kind and (k, n) in chosen) for kind in "BS")
            + suffix
        )

    start = rng.sample(sorted(box(0, 0, 3, 3)), 4)
    text = f"board 3x3 {rng.choice(['torus', 'walled', 'plane', 'growing'])}\ntime 0..3\n"
    text += f"require gen(0) == {picture(start, 3, 3)} and count(gen(3)) != {rng.randint(0, 4)}\n"
    rules = [
        spelled(given | {each for each, bit in zip(free, bits, strict=True) if bit})
        for bits in product((0, 1), repeat=4)
    ]
    expected = {
        (rule, each.generations)
        for rule in rules
        for each in lifedsl.parse(f"{text}rule {rule}").solve(jobs=1).solutions
    }
    for result in results_of(f"{text}rule totalistic {rules[0]}..{rules[-1]}", find="all"):
        assert {(each.rule, each.generations) for each in result.solutions} == expected and result.count == len(
            expected
        )


def test_a_journal_tells_the_two_kinds_of_range_apart(tmp_path):
    text, journal = "board 1x1\nrequire gen(0) == empty\nrule {} B3/S23..B37/S23", tmp_path / "journal"
    assert [lifedsl.parse(text.format("totalistic")).solve(find="all", journal=journal).count for _ in range(2)] == [
        2,
        2,
    ]
    with pytest.raises(lifedsl.InputError, match="another search"):
        lifedsl.parse(text.format("")).solve(find="all", journal=journal)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("B36/S23..B3/S23", "range is empty"),
        ("totalistic B3/S23", "needs a range"),
        ("totalistic B3a/S23..B36/S23", "not totalistic"),
        ("B2/S34H..B24/S34H", "write `totalistic`"),
        ("totalistic B2/S34H..B24/S34", "different neighbours"),
        ("pB3/S23..B36/S23", "whole rule"),
        ("345/2/4..3456/2/4", "Generations rule cannot"),
        ("R2,C0,M0,S3..5,B4..5,NM..R2,C0,M0,S3..6,B4..5,NM", "longer range cannot"),
        ("B3/S23..", "not a rule"),
    ],
)
def test_mistakes(rule, words):
    error = error_of(f"board 3x3\nrule {rule}")
    assert words in f"{error.message} {error.hint}" and error.location.line == 2
