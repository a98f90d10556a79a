"""A proved limit on the objective.

Share the objective's terms out among blocks. With nothing held, a block's patch has only some of the problem's
constraints, so no solution gains more there than the patch's best model does. The sum over the blocks is then a limit
for every solution. Larger blocks lose less at their edges, and take longer.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import count

from lifedsl.compile.tiling import place_of
from lifedsl.engines.patches.patch import Gain, Patch, PatchIndex, gain_of
from lifedsl.life.geometry import Cell, bounding_box
from lifedsl.solvers.catalogue import NoModel

_FIRST_SIDE, _GROWTH, _MARGIN, _BUDGET = 5, 2, 1, 5000


def limits(index: PatchIndex) -> Iterator[int]:
    """Yields the most that a solution can gain, as far as is known after each try."""
    fixed = gain_of(index, [term for term in index.terms if not term.reads], {})
    for side in count(_FIRST_SIDE, _GROWTH):
        shares: dict[Cell, list[Gain]] = defaultdict(list)
        for term in index.terms:
            if term.reads:
                x, y = place_of(index.layout, term.literal)
                shares[(x - index.area.x) // side, (y - index.area.y) // side].append(term)
        limit = fixed + sum(map(most_of_all, shares.values()))
        yield limit
        for terms in shares.values():
            rest = limit - most_of_all(terms)
            limit = rest + (yield from _most_in_patch(index, terms, limit))
            yield limit
        if len(shares) <= 1:
            return


def most_of_all(terms: list[Gain]) -> int:
    return sum(max(term.gain, 0) for term in terms)


def _most_in_patch(index: PatchIndex, terms: list[Gain], limit: int) -> Generator[int, None, int]:
    """Climb from model to model until there is none. If that gets hard, settle for a looser limit."""
    reads = {variable for term in terms for variable in term.reads}
    block = bounding_box([place_of(index.layout, variable) for variable in reads])
    patch = Patch(index, index.within(block.grown(_MARGIN, _MARGIN)), {}, terms)
    asked, most, leap = sum(min(term.gain, 0) for term in terms), most_of_all(terms), 1
    while asked <= most:
        patch.require_gain(asked)
        answer = patch.solve(_BUDGET)
        if answer is NoModel.UNSATISFIABLE:
            return asked - 1
        if isinstance(answer, NoModel):
            asked, leap = asked + leap, 2 * leap
        else:
            asked = gain_of(index, terms, answer) + 1
        yield limit
    return most
