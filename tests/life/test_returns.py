"""When a start comes back to its own shape, against the brute force."""

import random

import pytest
from objects_oracle import cropped
from oracle import LIFE, Universe, box, rule_text, step_alone

from lifedsl.life import returns
from lifedsl.life.cycles import as_periodic
from lifedsl.life.packing import Packing
from lifedsl.life.rulestring import parse_rule

GLIDER = {(1, 0), (2, 1), (0, 2), (1, 2), (2, 2)}
LWSS = {(0, 0), (3, 0), (4, 1), (0, 2), (4, 2), (1, 3), (2, 3), (3, 3), (4, 3)}
PENTADECATHLON = box(0, 0, 3, 8) - {(1, 1), (1, 6)}
RULES = [LIFE, ((3, 6), (1, 2, 5)), ((2,), ()), ((3, 4), (3, 4)), ((), ())]


def first_return(rule, start, longest):
    plane, cells = Universe(1, 1, "growing", rule), start
    for time in range(1, longest + 1):
        cells = step_alone(plane, cells)
        if cropped(cells) == cropped(start):
            return time
    return 0


def latest_returns(rule, starts, longest):
    packing = Packing(5, 8)
    return returns.latest_returns(parse_rule(rule_text(rule)), packing, list(map(packing.packed, starts)), longest)


@pytest.mark.parametrize("room", [16, -8], ids=["roomy", "cut at the board's size"])
@pytest.mark.parametrize("rule", RULES, ids=rule_text)
def test_no_return_is_missed_and_many_starts_are_ruled_out(rule, room, monkeypatch):
    monkeypatch.setattr(returns, "_ROOM", room)
    monkeypatch.setattr(returns, "_WORDS_IN_A_GRID", 2500)
    draw, cells = random.Random(rule_text(rule)), sorted(box(0, 0, 4, 3))
    starts = [GLIDER, LWSS, PENTADECATHLON, *(set(draw.sample(cells, draw.randint(2, 6))) for _ in range(300))]
    expected, latest = [first_return(rule, start, 16) for start in starts], latest_returns(rule, starts, 16)
    assert all(first <= each <= 16 for first, each in zip(expected, latest, strict=True))
    assert latest.count(0) > (50 if room > 0 else 0)
    cycles = [as_periodic(parse_rule(rule_text(rule)), (frozenset(start),), 16) for start in starts]
    assert [len(cycle.phases) if cycle else 0 for cycle in cycles] == expected


def test_a_late_return_is_seen_among_starts_that_have_settled():
    starts = [{(0, 0), (1, 0), (2, 0)}, {(0, 0), (1, 0), (0, 1)}, {(0, 0)}, PENTADECATHLON]
    assert latest_returns(LIFE, starts, 15)[1:] == [0, 0, 15]
    assert latest_returns(LIFE, starts[:3], 99)[0] in range(2, 5)
