"""A network input for everything that a search decides, before any sites are merged."""

from __future__ import annotations

from collections.abc import Sequence

from lifedsl.life.geometry import Cell
from lifedsl.life.rule import NEIGHBOURHOODS
from lifedsl.life.world import World
from lifedsl.problem.definition import Selector, Site, Unknown
from lifedsl.sat.cnf import FALSE, TRUE

# Whether the background is alive in even generations, when that hangs on a rule still to be found.
STEADY_BACKGROUND = "background"


class Sites:
    """All the sites of a problem, in `all`, each with its number as an input of a network, in `inputs`."""

    def __init__(self, world: World, unknowns: Sequence[Unknown] = ()) -> None:
        self.world = world
        self._background = world.background
        times = (*world.times, *world.past)
        self.all: list[Site] = [(x, y, t) for t in times for x, y in world.extent(t).cells()]
        self.all += world.rule.free_transitions
        if self._background is None:
            self.all.append(STEADY_BACKGROUND)
        self.all += [site for unknown in unknowns for site in unknown.sites()]
        self.all += [
            Selector(unknown.name, index) for unknown in unknowns for index in range(len(unknown.choice or ()))
        ]
        self.inputs = {site: number for number, site in enumerate(self.all, 1)}

    def is_visible(self, site: Site) -> bool:
        """Return whether two solutions that differ at this site count as different solutions."""
        if not isinstance(site, tuple):
            return site != STEADY_BACKGROUND and not isinstance(site, Selector)
        return self.world.window(site[2]).holds(site[:2])

    def generation(self, t: int) -> dict[Cell, int]:
        """Return the input of each cell of `gen(t)`."""
        return {(x, y): self.inputs[x, y, t] for x, y in self.world.window(t).cells()}

    def cell_literal(self, x: int, y: int, t: int) -> int:
        """Return the literal of any cell of the grid at time t: the cell's input, after wrapping, or the background."""
        found = self.inputs.get((x, y, t)) or self.inputs.get((*self.world.board.wrap(x, y), t))
        return found or self.background(x, y, t)

    def recent_inputs(self, x: int, y: int, t: int) -> list[int]:
        """Return the inputs of a cell at the few times before t that can leave the cell dying in generation t.

        The cell is dying exactly if one of these inputs is true, and the cell is not alive in generation t.
        """
        return [number for ago in self.world.past if (number := self.inputs.get((x, y, t + ago)))]

    def background(self, x: int, y: int, t: int) -> int:
        """Return the literal of the background at a cell and time: a constant, unless a free rule decides the state."""
        if self._background is not None:
            return TRUE if self._background.alive(x, y, t) else FALSE
        return self.transition("B0") if t % 2 else self.inputs[STEADY_BACKGROUND]

    def transition(self, name: str) -> int:
        """Return the input of a free transition such as `B3`, or TRUE or FALSE if the rule fixes the transition.

        `S8` is the survival of a cell whose neighbours are all alive, also under a rule that counts only six or four.
        """
        name = self.world.rule.transition_of(NEIGHBOURHOODS - 1) if name == "S8" else name
        return self.inputs.get(name) or (TRUE if self.world.rule.has(name) else FALSE)
