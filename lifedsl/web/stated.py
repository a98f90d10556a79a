"""What a spec's `require` lines say of single cells, in the coordinates that the spec itself uses."""

from collections import defaultdict
from collections.abc import Callable, Collection

from lifedsl.compile.formulas import Formulas
from lifedsl.compile.merging import find_merges
from lifedsl.life.geometry import Cell, Rect
from lifedsl.problem.any_length import at_length
from lifedsl.problem.definition import Coord, Op, Problem, needed_terms
from lifedsl.problem.fixed_cells import fixed_cells
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.web.canvases import ALIVE, DEAD, OPEN

MOST_CELLS = 200_000  # over all generations; in a larger problem, implied states are not worked out
LENGTH_SHOWN = 24  # how far a board of any length is shown past the last stated live cell
_LARGEST_WINDOW = 1_000_000  # cells; a line about a larger generation is not examined for fixed cells


class Stated:
    """The states that one spec's `require` lines give to single cells.

    `by_line` has, by line number, the cells and states of each line that does nothing but fix cells. A board of any
    length is cut to `length`, from the front; None picks a length that shows all the stated live cells.
    """

    def __init__(self, problem: Problem, length: int | None = None) -> None:
        self.problem = self._whole = problem
        self.length = length
        if problem.any_length:
            ends = (v + 1 for line in problem.constraints if line.fixed for _, v, _ in line.fixed.alive)
            self.length = length or LENGTH_SHOWN + max(ends, default=0)
            self._whole = at_length(problem, self.length)
        self.world = self._whole.world
        self.by_line: dict[int, dict[Coord, str]] = {}
        self.times: dict[int, set[int]] = {}  # by line number, the generations that the line mentions
        for line in (line for line in self._whole.constraints if line.keyword == "require"):
            terms = [self._whole.terms[key] for key in needed_terms(self._whole.terms, [line.formula])]
            times = {data if op is Op.GEN else data[2] for op, _, data in terms if op in (Op.GEN, Op.ALIVE)}
            self.times[line.location.line] = times
            is_small = self.world.window(max(times, default=0)).area <= _LARGEST_WINDOW
            if is_small and (fixed := fixed_cells(self._whole.terms, self.world, line.formula)):
                states = dict.fromkeys(fixed.dead, DEAD) | dict.fromkeys(fixed.alive, ALIVE)
                self.by_line[line.location.line] = {
                    (*self._convert_coordinates((x, y)), t): each for (x, y, t), each in states.items()
                }

    def _convert_coordinates(self, cell: Cell) -> Cell:
        """Convert a cell from the board's coordinates to the spec's, or back.

        The two differ only on a board of any length, which the spec measures from the front.
        """
        direction = self.problem.any_length
        return direction.sides(*direction.from_front(cell, self.length)) if direction and self.length else cell

    @property
    def frame(self) -> Rect:
        """The rectangle that the page draws: the last generation's window, or just the board in a large problem."""
        world = self.world
        return world.window(world.last) if world.cell_count <= MOST_CELLS else world.board.rect

    def states(self) -> dict[Coord, set[str]]:
        """Return the states that the lines give to each fixed (x, y, t): one state, or two if the lines disagree."""
        every = defaultdict[Coord, set[str]](set)
        for states in self.by_line.values():
            for coord, state in states.items():
                every[coord].add(state)
        return dict(every)

    def lines_fixing(self, coord: Coord) -> list[int]:
        """Return the numbers of the lines that only fix cells, and that fix the cell at (x, y, t)."""
        return [line for line, states in self.by_line.items() if coord in states]

    def time_of(self, line: int) -> int:
        """Return the latest generation that a `require` line mentions, or -1 if the line mentions none."""
        return max(self.times.get(line, ()), default=-1)

    def lines_deciding(self, coord: Coord, without: Collection[int] = ()) -> list[int]:
        """Return the numbers of the lines that force the state which `implied` gives a cell, with none to spare.

        Lines that fix cells come last, since such a line is in the way only through the others. If the board alone
        forces the state, its line is returned.
        """
        spared, forced = set(without), self.implied(without)(*coord)
        lines = sorted({line.location.line for line in self._whole.constraints} - spared)
        for line in lines:
            if self.implied(spared | {line})(*coord) == forced:
                spared.add(line)
        needed = sorted((line for line in lines if line not in spared), key=lambda line: line in self.by_line)
        return needed or [self.problem.lines["board"].line]

    def implied(self, without: Collection[int] = ()) -> Callable[[int, int, int], str]:
        """Return a function from x, y and t to the state that the lines and the rule force, as far as is quick to see.

        The state is ALIVE, DEAD, `+` for a dying cell, or OPEN if nothing is seen. In a large problem all are OPEN. The
        lines with the numbers in `without` are left aside.
        """
        if self.world.cell_count > MOST_CELLS or self.problem.too_large:
            return lambda x, y, t: OPEN
        lines = tuple(line for line in self._whole.constraints if line.location.line not in without)
        formulas = Formulas(self._whole._replace(constraints=lines).pruned())
        root, sites = find_merges(formulas).root, formulas.sites

        def symbol(x: int, y: int, t: int) -> str:
            state = root(sites.cell_literal(*(cell := self._convert_coordinates((x, y))), t))
            if (state == FALSE or t == 0) and any(root(number) == TRUE for number in sites.recent_inputs(*cell, t)):
                return "+"
            return {TRUE: ALIVE, FALSE: DEAD}.get(state, OPEN)

        return symbol
