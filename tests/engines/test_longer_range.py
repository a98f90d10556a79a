"""Rules of longer range under each engine and scheme that takes them."""

import os
import random
from itertools import product

import pytest
from generations_oracle import Generations, in_states
from helpers import some_slow
from oracle import islands, touching
from random_generations import history_of
from ranges_oracle import Ranged, random_ranged_rule
from runs import solutions_by_runs

import lifedsl
from lifedsl.engines.propagation.data import ALL_OPEN, CONFLICT, STEP
from lifedsl.engines.propagation.table import implications, increments
from lifedsl.engines.registry import ENGINES
from lifedsl.life.rulestring import parse_rule
from lifedsl.report.solution import solution_maker

pytestmark = pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")
SPECS = int(os.environ.get("LIFEDSL_RANDOM_SPECS", "18"))
EDGES = ["plane", "torus", "walled", "growing", "cylinder", "torus shift (1, 0)"]
ENCODINGS = ["blocks", "prefix", "unshared", "prefix:sortnet", "blocks:seqcounter", "unshared:adder", "blocks:cardnet"]


def random_case(seed):
    chance = random.Random(seed)
    states, size = chance.choice([(2, (3, 3)), (2, (4, 2)), (2, (2, 4)), (2, (5, 2)), (3, (3, 2))])
    offsets, counts, text = random_ranged_rule(chance)
    universe = Ranged(
        *size, EDGES[seed % len(EDGES)], counts, chance.randint(1, 2), offsets, states, str(states).join(text)
    )

    def live(history, t):
        return in_states(history[t], 1)

    lines = {
        "require count(gen(last)) == 2": lambda h: len(live(h, -1)) == 2,
        f"period divides {universe.last}": lambda h: h[0] == h[-1],
        "require connected(gen(0)) and gen(1) != empty": lambda h: (
            len(islands(universe, live(h, 0))) < 2 and live(h, 1)
        ),
        "require not alive(0, 0, 1) and cell(0, 0) within grow(gen(0) - row(0))": lambda h: (
            (0, 0) not in live(h, 1) and (0, 0) in touching(universe, {(x, y) for x, y in live(h, 0) if y})
        ),
        "require count(step(gen(0) - cell(1, 1))) == 1": lambda h: (
            len(in_states(universe.stepped({(cell, 1) for cell in live(h, 0) - {(1, 1)}}), 1)) == 1
        ),
        "forbid parts\nrequire count(gen(0)) < 5": lambda h: (
            len(live(h, 0)) < 5 and not Generations.splits(universe, h)
        ),
    }
    line = sorted(lines)[seed // len(EDGES) % len(lines) if seed >= len(EDGES) else seed]
    return universe.header() + line, set(filter(lines[line], universe.all_histories()))


@pytest.mark.parametrize("seed", some_slow(3 * SPECS // 2, 4))
def test_against_brute_force(seed):
    text, expected = random_case(seed)
    spec = lifedsl.parse(text)
    for options in ({"encoding": ENCODINGS[seed % len(ENCODINGS)]}, {"engine": "cells"}, {"engine": "simulation"}):
        result = spec.solve(find="all", jobs=1, **options)
        assert result.stats["engine"] == options.get("engine", "sat")
        assert result.count == len(expected) and set(map(history_of, result.solutions)) == expected, (text, options)
    assert {
        history_of(solution_maker(spec._loaded.checked.problem)(each)[0]) for each in solutions_by_runs(text)
    } == expected, text


@pytest.mark.parametrize("seed", some_slow(SPECS, 3))
def test_the_cell_engine_agrees_with_sat_on_ships_and_oscillators(seed):
    chance = random.Random(seed)
    rule = "2".join(random_ranged_rule(chance, "N2+X*A3@", [2])[2])
    board, period = chance.choice(
        [("7x3", "2 shift (-1, 0)"), ("4x6", "1 shift (0, 1)"), ("4x4", "2"), ("3x6", "2 shift (0, -2)")]
    )
    spec = lifedsl.parse(f"rule {rule}\nboard {board}\nperiod {period}\n" + "break symmetry" * (seed % 2))
    counts = [
        spec.solve(count=True, jobs=1, **options).count for options in ({"engine": "cells"}, {"strategy": "plain"})
    ]
    assert counts[0] == counts[1] and (spec.solve(engine="cells", jobs=1).status == "sat") == bool(counts[0]), (
        spec._loaded.source.text
    )


def test_the_cell_engine_finds_a_known_ship_on_a_long_board():
    spec = lifedsl.parse("rule R2,C2,S,B4,NM\nboard 5x12\nperiod 2 shift (0, -1)")  # from the HROT glider database
    assert spec.solve(engine="cells", jobs=1).status == "sat"


def test_the_table_of_counts_forces_just_what_all_completions_agree_on():
    rule = parse_rule("R2,C2,S0,2,B2-3,N@820041")
    table, added, size = implications(rule), increments(rule, False)[:, STEP - 2 :], len(rule.neighbours)
    whole = [
        each for each in product((1, 0), repeat=2 + size) if each[1] == (sum(each[2:]) in [(2, 3), (0, 2)][each[0]])
    ]
    for known in product((None, 1, 0), repeat=2 + size):
        entry = table[sum(added[1 - state, place] for place, state in enumerate(known) if state is not None)]
        fitting = [each for each in whole if all(state in (None, its) for state, its in zip(known, each, strict=True))]
        assert (entry == CONFLICT) == (not fitting)
        for place in (place for place, state in enumerate(known) if state is None and fitting):
            is_forced, is_dead = (STEP - 2 + place, 2 * STEP - 2 + place) if place < 2 else (ALL_OPEN, ALL_OPEN + 1)
            assert {each[place] for each in fitting} == (
                {1 - (entry >> is_dead & 1)} if entry >> is_forced & 1 else {0, 1}
            )


@pytest.mark.parametrize(
    "way",
    [{"engine": name} for name in sorted(set(ENGINES) - {"sat", "cells", "simulation"})]
    + [{"encoding": name} for name in ("knuth", "nine:sortnet", "direct")]
    + [{"counter": "waste"}],
)
def test_what_is_only_for_range_one_says_so(way):
    with pytest.raises(lifedsl.InputError, match=r"range 1|a rule of longer range"):
        lifedsl.parse("rule R2,C2,S2,B3,NN\nboard 4x4\nperiod 1").solve(**way)


def test_a_ship_of_any_length_and_its_phases():
    ship = lifedsl.parse("rule R2,C2,S,B4,NM\nboard 5 x any\nperiod 2 shift (0, -1)").solve(jobs=1)
    assert ship.status == "sat"
    text = 'rule R2,C2,S,B4,NM\nboard 5x5 growing\ntime 0..200\nlet ship = rle "bobo$o3bo2$o3bo!"\n'
    text += "unknown s is 1 of placed(phases(ship), board)\nrequire gen(0) == s and is_copy(gen(last), phases(ship))"
    assert lifedsl.parse(text).solve(find="all", jobs=1).count >= 2
