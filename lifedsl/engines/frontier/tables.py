"""The tables of frontiers, as NumPy arrays.

A key packs a frontier's fields, those that are forgotten soonest lowest. The keys are kept sorted. Forgetting the low
fields and adding a high one then leaves them nearly sorted, so equal keys are found in about linear time.

A step of the rule is tested each time one of its cells is decided, and fails as soon as no value of its other cells
could meet it. That only drops partial solutions that have no completion, and the last test is the rule itself.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from random import Random
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.frontier.schedule import Field, Literals, Schedule
from lifedsl.life.rule import Rule
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Kind, positive_weights

Array = NDArray[Any]

_WORKING_BYTES_PER_ENTRY = 150  # of the table in hand, while the next is made
_STORED_BYTES_PER_ENTRY = 8  # at the least
_TELLING_SIZE = 500_000  # smaller tables are quickly made, and say little about the later ones


class Layer(NamedTuple):
    """How each entry of a table was reached from the table before."""

    edges: Array  # twice the earlier entry, plus the variable's value
    firsts: Array  # where each entry's edges begin, and where the last one's end


class Tables:
    """`fixed` are literals of the layout's network that have to hold as well."""

    def __init__(self, schedule: Schedule, fixed: Sequence[int] = ()) -> None:
        self._schedule = schedule
        layout, objective = schedule.layout, schedule.layout.problem.objective
        self._rule = layout.problem.world.rule
        self._required = {*schedule.required, *fixed}
        sign = objective.sign if objective else 1
        self._gains, self._constant = positive_weights((literal, sign * weight) for literal, weight in layout.objective)
        self._sign = sign
        settled = (step for step in schedule.steps if all(abs(literal) == TRUE for literal in step))
        size = int(FALSE not in self._required and all(_allowed(self._rule, step, 0, 0).any() for step in settled))
        self._keys, self._counts = np.zeros(size, np.int64), np.ones(size, np.int64)
        self._scores = np.zeros(size, np.int64) if self._gains else None
        self._fields: list[Field] = []
        self._unheard: dict[int, int] = {}  # for each sum, the weight of the operands that are not known yet
        self._operands: dict[int, dict[int, list[tuple[int, int]]]] = {}
        self._layers: list[Layer] = []
        self._stored_bytes = 0

    @property
    def turn(self) -> int:
        return len(self._layers)

    @property
    def size(self) -> int:
        return len(self._keys)

    @property
    def is_finished(self) -> bool:
        return self.turn == len(self._schedule.variables) or not self.size

    @property
    def bytes_needed(self) -> int:
        """To finish, if the tables go on in the same proportion to their forecast.

        Tables grow towards the middle of the board by more than is forecast, so this errs on the low side.
        """
        forecast, now = self._schedule.forecast, self._stored_bytes + self.size * _WORKING_BYTES_PER_ENTRY
        if self.size < _TELLING_SIZE:
            return now
        scale, stored, most = self.size / forecast[self.turn - 1], float(self._stored_bytes), float(now)
        for entries in forecast[self.turn :]:
            stored += scale * entries * _STORED_BYTES_PER_ENTRY
            most = max(most, stored + min(scale * entries, self.size) * _WORKING_BYTES_PER_ENTRY)
        return int(most)

    @property
    def count(self) -> int:
        """Once finished: the number of solutions, or with an objective of the best ones."""
        return int(self._counts.sum())

    @property
    def optimum(self) -> int | None:
        objective = self._schedule.layout.problem.objective
        if not (objective and self.size):
            return None
        return objective.constant + self._sign * (
            self._constant + (0 if self._scores is None else int(self._scores[0]))
        )

    def advance(self) -> None:
        """Decide one more variable."""
        variable = self._schedule.variables[self.turn]
        places = _places(self._fields)
        allowed = self._allowed_values(variable, places)
        dead, alive = np.flatnonzero(allowed & 1), np.flatnonzero(allowed & 2)
        sources = np.concatenate([dead, alive])
        keys, values = self._keys[sources], np.arange(len(sources)) >= len(dead)
        known, running, keep = self._take_in_operands(keys, places, {variable: values})
        keys = self._repacked(keys, places, {variable: values, **running})
        scores = None if self._scores is None else self._scores[sources]
        for index, truth in known.items():
            for literal, holds in ((index, truth), (-index, ~truth)):
                if literal in self._required:
                    keep = holds if keep is None else keep & holds
                if scores is not None and literal in self._gains:
                    scores += self._gains[literal] * holds
        edges = 2 * sources + values
        if keep is not None:
            keys, edges, scores = keys[keep], edges[keep], None if scores is None else scores[keep]
        self._merge(keys, edges, scores)

    def solutions(self, chance: Random | None = None) -> Iterator[list[int]]:
        """Each as its true variables. Every entry was reached from the start, so no path back is a dead end.

        With `chance` there is just one, by a random path.
        """
        layers, variables = [(edges.data, firsts.data) for edges, firsts in self._layers], self._schedule.variables
        pending = [(len(layers), 0, [])] if self.size else list[tuple[int, int, list[int]]]()
        while pending:
            turn, entry, true = pending.pop()
            while turn:
                turn -= 1
                edges, firsts = layers[turn]
                first, end = firsts[entry], firsts[entry + 1]
                if end - first > 1 and chance:
                    first = chance.randrange(first, end)
                elif end - first > 1:
                    pending += [
                        (turn, edge >> 1, true + [variables[turn]] * (edge & 1)) for edge in edges[first + 1 : end]
                    ]
                entry = edges[first] >> 1
                if edges[first] & 1:
                    true.append(variables[turn])
            yield true

    def _allowed_values(self, variable: int, places: Mapping[int, tuple[int, int]]) -> Array:
        """For each entry: bit 0 if the steps allow the variable to be false, and bit 1 if true."""
        allowed, turn = np.full(self.size, 3, np.uint8), self.turn
        for step in self._schedule.steps_at[turn]:
            unsettled = dict.fromkeys(abs(literal) for literal in step if abs(literal) != TRUE)
            read = sorted((other for other in unsettled if self._schedule.turn[other] < turn), key=places.__getitem__)
            slots = [*read, variable, *(other for other in unsettled if self._schedule.turn[other] > turn)]
            shape = tuple(
                literal if abs(literal) == TRUE else (slots.index(abs(literal)) + 1) * (1 if literal > 0 else -1)
                for literal in step
            )
            table = _allowed(self._rule, shape, len(read), len(slots))
            if not (table == 3).all():
                allowed &= table[_gathered(self._keys, [(*places[other], slot) for slot, other in enumerate(read)])]
        return allowed

    def _take_in_operands(
        self, keys: Array, places: Mapping[int, tuple[int, int]], known: dict[int, Array]
    ) -> tuple[dict[int, Array], dict[int, Array], Array | None]:
        """The truth of all that is known from this turn on; each open gate's field; and the entries that can go on."""
        running, keep = {}, None
        for index in self._schedule.gates_at[self.turn]:
            kind, _, weights, bound, _ = self._schedule.layout.network.gates[index]
            heard = [(known[abs(literal)] == (literal > 0), weight) for literal, weight in self._operands_now(index)]
            so_far = keys >> places[index][0] & (1 << places[index][1]) - 1 if index in places else 0
            if kind is Kind.AT_LEAST:
                field = np.minimum(so_far + sum(truth * weight for truth, weight in heard), bound)
                unheard = self._unheard[index] = self._unheard.get(index, sum(weights)) - sum(w for _, w in heard)
                # A sum that is required, or forbidden, need not be carried on once it is out of reach, or reached.
                for literal in {index, -index} & self._required:
                    hopeful = field + unheard >= bound if literal > 0 else field < bound
                    keep = hopeful if keep is None else keep & hopeful
                truth = field == bound
            else:  # an AND keeps whether any operand was false
                field = so_far
                for truth, _ in heard:
                    field = field ^ truth if kind is Kind.XOR else field | ~truth
                truth = field == (kind is Kind.XOR)
            if self._schedule.turn[index] == self.turn:
                known[index] = truth
            else:
                running[index] = field
        return known, running, keep

    def _operands_now(self, index: int) -> list[tuple[int, int]]:
        if index not in self._operands:
            gate, by_turn = self._schedule.layout.network.gates[index], self._operands.setdefault(index, {})
            for literal, weight in zip(gate.operands, gate.weights or [1] * len(gate.operands), strict=True):
                by_turn.setdefault(self._schedule.turn[abs(literal)], []).append((literal, weight))
        return self._operands[index].pop(self.turn)

    def _repacked(self, keys: Array, places: Mapping[int, tuple[int, int]], changed: Mapping[int, Array]) -> Array:
        fields = (field for field in (*self._fields, *self._schedule.opened[self.turn]) if field.last > self.turn)
        self._fields = sorted(fields, key=lambda field: field.last)
        new_places = _places(self._fields)
        packed = _gathered(
            keys, [(*places[index], new) for index, (new, _) in new_places.items() if index not in changed]
        )
        for index in changed.keys() & new_places.keys():
            packed |= changed[index].astype(np.int64) << new_places[index][0]
        return packed

    def _merge(self, keys: Array, edges: Array, scores: Array | None) -> None:
        if (keys[1:] < keys[:-1]).any():
            order = np.argsort(keys, kind="stable")
            keys, edges, scores = keys[order], edges[order], None if scores is None else scores[order]
        firsts = _firsts(keys)
        if scores is not None and len(keys):
            self._scores = np.maximum.reduceat(scores, firsts[:-1])
            is_best = scores == np.repeat(self._scores, np.diff(firsts))
            keys, edges = keys[is_best], edges[is_best]
            firsts = _firsts(keys)
        if self._counts.dtype != object and self._counts.sum(dtype=float) > 2**61:
            self._counts = self._counts.astype(object)  # Python's integers have no limit
        totals = np.concatenate([self._counts[:1] * 0, np.cumsum(self._counts[edges >> 1])])
        self._keys, self._counts = keys[firsts[:-1]], np.diff(totals[firsts])
        self._layers.append(Layer(edges.astype(np.uint32), firsts.astype(np.uint32)))
        self._stored_bytes += 4 * (len(edges) + len(firsts))


def _firsts(keys: Array) -> Array:
    """Where each run of equal keys begins, and where the last ends."""
    is_first = np.ones(len(keys) + 1, np.bool_)
    np.not_equal(keys[1:], keys[:-1], out=is_first[1:-1])
    return np.flatnonzero(is_first)


def _places(fields: Sequence[Field]) -> dict[int, tuple[int, int]]:
    """Each field's lowest bit, and its number of bits."""
    places, place = {}, 0
    for field in fields:
        places[field.of], place = (place, field.bits), place + field.bits
    return places


def _gathered(keys: Array, moves: Sequence[tuple[int, int, int]]) -> Array:
    """Fields, each given by its place, its bits and its new place. Those that move alike are moved together."""
    masks: dict[int, int] = {}
    for place, bits, new in moves:
        masks[place - new] = masks.get(place - new, 0) | (1 << bits) - 1 << new
    gathered = np.zeros(len(keys), np.int64)
    for shift, mask in masks.items():
        moved = keys >> shift if shift >= 0 else keys << -shift
        moved &= mask
        gathered |= moved
    return gathered


@cache
def _allowed(rule: Rule, step: Literals, known: int, count: int) -> Array:
    """For a step over the slots 1 to `count`: by the first `known`, the values of the next that some ending allows."""
    cases = np.arange(1 << count)
    states = [
        cases * 0 + (literal > 0) if abs(literal) == TRUE else cases >> abs(literal) - 1 & 1 ^ (literal < 0)
        for literal in step
    ]
    obeys = np.array(rule.outcomes)[sum(state << bit for bit, state in enumerate(states[:-1]))] == states[-1]
    if count == 0:
        return np.asarray(obeys, np.uint8)
    possible = obeys.reshape(-1, 2, 1 << known).any(axis=0)
    return np.asarray(possible[0] + 2 * possible[1], np.uint8)
