"""Every engine against SAT, on specs that nest the language's forms at random.

An engine may handle each form rightly by itself, and still misread one form inside another.
"""

import os
import random
import re

import pytest
from helpers import engines_for, some_slow

import lifedsl
from lifedsl.engines.interface import Goal
from lifedsl.engines.priorities import Priority

pytestmark = pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")

# In these templates `{a, b}` is one of the alternatives, and S, N, F and T are a set, a number, a formula and a time.
# L is the variable of a new loop over the members. V is the innermost such variable, or else `s` or `gen(0)`.
SETTINGS = [
    "board {6x3, 5x5} {growing, walled, plane}\ntime 0..{1, 3}\n"
    "unknown s is {1, 1..2, 0..2} of placed({block, [tub] + orientations(blinker)}, board)\nrequire gen(0) == s",
    'board 8x6 growing\ntime 0..{3, 8}\nlet r = {glider, rle "3o$bo!"}\n'
    "unknown s is {1, 1..2, 0..2} of placed({block, [block] + [tub], blinker}, board - grow(grow(r)))\n"
    "require gen(0) == s | r",
    "board 7x4 growing\ntime 0..{2, 6}\nunknown s is 1..2 of placed(orientations(glider), board){,  from afar}\n"
    "require gen(0) == s\n{break symmetry, }",
    "rule {B3/S23, B2/S, B34/S34}\nboard {3x3, 4x2} {growing, walled, torus, plane}\ntime 0..2\n{unknown k in 0..2, }",
    "rule {B3/S23, B3/S12}\nboard 4x4 {plane, walled, torus}\nperiod {1, 2}\n{break symmetry, }",
    "board 5x5\nperiod 1\nrequire count(gen(0)) <= {5, 8}\nforbid parts\n{break symmetry, }",
    "rule {B3/S23, B2/S, B34/S34}\nboard {4x4, 5x3} {torus, klein}\nperiod {2, 3, 4}\n{break symmetry, }",
    "rule {B3/S23, B2/S}\nboard 5x5\nperiod {4 shift (1,1), 1 shift (0,-1), 2 shift (0,-1)}",
]
QUESTIONS = ["require F", "require F", "{minimize, maximize} N", "require F\n{minimize, maximize} N", "distinct N"]
LEAVES = {
    "S": ["gen(T)", "gen(T)", "V", "V", "{envelope, stator, rotor, row(1), band(2)}"],
    "N": ["{0, 1, 3, 5}", "count(S)", "width(S)", "height(S)"],
    "F": ["(N {==, !=, <=, >} N)", "(S {==, !=, within} {S, empty})", "{is_copy, contains}(S, {block, blinker})"],
}
NESTED = {
    "S": ["(S {|, &, -, ^} S)"] * 3 + ["{grow, step, flip_x}(S)", "shift(S, {-1, 1}, {0, 1})"],
    "N": ["{min, max}(N, N)"] * 2 + ["abs(N - N)", "(N {+, -} {1, 3} * N)", "count(F, F)"],
    "F": ["(N {==, <, >=} N)"] * 3 + ["(not F)", "(F {and, or, xor, ->} F)", "connected(S)"],
}
LOOPS = {
    "S": ["{union, intersection}(S for L in s)"],
    "N": ["sum(N for L in s)", "count(F for L in s)"],
    "F": ["({forall, exists} L in s: F)"] * 2,
}


def random_mixture(seed):
    chance = random.Random(seed)

    def chosen(template):
        return re.sub(r"\{(.*?)\}", lambda found: chance.choice(found[1].split(", ")), template)

    setting = chosen(SETTINGS[seed % len(SETTINGS)])
    has_members, times = "unknown s" in setting, ["0", "1", "last", *["k"] * ("unknown k" in setting)]

    def filled(template, depth, name):
        def piece(found):
            if (kind := found[0]) in "TVL":
                return chance.choice(times) if kind == "T" else name
            forms = LEAVES[kind] + (NESTED[kind] + LOOPS[kind] * has_members) * (depth > 0)
            form = chance.choice(forms)
            return filled(form, depth - 1, f"c{depth}" if "L" in form else name)

        return re.sub("[SNFTVL]", piece, chosen(template))

    question = chance.choice(QUESTIONS[: -1 if "break" in setting else None])
    return f'include "std/objects"\n{setting}\n{filled(question, 3, "s" if has_members else "gen(0)")}\n'


@pytest.mark.parametrize("batch", some_slow(int(os.environ.get("LIFEDSL_RANDOM_SPECS", 400)) // 8, 1))
def test_the_engines_agree_with_sat(batch):
    compared = 0
    for text in map(random_mixture, range(8 * batch, 8 * (batch + 1))):
        spec, answers = lifedsl.parse(text), {}
        for name in engines_for(spec, Goal.COUNT, slow=[Priority.LARGE_TABLES]):
            result = spec.solve(engine=name, jobs=1, find="all")
            answers[name] = result.status, result.count, result.objective
        assert all(answer == answers["sat"] for answer in answers.values()), (answers, text)
        compared += len(answers) - 1
    assert compared >= 8
