"""A set that is chosen as the union of some members of a list, no two of which overlap or touch."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lifedsl.base.errors import Location
from lifedsl.life.afar import Object, come_from_afar, objects_with_a_past
from lifedsl.life.board import Board
from lifedsl.life.cycles import Layers
from lifedsl.life.geometry import IDENTITY, Cell, Cells, Move
from lifedsl.life.objects import islands_of
from lifedsl.life.world import World


class Form(NamedTuple):
    """The members of a list that have one shape, with the place of each member."""

    shape: Cells  # with the top left at (0, 0)
    places: tuple[Cell, ...]
    name: str  # the object's name in the spec, if any
    text: str  # the shape as a spec would write it


class Member(NamedTuple):
    """One member of a list: the index of its form, and the place of its top left corner."""

    form: int
    place: Cell


@dataclass(frozen=True)
class Choice:
    """The terms on which an unknown set is chosen: as the union of `fewest` to `most` members of a list.

    No two chosen members may overlap or touch. With `from_afar`, the chosen members must also never disturb each other
    when run backwards.
    """

    forms: tuple[Form, ...]  # the forms' shapes differ, and none is empty
    fewest: int
    most: int
    from_afar: bool
    location: Location

    def __len__(self) -> int:
        return sum(len(form.places) for form in self.forms)

    def members(self) -> list[Member]:
        return [Member(number, place) for number, form in enumerate(self.forms) for place in form.places]

    def cells_of(self, board: Board, member: Member) -> Cells:
        return frozenset(board.images(Move(IDENTITY, *member.place), self.forms[member.form].shape))

    def placed_shapes(self, members: Iterable[Member]) -> list[Object]:
        """Return each member as a shape and a place, in the form that `come_from_afar` takes."""
        return [((self.forms[form].shape,), place) for form, place in members]

    def ways_to_make(self, world: World, cells: Cells) -> Iterator[list[Member]]:
        """Yield each allowed list of members whose union is `cells`, without checking that they can come from afar.

        The least cell that is left is in some member, and is that member's least cell. So each list is met once.
        """
        pending: list[tuple[Cells, list[Member]]] = [(cells, [])]
        while pending:
            left, chosen = pending.pop()
            if not left and len(chosen) >= self.fewest:
                yield chosen
            if not left or len(chosen) >= self.most:
                continue
            for member in self._starting_at(world.board, min(left)):
                own = self.cells_of(world.board, member)
                if own <= left and all(cells.intersection(world.around(cell)) <= own for cell in own):
                    pending.append((left - own, [*chosen, member]))

    def has_come_from_afar(self, world: World, way: Sequence[Member], start: Layers = ()) -> bool:
        """Return whether the members can have come from afar, or True if the choice does not ask for that.

        The members also have to have passed the other objects of `start`, which is generation 0.
        """
        if not self.from_afar:
            return True
        own = frozenset[Cell]().union(*(self.cells_of(world.board, member) for member in way))
        others = objects_with_a_past(world.rule, tuple(layer - own for layer in start))
        return come_from_afar(world.rule, self.placed_shapes(way), others)

    def has_whole_members(self, world: World) -> bool:
        """Return whether each member is in one piece, so that the islands of a chosen set are its members."""
        return all(len(islands_of(world, form.shape)) == 1 for form in self.forms)

    def _starting_at(self, board: Board, cell: Cell) -> list[Member]:
        """Return the members whose least cell, in the order of (x, y), is `cell`."""
        if board.joins_x:
            return [member for member in self.members() if min(self.cells_of(board, member)) == cell]
        candidates = (Member(number, (cell[0] - x, cell[1] - y)) for number, (x, y) in enumerate(self._least_cells))
        return [member for member in candidates if member.place in self._places[member.form]]

    @cached_property
    def _least_cells(self) -> list[Cell]:
        """The least cell of each form's shape, in the order of (x, y)."""
        return [min(form.shape) for form in self.forms]

    @cached_property
    def _places(self) -> list[set[Cell]]:
        """The places of each form, as a set."""
        return [set(form.places) for form in self.forms]
