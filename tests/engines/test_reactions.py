"""The sweep outwards, on searches for a catalyst, against simulation of every start."""

import math
from dataclasses import replace
from functools import cache
from itertools import compress, product

import pytest
from helpers import listed, picture, solutions_of
from oracle import LIFE, Universe, box

import lifedsl
from lifedsl.engines.interface import Goal, Request
from lifedsl.engines.options import Options
from lifedsl.engines.sat.portfolio import consider
from lifedsl.search.open_attempt import OpenAttempt

GLIDER, ZONE = {(1, 0), (2, 1), (0, 2), (1, 2), (2, 2)}, box(4, 3, 3, 4)
MANY_STILL_LIFES = (frozenset({3}), frozenset({0, 1, 2, 3}))
REACTIONS = [
    ("plane", LIFE, "identity"),
    ("walled", LIFE, "rot180"),
    ("torus", LIFE, "flip_x"),
    ("walled", MANY_STILL_LIFES, "rot90"),
]


@cache
def reaction(edge, rule, turn):
    """A glider meets a still life, which may have an effect or none. Returns the spec, the solutions and the order."""
    universe = Universe(8, 8, edge, rule, last=8)
    glider, zone = universe.turn(turn, GLIDER), sorted(universe.turn(turn, ZONE), key=lambda cell: cell[::-1])
    one_step, solutions = replace(universe, last=1), set()
    for states in product((False, True), repeat=len(zone)):
        still = frozenset(compress(zone, states))
        if one_step.history(still) == (still, still) and (history := universe.history(glider | still)):
            solutions.add(history)
    spec = (
        f"{universe.header()}unknown still within {picture(zone, 8, 8)}\n"
        f"require step(still) == still\nrequire gen(0) == {picture(glider, 8, 8)} | still\n"
    )
    return spec, solutions, sorted(zone, key=lambda cell: min(math.dist(cell, given) for given in glider))


def leader_of(spec, **options):
    problem = lifedsl.parse(spec).checked.problem
    return problem, consider(Request(problem, Options(**options), Goal.FIND)).attempts[0]


@pytest.mark.parametrize("case", REACTIONS, ids=lambda case: case[2])
def test_it_lists_every_catalyst_with_the_nearest_cells_alive_first(case):
    spec, solutions, outwards = reaction(*case)
    searcher = OpenAttempt(*leader_of(spec))
    found = listed(searcher, budget=None)
    assert len(found) == len(solutions) > 5 and set(found) == solutions
    assert found[0] == max(solutions, key=lambda history: [cell in history[0] for cell in outwards])
    cubes = [(((*outwards[-1], 0), state),) for state in (False, True)]
    assert sorted(map(hash, listed(searcher, cubes))) == sorted(map(hash, solutions))


@pytest.mark.parametrize("strategy", ["auto", "cubes"])
def test_a_whole_search_loses_no_catalyst(strategy):
    spec, solutions, _ = reaction(*REACTIONS[1])
    assert solutions_of(spec, engine="sat", strategy=strategy) == solutions


DRAWN, STILL = 'require gen(0) - rect(4, 4, 4, 4) == rle "bo$2bo$3o!"\n', "require gen(last) == gen(last - 1)\n"


@pytest.mark.parametrize(
    ("lines", "options", "leads"),
    [
        (f"time 0..9\n{DRAWN}{STILL}", {}, True),
        (f"time 0..9\n{DRAWN}{STILL}", {"solver": "glucose3"}, False),
        (f"time 0..9\n{DRAWN}{STILL}", {"strategy": "plain"}, False),
        (f"time 0..3\n{DRAWN}{STILL}", {}, False),
        (f"time 0..9\n{DRAWN}", {}, False),
        (f"time 0..9\n{STILL}", {}, False),
    ],
)
def test_it_leads_only_on_a_long_reaction_with_a_drawn_start_and_a_still_part(lines, options, leads):
    assert (leader_of(f"board 8x8\n{lines}", **options)[1].name == "sweep outwards") == leads
