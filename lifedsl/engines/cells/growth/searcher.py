"""Running the growth on several threads, and putting each shape that it finds on the board."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterator
from itertools import product

import numpy as np

from lifedsl.engines.cells.backtracker import Branch
from lifedsl.engines.cells.checkpoints import packed, unpacked
from lifedsl.engines.cells.growth import data
from lifedsl.engines.cells.growth.data import Grid, Growth, Numbers
from lifedsl.engines.cells.growth.kernels import follow, grow
from lifedsl.engines.cells.growth.reading import SmallObject
from lifedsl.engines.cells.growth.tables import DEAD, STEP, obeying, step_table
from lifedsl.engines.interface import Checkpoint, Searcher, Stats, Stop
from lifedsl.engines.propagation.stealing import WorkStealing
from lifedsl.jit.buffers import padded_zeros
from lifedsl.life.geometry import (
    IDENTITY,
    NEIGHBOURHOOD,
    ORIENTATIONS,
    bounding_box,
    composed,
    orient,
    shifted,
    transforms_of_kinds,
)
from lifedsl.problem.definition import Claim, Cube, Problem

SLICE = 200_000  # decisions
_MARGIN = 2  # dead lines round the grid, so that every step of a live cell has all its cells
_SHAPE, _SEARCH = range(2)  # the cases of branches: the cells of a shape that is still to be placed, or some decisions


class _Grower:
    """One thread's search of one branch. `states` has the state of each step before any decision."""

    def __init__(self, grid: Grid, states: Numbers, room: int, path: tuple[int, ...]) -> None:
        size = len(states)
        decisions, live, failing, places = (np.zeros(size, np.int32) for _ in range(4))
        boxes, scratch, finds = (np.zeros(factor * size + 8, np.int32) for factor in (4, 3, 2))
        boxes[:4] = size, -size, size, -size
        self.status, stamps = padded_zeros(data.STATUS, np.int64), np.zeros(size, np.int64)
        self.status[data.ROOM] = room
        self._grid = grid
        self._growth = Growth(
            states.copy(), decisions, live, boxes, failing, places, stamps, scratch, finds, self.status
        )
        follow(grid, self._growth, np.array(path, np.int32))

    def resume(self, slices: int) -> int:
        return grow(self._grid, self._growth, slices * SLICE)

    def take_finds(self) -> Iterator[tuple[int, ...]]:
        """Yield the cells of each pattern that has been found since the last call."""
        words, first = self._growth.finds[: self.status[data.FOUND]].tolist(), 0
        self.status[data.FOUND] = 0
        while first < len(words):
            yield tuple(words[first + 1 : (first := first + 1 + words[first])])

    def give_away(self) -> Branch | None:
        """Remove and return the earliest untried branch, for another thread. None if there is none."""
        if not (untried := self._untried()):
            return None
        self.status[data.GIVEN] = len(untried[0].path)
        return untried[0]

    def rest(self) -> list[Branch]:
        """Return the branches that are still to be searched, in the order of the search."""
        here = Branch(_SEARCH, tuple(self._growth.decisions[: self.status[data.DEPTH]].tolist()))
        return [] if self.status[data.HAS_FAILED] else [here, *reversed(self._untried())]

    def _untried(self) -> list[Branch]:
        """Return the branch in which each live cell that is not given is dead instead, the earliest first."""
        path = self._growth.decisions[: self.status[data.DEPTH]].tolist()
        depths = range(self.status[data.GIVEN], len(path))
        return [Branch(_SEARCH, (*path[:depth], path[depth] + 1)) for depth in depths if not path[depth] & 1]


class GrowthSearcher(Searcher):
    """The search for small single objects. `kinds` are the kinds of symmetry of which one image is enough."""

    effort, only_proposes, answers_promptly = 0, True, True

    def __init__(self, problem: Problem, wanted: SmallObject, kinds: Collection[str], threads: int) -> None:
        world, board = problem.world, problem.world.board
        self._world, self._wanted, self._translates = world, wanted, "translation" in kinds
        transforms = world.transforms()
        alike = transforms_of_kinds(kinds, transforms) if self._translates and wanted.may_turn else [IDENTITY]
        # The kernel reports each shape in one orientation. These turns restore the orientations that count as
        # different: there is one turn for each coset of `alike`.
        self._turns = list(
            {frozenset(composed(turn, each) for each in alike): turn for turn in transforms[::-1]}.values()
        )
        stride, rows = (2 * (side + _MARGIN) - 1 for side in (board.width, board.height))
        self._first = rows // 2 * stride + stride // 2  # the middle of generation 0
        cells = np.arange(wanted.period * rows * stride, dtype=np.int32)
        self._grid = grid = Grid(
            step_table(world.rule, wanted.period == 1),
            obeying(world.rule),
            cells % stride,
            cells // stride % rows,
            np.array([ORIENTATIONS[name] for name in transforms[1:]], np.int32).ravel(),
            stride,
            layer := rows * stride,
            wanted.period,
            wanted.bounded * layer,
            wanted.most - wanted.fewest,
            board.width,
            board.height,
            wanted.is_exact,
        )
        # The first live cell, by rows and then by generations, is in the middle. So all that come before are dead.
        is_dead = (
            (cells % layer < self._first) | (grid.ys >= rows - _MARGIN) | (abs(grid.xs - stride // 2) >= board.width)
        )
        offsets = [*(dy * stride + dx for dx, dy in NEIGHBOURHOOD), layer]
        digits = [DEAD * 3**place * np.roll(is_dead, -offsets[place]) for place in range(STEP)]
        states = np.asarray(sum(digits), np.int32)
        self._growers = WorkStealing[Branch, _Grower](
            lambda branch: _Grower(grid, states, wanted.most, branch.path), _Grower.resume, threads
        )
        self._digest = f"growth {stride} {rows} {wanted.period}"
        self._find_count = 0
        self.start()

    def start(self, cube: Cube = (), checkpoint: Checkpoint | None = None) -> None:
        digest, branches = unpacked(checkpoint) if checkpoint else ("", [])
        if digest != self._digest:
            firsts = [2 * (self._first + t * self._grid.layer) for t in range(self._wanted.period)]
            branches = [Branch(_SHAPE, ())]
            branches += [Branch(_SEARCH, (*(each + 1 for each in firsts[:t]), first)) for t, first in enumerate(firsts)]
        self._growers.restart(branch for branch in branches if branch.case == _SEARCH)
        self._shapes = deque(branch.path for branch in branches if branch.case == _SHAPE)
        self._claims: Iterator[Claim] | None = None  # those of the first shape

    def checkpoints(self, shares: int) -> list[Checkpoint]:
        branches = self._growers.rest()
        for grower in self._growers.under_way:
            self._shapes += grower.take_finds()
        return packed(self._digest, [*(Branch(_SHAPE, shape) for shape in self._shapes), *branches], shares)

    def find(self, budget: int | None) -> Claim | Stop:
        while self._shapes:
            self._claims = self._claims or self._placed(self._shapes[0])
            if claim := next(self._claims, None):
                return claim
            self._claims = None
            self._shapes.popleft()
        if self._growers.is_over:
            return Stop.EXHAUSTED
        grower, _ = self._growers.resume()
        self._shapes += grower.take_finds()
        self._find_count += len(self._shapes)
        self.effort += 1 + int(grower.status[data.WORK])
        grower.status[data.WORK] = 0
        return Stop.PAUSED

    def tighten(self, bound: int) -> None:
        """Ignore the bound, since the verifier checks each claim against it."""

    def stats(self) -> Stats:
        return Stats(progress=f"{self._find_count:,} shapes met")

    def _placed(self, shape: tuple[int, ...]) -> Iterator[Claim]:
        """Yield a start for each orientation of a shape that is wanted, at one place or at all the places that fit."""
        board, stride, layer = self._world.board, self._grid.stride, self._grid.layer
        cells = [(cell % stride, cell % layer // stride) for cell in shape]
        for turn in self._turns:
            left, top, width, height = bounding_box(turned := orient(turn, cells))
            start = [(x - left, y - top) for (x, y), cell in zip(turned, shape, strict=True) if cell < layer]
            places = product(range(board.width - width + 1), range(board.height - height + 1))
            for dx, dy in [(0, 0)] if self._translates or not shape else places:
                yield Claim(shifted(start, dx, dy), self._world.rule)
