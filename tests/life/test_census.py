"""The names of the objects in a result."""

import re

import pytest
from objects_oracle import PLANE, cycle_of, from_rle
from oracle import turned

from lifedsl.life.census import census, standard_objects
from lifedsl.life.rule import LIFE


def cells_of(name):
    return from_rle(standard_objects()[name][0])


@pytest.mark.parametrize("name", standard_objects())
def test_each_is_named_in_every_phase_and_orientation(name):
    phases = cycle_of(cells_of(name))[0] if re.search("period", standard_objects()[name][1]) else [cells_of(name)]
    for cells in {turned(phase, k) for phase in phases for k in range(8)}:
        assert census(LIFE, PLANE.shift(cells, -7, 3)) == [(name, (-7, 3))]


def test_neighbours_are_named_only_if_they_leave_each_other_alone():
    shuttle, block, blinker = map(cells_of, ("queen_bee_shuttle", "block", "blinker"))
    assert census(LIFE, shuttle | PLANE.shift(block, -3, 3)) == [("block", (-3, 3)), ("queen_bee_shuttle", (0, 0))]
    assert census(LIFE, blinker | PLANE.shift(blinker, 0, 2) | PLANE.shift(block, 9, 0)) == [("block", (9, 0))]
    assert census(LIFE, block | {(3, 0)}) == []
