"""One case of a search, laid out for the kernels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifedsl.engines.cells.cuts import Cuts
from lifedsl.engines.cells.gates import Gates
from lifedsl.engines.cells.kernels.data import ALIVE, DEAD, STEP, Codes, Integers, Puzzle
from lifedsl.engines.cells.space import Space, unique_rows
from lifedsl.engines.cells.table import implications
from lifedsl.life.board import Edge
from lifedsl.life.world import VACUUM
from lifedsl.problem.definition import Problem


class Case(NamedTuple):
    number: int
    puzzle: Puzzle
    rename: Integers
    lines: Integers  # by variable
    first_line: int  # that of the anchor
    given: list[int]  # the codes that are true from the start
    totals: list[int]  # by gate: all its weights


class Blueprint(NamedTuple):
    """What the cases of one search have in common."""

    space: Space
    cuts: Cuts
    required: list[int]
    key_words: int
    is_one_object: bool

    def case(self, number: int, rename: Integers, assumed: Sequence[int]) -> Case:
        space = self.space
        steps, gates = unique_rows(rename[space.essential_steps]), Gates(space, self.required, rename, assumed)
        code_count = 2 * len(gates.lines)
        first_change, changes = _changes(steps, code_count)
        rows, operands, first_use, uses = _gate_arrays(gates, len(space.lines), code_count)
        cuts, key_codes, key_sums = self.cuts.of_case(steps, rename, assumed, gates, self.key_words)
        puzzle = Puzzle(
            table=implications(space.rule),
            steps=steps.astype(np.int32).ravel(),
            first_change=first_change,
            changes=changes,
            gates=rows,
            operands=operands,
            first_use=first_use,
            uses=uses,
            cuts=cuts,
            key_codes=key_codes,
            key_sums=key_sums,
            cell_count=len(space.lines),
            is_one_object=self.is_one_object,
        )
        # A variable that another stands for is in no step, so any state will do.
        unused = [code for code in np.flatnonzero(rename != np.arange(len(rename))).tolist() if code & 1]
        totals = [sum(weight for _, weight in gate.operands) for gate in gates.thresholds]
        first_line = min((int(space.lines[code >> 1]) for code in assumed), default=0)
        return Case(
            number, puzzle, rename, space.lines, first_line, [ALIVE, *unused, *assumed, *gates.required], totals
        )


def can_see_parts(problem: Problem, space: Space) -> bool:
    """Whether the argument of `kernels/parts.py` holds. It needs each cell to be alive exactly if its variable is."""
    world = problem.world
    has_plain_edge = world.board.edge in (Edge.PLANE, Edge.WALLED, Edge.CYLINDER) or world.board.is_plain_torus
    is_plain = has_plain_edge and world.background == VACUUM and not (world.exempt or problem.unknowns)
    has_plain_codes = bool(np.all((space.codes & 1) == (space.codes <= DEAD)))
    return bool(problem.forbids_parts and problem.periods and is_plain and has_plain_codes)


def _changes(steps: Integers, code_count: int) -> tuple[Codes, Codes]:
    """A code that is in a step twice changes two of its digits at once."""
    count = max(1, len(steps))
    numbers, digits = np.repeat(np.arange(len(steps)), STEP), np.tile(3 ** np.arange(STEP), len(steps))
    codes = steps.ravel()
    pairs, where = np.unique(np.concatenate([codes, codes ^ 1]) * count + np.tile(numbers, 2), return_inverse=True)
    added = np.bincount(where, np.concatenate([digits, 2 * digits]))
    return 2 * _firsts(pairs // count, code_count), np.stack([pairs % count, added], 1).astype(np.int32).ravel()


def _gate_arrays(gates: Gates, first_variable: int, code_count: int) -> tuple[Integers, Integers, Codes, Integers]:
    operands: list[tuple[int, int]] = []
    rows, uses = [], []
    for number, (weighted, bound) in enumerate(gates.thresholds):
        output = 2 * (first_variable + number)
        heaviest = max(weight for _, weight in weighted)
        rows.append((output, bound, heaviest, len(operands), len(operands) + len(weighted)))
        operands += weighted
        for code, weight in [*weighted, (output, 0)]:
            uses += [(code, number, weight, 0), (code ^ 1, number, 0, weight)]
    by_code = np.array(sorted(uses), np.int64).reshape(-1, 4)
    flat = (np.array(each, np.int64).ravel() for each in (rows, operands))
    return next(flat), next(flat), _firsts(by_code[:, 0], code_count), by_code[:, 1:].flatten()


def _firsts(codes: Integers, code_count: int) -> Codes:
    """By code, and for the end: where its items start in a list that is sorted by code."""
    return np.searchsorted(codes, np.arange(code_count + 1)).astype(np.int32)
