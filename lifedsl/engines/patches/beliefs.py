"""How likely each cell of a parent is to be alive, by belief propagation on 3x3 neighbourhoods.

The rule leaves each neighbourhood some of its 512 states. Two that lie side by side share a face of six cells, and
each tells the other how well it can meet each state of that face, given what its other three faces have been told.
After some rounds that news has come from far around. On a square grid it also comes back round each 2x2 corner, and
would be counted twice, so each face is weighed against the belief in its two corners. That is Kikuchi's correction.

The result is only an estimate, and decides nothing but what a solver tries first.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from lifedsl.life.geometry import CENTRE
from lifedsl.life.rule import NEIGHBOURHOODS

Weights = NDArray[np.float32]

_ROUNDS = 100
_STEP = 0.7  # of the way from the old message to the new one; a whole step overshoots
_FLOOR = 1e-7  # no state of a face is ever ruled out, so that nothing divides by zero
_CELLS_AT_A_TIME = 512  # their weights stay in the processor's cache

# For each face: the way to the neighbour that shares it, and the cells that are not on it. Opposite faces are 2 apart.
_FACES = (((-1, 0), (2, 5, 8)), ((0, -1), (6, 7, 8)), ((1, 0), (0, 3, 6)), ((0, 1), (0, 1, 2)))


class Beliefs:
    """`tables[y][x]` has a bit for each state that the neighbourhood there may have.

    Weights have an axis for each cell of a neighbourhood, of length 1 where they do not depend on it, and then y and x.
    """

    def __init__(self, tables: Sequence[Sequence[int]]) -> None:
        height, width = len(tables), len(tables[0])
        self._width = width
        data = b"".join(table.to_bytes(NEIGHBOURHOODS // 8, "little") for row in tables for table in row)
        bits = np.unpackbits(np.frombuffer(data, np.uint8), bitorder="little").reshape(height, width, *[2] * 9)
        allowed = bits.transpose(*range(10, 1, -1), 0, 1)
        # Rows that are updated together lie far apart, so that each hears the latest from the row before it.
        stride = max(2, -(-height * width // _CELLS_AT_A_TIME))
        self._bands = [range(first, height, stride) for first in range(min(stride, height))]
        self._allowed = [np.ascontiguousarray(allowed[..., band, :], np.float32) for band in self._bands]
        self._heard = [
            np.full([*(1 if cell in off else 2 for cell in range(9)), height + 2, width + 2], 1 / 64, np.float32)
            for _, off in _FACES
        ]
        self.alive = np.full((height, width), 0.5)

    def settle(self) -> Iterator[None]:
        """Yields after each round. They go down and up by turns."""
        order = list(zip(self._bands, self._allowed, strict=True))
        for _ in range(_ROUNDS):
            for band, allowed in order:
                self._update(band, allowed)
            order.reverse()
            yield

    def _update(self, band: range, allowed: Weights) -> None:
        def of(messages: Weights, dx: int = 0, dy: int = 0) -> Weights:
            rows = slice(band.start + 1 + dy, band.stop + 1 + dy, band.step)
            return messages[..., rows, 1 + dx : self._width + 1 + dx]

        heard = [np.ascontiguousarray(of(messages)) for messages in self._heard]
        weights = allowed * heard[0]
        for message in heard[1:]:
            weights *= message
        for side, ((dx, dy), off) in enumerate(_FACES):
            face = _summed(weights, off)
            face /= _total(face)
            first, second = (_summed(face, _FACES[across][1]) for across in (side - 1, side - 3))  # its corners
            news = face / (heard[side] * np.sqrt(np.sqrt(first * second + _FLOOR**3)))
            news *= _STEP / _total(news)
            told = of(self._heard[side - 2], dx, dy)
            told[...] = told * (1 - _STEP) + (news + _FLOOR).reshape(told.shape)
        self.alive[band, :] = _total(face.take([1], CENTRE))


def _summed(weights: Weights, cells: Sequence[int]) -> Weights:
    for cell in cells:
        if weights.shape[cell] == 2:
            before = (slice(None),) * cell
            weights = weights[(*before, slice(0, 1))] + weights[(*before, slice(1, 2))]
    return weights


def _total(weights: Weights) -> Weights:
    """Over all the states. It is never quite zero, even where no state is allowed."""
    total: Weights = weights.reshape(-1, *weights.shape[-2:]).sum(0) + np.float32(1e-35)
    return total
