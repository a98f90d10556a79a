"""The reaction engine, against simulation of every still life, and against SAT."""

import json
import os
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from operator import or_, sub, xor

import pytest
from backtrackers import everything, first, in_checkpoints
from helpers import ROOT, picture, some_slow
from oracle import LIFE, Universe, box, step_alone, subsets, touching
from random_rules import with_random_table

import lifedsl
from lifedsl.engines.interface import Checkpoint, Goal, Offer, Request, Stop
from lifedsl.engines.options import Options
from lifedsl.engines.reactions import ENGINE
from lifedsl.search.tasks.open_attempt import OpenAttempt

SPECS = int(os.environ.get("LIFEDSL_RANDOM_SPECS", "24"))
GLIDER = frozenset({(1, 0), (2, 1), (0, 2), (1, 2), (2, 2)})
RULES = [LIFE, LIFE, ({3, 6}, {2, 3}), ({3}, {0, 1, 2, 3}), ({3, 4}, {1, 3}), ({3, 5}, {0, 2, 4})]
EDGES = ["plane", "walled", "torus", "growing", "cylinder", "klein", "walled", "cross-surface"]
TURNS = ["identity", "flip_x", "flip_y", "rot180", "transpose", "rot90"]


def offer_for(text, goal=Goal.FIND, **options):
    return ENGINE.answer(Request(lifedsl.parse(text)._loaded.checked.problem, Options(**options), goal))


def opened(text, goal, threads=1):
    [attempt] = offer_for(text, goal, engine="reactions").attempts
    return OpenAttempt(lifedsl.parse(text)._loaded.checked.problem, attempt, threads)


@cache
def random_reaction(seed):
    """The spec, and for each solution the still life and the history. A few cells of the still life may be given."""
    chance = random.Random(seed)
    rule = tuple(map(frozenset, chance.choice(RULES)))
    universe = Universe(8, 8, EDGES[seed % len(EDGES)], rule, chance.randint(3, 8))
    universe = with_random_table(chance, universe, b0=0) if seed % 7 == 6 else universe
    turn = chance.choice(TURNS)
    soup = {cell for cell in box(1, 1, 3, 3) if chance.random() < 0.5}
    moving = universe.turn(turn, chance.choice([GLIDER, soup, soup]))
    zone = universe.turn(turn, chance.choice([box(4, 3, 3, 4), box(4, 2, 4, 3), box(2, 4, 5, 2)]))
    one_step = replace(universe, last=1)
    stills = [still for still in subsets(zone) if one_step.history(still) == (still, still)]
    answers = [(still, history) for still in stills if (history := universe.history(moving | still))]
    text = f"{universe.header()}let moving = {picture(moving, 8, 8)}\nlet zone = {picture(zone, 8, 8)}\n"
    way = chance.randrange(3)
    if way == 0:
        text += "unknown s within zone\nrequire step(s) == s and gen(0) == moving | s\n"
    elif way == 1:
        text += "let s = gen(0) & zone\nrequire gen(0) - zone == moving and s ^ step(s) == empty\n"
    else:
        text += "let s = gen(last)\nrequire gen(0) - zone == moving and s == gen(0) & zone and gen(last - 1) == s\n"
        answers = [(still, history) for still, history in answers if history[-1] == history[-2] == still]
    most, t, cell = chance.randint(1, 5), chance.randint(1, universe.last), chance.choice(sorted(zone))

    def near(cells):
        return cells | touching(universe, cells)

    lines = {
        f"forall t in 0..last: count((gen(t) ^ s) & zone) <= {most}": lambda s, h: all(
            len((cells ^ s) & zone) <= most for cells in h
        ),
        f"forall t in 0..last: count((gen(t) ^ s) & grow(s)) <= {most + 1}": lambda s, h: all(
            len((cells ^ s) & near(s)) <= most + 1 for cells in h
        ),
        f"(gen({t}) ^ s) & grow(s) != empty": lambda s, h: (h[t] ^ s) & near(s),
        f"count((gen({t}) ^ s) - grow(s)) == {most + 2}": lambda s, h: len((h[t] ^ s) - near(s)) == most + 2,
        f"count(s - gen({t})) >= {most // 2}": lambda s, h: len(s - h[t]) >= most // 2,
        f"count(gen({t}) & grow(s)) < {most + 3}": lambda s, h: len(h[t] & near(s)) < most + 3,
        "gen(last) & zone == s": lambda s, h: h[-1] & zone == s,
        f"(gen({t}) ^ s) & zone != empty": lambda s, h: (h[t] ^ s) & zone,
        f"count(gen({t}) - zone) > {most}": lambda s, h: len(h[t] - zone) > most,
        f"cell{cell} within s": lambda s, h: cell in s,
        f"alive({cell[0]}, {cell[1]}, {t})": lambda s, h: cell in h[t],
        f"count(gen({t}) ^ gen({t - 1})) <= {most + 5}": lambda s, h: len(h[t] ^ h[t - 1]) <= most + 5,
        "exists t in 2..last: s within gen(t) and s != empty": lambda s, h: s and any(s <= cells for cells in h[2:]),
    }
    for line in chance.sample(sorted(lines), chance.randint(0, 2)):
        text += f"require {line}\n"
        answers = [answer for answer in answers if lines[line](*answer)]
    return text, answers, zone, near


@pytest.mark.parametrize("seed", some_slow(SPECS, 3))
def test_against_simulation_of_every_still_life(seed, monkeypatch):
    monkeypatch.setattr("lifedsl.engines.reactions.searcher.SLICE", 20)
    text, answers, zone, near = random_reaction(seed)
    histories, chance = {history for _, history in answers}, random.Random(seed)
    assert bool(first(opened(text, Goal.FIND))) == bool(answers), text
    found = everything(opened(text, Goal.COUNT))
    assert len(found) == len(histories) and {identity[0] for identity in found} == histories, text
    assert set(in_checkpoints([opened(text, Goal.COUNT) for _ in range(2)], chance)) == set(found), text
    assert sorted(map(hash, everything(opened(text, Goal.COUNT, threads=3)))) == sorted(map(hash, found)), text
    assert set(in_checkpoints([opened(text, Goal.COUNT, threads=2)], chance)) == set(found), text
    for listed, value in [
        ("gen(t) ^ s for t in 1..last", lambda s, h: tuple(cells ^ s for cells in h)),
        ("gen(2) ^ s", lambda s, h: h[2] ^ s),
        ("(gen(3) ^ s) & grow(s)", lambda s, h: (h[3] ^ s) & near(s)),
        ("count(gen(last) - zone)", lambda s, h: len(h[-1] - zone)),
    ]:
        found = everything(opened(f"{text}distinct {listed}", Goal.COUNT, 1 + seed % 2))
        assert len(found) == len({value(*answer) for answer in answers}), (text, listed)


@pytest.mark.parametrize("seed", some_slow(SPECS // 2, 3))
def test_optima_and_objects_are_those_of_brute_force_and_sat(seed):
    text, answers, _, near = random_reaction(seed)
    result = lifedsl.parse(text + "maximize count((gen(3) ^ s) & grow(s))").solve(engine="reactions")
    assert result.objective == max((len((h[3] ^ s) & near(s)) for s, h in answers), default=None), text
    result = lifedsl.parse(text + "maximize count(s) - count(gen(2))").solve(engine="reactions")
    assert result.objective == max((len(still) - len(history[2]) for still, history in answers), default=None), text
    for lines in ("forbid parts\ndistinct count(gen(last))\nfind all", "minimize count(gen(last))\nfind all"):
        ours, theirs = (lifedsl.parse(text + lines).solve(engine=name, jobs=1) for name in ("reactions", "sat"))
        assert (ours.count, ours.objective) == (theirs.count, theirs.objective), text + lines


def glider_meeting_still_lifes(last, place, zone):
    """The spec's text, and for each still life in the zone, the cells that each generation disturbs in or beside it."""
    universe = Universe(10, 10, "torus", LIFE, last)
    glider, one_step = universe.shift(GLIDER, *place), replace(universe, last=1)
    stills = [still for still in subsets(box(*zone)) if one_step.history(still) == (still, still)]
    text = f"{universe.header()}unknown s within rect{zone}\nrequire step(s) == s\n"
    text += f"require gen(0) == s | {picture(glider, 10, 10)}\n"
    return text, [[(cells ^ s) & (s | touching(universe, s)) for cells in universe.history(s | glider)] for s in stills]


@pytest.mark.slow
def test_a_limit_on_the_disturbed_cells_keeps_the_reactions_that_just_meet_it():
    text, reactions = glider_meeting_still_lifes(3, (1, 1), (4, 4, 4, 4))
    counts = [len(active[3]) for active in reactions]
    for most in sorted(set(counts)):
        found = everything(opened(f"{text}require count((gen(3) ^ s) & grow(s)) <= {most}", Goal.COUNT))
        assert len(found) == sum(count <= most for count in counts), most


@pytest.mark.parametrize("seed", some_slow(SPECS // 3, 3))
def test_a_start_that_overrides_some_of_the_still_life(seed):
    chance = random.Random(seed)
    universe, zone = (
        Universe(8, 8, EDGES[seed % 4 + 1], tuple(map(frozenset, chance.choice(RULES))), 4),
        box(2, 2, 4, 3),
    )
    drawn, sign = frozenset(cell for cell in box(1, 1, 3, 3) if chance.random() < 0.6), "|^-"[seed % 3]
    combined, one_step = {"|": or_, "^": xor, "-": sub}[sign], replace(universe, last=1)
    stills = [still for still in subsets(zone) if one_step.history(still) == (still, still)]
    histories = {still: history for still in stills if (history := universe.history(combined(still, drawn)))}
    sizes = sorted(len(history[3] ^ still) for still, history in histories.items()) or [0]
    text = f"{universe.header()}unknown s within rect(2, 2, 4, 3)\nrequire step(s) == s\n"
    text += f"require gen(0) == s {sign} {picture(drawn, 8, 8)}\n"
    for most in {sizes[0], sizes[len(sizes) // 2], sizes[-1]}:
        found = everything(opened(f"{text}require count(gen(3) ^ s) <= {most}", Goal.COUNT))
        assert Counter((identity[0], identity[2]) for identity in found) == Counter(
            (history, still) for still, history in histories.items() if len(history[3] ^ still) <= most
        ), text


QUEEN_BEE = (
    'let bee = rle "4bo$2bobo$bobo$o2bo$bobo$2bobo$4bo!" at (6, 1)\nlet zone = rect(0, 0, 5, 9) | rect(19, 0, 5, 9)\n'
)


@pytest.mark.parametrize(
    "lines",
    [
        "period 15 flip_x\nunknown s within zone\nrequire step(s) == s == flip_x(s) and gen(0) == s | bee",
        "period 30\nlet s = gen(0) & zone\nrequire gen(0) - zone == bee and step(s) == s\nrequire s == flip_x(s)",
        "time 0..15\nunknown s within zone\nrequire s == step(s) and gen(0) == bee ^ s and flip_x(gen(15)) == gen(0)",
    ],
)
@pytest.mark.slow
def test_a_hassler_goes_to_this_engine_however_it_is_written(lines):
    result = lifedsl.parse(f"board 24x9\n{QUEEN_BEE}{lines}").solve(jobs=1, timeout=60)
    assert (result.status, result.stats["engine"]) == ("sat", "reactions")


@pytest.mark.slow
def test_the_random_reactions_have_few_solutions_and_many():
    counts = [len(random_reaction(seed)[1]) for seed in range(8)]
    assert min(counts) == 0 and max(counts) > 10


@pytest.mark.parametrize("symmetry", ["transpose(s) == s", "flip_x(s) == s"])
def test_a_symmetric_catalyst(symmetry):
    text = f"board 9x9 torus\ntime 0..6\nunknown s within rect(3, 3, 4, 4)\nrequire step(s) == s and {symmetry}\n"
    text += f"require gen(0) == s | {picture(GLIDER, 3, 3)}\nfind all"
    assert lifedsl.parse(text).solve(engine="reactions").count == lifedsl.parse(text).solve(engine="sat").count > 1


@pytest.mark.parametrize(
    ("lines", "is_taken"),
    [
        ("require gen(last) == gen(0) & zone and gen(last - 1) == gen(last)", True),
        ("require gen(5) == gen(0) & zone and gen(0) & zone == gen(6)", True),
        ("require step(gen(0) - glider) == gen(0) & zone", True),
        ("unknown s within zone\nrequire gen(0) & zone == s and s within step(s) and step(s) within s", False),
        ("require gen(last) == gen(0) & zone and gen(last - 1) != gen(last)", False),
        ("require gen(last - 1) == gen(last)", False),
        ("require step(gen(0) & zone) == gen(0) & zone or alive(5, 5, 3)", False),
    ],
)
def test_it_goes_by_what_a_spec_implies(lines, is_taken):
    text = f"board 9x9\ntime 0..9\nlet zone = rect(4, 4, 5, 5)\nlet glider = {picture(GLIDER, 3, 3)}\n"
    assert isinstance(offer_for(f"{text}require gen(0) - zone == glider\n{lines}"), Offer) == is_taken


@pytest.mark.parametrize("turn", ["identity", *(pytest.param(turn, marks=pytest.mark.slow) for turn in TURNS[1:])])
@pytest.mark.parametrize("rule", ["B3/S23", "B36/S23"])
def test_an_eater_of_the_lightweight_spaceship_is_found_whichever_way_it_flies(turn, rule):
    universe = Universe(19, 19, rule=({3, 6} if "6" in rule else {3}, {2, 3}))
    universe = replace(universe, rule=tuple(map(frozenset, universe.rule)))
    ship = {(1, 5), (4, 5), (5, 6), (1, 7), (5, 7), (2, 8), (3, 8), (4, 8), (5, 8)}
    ship, zone = universe.turn(turn, ship), universe.turn(turn, box(10, 0, 9, 15))
    text = f"rule {rule}\nboard 19x19\ntime 0..20\nlet zone = {picture(zone, 19, 19)}\n"
    text += f"require gen(0) - zone == {picture(ship, 19, 19)}\nrequire gen(20) == gen(0) & zone == gen(19)"
    result = lifedsl.parse(text).solve(jobs=1)
    cells = start = result.solutions[0].generations[0]
    for _ in range(30):
        cells = step_alone(universe, cells)
    assert result.stats["engine"] == "reactions" and cells == start - ship


@pytest.mark.slow
def test_the_benchmarks_with_known_answers(cli):
    names = "eater-2", "eater-2-roomy", "none-in-5x5", "barrister-glancing"
    ran = cli("test", *(ROOT / "benchmarks" / "reactions" / f"{name}.life" for name in names), "--engine", "reactions")
    assert ran.status == 0 and "4 passed" in ran.out


@cache
def glider_reactions():
    text, reactions = glider_meeting_still_lifes(9, (0, 0), (4, 4, 4, 3))
    return f"{text}let active(t) = (gen(t) ^ s) & grow(s)\n", reactions


@pytest.mark.parametrize(
    ("line", "holds"),
    [
        ("exists t in 1..5: active(t) != empty", lambda active: any(active[1:6])),
        ("exists t in 1..9: count(active(t)) > 9", lambda active: any(len(cells) > 9 for cells in active[1:])),
        ("sum(count(active(t)) for t in 1..7) >= 14", lambda active: sum(map(len, active[1:8])) >= 14),
        (
            "(exists t in 1..7: active(t) != empty) and exists t in 5..9: active(t) & column(6) != empty",
            lambda active: any(active[1:8]) and any(x == 6 for cells in active[5:] for x, _ in cells),
        ),
    ],
)
def test_cells_are_watched_for_as_long_as_their_staying_can_break_a_requirement(line, holds):
    text, reactions = glider_reactions()
    expected = sum(map(holds, reactions))
    assert 0 < expected < len(reactions)
    assert len(everything(opened(f"{text}require {line}", Goal.COUNT))) == expected


def test_a_checkpoint_in_which_an_untouched_cell_differs_holds_no_solution():
    searcher = opened(glider_reactions()[0], Goal.COUNT).searcher
    differences = searcher._differences
    path = [2 * differences._difference((7, 7), 1)]
    searcher.start(checkpoint=Checkpoint(0, json.dumps([differences.digest, [[10**9, path, True]]]).encode()))
    assert set(iter(lambda: searcher.find(None), Stop.EXHAUSTED)) <= {Stop.PAUSED}
