"""When a start comes back to its own shape, against the brute force."""

import random
from collections import Counter

import pytest

from lifedsl.life import returns
from lifedsl.life.cycles import as_periodic
from lifedsl.life.packing import Packing
from lifedsl.life.rulestring import parse_rule

GLIDER = {(1, 0), (2, 1), (0, 2), (1, 2), (2, 2)}
LWSS = {(0, 0), (3, 0), (4, 1), (0, 2), (4, 2), (1, 3), (2, 3), (3, 3), (4, 3)}
PENTADECATHLON = {(x, y) for x in range(3) for y in range(8)} - {(1, 1), (1, 6)}


def shape_of(cells):
    left, top = min(x for x, _ in cells), min(y for _, y in cells)
    return {(x - left, y - top) for x, y in cells}


def first_return(rule, start, longest):
    (births, survivals), cells = (half[1:] for half in rule.split("/")), start
    for time in range(1, longest + 1):
        counts = Counter((x + dx, y + dy) for x, y in cells for dx in (-1, 0, 1) for dy in (-1, 0, 1))
        cells = {cell for cell, n in counts.items() if (str(n - 1) in survivals if cell in cells else str(n) in births)}
        if cells and shape_of(cells) == shape_of(start):
            return time
    return 0


def latest_returns(rule, starts, longest):
    packing = Packing(5, 8)
    return returns.latest_returns(parse_rule(rule), packing, list(map(packing.packed, starts)), longest)


@pytest.mark.parametrize("room", [16, -8], ids=["roomy", "cut at the board's size"])
@pytest.mark.parametrize("rule", ["B3/S23", "B36/S125", "B2/S", "B34/S34", "B/S"])
def test_no_return_is_missed_and_many_starts_are_ruled_out(rule, room, monkeypatch):
    monkeypatch.setattr(returns, "_ROOM", room)
    monkeypatch.setattr(returns, "_WORDS_IN_A_GRID", 2500)
    draw, box = random.Random(rule), [(x, y) for x in range(4) for y in range(3)]
    starts = [GLIDER, LWSS, PENTADECATHLON, *(set(draw.sample(box, draw.randint(2, 6))) for _ in range(300))]
    expected, latest = [first_return(rule, start, 16) for start in starts], latest_returns(rule, starts, 16)
    assert all(first <= each <= 16 for first, each in zip(expected, latest, strict=True))
    assert latest.count(0) > (50 if room > 0 else 0)
    cycles = [as_periodic(parse_rule(rule), (frozenset(start),), 16) for start in starts]
    assert [len(cycle.phases) if cycle else 0 for cycle in cycles] == expected


def test_a_late_return_is_seen_among_starts_that_have_settled():
    starts = [{(0, 0), (1, 0), (2, 0)}, {(0, 0), (1, 0), (0, 1)}, {(0, 0)}, PENTADECATHLON]
    assert latest_returns("B3/S23", starts, 15)[1:] == [0, 0, 15]
    assert latest_returns("B3/S23", starts[:3], 99)[0] in range(2, 5)
