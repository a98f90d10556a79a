"""Runs whose cells lie far apart, and unknown times that are read off a run."""

import random

import pytest
from helpers import some_slow
from objects_oracle import PLANE, side
from oracle import Universe, box
from runs import claims_of, opened

import lifedsl
from lifedsl.engines.interface import Goal, Stop
from lifedsl.problem.definition import Claim
from lifedsl.search.verify import WrongSolution, verified

pytestmark = pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")
STD = 'include "std/objects"\n'


def facts_about(generations, t):
    """Formulas that hold for this history, and that use each of the kernels' operations on generation t."""
    cells, (x, y) = generations[t], max(generations[t], default=(0, 0))
    written = " | ".join(["empty", *(f"shift(cell(0, 0), {u}, {v})" for u, v in cells)])
    corner = f"shift(rect(0, 0, 9, 9), {x - 5}, {y - 5})"
    near = len(cells & box(x - 5, y - 5, 9, 9))
    return [
        f"gen({t}) == {written}",
        f"is_copy(gen({t}), {written})",
        f"contains(gen({t}), {written})",
        f"count(gen({t})) == {len(cells)}",
        f"width(gen({t})) == {side(cells, 0)} and height(gen({t})) == {side(cells, 1)}",
        f"count(gen({t}) & {corner}) == {near} and count({corner} - gen({t})) == {81 - near}",
        f"count(gen({t}) - gen({t - 4})) == {len(cells - generations[t - 4])}",
        f"count(gen({t}) ^ gen({t - 2})) == {len(cells ^ generations[t - 2])}",
        f"count(gen({t}) & shift(gen({t - 4}), 1, 1)) == {len(cells & PLANE.shift(generations[t - 4], 1, 1))}",
        f"gen({t}) & gen({t - 40}) == empty",
        f"contains(gen({t}), orientations(phases(glider)))" if len(cells) < 99 else "true",
    ]


@pytest.mark.parametrize("seed", some_slow(6, 1))
def test_far_pieces_agree_with_the_replay(seed):
    rng = random.Random(seed)
    places = [(rng.randint(0, 3) + 100 * x, rng.randint(0, 3) + 100 * y) for x, y in [(0, 0), (2, 2), (2, 0), (0, 2)]]
    fixed = " | ".join(
        f"turned({rng.choice(['glider', 'glider', 'lwss'])}, {k}) at {at}"
        for k, at in zip((2, 1, 3), places[1:], strict=True)
    )
    header = (
        f"{STD}board 210x210 growing\ntime 0..500\nunknown s is 1 of placed(orientations(glider), rect(0, 0, 4, 3))\n"
    )
    header += f"require gen(0) == s | {fixed}\n"
    every = lifedsl.parse(header).solve(find="all", jobs=1).solutions
    for formula in facts_about(rng.choice(every).generations, rng.choice([100, 335, 449, 500])):
        problem, expected = lifedsl.parse(text := f"{header}require {formula}")._loaded.checked.problem, set()
        for solution in every:
            try:
                expected.add(
                    verified(problem, Claim(solution.generations[0], problem.world.rule, None, solution.unknowns)).start
                )
            except WrongSolution:
                continue
        assert {claim.start for claim in claims_of(opened(text).searcher)} == expected, formula


@pytest.mark.parametrize(
    ("rule", "start"),
    [("/2/3", 'shows(0, rle "AB$AB4$5.2B$5.2A!")'), ("B3/S23", 'gen(0) == rle "b2o$2o$bo!"')],
)
def test_the_pieces_of_a_given_start(rule, start):
    text = f"rule {rule}\nboard 7x7 growing\ntime 0..400\nrequire {start}\n"
    [solution] = lifedsl.parse(text).solve(jobs=1).solutions
    text += "unknown k in 380..400\n"
    counts = {k: len(solution.generations[k] - solution.generations[k - 1]) for k in range(380, 401)}
    text += f"require count(gen(k) - gen(k - 1)) == {counts[400]}\n"
    searcher = opened(f"{text}require width(gen(last)) == {side(solution.generations[-1], 0)}").searcher
    assert {claim.unknowns["k"] for claim in claims_of(searcher)} == {k for k in counts if counts[k] == counts[400]}


def test_memory_follows_the_cells():
    text = f"{STD}board 12x12 growing\ntime 0..10000\nunknown s is 1 of [glider at (8, 8), glider at (9, 8)]\n"
    attempt = opened(f"{text}require gen(0) == s | turned(glider, 2) and exists t in 1..last: count(gen(t)) != 10")
    assert attempt.find(None) is Stop.EXHAUSTED
    [runner] = attempt.searcher._spare_runners
    assert runner.machine.finds.end - runner.machine.finds.base <= 1 << 21  # words


@pytest.mark.parametrize("seed", some_slow(12, 2))
def test_an_unknown_time_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    universe, n = Universe(3, 3, rng.choice(["growing", "torus", "walled"]), last=12), rng.randint(3, 6)
    formula, holds = rng.choice(
        [
            ("count(gen(k)) != count(gen(k + 2))", lambda h, k: len(h[k]) != len(h[k + 2])),
            ("alive(1, 1, k) and dead(0, 1, last - k)", lambda h, k: (1, 1) in h[k] and (0, 1) not in h[12 - k]),
            ("gen(k + 1) - gen(k) == empty != gen(k)", lambda h, k: h[k] and h[k + 1] <= h[k]),
        ]
    )
    starts = ({cell for bit, cell in enumerate(sorted(universe.board)) if mask >> bit & 1} for mask in range(512))
    histories = [universe.history(frozenset(start)) for start in starts if len(start) == n]
    expected = {(h, k) for h in histories for k in range(11) if holds(h, k)}
    text = f"{universe.header()}unknown k in 0..10\nrequire count(gen(0)) == {n} and {formula}\n"
    claims = list(claims_of(opened(text).searcher))
    assert {(each.start, each.unknowns["k"]) for each in claims} == {(h[0], k) for h, k in expected}
    attempt, values = opened(f"{text}maximize 100 * count(gen(k)) - k", Goal.OPTIMISE), []
    while (found := attempt.find(None)) is not Stop.EXHAUSTED:
        values.append(found.objective)
        attempt.tighten(found.objective + 1)
    assert values == [max(100 * len(h[k]) - k for h, k in expected)] if expected else not values  # one replay
