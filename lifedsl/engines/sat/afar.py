"""Clauses that follow from `from afar`, which is checked on each solution.

A *member* is one placed object that a choice may take, and its *form* is its shape wherever it stands.
Two members that disturb each other on their way in are in no choice together, and nor are any two of the same forms
that stand as far apart. If the members fail only all together, just that one set is ruled out.
"""

from __future__ import annotations

from lifedsl.compile.layout import Layout
from lifedsl.life.afar import disturbing_pairs
from lifedsl.problem.choices import Member
from lifedsl.problem.definition import History, Selector
from lifedsl.sat.cnf import Cnf


def forbid_disturbing(cnf: Cnf, layout: Layout, history: History) -> None:
    """Add clauses that rule out each choice of objects in `history` that cannot have come from afar.

    Each pair of members that disturb each other on the way in is also ruled out, wherever the pair could stand.
    """
    world = layout.problem.world
    for unknown in layout.problem.unknowns:
        choice, cells = unknown.choice, history.unknowns[unknown.name]
        if choice is None or isinstance(cells, int):
            continue
        if any(choice.has_come_from_afar(world, way) for way in choice.ways_to_make(world, cells)):
            continue
        cnf.add([layout.of_site(site) * (-1 if site.place in cells else 1) for site in unknown.sites()])
        chosen = next(choice.ways_to_make(world, cells))
        selectors = {member: Selector(unknown.name, index) for index, member in enumerate(choice.members())}
        for i, j in disturbing_pairs(world.rule, choice.placed_shapes(chosen)):
            (form, (x, y)), (other_form, (u, v)) = chosen[i], chosen[j]
            for place in choice.forms[form].places:
                if other := selectors.get(Member(other_form, (place[0] + u - x, place[1] + v - y))):
                    cnf.add([-layout.of_site(selectors[Member(form, place)]), -layout.of_site(other)])
