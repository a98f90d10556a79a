"""Random small specs, against simulation of every start."""

import pytest
from helpers import solutions_of
from random_specs import EDGES, random_spec

import lifedsl
from lifedsl.compile.orders import Order
from lifedsl.encodings.registry import ENCODINGS
from lifedsl.lang.problem import SYMMETRY_KINDS
from lifedsl.sat.counters import COUNTERS
from lifedsl.search.engine import Engine
from lifedsl.search.messages import NoModel
from lifedsl.search.options import STRATEGIES, Options
from lifedsl.search.portfolio import Portfolio, plain_recipe
from lifedsl.search.simulation import Simulation

SIDES = [("left", "top"), ("right", "top"), ("bottom", "left"), ("top", "right"), ("right", "bottom")]


def pick(names, seed):
    return list(names)[seed % len(names)]


def drain(engine):
    found = []
    while (answer := engine.find(None)) is not NoModel.UNSATISFIABLE:
        found.append(answer.generations)
        engine.exclude(answer)
    return found


@pytest.mark.parametrize("seed", range(15 * len(EDGES)))
def test_the_solutions_are_those_of_brute_force(seed):
    spec, _ = random_spec(seed)
    encoding, counter = pick(ENCODINGS.built_in, seed // 2), pick(COUNTERS.built_in, seed)
    assert solutions_of(spec.text, strategy="plain", encoding=encoding, counter=counter) == spec.solutions, spec.text


@pytest.mark.parametrize("seed", [1000 + EDGES.index(edge) - 1000 % len(EDGES) for edge in ("plane", "torus", "klein")])
def test_boards_of_sixteen_cells(seed):
    spec, _ = random_spec(seed, most_cells=16, symmetric=True)
    text = spec.text + "require count(gen(0)) == 4"
    assert solutions_of(text) == {history for history in spec.solutions if len(history[0]) == 4}, text


@pytest.mark.parametrize("seed", range(2000, 2000 + 5 * len(EDGES)))
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_no_strategy_changes_an_answer(strategy, seed):
    spec, writer = random_spec(seed, symmetric=True)
    jobs = 2 if seed % 7 == 0 else 1
    assert solutions_of(spec.text, strategy=strategy, jobs=jobs) == spec.solutions, spec.text

    one = lifedsl.parse(spec.text).solve(strategy=strategy, jobs=jobs)
    assert one.status == ("sat" if spec.solutions else "unsat"), spec.text

    text, score = writer.number(1) if seed % 2 else ("count(gen(last))", lambda history: len(history[-1]))
    word, choose = pick([("minimize", min), ("maximize", max)], seed // 2)
    optimum = choose(map(score, spec.solutions), default=None)
    best = lifedsl.parse(f"{spec.text}{word} {text}").solve(strategy=strategy, jobs=jobs, find="all")
    assert best.objective == optimum, f"{spec.text}{word} {text}"
    expected = [history for history in spec.solutions if score(history) == optimum]
    assert sorted(map(hash, (solution.generations for solution in best.solutions))) == sorted(map(hash, expected))


@pytest.mark.parametrize("batch", range(12))
def test_symmetry_breaking_keeps_the_greatest_solution(batch):
    """The argument beside the clauses, tested as it stands: stronger than that some solution survives."""
    pruned = 0
    for seed in range(3000 + 36 * batch, 3000 + 36 * (batch + 1)):
        spec, writer = random_spec(seed, symmetric=True)
        if seed % 3 == 0:
            (x, y), t = writer.place(), writer.time()
            spec.text += f"require alive({x}, {y}, {t})"
            spec.solutions = {history for history in spec.solutions if (x, y) in history[t]}
        problem = lifedsl.parse(spec.text).checked.problem
        order = Order(*pick(SIDES, seed), by_generation=seed % 4 == 0)
        recipe = plain_recipe(problem, Options())._replace(order=order, broken=frozenset(SYMMETRY_KINDS))
        survivors = set(drain(Engine(problem, recipe)))
        assert survivors <= spec.solutions, spec.text
        if spec.solutions:
            sites = {(x, y, t) for history in spec.solutions for t, cells in enumerate(history) for x, y in cells}
            sites = sorted(sites, key=order.key)
            greatest = max(spec.solutions, key=lambda history: [(x, y) in history[t] for x, y, t in sites])
            assert greatest in survivors, (order, spec.text)
        pruned += len(survivors) < len(spec.solutions)
    assert pruned >= 5


@pytest.mark.parametrize("batch", range(6))
def test_simulation_finds_the_solutions_of_brute_force(batch, monkeypatch):
    monkeypatch.setattr("lifedsl.search.simulation._LANE_BITS", 5)  # so that these small boards need many passes
    for seed in range(24 * batch, 24 * (batch + 1)):
        spec, _ = random_spec(seed, symmetric=seed % 2 == 0)
        if spec.universe.edge != "open":
            problem = lifedsl.parse(spec.text).checked.problem
            found = drain(Simulation(problem, plain_recipe(problem, Options(seed=seed))))
            assert len(found) == len(spec.solutions) and set(found) == spec.solutions, spec.text


@pytest.mark.parametrize("seed", range(5004, 5004 + 30 * len(EDGES), len(EDGES)))
def test_trying_parts_of_the_board_first_changes_no_answer(seed, monkeypatch):
    spec, _ = random_spec(seed, most_cells=12, symmetric=True)
    assert spec.universe.edge == "plane"
    monkeypatch.setattr("lifedsl.search.sweeps._SHORTEST_LINE", 1)
    monkeypatch.setattr(
        Portfolio, "_ranked", lambda self: [self._growing(Order(*pick(SIDES, seed // 12)), squares=seed % 24 == 0)]
    )
    most = lifedsl.parse(spec.text + "maximize count(gen(0))").solve(jobs=1).objective
    assert most == max((len(history[0]) for history in spec.solutions), default=None), spec.text
