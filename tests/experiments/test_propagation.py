"""Propagation strength, against a plain unit propagator that tries one assignment at a time."""

import re
from itertools import combinations, product

import pytest
from oracle import CROSS

import lifedsl
from lifedsl.encodings.registry import ENCODERS, ENCODINGS
from lifedsl.encodings.sums import at_least
from lifedsl.life.board import Board
from lifedsl.life.rulestring import parse_rule
from lifedsl.sat.cnf import FALSE


def propagated(clauses, true):
    """None for a conflict."""
    true = set(true)
    while True:
        open_parts = [[each for each in clause if -each not in true] for clause in clauses if true.isdisjoint(clause)]
        if [] in open_parts:
            return None
        if not (units := [part[0] for part in open_parts if len(part) == 1]):
            return true
        true.add(units[0])


def tally(clauses, variables, solutions):
    """Conflicts and forced cells, found and in all; and the sizes of the assignments with a miss."""
    counts, misses = [0, 0, 0, 0], []
    for signs in product((0, 1, -1), repeat=len(variables)):
        given = {sign * variable for sign, variable in zip(signs, variables, strict=True) if sign}
        fitting, found = [each for each in solutions if given <= each], propagated(clauses, given)
        forced = set.intersection(*fitting) - given if fitting else set()
        here = [not fitting and found is None, not fitting, len(forced & (found or set())), len(forced)]
        counts = [sum(pair) for pair in zip(counts, here, strict=True)]
        misses += [len(given)] * (here[::2] != here[1::2])
    return counts, misses


@pytest.mark.parametrize("name", ["nine", "direct", "knuth", "sortnet"])
def test_an_encoding_under_a_rule_on_four_neighbours(name):
    variables = [5, *(5 + dx + 3 * dy for dx, dy in CROSS), 10]
    cnf, cells = lifedsl.Cnf(), [cell if cell in variables else FALSE for cell in range(1, 10)]
    cnf.new_variables(10)
    ENCODINGS.get(name).encode(cnf, parse_rule("B13/S02"), lifedsl.Step(cells, 10, 0, 0, 0, Board(8, 8)))
    solutions = [
        {variable if alive else -variable for variable, alive in zip(variables, states, strict=True)}
        for states in product((0, 1), repeat=6)
        if states[-1] == (sum(states[1:-1]) in ((0, 2) if states[0] else (1, 3)))
    ]
    counts, misses = tally(list(cnf.clauses()), variables, solutions)
    strength = lifedsl.propagation_strength(name, "B13/S02V")
    assert strength[:2] == pytest.approx((counts[0] / counts[1], counts[2] / counts[3]))
    assigned = strength.missed and len(re.findall(r"[o.]", strength.missed.partition(":")[0]))
    assert assigned == min(misses, default=None)


@pytest.mark.parametrize("rule", ["B3/S23", "B2-a3ijk/S1e24-qz", "B2/S34H"])
def test_all_the_primes_are_complete(rule):
    assert lifedsl.propagation_strength("primes", rule) == (1, 1, None)


@pytest.mark.parametrize("name", ["totalizer", "mtotalizer"])
def test_a_counter(name, monkeypatch):
    monkeypatch.setattr("lifedsl.experiments.propagation.MOST_COUNTED", 5)
    totals = [0, 0, 0, 0]
    for size, bound in ((n, k) for n in range(1, 6) for k in range(1, n + 1)):
        cnf = lifedsl.Cnf()
        cnf.add([-at_least(ENCODERS.get(name), cnf, variables := cnf.new_variables(size), bound)])
        trues = (true for count in range(bound) for true in combinations(variables, count))
        counts, _ = tally(
            list(cnf.clauses()), variables, [{v if v in true else -v for v in variables} for true in trues]
        )
        totals = [sum(pair) for pair in zip(totals, counts, strict=True)]
    strength = lifedsl.propagation_strength(ENCODERS.get(name))
    assert strength[:2] == (totals[0] / totals[1], totals[2] / totals[3])
    assert (strength.missed is None) == (name == "totalizer")  # which Bailleux and Boufkhad proved complete


@pytest.mark.slow
def test_the_list_shows_it_for_a_plugin_and_another_rule(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import lifedsl\nlifedsl.register_encoding(lifedsl.Encoding('idle', '', lambda cnf, rule, step: None))"
    )
    out = cli("list", "--plugin", "mine.py", "--rule", "B2/S", "--missed").out
    assert re.search(r"^primes .* 100% +100% +none$", out, re.M)
    assert re.search(r"^idle .* 0% +0% +\?\?\?/\?[o!]\?/\?\?\? -> [o!]: the ! has to be dead$", out, re.M)
