"""The tables of frontiers, as NumPy arrays.

A key packs a frontier's fields, with the soonest forgotten lowest. The keys are kept sorted. Forgetting the low
fields and adding a high one then leaves the keys nearly sorted, so equal keys are found in about linear time.

A step of the rule is tested each time one of its cells is decided, and fails as soon as no value of its other cells
could meet the rule. The test only drops partial solutions with no completion, and the last test is the rule itself.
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
_LEAST_SIZE_TO_FORECAST = 500_000  # smaller tables are quickly made, and say little about the later ones


class Layer(NamedTuple):
    """How each entry of a table was reached from the table before."""

    edges: Array  # twice the earlier entry, plus the variable's value
    firsts: Array  # where each entry's edges begin, and where the last one's end


class Tables:
    """The tables of one schedule, which grow by one table each time that a variable is decided.

    `fixed` are literals of the layout's network that have to hold as well.
    """

    def __init__(self, schedule: Schedule, fixed: Sequence[int] = ()) -> None:
        self._schedule = schedule
        layout, objective = schedule.layout, schedule.layout.problem.objective
        self._rule = layout.problem.world.rule
        self._required = {*schedule.required, *fixed}
        sign = objective.sign if objective else 1
        self._gains, self._constant = positive_weights((literal, sign * weight) for literal, weight in layout.objective)
        self._sign = sign
        settled = (step for step in schedule.steps if all(abs(literal) == TRUE for literal in step))
        size = int(FALSE not in self._required and all(_step_table(self._rule, step, 0, 0).any() for step in settled))
        self._keys, self._counts = np.zeros(size, np.int64), np.ones(size, np.int64)
        self._scores = np.zeros(size, np.int64) if self._gains else None
        self._fields: list[Field] = []
        self._open_weight: dict[int, int] = {}  # for each sum, the weight of the operands that are not known yet
        self._operands: dict[int, dict[int, list[tuple[int, int]]]] = {}
        self._layers: list[Layer] = []
        self._stored_bytes = 0

    @property
    def turn(self) -> int:
        """The number of variables that are decided so far."""
        return len(self._layers)

    @property
    def size(self) -> int:
        """The number of entries in the latest table."""
        return len(self._keys)

    @property
    def is_finished(self) -> bool:
        return self.turn == len(self._schedule.variables) or not self.size

    @property
    def bytes_needed(self) -> int:
        """The peak memory that finishing would take, if the tables go on in the same proportion to their forecast.

        Tables grow towards the middle of the board by more than is forecast, so the estimate errs on the low side.
        """
        forecast, now = self._schedule.forecast, self._stored_bytes + self.size * _WORKING_BYTES_PER_ENTRY
        if self.size < _LEAST_SIZE_TO_FORECAST:
            return now
        scale, stored, most = self.size / forecast[self.turn - 1], float(self._stored_bytes), float(now)
        for entries in forecast[self.turn :]:
            stored += scale * entries * _STORED_BYTES_PER_ENTRY
            most = max(most, stored + min(scale * entries, self.size) * _WORKING_BYTES_PER_ENTRY)
        return int(most)

    @property
    def count(self) -> int:
        """The number of solutions, or with an objective of the best solutions. Valid once the tables are finished."""
        return int(self._counts.sum())

    @property
    def optimum(self) -> int | None:
        """The best value of the objective once the tables are finished, or None with no objective or no solution."""
        objective = self._schedule.layout.problem.objective
        if not (objective and self.size):
            return None
        return objective.constant + self._sign * (
            self._constant + (0 if self._scores is None else int(self._scores[0]))
        )

    def solutions_in_bulk(self, most: int) -> Iterator[Array]:
        """Yield all the solutions, at most `most` at a time, as a row of bits for each with a column for each turn.

        The walk goes back from the last table along all the edges at once. It is cut in two whenever it gets too wide.
        """
        pending = [(self.turn, np.arange(self.size), np.zeros((self.size, self.turn), np.uint8))]
        while pending:
            turn, entries, values = pending.pop()
            while turn and len(entries) <= most:
                turn -= 1
                edges, firsts = self._layers[turn]
                first, counts = (
                    firsts[entries].astype(np.int64),
                    (firsts[entries + 1] - firsts[entries]).astype(np.int64),
                )
                if counts.max() > 1:
                    first = np.repeat(first - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
                    values = np.repeat(values, counts, axis=0)
                values[:, turn], entries = edges[first] & 1, edges[first] >> 1
            if (half := len(entries) // 2) and len(entries) > most:
                pending += [(turn, entries[half:], values[half:]), (turn, entries[:half], values[:half])]
            else:
                yield values

    def advance(self) -> None:
        """Decide one more variable, and so make the next table from the latest."""
        variable = self._schedule.variables[self.turn]
        places = _bit_ranges(self._fields)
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
        """Yield each solution as the list of its true variables, by following the tables back.

        Every entry was reached from the start, so no path back is a dead end. With `chance`, yield just one solution,
        by a random path.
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
                        (turn, edge >> 1, [*true, variables[turn]] if edge & 1 else true.copy())
                        for edge in edges[first + 1 : end]
                    ]
                entry = edges[first] >> 1
                if edges[first] & 1:
                    true.append(variables[turn])
            yield true

    def _allowed_values(self, variable: int, places: Mapping[int, tuple[int, int]]) -> Array:
        """Return a mask for each entry of the values that the rule allows `variable`: bit 0 false, bit 1 true.

        `places` gives the lowest bit and the width of each field of the keys.
        """
        allowed, turn = np.full(self.size, 3, np.uint8), self.turn
        for step in self._schedule.steps_at[turn]:
            unsettled = dict.fromkeys(abs(literal) for literal in step if abs(literal) != TRUE)
            read = sorted((other for other in unsettled if self._schedule.turn[other] < turn), key=places.__getitem__)
            slots = [*read, variable, *(other for other in unsettled if self._schedule.turn[other] > turn)]
            shape = tuple(
                literal if abs(literal) == TRUE else (slots.index(abs(literal)) + 1) * (1 if literal > 0 else -1)
                for literal in step
            )
            table = _step_table(self._rule, shape, len(read), len(slots))
            if not (table == 3).all():
                allowed &= table[_moved_fields(self._keys, [(*places[other], slot) for slot, other in enumerate(read)])]
        return allowed

    def _take_in_operands(
        self, keys: Array, places: Mapping[int, tuple[int, int]], known: dict[int, Array]
    ) -> tuple[dict[int, Array], dict[int, Array], Array | None]:
        """Update the gates that have an operand decided in this turn, for all the keys at once.

        Return three things, as arrays that match `keys`: `known`, with the truth of each gate that this turn settles
        added; the running value of each gate that stays open; and a mask of the entries that can go on, or None if all
        can.
        """
        running, keep = {}, None
        for index in self._schedule.gates_at[self.turn]:
            kind, _, weights, bound, _ = self._schedule.layout.network.gates[index]
            decided_operands = [
                (known[abs(literal)] == (literal > 0), weight) for literal, weight in self._pop_operands_of_turn(index)
            ]
            so_far = keys >> places[index][0] & (1 << places[index][1]) - 1 if index in places else 0
            if kind is Kind.AT_LEAST:
                field = np.minimum(so_far + sum(truth * weight for truth, weight in decided_operands), bound)
                open_weight = self._open_weight[index] = self._open_weight.get(index, sum(weights)) - sum(
                    w for _, w in decided_operands
                )
                # Drop an entry once a required sum is out of reach, or a forbidden sum is reached.
                for literal in {index, -index} & self._required:
                    hopeful = field + open_weight >= bound if literal > 0 else field < bound
                    keep = hopeful if keep is None else keep & hopeful
                truth = field == bound
            else:  # an AND keeps whether any operand was false
                field = so_far
                for truth, _ in decided_operands:
                    field = field ^ truth if kind is Kind.XOR else field | ~truth
                truth = field == (kind is Kind.XOR)
            if self._schedule.turn[index] == self.turn:
                known[index] = truth
            else:
                running[index] = field
        return known, running, keep

    def _pop_operands_of_turn(self, index: int) -> list[tuple[int, int]]:
        """Remove and return the literal and weight of each operand of gate `index` that this turn decides."""
        if index not in self._operands:
            gate, by_turn = self._schedule.layout.network.gates[index], self._operands.setdefault(index, {})
            for literal, weight in zip(gate.operands, gate.weights or [1] * len(gate.operands), strict=True):
                by_turn.setdefault(self._schedule.turn[abs(literal)], []).append((literal, weight))
        return self._operands[index].pop(self.turn)

    def _repacked(self, keys: Array, places: Mapping[int, tuple[int, int]], changed: Mapping[int, Array]) -> Array:
        """Move on to the next table's fields, and return the keys packed in that layout.

        Fields that are no longer needed are dropped. `places` is the old layout, and `changed` has the values of the
        new and the updated fields.
        """
        fields = (field for field in (*self._fields, *self._schedule.opened[self.turn]) if field.last > self.turn)
        self._fields = sorted(fields, key=lambda field: field.last)
        new_places = _bit_ranges(self._fields)
        packed = _moved_fields(
            keys, [(*places[index], new) for index, (new, _) in new_places.items() if index not in changed]
        )
        for index in changed.keys() & new_places.keys():
            packed |= changed[index].astype(np.int64) << new_places[index][0]
        return packed

    def _merge(self, keys: Array, edges: Array, scores: Array | None) -> None:
        """Make the next table by merging the entries with equal keys, and adding up their counts.

        With `scores`, only the edges that reach a key with its best score are kept.
        """
        if (keys[1:] < keys[:-1]).any():
            order = np.argsort(keys, kind="stable")
            keys, edges, scores = keys[order], edges[order], None if scores is None else scores[order]
        firsts = _run_starts(keys)
        if scores is not None and len(keys):
            self._scores = np.maximum.reduceat(scores, firsts[:-1])
            is_best = scores == np.repeat(self._scores, np.diff(firsts))
            keys, edges = keys[is_best], edges[is_best]
            firsts = _run_starts(keys)
        if self._counts.dtype != object and self._counts.sum(dtype=float) > 2**61:
            self._counts = self._counts.astype(object)  # Python's integers have no limit
        totals = np.concatenate([self._counts[:1] * 0, np.cumsum(self._counts[edges >> 1])])
        self._keys, self._counts = keys[firsts[:-1]], np.diff(totals[firsts])
        self._layers.append(Layer(edges.astype(np.uint32), firsts.astype(np.uint32)))
        self._stored_bytes += 4 * (len(edges) + len(firsts))


def _run_starts(keys: Array) -> Array:
    """Return the index at which each run of equal keys begins, followed by the end of the last run."""
    is_first = np.ones(len(keys) + 1, np.bool_)
    np.not_equal(keys[1:], keys[:-1], out=is_first[1:-1])
    return np.flatnonzero(is_first)


def _bit_ranges(fields: Sequence[Field]) -> dict[int, tuple[int, int]]:
    """Return each field's lowest bit in the key and its number of bits, by the field's index in the network."""
    places, place = {}, 0
    for field in fields:
        places[field.of], place = (place, field.bits), place + field.bits
    return places


def _moved_fields(keys: Array, moves: Sequence[tuple[int, int, int]]) -> Array:
    """Return new keys that hold only the given bit fields of `keys`, each moved to a new place.

    A move is a field's lowest bit, its number of bits, and its new lowest bit. Fields that shift by the same amount are
    moved together.
    """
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
def _step_table(rule: Rule, step: Literals, known: int, count: int) -> Array:
    """Return a table of the values that one step of the rule allows the variable that is being decided.

    The step's literals are over the variables 1 to `count`. The table is indexed by the values of the first `known`
    variables. An entry has bit 0 set if the next variable can be false, and bit 1 if it can be true, for some values of
    the remaining variables. If `count` is 0, the only entry says whether the step obeys the rule.
    """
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
