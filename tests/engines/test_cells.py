"""The cell engine, against brute force, SAT, and patterns that soups leave.

Set LIFEDSL_RANDOM_SPECS to try more random specs.
"""

import os
import random
import subprocess
import time
from itertools import product

import numpy as np
import pytest
from backtrackers import everything, first, in_checkpoints, opened
from helpers import COMMAND, some_slow, wait_for
from oracle import AROUND
from planted import planted
from random_rules import neighbourhoods, random_table
from random_specs import EDGES, SYMMETRIES, random_spec

import lifedsl
from lifedsl.engines.cells.backtracker import Branch
from lifedsl.engines.cells.checkpoints import WHOLE_BOARD, packed
from lifedsl.engines.interface import Goal, Stop
from lifedsl.engines.propagation.data import CONFLICT, STEP
from lifedsl.engines.propagation.table import implications
from lifedsl.life.geometry import NEIGHBOURHOOD

pytestmark = pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")

SPECS = int(os.environ.get("LIFEDSL_RANDOM_SPECS", "24"))
MANY = 600
# Small boards hold few patterns under Life. These rules have many.
RICH_RULES = ["B2/S", "B2/S3", "B3/S23", "B34/S13", "B3/S123", "B25/S4", "B35/S236", "B3/S02", "B36/S125", "B2/S34H"]
LINES = [
    "require count(gen(0)) <= {n} + 3",
    "require count(rotor) <= {n}",
    "require count(envelope) >= {n} + 6",
    "require 2 * count(gen(0) & row(1)) - 3 * count(gen(1) & column(1)) >= {n} - 6",
    "require alive({x}, {y}, 0)",
    "require dead({x}, {y}, 1) and dead(0, 0, 0)",
    "require alive({x}, {y}, 0) xor alive(0, 1, last)",
    "require alive({x}, 0, 0) -> alive(1, height - 1, 1)",
    "require rotor & column({x}) == empty",
    "require envelope within band({n})",
    "require envelope & row(height - 1) != empty",
    "require stator == empty",
    "forbid parts",
    "forbid parts",
    "exempt cell({x}, {y}) in 1..1",
    "distinct within rotor",
]


@pytest.fixture(autouse=True)
def only_the_sweep(monkeypatch):
    """Small objects would otherwise be grown, which `test_growth.py` covers."""
    monkeypatch.setattr("lifedsl.engines.thresholds.GROWTH_LARGEST", 0)


def by_sat(text, **options):
    return lifedsl.parse(text).solve(engine="sat", strategy="plain", jobs=1, **options)


def random_periodic(seed):
    """Too large for brute force, and long enough for dead ends to be met again."""
    chance = random.Random(seed)
    edge = chance.choice(["plane"] * 12 + [edge for edge in EDGES if edge not in ("open", "growing")])
    sizes = [(3, 8), (4, 5), (4, 6), (4, 4), (3, 7)] if edge == "plane" else [(3, 4), (3, 3), (2, 6)]
    width, height = chance.sample((3, 3) if edge == "sphere" else chance.choice(sizes), 2)
    rule = random_table(chance, b0=0)[2] if chance.random() < 0.15 else chance.choice(RICH_RULES)
    turns = ["flip_x", "flip_y", "rot180"] + ["transpose", "rot90"] * (width == height)
    turn = chance.choice(turns) if chance.random() < 0.2 else ""
    shift = (
        chance.choice([(0, 1), (-1, 0), (1, 1), (0, -2)])
        if chance.random() < (0.1 if edge == "plane" else 0.4)
        else (0, 0)
    )
    period = chance.choice([1, 2, 2, 2, 3] + [4, 4, 6] * (width * height < 22 and not turn))
    lines = [f"rule {rule}", f"board {width}x{height} {edge}", f"time 0..{period + (chance.random() < 0.1)}"]
    lines += [f"period {'divides' * (chance.random() < 0.15)} {period} {turn} shift {shift}"]
    if chance.random() < 0.25:
        lines += ["symmetry " + chance.choice([name for name, (move, *_) in SYMMETRIES.items() if move in turns])]
    for line in chance.sample(LINES, chance.choice([0, 1, 1, 2])):
        lines += [line.format(n=chance.randint(2, 8), x=chance.randrange(width), y=chance.randrange(height))]
    lines = [line for line in dict.fromkeys(lines) if line != "forbid parts" or "exempt" not in str(lines)]
    return "\n".join(lines) + "\n", chance


@pytest.fixture
def short_slices(monkeypatch):
    """So that small searches pause, share their work and follow guesses."""
    monkeypatch.setattr("lifedsl.engines.cells.case_search.SLICE", 150)
    monkeypatch.setattr("lifedsl.engines.cells.nogood_table.FIRST_SIZE", 4)


@pytest.fixture
def in_a_strip(monkeypatch):
    """Even on a small board."""
    monkeypatch.setattr("lifedsl.engines.cells.strip.MOST_GROWTH", 100)
    monkeypatch.setattr("lifedsl.engines.cells.space.COST_OF_A_START_CELL", 100)


@pytest.mark.parametrize("seed", range(3))
def test_the_table_forces_exactly_what_every_completion_agrees_on(seed):
    chance = random.Random(seed)
    digits, around, text = random_table(chance)
    lives = dict(zip(neighbourhoods(around), digits, strict=True))
    table = implications(lifedsl.parse(f"rule {text}\nboard 3x3")._loaded.checked.problem.world.rule)
    for _ in range(300):
        known = [chance.choice([0, 1, 2, 2]) for _ in range(STEP)]
        fitting = [
            cells
            for cells in product(*([0, 1] if digit == 0 else [digit == 1] for digit in known))
            for live in [frozenset(at for at, alive in zip(NEIGHBOURHOOD, cells, strict=False) if alive)]
            if int(lives[live - (set(AROUND) - set(around))]) == cells[-1]
        ]
        forced = [place for place in range(STEP) if not known[place] and len({each[place] for each in fitting}) == 1]
        entry = sum(1 << place | (not fitting[0][place]) << STEP + place for place in forced) if fitting else CONFLICT
        assert table[np.dot(known, 3 ** np.arange(STEP))] == entry


@pytest.mark.parametrize("seed", some_slow(2 * SPECS, 6))
def test_against_brute_force(seed, short_slices):
    spec, _ = random_spec(seed, symmetric=seed % 3 > 0, lopsided=seed % 5 == 0)
    found = everything(opened(spec.text, Goal.COUNT, threads=1 + seed % 2))
    assert len(found) == len(spec.solutions) and {identity[0] for identity in found} == spec.solutions, spec.text
    assert bool(first(opened(spec.text, Goal.FIND))) == bool(spec.solutions), spec.text


@pytest.mark.parametrize("seed", some_slow(SPECS, 5))
def test_against_sat(seed, short_slices):
    text, chance = random_periodic(seed)
    expected = by_sat(text, find=MANY)
    memory = chance.choice(["1M", "2G"])
    assert bool(first(opened(text, Goal.FIND, memory=memory))) == bool(expected.count), text
    if expected.count < MANY:
        threads = chance.choice([1, 1, 3])
        found = everything(opened(text, Goal.COUNT, threads, memory))
        assert len(found) == len(set(found)) == expected.count, text
        assert set(in_checkpoints([opened(text, Goal.COUNT, threads) for _ in range(2)], chance)) == set(found), text


@pytest.mark.parametrize("seed", some_slow(SPECS, 3))
def test_anchors_lose_no_class_and_no_optimum(seed):
    text, chance = random_periodic(seed + 10**6)
    if by_sat(text, find=MANY).count == MANY:
        text += "require count(envelope) <= 7\n"
    kinds = chance.sample(["translation", "rotation", "reflection", "phase"], chance.randint(1, 4))
    objective = chance.choice(["count(envelope)", "count(rotor) - count(stator)", "count(gen(0) & row(0))"])
    for line in (
        "find all",
        f"find all\nbreak symmetry {', '.join(kinds)}",
        f"{chance.choice(['minimize', 'maximize'])} {objective}",
    ):
        ours, theirs = lifedsl.parse(text + line).solve(engine="cells", jobs=1), by_sat(text + line)
        assert (ours.status, ours.count, ours.objective) == (theirs.status, theirs.count, theirs.objective), text + line


@pytest.mark.parametrize("moves", [False, True])
@pytest.mark.parametrize("seed", some_slow(SPECS // 2, 2))
def test_a_pattern_is_found_on_the_board_that_it_just_fits(seed, moves, in_a_strip, monkeypatch):
    """Another phase of a ship mostly needs a larger one. With a line less, SAT has to agree."""
    monkeypatch.setattr("lifedsl.engines.cells.searcher.WORK_BEFORE_GUESSES", 10**12)
    pattern, chance = planted(seed, moves), random.Random(seed)
    for is_band, (wider, taller) in product((False, True), [(0, 0), (-1, 0), (0, -1), (0, 3), (3, 0)]):
        if min(pattern.size[0] + wider, pattern.size[1] + taller) > 0:
            text = pattern.text(wider, taller, is_band)
            exists = by_sat(text).status == "sat"
            assert exists or wider or taller or "transpose" in pattern.turn, text
            assert bool(first(opened(text, Goal.FIND))) == exists, text
            assert bool(in_checkpoints([opened(text, Goal.FIND)], chance, bool)) == exists, text


@pytest.mark.parametrize(("size", "exists"), [("4x4", True), ("4x3", False), ("4x12", True), ("3x12", False)])
@pytest.mark.parametrize("period", ["4 shift (1, 1)", "4 shift (-1, 1)", "4 shift (-1, -1)"])
def test_the_glider_needs_four_lines_each_way(size, exists, period, in_a_strip):
    attempt = opened(f"board {size}\nperiod {period}", Goal.FIND)
    assert attempt.searcher._strip and bool(first(attempt)) == exists


@pytest.mark.parametrize(
    "line",
    [
        "require count(rotor & row(8)) == 1 and count(envelope & row(0)) == 0",
        "require count(gen(0) & row(8)) >= 2 and stator & rect(0, 0, 3, 3) == empty",
        "require alive(1, 0, 0) and alive(1, 0, 1) and count(rotor & row(7)) >= 2\nforbid parts",
        "require alive(1, 4, 0) xor alive(1, 8, 0)\nforbid parts",
    ],
)
@pytest.mark.slow
def test_a_dead_end_says_nothing_of_other_lines_while_a_constraint_lies_ahead(line, short_slices):
    text = f"rule B34/S13\nboard 3x9\nperiod 2\n{line}\n"
    assert len(everything(opened(text, Goal.COUNT))) == by_sat(text, find="all").count


@pytest.mark.slow
def test_a_walker_that_gave_a_branch_away_calls_no_cut_before_it_a_dead_end(monkeypatch):
    """The branches that were given away come last, so a false dead end would be met first."""
    monkeypatch.setattr("lifedsl.engines.cells.case_search.SLICE", 3)
    text = "rule B34/S13\nboard 3x8\nperiod 2\n"
    attempt, found = opened(text, Goal.COUNT), []
    branches = attempt.searcher._main.branches
    while (answer := attempt.find(1)) is not Stop.EXHAUSTED:
        found += [answer] * (answer is not Stop.PAUSED)
        branches.waiting += filter(None, (backtracker.give_away() for backtracker in branches.under_way))
    assert len(found) == by_sat(text, find="all").count


@pytest.mark.parametrize(
    "lines",
    [
        "rule B2/S\nboard 4x5\nperiod 1 shift (0, -1)\nrequire count(envelope) > 0",
        "rule B34/S13\nboard 3x5\nperiod 1\nrequire count(gen(0)) > 0",
        "board 4x6\nperiod 1\nrequire count(gen(0)) > 0",
    ],
)
def test_a_slide_and_a_mirror_lose_no_class_together(lines):
    spec = lifedsl.parse(f"{lines}\nfind all\nbreak symmetry")
    assert spec.solve(engine="cells").count == spec.solve(engine="sat", strategy="plain").count > 0


@pytest.mark.parametrize("inner", ["alive", "dead"])
def test_given_cells_fix_the_phase_and_the_direction(inner):
    """Only the beacon reaches a corner, and it has each phase."""
    assert first(opened(f"board 4x4\nperiod 2\nrequire alive(3, 0, 0) and {inner}(2, 1, 0)", Goal.FIND))


def test_a_live_cell_that_is_given_belongs_to_an_object():
    """Its neighbours are linked through it, though it has no variable."""
    text = "board 11x11\nperiod 1\nforbid parts\nrequire count(gen(0)) <= 13 and gen(0) within band(3)\n"
    text += "require forall i in 3..7: alive(i, i, 0) and dead(i + 1, i, 0) and dead(i - 1, i, 0)\n"
    assert len(everything(opened(text, Goal.COUNT))) == by_sat(text, find="all").count > 0


def test_a_long_board_costs_little_more_than_a_short_one(monkeypatch):
    monkeypatch.setattr("lifedsl.engines.cells.case_search._WORK_TO_LAY_OUT", 0)

    def effort(length, memory="2G"):
        attempt = opened(f"board 4x{length}\nperiod 3", Goal.FIND, memory=memory)
        assert first(attempt) is None
        return attempt.effort

    assert effort(24) < 4 * effort(12)
    assert effort(12, "1M") > effort(12)


@pytest.mark.slow
def test_finished_parts_are_not_followed():
    """Without the pruning, every way to set blinkers and still lifes beside each other would be replayed."""
    attempt = opened("board 4x16\nperiod 2\nforbid parts\nrequire count(gen(0)) <= 6", Goal.COUNT)
    found = everything(attempt)
    assert len(found) == by_sat("board 4x16\nperiod 2\nforbid parts\nrequire count(gen(0)) <= 6", find="all").count
    assert attempt._replayed_cells // (4 * 16 * 3) < 4 * len(found)


@pytest.mark.parametrize(
    "text",
    [
        "board 12x12\nperiod 3",
        "rule B36/S23\nboard 11x9\nperiod 4",
        "board 19x9\nperiod 4 shift (0, 2)\nrequire count(envelope & row(4)) > 9",
    ],
)
def test_hunches_find_patterns_on_roomy_boards(text, monkeypatch):
    monkeypatch.setattr("lifedsl.engines.cells.searcher.WORK_BEFORE_GUESSES", -(10**12))
    attempt = opened(text, Goal.FIND)
    assert first(attempt) and attempt.searcher._main.effort == 0


def test_a_parcel_that_was_laid_out_differently_starts_the_search_again():
    text = "board 4x4\nperiod 2"
    for checkpoint in (WHOLE_BOARD, *packed("another digest", [Branch(10**6, (10**6,))], 1)):
        attempt = opened(text, Goal.COUNT)
        attempt.start(checkpoint=checkpoint)
        assert len(everything(attempt)) == by_sat(text, find="all").count


@pytest.mark.slow
def test_a_timeout_shows_the_furthest_partial_result(cli):
    hard = "board 60x7\nperiod 6 shift (0, -1)"
    ran = cli("run", "-", "--timeout", "3", "--engine", "cells", stdin=hard)
    assert ran.status == 3 and "furthest partial result" in ran.out and "To go on" not in ran.out
    assert "partial" not in cli("run", "-", "--engine", "cells", "--format", "json", stdin="board 5x5\nperiod 3").json


@pytest.mark.slow
def test_a_killed_search_resumes_from_its_journal(tmp_path):
    (tmp_path / "spec.life").write_text(
        text := "rule B36/S125\nboard 6x6\nperiod 4\nrequire count(gen(0)) < 12\nfind all\n"
    )
    command = [*COMMAND, "run", "spec.life", "--engine", "cells", "--count", "--journal", "journal"]
    for _ in range(2):
        size = (tmp_path / "journal").read_text().count("parcels") if (tmp_path / "journal").exists() else 0
        process = subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL)
        wait_for(
            lambda size=size: (
                (tmp_path / "journal").exists() and (tmp_path / "journal").read_text().count("parcels") > size
            )
        )
        time.sleep(0.1)
        process.kill()
        process.wait()
    resumed = lifedsl.parse(text).solve(engine="cells", journal=tmp_path / "journal")
    assert resumed.count == lifedsl.parse(text).solve(engine="cells").count > 0  # other tests compare that with SAT


@pytest.mark.parametrize(
    ("text", "words"),
    [("board 5 x any\nperiod 4 shift (0, -2)", "any length"), ("board 3x3\nrule p\nperiod 2", "to be found")],
)
def test_what_it_cannot_take(text, words):
    with pytest.raises(lifedsl.InputError, match=words):
        lifedsl.parse(text).solve(engine="cells")
