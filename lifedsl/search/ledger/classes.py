"""The classes of `break symmetry`: two solutions are in the same class exactly when their keys are equal.

The moves of the named kinds form a group, so every member of a class has the same set of images. The least of the
images, the canonical form, therefore names the class. The key does not ask whether the spec is symmetric, and so is
right for a spec that is not.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache

from lifedsl.life.afar import Object, are_undisturbed, objects_with_a_past
from lifedsl.life.approach import closest_moments
from lifedsl.life.board import Board, Edge
from lifedsl.life.dying import dying_in_each
from lifedsl.life.geometry import Cell, Move, Rect, bounding_box, generated_by, transforms_of_kinds
from lifedsl.life.rule import Rule
from lifedsl.life.world import Background, Tile
from lifedsl.problem.any_length import world_at
from lifedsl.problem.definition import History, Problem

Frames = Sequence[Sequence[Cell]]  # sets of cells that move as one, most often the generations of a history


_APART = 1 << 32  # the factor of x in a cell's number, which is more than any two y differ by


@lru_cache(maxsize=1 << 14)
def _as_numbers(board: Board, move: Move) -> tuple[int, int, int]:
    """Return the number of the image of (0, 0), and what each step in x and in y adds. No sides may be joined."""
    origin, right, below = (x * _APART + y for x, y in board.images(move, [(0, 0), (1, 0), (0, 1)]))
    return origin, right - origin, below - origin


class Classes:
    """The maker of keys that name the symmetry class of a solution, under the kinds that `break symmetry` lists.

    A key is the least image of the history, as the history differs from the background. With `distinct`, the key is the
    least image of the listed sets, moved as one. The listed sets have phases only if each is a history cut down to a
    region. Where objects come from afar and phases count, the key is the least image of their closest approach.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        world = problem.world
        self._board = board = world.board
        kinds = problem.broken_symmetries
        self._translates = "translation" in kinds
        # A pattern that may move freely on the plane may also turn, whatever the shape of the board.
        available = sorted(world.rule.transforms) if self._translates and not board.joins_x else world.transforms()
        self._transforms = transforms_of_kinds(kinds, available)
        self._shifts = world.translations() if self._translates else [(0, 0)]
        self._aligns = self._translates and not board.joins_y  # whether bounding boxes are brought to 0
        self._moves_for_box = lru_cache(maxsize=256)(self._moves_aligning)
        # Any period whose move keeps the board and the rule can supply later generations. The least period is taken,
        # so that the order of the lines plays no part.
        cycles = [(line.period, line.moves[0]) for line in problem.periods if "phase" in kinds]
        usable = [
            (period, move)
            for period, move in cycles
            if (world.is_symmetry(move) if board.joins_y else move.transform in world.rule.transforms)
        ]
        self._cycle = min(usable, default=None)
        # The number of periods after which the pattern has its first orientation again.
        self._laps = len(generated_by([self._cycle[1].transform])) if self._cycle else 1
        # A period's phases already take in the same collision begun earlier. Walls would disturb a lone object.
        is_free_space = board.edge in (Edge.PLANE, Edge.GROWING) and not (world.agar or world.exempt)
        has_approaches = "phase" in kinds and is_free_space and self._cycle is None
        self._from_afar = {name: each for name, each in problem.choices.items() if each.from_afar and has_approaches}

    def key(self, solution: History) -> Hashable:
        """Return a value that is equal for two solutions exactly when the solutions are in the same class."""
        if solution.distinct is not None:
            sets = [list(value) for value in solution.distinct if not isinstance(value, int)]
            numbers = tuple(value for value in solution.distinct if isinstance(value, int))
            versions = self._phases_of_listed_sets(sets) if sets and self._problem.compares_phases else [sets]
            return numbers, min(self._moved(later, move) for later in versions for move in self._moves(later))
        if self._from_afar and (objects := self._undisturbed_objects(solution)):
            return self._key_of_approach(solution.rule, objects)
        world = world_at(self._problem, solution.length)
        background = world._replace(rule=solution.rule).known_background
        live = [cells ^ background.cells_in(world.window(t), t) for t, cells in enumerate(solution.generations)]
        # Each state that occurs has a history of its own, and all these histories move as one.
        dying = zip(*dying_in_each(solution.generations, solution.dying), strict=True) if solution.dying else ()
        by_state = {
            state: list(map(list, frames)) for state, frames in enumerate([live, *dying]) if any(frames) or not state
        }
        versions = (
            (phases[0][0], [cells for _, history in phases for cells in history])
            for phases in zip(*map(self._phases, by_state.values()), strict=True)
            if self._translates or all(self._board.rect.holds(cell) for _, history in phases for cell in history[0])
        )
        # Images are compared by their first generation first, so most need be worked out no further.
        candidates = [
            (self._moved(later[:1], move), phase, later, move)
            for phase, later in versions
            for move in self._moves(later)
        ]
        least = min(first for first, *_ in candidates)
        images = (
            (self._moved(later, move), tuple(self._moved_background(background, move, phase)))
            for first, phase, later, move in candidates
            if first == least
        )
        return solution.rule, tuple(by_state), min(images)

    def _undisturbed_objects(self, solution: History) -> list[Object]:
        """Return the objects that generation 0 is made of, if all have a past in which nothing was disturbed.

        Otherwise return none. A Herschel, for example, has no known past, and so fixes when its collision begins.
        """
        rule, start, members = solution.rule, (solution.generations[0], *solution.dying), list[Object]()
        for name, choice in self._from_afar.items():
            for member in solution.members[name]:
                if (cells := choice.cells_of(self._board, member)) <= start[0]:
                    members += choice.placed_shapes([member])
                    start = (start[0] - cells, *start[1:])
        others = objects_with_a_past(rule, start)
        if sum(len(cells) for layers, _ in others for cells in layers) < sum(map(len, start)):
            return []
        is_verified = len(self._from_afar) == 1 and len(others) < 2  # `from afar` itself then asks for no less
        return [*members, *others] if is_verified or are_undisturbed(rule, (*members, *others)) else []

    def _key_of_approach(self, rule: Rule, objects: Sequence[Object]) -> Hashable:
        """Return the least image of the objects at their closest approach, which no delay of the start changes."""
        twice_centre = None if self._translates else (self._board.width - 1, self._board.height - 1)
        return min(
            tuple(sorted(self._moved(list(map(list, group)), move) for group in groups))
            for groups in closest_moments(rule, objects, twice_centre)
            for move in self._moves([list(cells) for group in groups for cells in group])
        )

    def _moved(self, frames: Frames, move: Move) -> tuple[tuple[int, ...], ...]:
        """Return the image of each frame under the move, as sorted tuples with a number for each cell."""
        if self._board.joins_x:
            return tuple(
                [tuple(sorted([x * _APART + y for x, y in self._board.images(move, each)])) for each in frames]
            )
        origin, across, down = _as_numbers(self._board, move)
        return tuple([tuple(sorted([origin + across * x + down * y for x, y in cells])) for cells in frames])

    def _phases_of_listed_sets(self, sets: Frames) -> Iterator[Frames]:
        """Yield the sets that `distinct` lists, and then the same sets as seen from each other phase of the period.

        `sets` is one or more histories end to end, each cut down to a region. A region that does not move with the
        period may cut out a history that never repeats, and then there is only the one phase.
        """
        board, length = self._board, self._problem.world.last + 1
        histories = [sets[first : first + length] for first in range(0, len(sets), length)]
        yield sets
        if self._cycle is None:
            return
        period, move = self._cycle
        laps = (pair for history in histories for pair in zip(history, history[period:], strict=False))
        if all(set(board.images(move, earlier)) == set(later) for earlier, later in laps):
            for versions in zip(*map(self._phases, histories), strict=True):
                frames = [(t, cells) for _, history in versions for t, cells in enumerate(history)]
                if self._translates or all(
                    self._problem.world.window(t).holds(cell) for t, cells in frames for cell in cells
                ):
                    yield [cells for _, cells in frames]

    def _phases(self, history: Frames) -> Iterator[tuple[int, Frames]]:
        """Yield each phase as a pair: an offset in generations, and the history started at that offset.

        The offset 0 comes first, and alone if phases do not count. The period supplies the generations beyond the
        history's range.
        """
        yield 0, history
        if self._cycle is None:
            return
        board, (period, move), length = self._board, self._cycle, len(history)
        laps, drifts = self._laps, move.shifts and not self._translates
        if drifts:  # the phases of later laps are in new places, until the places come round or leave the board
            laps *= 2 * board.rect.area if board.joins_x else max(board.width, board.height)
        forward, backward = list(history), list(history)
        for phase in range(1, period * laps):
            forward = [*forward[1:], board.images(move, forward[length - period])]
            yield phase, forward
            if drifts:
                earlier = backward[period - 1]
                for undo in move.inverse_steps():
                    earlier = board.images(undo, earlier)
                backward = [earlier, *backward[:-1]]
                yield -phase, backward

    def _moves(self, history: Frames) -> Sequence[Move]:
        """Return the moves under which the history's images are compared: each allowed turn with each allowed shift."""
        cells = [cell for generation in history for cell in generation] if self._aligns else []
        return self._moves_for_box(bounding_box(cells) if cells else None)

    def _moves_aligning(self, box: Rect | None) -> list[Move]:
        """Return each allowed move, shifted so as to bring the box, if any, to 0 along each axis that does not wrap."""
        board, moves = self._board, []
        for transform in self._transforms:
            left = top = 0
            if box:
                (x, y), (u, v) = board.images(Move(transform), [box[:2], (box.columns.stop - 1, box.rows.stop - 1)])
                left, top = 0 if board.joins_x else min(x, u), min(y, v)
            moves += [Move(transform, dx - left, dy - top) for dx, dy in self._shifts]
        return moves

    def _moved_background(self, background: Background, move: Move, phase: int) -> list[Tile]:
        """Return the background's tile at each of its phases, after the move and a delay of `phase` generations.

        The tiles are part of the key, because the same pattern in another place on an agar is another solution.
        """
        [origin] = self._board.images(move, [(0, 0)])
        return [background.look(t + phase, move.transform, origin) for t in range(len(background.phases))]
