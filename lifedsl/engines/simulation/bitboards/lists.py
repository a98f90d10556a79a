"""Writing a list of members for the kernels: its table, its forms, and who sees which cell."""

from collections.abc import Sequence
from math import prod
from typing import cast

import numpy as np

from lifedsl.engines.simulation.bitboards.heap import Heap, signed
from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.slots import MemberSlot
from lifedsl.engines.simulation.bitboards.untouched import cycles_of, envelope_of, lap_of
from lifedsl.life.cycles import Periodic
from lifedsl.life.geometry import Cell, Cells, Rect, at_origin, bounding_box, orient, square_round
from lifedsl.life.world import World
from lifedsl.problem.choices import Member

_MOST_PAIRS = 1 << 22  # that are remembered


class MemberList:
    """Where sides are joined, no two members are shifts of each other, so each is a form of its own."""

    def __init__(self, heap: Heap, world: World, slot: MemberSlot, at_contact: bool) -> None:
        self._heap, choice, members = heap, slot.choice, cast(list[Member], slot.options[1:])
        self._shapes = [form.shape for form in choice.forms]
        rows = [(form, x, y) for form, (x, y) in members]
        if world.board.joins_x:
            self._shapes = [choice.cells_of(world.board, member) for member in members]
            rows = [(number, 0, 0) for number in range(len(members))]
        rims = [shape.union(*map(world.around, shape)) for shape in self._shapes]
        self._numbers, self._xs, self._ys = np.array(rows, np.int64).reshape(-1, 3).T
        self._cycles = (cycles_of(world, choice) if choice.from_afar or at_contact else None) or []
        lap = lap_of(self._cycles) if self._cycles else 0
        self._forms = [heap.record(at.FORM_SIZE, {at.NUMBER: n, at.RIM: heap.shape(rim)}) for n, rim in enumerate(rims)]
        for form, cycle in zip(self._forms, self._cycles, strict=False):
            dx, dy = (each * lap // len(cycle.phases) for each in cycle.shift)
            heap.fill(form, {at.LAP_X: dx, at.LAP_Y: dy, at.HALO: at.NOTHING, at.ENVELOPE: at.NOTHING})
            if at_contact:
                self._write_phases(form, cycle)
        entries = np.zeros((len(rows) + 1, at.ENTRY), np.int64)
        entries[0, at.SHAPE] = at.NOTHING
        entries[1:, at.SHAPE] = np.array([heap.shape(shape) for shape in self._shapes], np.int64)[self._numbers]
        entries[1:, at.FORM] = np.array(self._forms, np.int64)[self._numbers]
        entries[1:, at.X], entries[1:, at.Y] = self._xs + heap.margin, self._ys
        self.table, self.last_pinned = heap.add(entries), len(rows)
        # They take in (0, 0), and so also the corner of all the lists, from which `write_images` counts.
        self._spans = tuple(int(each.max(initial=0) - each.min(initial=0)) + 1 for each in (self._xs, self._ys))
        pairs = min(_MOST_PAIRS, 1 << (len(self._forms) ** 2 * 4 * prod(self._spans)).bit_length())
        self.address = heap.add([self.table, len(self._forms), *self._spans, 0, pairs - 1, lap, choice.from_afar])
        heap.reserve(self.address + at.PAIRS, pairs)

    @property
    def corner(self) -> Cell:
        return int(self._xs.min()), int(self._ys.min())

    def write_images(self, corner: Cell, transforms: Sequence[str]) -> None:
        """For skipping by symmetry. All the members lie on the board."""
        heap, xs, ys = self._heap, self._xs - corner[0], self._ys - corner[1]
        grid = np.zeros((len(self._forms), self._spans[1] + 1, self._spans[0] + 1), np.int64)  # index -1 finds a zero
        grid[self._numbers, ys, xs] = np.arange(1, len(xs) + 1)
        pins = at.AT_LEFT * (grid[self._numbers, ys, xs - 1] == 0) + at.AT_TOP * (grid[self._numbers, ys - 1, xs] == 0)
        for option in np.flatnonzero(pins).tolist():
            heap.fill(self.table + at.ENTRY * (option + 1), {at.PINNED: int(pins[option])})
        self.last_pinned = int(np.flatnonzero(pins & at.AT_TOP)[-1]) + 1
        forms = dict(zip(self._shapes, self._forms, strict=True))
        for number, (shape, form) in enumerate(forms.items()):
            images = [orient(name, shape) for name in transforms]
            words = [word for image in images for word in (forms.get(at_origin(image), 0), *bounding_box(image)[:2])]
            heap.fill(form, {at.PLACES: heap.add(grid[number, :-1, :-1]), at.IMAGES: heap.add(words)})

    def _write_phases(self, form: int, cycle: Periodic) -> None:
        heap, phases, envelope = self._heap, [layers[0] for layers in cycle.phases], envelope_of(cycle)
        strip, halo = bounding_box(envelope).grown(at.MARGIN, at.MARGIN), _grown(envelope, 1)
        strips = [
            signed(sum(1 << x - strip.x for x, y in cells if y == row))
            for cells in (envelope, halo, *phases, phases[0])
            for row in strip.rows
        ]
        sets = {at.ENVELOPE: heap.shape(envelope), at.HALO: heap.shape(halo)}
        heap.fill(form, sets | {at.PHASES: heap.listed(map(heap.shape, phases)), at.STRIPS: heap.add(strips)})
        heap.fill(form, dict(enumerate(strip, at.STRIP_X)))

    def write_seeing(self, contact: int, board: Rect) -> None:
        heap, words = self._heap, len(self._xs) // 64 + 1
        sights = [_grown(envelope_of(cycle), 2) for cycle in self._cycles]
        reach = bounding_box([cell for sight in sights for cell in sight])
        area = Rect(reach.x, reach.y, board.width + reach.width, board.height + reach.height)
        seen_by = np.zeros((area.height, area.width, words), np.int64)
        for number, sight in enumerate(sights):
            index = np.flatnonzero(self._numbers == number)
            for dx, dy in sight:  # members of one form see different cells at one offset
                place = self._ys[index] + dy - area.y, self._xs[index] + dx - area.x, index + 1 >> 6
                seen_by[place] |= 1 << (index + 1 & 63)
        used = [np.flatnonzero(row.any(axis=0)).tolist() or [0] for row in seen_by]
        spans = heap.add([word for each in used for word in (each[0], each[-1] + 1)])
        heap.fill(contact, {at.WORDS: words, at.SEEN_BY: heap.add(seen_by), at.SPANS: spans})
        heap.fill(contact, dict(enumerate(area._replace(x=area.x + heap.margin), at.AREA_X)))
        heap.fill(contact, {at.SIGHT: max(reach.width, reach.height) - 3})
        heap.reserve(at.SCRATCH, 4 * (reach.height + at.PADDING))


def _grown(cells: Cells, distance: int) -> Cells:
    return frozenset(near for cell in cells for near in square_round(cell, distance))
