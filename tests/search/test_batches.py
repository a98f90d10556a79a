"""Solutions that are verified, admitted and written in batches, against the same one by one."""

import json
import random
import re
from itertools import combinations, product

import pytest
from helpers import some_slow
from random_questions import random_question
from random_specs import random_spec

import lifedsl
from lifedsl.base.errors import WrongAnswer
from lifedsl.engines.interface import Goal, Request
from lifedsl.engines.options import Options
from lifedsl.engines.registry import ENGINES
from lifedsl.problem.batches import Batch, Claims, batch_packing
from lifedsl.problem.choices import Member
from lifedsl.problem.definition import Claim
from lifedsl.report.result import entries_of
from lifedsl.report.solution import solution_maker
from lifedsl.search.tasks.open_attempt import OpenAttempt
from lifedsl.search.verify import WrongSolution, verified
from lifedsl.search.verify_batch import BatchVerifier

pytestmark = pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")
STD = 'include "std/objects"\n'
STABLE = "board 5x6\nperiod divides 1\nfind all"
GLIDERS = (
    f"{STD}board 7x7 growing\ntime 0..13\nunknown s is 2 of placed(orientations(phases(glider)), board) from afar\n"
)
GLIDERS += "require gen(0) == s\nfind all"


def problem_of(text):
    return lifedsl.parse(text)._loaded.checked.problem


def one_by_one(problem, claims):
    for claim in claims:
        try:
            yield verified(problem, claim)
        except WrongSolution:
            continue


@pytest.mark.parametrize("first", some_slow(10, 1))
def test_every_start_gets_the_same_verdict(first):
    taken = 0
    for seed in range(60 * first, 60 * first + 60):
        text = random_question(seed).text if seed % 2 else random_spec(seed, lopsided=seed % 3 == 0)[0].text
        problem = problem_of(
            "\n".join(line for line in text.split("\n") if not line.startswith(("distinct", "mini", "maxi")))
        )
        if not (packing := batch_packing(problem)):
            continue
        names = [unknown.name for unknown in problem.unknowns]
        rows = list(product(range(1 << len(packing.cells)), *(unknown.domain for unknown in problem.unknowns)))
        starts, *columns = zip(*(rows := random.Random(seed).sample(rows, min(len(rows), 400))), strict=True)
        passed, failed = BatchVerifier(problem, packing).passing(Claims(starts, dict(zip(names, columns, strict=True))))
        claims = [
            Claim(packing.unpacked(start), problem.world.rule, None, dict(zip(names, rest, strict=True)))
            for start, *rest in rows
        ]
        batch = Batch(problem, passed)
        assert [batch.history(index) for index in range(len(batch))] == list(one_by_one(problem, claims)), text
        assert len(failed) + len(batch) == len(rows)
        taken += bool(len(batch))
    assert taken > 5


@pytest.mark.parametrize(
    ("edge", "ending", "line"),
    [
        ("growing", "from afar", "count(gen(last)) != 9"),
        ("plane", "", "forall c in s: c within gen(last)"),
        ("torus", "", "is_copy(gen(1) - step(s), empty) and width(s) < 7"),
    ],
)
def test_chosen_members_get_the_same_verdict(edge, ending, line):
    text = f"{STD}board 8x5 {edge}\ntime 0..3\n"
    text += f"unknown s is 1..2 of placed(phases(glider) + [block], rect(0, 0, 7, 4)) {ending}\n"
    problem = problem_of(f"{text}require gen(0) == s | cell(7, 4) and {line}")
    packing, choice = batch_packing(problem), problem.choices["s"]
    ways = [way for size in range(3) for way in combinations(choice.members(), size)]
    ways += [(Member(0, (5, 2)),), *random.Random(0).sample(list(combinations(choice.members(), 3)), 200)]
    sets = [frozenset().union(*(choice.cells_of(problem.world.board, each) for each in way)) for way in ways]
    passed, _ = BatchVerifier(problem, packing).passing(
        Claims([packing.packed(each | {(7, 4)}) for each in sets], {}, {"s": ways})
    )
    expected = one_by_one(problem, (Claim(each | {(7, 4)}, problem.world.rule, None, {"s": each}) for each in sets))
    assert set(map(packing.unpacked, passed.unknowns["s"])) == {each.unknowns["s"] for each in expected} != set()


@pytest.mark.parametrize(
    "text", [STABLE, "board 7x3\nperiod divides 2\nfind all", "board 4x4 torus\ntime 0..0\nfind 900", GLIDERS]
)
def test_a_batch_is_written_as_its_solutions_are_one_by_one(text):
    spec = lifedsl.parse(text)
    solutions = spec.solve(engine="simulation" if "s is" in text else "frontier").solutions[-600:]
    assert isinstance(solutions[-1]._found, Batch)
    singles = [solution_maker(spec._loaded.checked.problem)(each._history)[0] for each in solutions]
    for form in ("rle", "json", "html", "pretty"):
        assert entries_of(solutions, form, 0) == entries_of(singles, form, 0)
    assert json.loads(f"[{entries_of(solutions, 'json', 0)}]") == [each.as_json() for each in singles]


@pytest.mark.parametrize("text", [STABLE, pytest.param(GLIDERS.replace("0..13", "0..1"), marks=pytest.mark.slow)])
def test_a_list_in_batches_has_each_solution_once(text, tmp_path):
    expected = sorted(each.rle.split("rule")[1] for each in lifedsl.parse(text).solutions(engine="sat"))
    for options in ({}, {"journal": tmp_path / "journal"}):
        assert sorted(each.rle.split("rule")[1] for each in lifedsl.parse(text).solutions(**options)) == expected
    assert lifedsl.parse(text).solve(find=len(expected) - 1).count == len(expected) - 1


def test_a_wrong_claim_in_a_batch_is_a_fault():
    problem = problem_of(STABLE)
    attempt = OpenAttempt(
        problem, ENGINES["frontier"].answer(Request(problem, Options(find="all"), Goal.COUNT)).attempts[0]
    )
    attempt.searcher.find_batch = lambda: Claims([0, 0b1100011, 0b1100001])
    with pytest.raises(WrongAnswer):
        attempt.find_batch()


@pytest.mark.parametrize("ending", ["rle", "json", "html", "txt"])
def test_a_streamed_file_is_the_file_that_the_api_saves(cli, tmp_path, ending):
    ran = (
        cli("run", "spec.life", "-o", f"all.{ending}", "--format", "json", spec=STABLE)
        if ending != "txt"
        else cli("run", "spec.life", "-o", "all.txt", spec=STABLE)
    )
    (result := lifedsl.load(tmp_path / "spec.life").solve()).save(tmp_path / f"api.{ending}")
    streamed, saved = (
        re.sub(r'\(compile.*|"stats".*', "", (tmp_path / f"{name}.{ending}").read_text()) for name in ("all", "api")
    )
    assert streamed == saved and (
        ending == "txt" or len(ran.json["solutions"]) == ran.json["count"] == result.count > 1000
    )
