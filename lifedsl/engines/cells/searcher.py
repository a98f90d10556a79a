"""The cell engine at work: one hunt that settles the question, and hunches that may answer it sooner."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache, cached_property, partial

import numpy as np

from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER
from lifedsl.engines.cells.anchors import Freedom, anchored_cases
from lifedsl.engines.cells.cases import Cases
from lifedsl.engines.cells.cuts import Cuts
from lifedsl.engines.cells.hunches import hunches
from lifedsl.engines.cells.hunt import Hunt
from lifedsl.engines.cells.kernels.data import HAS_FAILED
from lifedsl.engines.cells.memory import Memory
from lifedsl.engines.cells.models import Models, partial_of
from lifedsl.engines.cells.parcels import WHOLE_BOARD, packed, unpacked
from lifedsl.engines.cells.puzzles import Blueprint, can_see_parts
from lifedsl.engines.cells.roomy import Strip
from lifedsl.engines.cells.space import Space
from lifedsl.engines.cells.walker import Branch, Model, Walker
from lifedsl.engines.interface import Goal, Parcel, Stats, Stop
from lifedsl.problem.definition import Claim, History, Problem

WORK_BEFORE_HUNCHES = 4_000_000  # about a second
_BREADTH_OF_A_HUNCH = 64
_WIDEST_EXHAUSTIBLE = 80  # variables at a cut. Up to here a search mostly ends within minutes


class CellSearcher:
    def __init__(self, problem: Problem, goal: Goal, broken: Collection[str], threads: int, memory_bytes: int) -> None:
        self._problem, self._threads = problem, threads
        self._layout = Layout(problem, READING_ORDER)
        self._models = Models(self._layout)
        self._required = self._layout.required
        # Proved at first need. A list is filled up again by `search/orbits.py`, which slides only along the axes.
        self._freedom = cache(partial(Freedom.proved, self._layout, broken, slides_diagonally=goal is not Goal.COUNT))
        self._board = Space.of(self._layout)
        self._memory = Memory(self._board.widest_cut, memory_bytes)
        self._hunts: list[Hunt] = []  # all that were begun
        self._strip = Strip.of(self._layout, self._board) if goal is Goal.FIND else None
        self._first = self._main = self._begun(*self._strip.search()) if self._strip else self._on_the_board
        self._untried = iter(()) if goal is Goal.COUNT else hunches(problem, self._board, self._freedom)
        self._hunches: list[Hunt] = []
        self._is_divided = self._owes_the_board = False

    @property
    def effort(self) -> int:
        return sum(hunt.effort for hunt in self._hunts)

    def find(self, budget: int | None) -> Claim | Stop:
        if self._main.is_over:
            return Stop.EXHAUSTED
        if self._memory.should_grow:
            for hunt in self._hunts:
                hunt.stop()
            self._memory.grow()
        hunt = self._next_hunt()
        if (model := hunt.go_on()) is None:
            return Stop.PAUSED
        if self._strip and hunt is self._first:
            return self._leave_the_strip(self._strip, model) or Stop.PAUSED
        return self._models.claim(hunt.blueprint.space, model) or Stop.PAUSED

    def stats(self) -> Stats:
        cases = len(self._main.cases)
        headway = f"case {min(self._main.first_case + 1, cases):,} of {cases:,}, {self.effort:,} cells tried"
        return Stats(headway=headway, partial=partial_of(self._main), limit=self._layout.objective_limit())

    def exclude(self, solution: History) -> None:
        self._models.exclude(solution)

    def tighten(self, bound: int) -> None:
        self._required = [*self._layout.required, self._layout.objective_reaches(bound)]
        for hunt in self._hunts:
            hunt.require(self._required)

    def take(self, parcel: Parcel | None) -> None:
        if parcel and not self._is_divided:  # the worker that began the search follows the hunches
            self._untried = iter(())
        self._is_divided, self._owes_the_board = True, False
        self._models.excluded.clear()
        digest, branches = unpacked(parcel) if parcel else ("", [])
        self._main = self._first if parcel is None or digest == self._first.digest else self._on_the_board
        is_ours = digest == self._main.digest
        self._main.restart(branches if is_ours else map(Branch, range(len(self._main.cases))))

    def rest(self, shares: int) -> list[Parcel]:
        return packed(self._main.digest, self._main.rest(), shares) + [WHOLE_BOARD] * self._owes_the_board

    @cached_property
    def _on_the_board(self) -> Hunt:
        return self._begun(self._board, anchored_cases(self._problem, self._board, self._freedom()))

    def _begun(self, space: Space, cases: Cases, breadth: int = 1) -> Hunt:
        self._hunts.append(Hunt(self._blueprint(space), cases, self._memory, self._threads, breadth))
        return self._hunts[-1]

    def _blueprint(self, space: Space) -> Blueprint:
        required = self._required if space.network is self._layout.network else space.required
        return Blueprint(space, Cuts(space), required, self._memory.words, can_see_parts(self._problem, space))

    def _next_hunt(self) -> Hunt:
        """The hunches have half of the work, or an eighth if the end is in sight. That which had least goes next."""
        on_hunches = sum(hunt.effort for hunt in self._hunches)
        parts = 2 if self._board.widest_cut > _WIDEST_EXHAUSTIBLE else 8
        if self.effort < WORK_BEFORE_HUNCHES + parts * on_hunches:
            return self._main
        if hunch := next(self._untried, None):
            self._hunches.append(self._begun(*hunch, _BREADTH_OF_A_HUNCH))
        under_way = (hunt for hunt in self._hunches if not hunt.is_over)
        return min(under_way, key=lambda hunt: hunt.effort, default=self._main)

    def _leave_the_strip(self, strip: Strip, model: Model) -> Claim | None:
        """Its ship is tried on the board. If that fails many more may, so the board itself comes next."""
        self._first.restart(())
        self._owes_the_board = self._is_divided
        board = self._board
        whole = self._blueprint(board).case(0, np.arange(2 * len(board.lines)), ())
        paths = (
            tuple(code ^ (spot not in live) for spot, code in board.code_at.items()) for live in strip.placings(model)
        )
        walkers = (Walker(whole, path, self._memory.words) for path in paths)
        fitting = next((walker for walker in walkers if not walker.status[HAS_FAILED]), None)
        if not self._is_divided:
            self._main = self._on_the_board
        return self._models.claim(board, fitting.take_solution()) if fitting else None
