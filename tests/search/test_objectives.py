"""Objectives in order."""

import random

import pytest
from helpers import results_of
from objects_oracle import side
from oracle import Universe, histories

import lifedsl

MEASURES = {
    "count(gen(0))": lambda history: len(history[0]),
    "count(gen(1))": lambda history: len(history[1]),
    "width(gen(1))": lambda history: side(history[1], 0),
    "height(gen(0))": lambda history: side(history[0], 1),
    "count(gen(0) ^ gen(1))": lambda history: len(history[0] ^ history[1]),
}


def random_case(seed):
    rng = random.Random(seed)
    universe = Universe(3, 3, rng.choice(["plane", "walled", "growing"]))
    goals = [(rng.choice([1, -1]), name) for name in rng.sample(sorted(MEASURES), rng.randint(2, 3))]
    text = universe.header() + "require gen(1) != empty\n"
    text += "\n".join(f"{'minimize' if sign > 0 else 'maximize'} {name}" for sign, name in goals)
    ranks = {each: [sign * MEASURES[name](each) for sign, name in goals] for each in histories(universe) if each[1]}
    best = min(ranks.values())
    return text, tuple(map(abs, best)), {each for each, rank in ranks.items() if rank == best}


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 16))])
def test_they_agree_with_brute_force(seed):
    text, optima, best = random_case(seed)
    for result in results_of(text, find="all"):
        assert (result.status, result.objective, result.objectives) == ("optimal", optima[0], optima)
        assert {solution.generations for solution in result.solutions} == best


def test_a_journal_resumes_from_any_of_its_lines(tmp_path):
    text, optima, best = random_case(1)
    spec, path = lifedsl.parse(text), tmp_path / "journal"
    spec.solve(journal=path, find="all", jobs=1, engine="sat")
    lines = path.read_text().splitlines(keepends=True)
    assert '"objective 2"' in "".join(lines)
    for kept in range(1, len(lines) + 1, max(1, len(lines) // 8)):
        path.write_text("".join(lines[:kept]))
        result = spec.solve(journal=path, find="all", jobs=1, engine="sat")
        assert result.objectives == optima and {each.generations for each in result.solutions} == best


@pytest.mark.slow
def test_a_stopped_search_says_what_is_proved_of_each():
    text = (
        "board 24x24\nperiod divides 3\nminimize count(alive(0, 0, 0))\nmaximize count(gen(0))\nminimize width(gen(0))"
    )
    search = lifedsl.parse(text).search(
        jobs=1, on_improvement=lambda better: better.objectives[1] > 30 and search.cancel()
    )
    list(search)
    answer = search.result().as_json()
    assert answer["status"] == "sat" and answer["bounds"][0] == 0 and answer["bounds"][2] is None
    assert "0 proved, but objective 2 not proved" in str(search.result())


def test_expect_lists_them(cli):
    text = "board 5x4\nperiod 1\nminimize height(gen(0))\nmaximize count(gen(0))\nexpect optimum 2, {}"
    assert [cli("test", "spec.life", spec=text.format(cells)).status for cells in (8, 7)] == [0, 1]
