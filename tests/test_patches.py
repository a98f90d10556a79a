"""The patch engine, with windows so small that a small board has several. `test_engines.py` runs it as it is."""

import random
from itertools import islice

import pytest
from helpers import picture
from oracle import LIFE, Universe, box, histories, subsets
from random_specs import EDGES, random_spec, random_target

import lifedsl
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER
from lifedsl.engines.interface import Stop
from lifedsl.engines.patches import building, guessing, limiting
from lifedsl.engines.patches.attempt import PatchAttempt
from lifedsl.engines.patches.beliefs import Beliefs
from lifedsl.engines.patches.windows import Patchwork
from lifedsl.search.verifying import VerifyingSearcher


@pytest.fixture
def tiny_windows(monkeypatch):
    tiny = {"block": 1, "margin": 0, "margin_step": 1, "look_ahead": 0}
    sizes = {f"building.{pace}": getattr(building, pace)._replace(**tiny) for pace in ("_BLIND", "_GUIDED")}
    sizes |= {"building._LOOSE_MARGIN": -1, "guessing._TILE": 2, "guessing._OVERLAP": 1, "beliefs._ROUNDS": 3}
    sizes |= {"improving._FIRST_SIDE": 1, "improving._GROWTH": 1, "limiting._FIRST_SIDE": 1, "limiting._GROWTH": 1}
    for name, size in sizes.items():
        monkeypatch.setattr(f"lifedsl.engines.patches.{name}", size)


@pytest.mark.parametrize("batch", range(8))
def test_small_windows_against_brute_force(batch, tiny_windows):
    tightened = 0
    for seed in range(12_000 + len(EDGES) * batch, 12_000 + len(EDGES) * (batch + 1)):
        spec, writer = random_spec(seed, symmetric=seed % 3 == 0)
        number, score = writer.number(1) if seed % 5 < 2 else ("count(gen(last))", lambda history: len(history[-1]))
        word, choose = writer.chance.choice([("minimize", min), ("maximize", max)])
        problem = lifedsl.parse(f"{spec.text}{word} {number}").checked.problem
        optimum = choose(map(score, spec.solutions), default=None)
        searcher, best, limits = VerifyingSearcher(problem, PatchAttempt(seed=seed)), None, set()
        while (answer := searcher.find(1)) is not Stop.EXHAUSTED:
            limits.add(searcher.working().stats.limit)
            if answer is not Stop.PAUSED:
                best = answer.objective
                searcher.tighten(problem.objective.one_better(best))
        assert best == optimum, f"{spec.text}{word} {number}"
        assert optimum is None or all(choose(limit, optimum) == limit for limit in limits), (
            f"{spec.text}{word} {number}"
        )
        work = Patchwork(Layout(problem, READING_ORDER), [])
        gains = list(limiting.limits(work))
        sign = 1 if word == "maximize" else -1
        assert optimum is None or min(gains) >= sign * (optimum - problem.objective.constant), spec.text
        tightened += optimum is not None and min(gains) < gains[0]
    assert tightened


@pytest.mark.parametrize("are_random", [False, True])
def test_guesses_lose_no_parent(are_random, tiny_windows, monkeypatch):
    outcomes, guided = [], []

    solve = guessing.Assumptions.solve

    def recorded(self, window, freed, guesses):
        guided.append(True)
        return solve(self, window, freed, [chance.choice([g, -g]) for g in guesses] if are_random else guesses)

    monkeypatch.setattr(guessing.Assumptions, "solve", recorded)
    for seed in range(6 * len(EDGES)):
        chance, spec = random.Random(seed), random_target(seed, last=1)
        guided.clear()
        answer = VerifyingSearcher(lifedsl.parse(spec.text).checked.problem, PatchAttempt(seed=seed)).find(None)
        assert answer.generations in spec.solutions if spec.solutions else answer is Stop.EXHAUSTED, spec.text
        outcomes += [bool(spec.solutions)] * any(guided)
    assert outcomes.count(True) > 10 and outcomes.count(False) > 5


def test_beliefs_are_near_the_shares_among_all_parents():
    universe = Universe(4, 4, "walled")
    target, cells = {(1, 0), (2, 1), (0, 2), (1, 2)}, universe.board
    parents = [start for start, child in histories(universe) if child == target]

    def table(x, y):
        def number(live):
            return sum(1 << (3 * (ny - y + 1) + nx - x + 1) for nx, ny in live)

        fitting = (
            live
            for live in subsets(box(x - 1, y - 1, 3, 3) & cells)
            if (len(live - {(x, y)}) in LIFE[(x, y) in live]) == ((x, y) in target)
        )
        return sum(1 << number(live) for live in fitting)

    beliefs = Beliefs([[table(x, y) for x in range(4)] for y in range(4)])
    list(beliefs.settle())
    shares = {cell: sum(cell in parent for parent in parents) / len(parents) for cell in cells}
    assert max(shares.values()) - min(shares.values()) > 0.5
    assert all(abs(beliefs.alive[y, x] - share) < 0.15 for (x, y), share in shares.items())


def soup_and_child(side):
    chance = random.Random(side)
    universe = Universe(side, side, "torus")
    return universe.history({cell for cell in sorted(universe.board) if chance.random() < 0.2})


def test_a_large_parent_is_built_by_patches():
    _, child = soup_and_child(30)
    spec = lifedsl.parse(f"board 30x30 torus\nrequire gen(1) == {picture(child, 30, 30)}")
    [solution] = spec.solve(engine="patches", jobs=1).solutions
    assert Universe(30, 30, "torus").history(solution.generations[0])[1] == child


def test_one_window_with_no_parent_proves_that_there_is_none(cli):
    # Under this rule nothing is born or survives.
    spec = "rule B/S\nboard 40x40\nrequire alive(30, 30, 1)"
    assert "core 1 runs patches" in cli("check", "-", "--plan", stdin=spec).out
    assert lifedsl.parse(spec).solve(engine="patches", jobs=1).status == "unsat"


def test_a_hint_is_improved_and_limited():
    soup, child = soup_and_child(26)
    target, hint = picture(child, 26, 26), picture(soup, 26, 26)
    text = f"board 26x26 torus\nrequire gen(1) == {target}\nhint {hint}\nminimize count(gen(0))"
    searcher = VerifyingSearcher(lifedsl.parse(text).checked.problem, PatchAttempt(seed=0))
    answers = (searcher.find(1) for _ in range(2000))
    values = [answer.objective for answer in islice((a for a in answers if a is not Stop.PAUSED), 8)]
    assert values[0] == len(soup) and values == sorted(set(values), reverse=True) and len(values) == 8
    assert 0 < searcher.working().stats.limit <= values[-1]


def test_an_optimisation_that_is_cut_short_gives_a_bound():
    result = lifedsl.parse("board 20x20\nperiod 1\nmaximize count(gen(0))").solve(timeout=2)
    assert result.objective <= 210 <= result.as_json()["bound"] <= 400  # OEIS A055397
    assert f"none is better than {result.bound}" in str(result)


def test_cells_that_the_rule_forces_backwards_get_no_variable():
    # Only a full neighbourhood gives life, so one cell of generation 2 fixes 9 of generation 1 and 25 of generation 0.
    layout = Layout(
        lifedsl.parse("rule B/S8\nboard 5x5 torus\ntime 0..2\nrequire alive(2, 2, 2)").checked.problem, READING_ORDER
    )
    assert layout.variable_sites == []
