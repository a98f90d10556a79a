"""A choice among the members of a list as gates, with a selector for each member.

A cell is in the set exactly if a chosen member has the cell, and no two chosen members share a cell. Two members that
do not overlap touch only if one has a cell of the other's rim (the cells around it), so a chosen member's rim is out of
the set. `from afar` is left to the verifier.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from lifedsl.compile.sites import Sites
from lifedsl.life.geometry import Cell
from lifedsl.problem.definition import Selector, Unknown
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network, Weighted


def choice_constraints(network: Network, sites: Sites, unknown: Unknown) -> Iterator[int]:
    """Yield literals that together make an unknown set the union of an allowed number of its list's members.

    The chosen members may neither overlap nor touch.
    """
    choice, world = unknown.choice, sites.world
    assert choice is not None
    in_set = {site.place: sites.inputs[site] for site in unknown.sites()}
    covering, selectors = defaultdict[Cell | int, list[Weighted]](list), []
    for index, member in enumerate(choice.members()):
        cells = choice.cells_of(world.board, member)
        selectors.append((selector := sites.inputs[Selector(unknown.name, index)], 1))
        for cell in cells:
            covering[cell].append((selector, 1))
        rim = {near for cell in cells for near in world.around(cell)} - cells
        yield network.any_of([-selector, network.all_of(-in_set.get(cell, FALSE) for cell in rim)])
    for place, literal in in_set.items():
        yield -network.xor(literal, network.at_least(covering[place], 1))
        yield -network.at_least(covering[place], 2)
    yield network.at_least(selectors, choice.fewest)
    yield -network.at_least(selectors, choice.most + 1)


def chosen_members(network: Network, sites: Sites, unknown: Unknown) -> list[dict[Cell, int]]:
    """Return the first chosen member, the second, and so on, each as a literal for each cell that it may hold.

    A counter runs along the list. A member is the i-th if it is chosen, and exactly i - 1 were chosen before it.
    """
    choice = unknown.choice
    assert choice is not None
    covering = [defaultdict[Cell, list[int]](list) for _ in range(min(choice.most, len(choice)))]
    at_least = [TRUE, *[FALSE] * len(covering)]  # by number: whether so many of the earlier members are chosen
    for index, member in enumerate(choice.members()):
        selector, cells = sites.inputs[Selector(unknown.name, index)], choice.cells_of(sites.world.board, member)
        for rank in reversed(range(len(covering))):
            reaches = network.both(selector, at_least[rank])
            is_at_rank = network.both(reaches, -at_least[rank + 1])
            at_least[rank + 1] = network.any_of([at_least[rank + 1], reaches])
            for cell in cells:
                covering[rank][cell].append(is_at_rank)
    return [{cell: network.any_of(literals) for cell, literals in sorted(each.items())} for each in covering]
