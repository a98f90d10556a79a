"""The clauses of a totalistic rule over unary counts of groups of cells.

Such a rule looks only at the centre and the number of live neighbours, so the counts of any groups that cover the
neighbours decide it. That makes a small table, which `sat/boxes.py` turns into clauses once for all cells.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from lifedsl.life.rule import Rule
from lifedsl.sat.boxes import maximal_boxes, points
from lifedsl.sat.cnf import Template


@cache
def rule_template(rule: Rule, sizes: tuple[int, ...], centre_group: int | None = None) -> Template:
    """Slots: the count of each group, the centre, the next state."""
    axes = (*sizes, 1)
    lives = dies = impossible = 0
    for index, (*counts, centre) in enumerate(points(axes)):
        if centre_group is not None:
            counts[centre_group] -= centre
        if centre_group is not None and not 0 <= counts[centre_group] < sizes[centre_group]:
            impossible |= 1 << index
        elif rule.next_state(bool(centre), sum(counts)):
            lives |= 1 << index
        else:
            dies |= 1 << index
    following = sum(axes) + 1
    return Template(
        (*box.clause, outcome)
        for region, outcome in ((dies, -following), (lives, following))
        for box in maximal_boxes(axes, region, impossible)
    )


@cache
def total_template(rule: Rule, has_centre: bool = False) -> tuple[tuple[int, ...], Template]:
    """The thresholds of the whole count that the rule tests; and its clauses over those, centre and next."""
    size = len(rule.neighbours) + has_centre
    clauses = (
        rule_template(rule, (size,), 0 if has_centre else None).clauses
        if rule.reach == 1
        else list(_by_runs(rule, has_centre))
    )
    thresholds = tuple(sorted({abs(slot) for clause in clauses for slot in clause if abs(slot) <= size}))
    slots = {old: new for new, old in enumerate((*thresholds, size + 1, size + 2), 1)}
    return thresholds, Template([slots[s] if s > 0 else -slots[-s] for s in clause] for clause in clauses)


def _by_runs(rule: Rule, has_centre: bool) -> Iterator[tuple[int, ...]]:
    """The same boxes for one count, found far sooner: each run of counts that decides, for one centre or for both."""
    size = len(rule.neighbours) + has_centre
    for lives in (False, True):
        agrees = [
            [
                not 0 <= total - alive * has_centre <= len(rule.neighbours)
                or rule.next_state(alive, total - alive * has_centre) == lives
                for total in range(size + 1)
            ]
            for alive in (False, True)
        ]
        met = set[tuple[int, int]]()
        for centre, row in (
            ((), list(map(all, zip(*agrees, strict=True)))),
            ((size + 1,), agrees[0]),
            ((-size - 1,), agrees[1]),
        ):
            runs = [(found.start(), found.end()) for found in re.finditer("1+", "".join("01"[each] for each in row))]
            for low, end in (run for run in runs if run not in met):
                yield *[-low] * (low > 0), *[end] * (end <= size), *centre, size + 2 if lives else -size - 2
            met.update(() if centre else runs)
