"""A parent, or nearly one, from beliefs that are slowly made to harden.

With Kikuchi's power of a quarter, beliefs estimate the shares among all parents. The cells' likelier values do not fit
together, since different parents favour them. With a smaller power some of the evidence that comes round a corner is
counted again, so whatever is believed gains weight. As the power sinks, the surest places settle first, and the
others adapt to them while they still can. In the end all the beliefs describe one pattern, which breaks the rule in
few places or none. It is only a draft, and is checked.

Under a symmetry one variable stands at several places. Each copy has its own belief, and is pulled towards their mean.
"""

from __future__ import annotations

from collections.abc import Collection
from itertools import combinations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from lifedsl.compile.steps import steps
from lifedsl.engines.patches.annealing.beliefs import FACES, Beliefs
from lifedsl.engines.patches.annealing.drafts import Draft, Floats, Literals, states_in, variables_of
from lifedsl.engines.patches.patch import PatchIndex
from lifedsl.life.geometry import CENTRE, Cell
from lifedsl.life.rule import NEIGHBOURHOODS
from lifedsl.sat.cnf import FALSE, TRUE

_KIKUCHI = 0.25
_FIRST_GAP, _LAST_GAP = 0.004, 0.15  # below that power. It grows slowly at first, when most is decided.
_PULL, _PULL_KEPT = 1.5, 0.8  # on the logarithm of a copy's odds: for its distance from the mean, and from last time
_OVERHANG = 24  # how far a patch may reach past an edge, which may be joined
_FACTORS = np.array([pow(3, 101 + 50 * cell, (1 << 61) - 1) for cell in range(9)])

# Sets of a neighbourhood's states, eight to a byte: all of them, and those in which each cell is alive.
_ANY = np.full(NEIGHBOURHOODS // 8, 255, np.uint8)
_ALIVE = np.packbits(np.arange(NEIGHBOURHOODS) >> np.arange(9)[:, None] & 1, axis=1)


class Annealer:
    def __init__(self, index: PatchIndex) -> None:
        self._index, layout = index, index.layout
        board = layout.problem.world.board
        self._rect = rect = layout.problem.world.extent(0).grown(_OVERHANG, _OVERHANG)
        self._grid = np.array(
            [[layout.of_input(layout.sites.anywhere(x, y, 0)) for x in rect.columns] for y in rect.rows]
        )
        targets = {(step.x, step.y): step.next for step in steps(layout.sites, layout.of_input)}
        self._targets = np.array([[targets.get(board.wrap(x, y), 0) for x in rect.columns] for y in rect.rows])
        self._gives_life = np.packbits(layout.problem.world.rule.outcomes)

    def annealed(self, draft: Draft, centres: Collection[Cell], radius: int, bias: Floats, rounds: int) -> Draft:
        """With new values for the cells of generation 0 that lie so near one of the centres. The rest are held.

        `bias` has the logarithm of each variable's odds to be true, before the rule is taken into account.
        """
        cells, targets, freed = self._neighbourhoods(centres, radius)
        self._index.effort += self._grid.size + len(cells) * rounds
        if not len(freed):
            return draft.copy()
        allowed = self._allowed(cells, targets, np.isin(variables_of(cells), freed), states_in(draft, cells))
        gaps = _FIRST_GAP * (_LAST_GAP / _FIRST_GAP) ** np.linspace(0, 1, rounds) ** 2
        chances = _chances(Beliefs(allowed, _beside(cells)), cells[:, CENTRE], bias, _KIKUCHI - gaps)
        annealed = draft.copy()
        annealed[freed] = chances[freed] > 0.5
        return annealed

    def _neighbourhoods(self, centres: Collection[Cell], radius: int) -> tuple[Literals, Literals, Literals]:
        """The cells and the next state of those that meet a freed cell, row by row; and the freed variables."""
        is_freed, meets = np.zeros((2, *self._grid.shape), np.bool_)
        for x, y in centres:
            for mask, reach, rim in (is_freed, radius, 2), (meets, radius + 1, 1):
                rows = _span(y - self._rect.y, reach, rim, self._rect.height)
                mask[rows, _span(x - self._rect.x, reach, rim, self._rect.width)] = True
        cells = sliding_window_view(self._grid, (3, 3))[meets[1:-1, 1:-1]].reshape(-1, 9)
        kept = np.sort(np.unique(_keys(cells), return_index=True)[1])  # joined edges may show one more than once
        kept = kept[variables_of(cells[kept]).any(1)]
        return cells[kept], self._targets[meets][kept], np.setdiff1d(variables_of(self._grid[is_freed]), [0])

    def _allowed(
        self, cells: Literals, targets: Literals, is_freed: NDArray[np.bool_], states: NDArray[np.bool_]
    ) -> NDArray[np.uint8]:
        allowed = np.tile(_ANY, (len(cells), 1))
        allowed[targets == TRUE], allowed[targets == FALSE] = self._gives_life, ~self._gives_life
        for cell in range(9):
            allowed[~is_freed[:, cell] & states[:, cell]] &= _ALIVE[cell]
            allowed[~is_freed[:, cell] & ~states[:, cell]] &= ~_ALIVE[cell]
        for first, second in combinations(range(9), 2):  # on a mirror line two cells are one
            allowed[cells[:, first] == cells[:, second]] &= ~(_ALIVE[first] ^ _ALIVE[second])
        return np.unpackbits(allowed, axis=1)


def _chances(beliefs: Beliefs, centres: Literals, bias: Floats, powers: Floats) -> Floats:
    """Of each variable to be true, after a round for each of the powers."""
    variables, signs = variables_of(centres), np.sign(centres)
    copies, pull = np.maximum(np.bincount(variables), 1), np.zeros(len(centres))
    for there_and_back in np.array_split(powers, (len(powers) + 1) // 2):
        own = (beliefs.after(there_and_back, np.exp(signs * (bias[variables] + pull))) - 0.5) * signs
        mean = np.bincount(variables, own) / copies
        pull = (pull * _PULL_KEPT + _PULL * (mean[variables] - own)) * (variables > 0)
    chances: Floats = mean + 0.5
    return chances


def _beside(cells: Literals) -> NDArray[np.int64]:
    """Neighbourhoods are matched by the literals of their faces, which also joins the edges of a torus."""
    beside = np.empty((len(cells), len(FACES)), np.int64)
    keys = [_keys(cells[:, face]) for face in FACES]
    for side, own in enumerate(keys):
        order = np.argsort(facing := keys[side - 2])
        nearest = order[np.searchsorted(facing, own, sorter=order) % len(cells)]
        beside[:, side] = np.where(facing[nearest] == own, nearest, -1)
    return beside


def _keys(rows: Literals) -> Literals:
    """A hash of each. Should two collide, a draft is worse, and no answer is wrong."""
    keys: Literals = rows @ _FACTORS[: rows.shape[1]]
    return keys


def _span(middle: int, reach: int, rim: int, length: int) -> slice:
    return slice(max(middle - reach, rim), max(min(middle + reach + 1, length - rim), 0))
