"""Every place where the rule applies."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from operator import itemgetter

from lifedsl.compile.sites import Sites
from lifedsl.encodings.interface import Encoding, Step
from lifedsl.encodings.tabular import encode_free_transitions
from lifedsl.life.board import Board, Edge
from lifedsl.life.rule import NEIGHBOURHOODS, Rule
from lifedsl.sat.cnf import FALSE, TRUE, Cnf

_CONSTANTS = (TRUE, FALSE)


def steps(sites: Sites, literal_of: Callable[[int], int]) -> Iterator[Step]:
    """Generation by generation. `literal_of` is asked about each only once the one before is through."""
    world = sites.world
    board, masked, reach = world.board, world.rule.masked, world.rule.reach
    side = 2 * reach + 1
    for t in range(world.last):
        area = world.ruled(t + 1)
        around, exempt = area.grown(reach, reach), world.exempt_at(t + 1)
        grid = [[literal_of(sites.anywhere(x, y, t)) for x in around.columns] for y in around.rows]
        for top, y in enumerate(area.rows):
            rows = grid[top : top + side]
            for left, x in enumerate(area.columns):
                if (x, y) not in exempt:
                    cells: list[int] = []
                    for row in rows:
                        cells += row[left : left + side]
                    yield Step(masked(cells, FALSE), literal_of(sites.anywhere(x, y, t + 1)), x, y, t, board)


def forced_state(rule: Rule, cells: Sequence[int]) -> int | None:
    """TRUE or FALSE, if the constants among the cells decide the next state by themselves."""
    if rule.counts is None:
        return _forced_state(rule, _constants_of(cells))
    centre = cells[len(cells) // 2]
    least, most = cells.count(TRUE) - (centre == TRUE), len(cells) - 1 - cells.count(FALSE) + (centre == FALSE)
    states = (centre == TRUE,) if centre in _CONSTANTS else (False, True)
    outcomes = {count in rule.counts[alive] for alive in states for count in range(least, most + 1)}
    return None if len(outcomes) > 1 else TRUE if outcomes.pop() else FALSE


@cache
def _forced_state(rule: Rule, constants: tuple[int, ...]) -> int | None:
    possible = _fitting(constants)
    if not possible & ~rule.table:
        return TRUE
    return None if possible & (rule.table | rule.free) else FALSE


def forced_cells(rule: Rule, step: Step) -> list[int]:
    """The literals among the cells that have to hold, if the next state and the constants leave them no choice."""
    if step.next not in _CONSTANTS or rule.counts is not None:
        return []
    return [sign * step.cells[index] for index, sign in _forced_cells(rule, _constants_of(step.cells), step.next)]


@cache
def _forced_cells(rule: Rule, constants: tuple[int, ...], following: int) -> list[tuple[int, int]]:
    possible = _fitting(constants) & (rule.table | rule.free if following == TRUE else ~rule.table)
    states = ((index, possible & _with_live_cell(index)) for index, constant in enumerate(constants) if not constant)
    return [(index, 1 if alive else -1) for index, alive in states if possible and alive in (0, possible)]


def _constants_of(cells: Sequence[int]) -> tuple[int, ...]:
    """With 0 for each variable."""
    return tuple([cell if cell in _CONSTANTS else 0 for cell in cells])


def _fitting(constants: tuple[int, ...]) -> int:
    """The table of the neighbourhoods that have these constants."""
    possible = (1 << NEIGHBOURHOODS) - 1
    for index, constant in enumerate(constants):
        if constant:
            possible &= _with_live_cell(index) if constant == TRUE else ~_with_live_cell(index)
    return possible


@cache
def _with_live_cell(index: int) -> int:
    return sum(1 << number for number in range(NEIGHBOURHOODS) if number >> index & 1)


def blockers(sites: Sites, literal_of: Callable[[int], int], step: Step) -> tuple[int, ...]:
    """If the centre is not alive and one of these is true, it is dying, and is not born whatever the table says."""
    recently = dict.fromkeys(map(literal_of, sites.recently(step.x, step.y, step.t)))
    return tuple(literal for literal in recently if literal not in (FALSE, step.centre))


def distinct_steps(sites: Sites, literal_of: Callable[[int], int]) -> Iterator[Step]:
    """Merged cells make some steps repeat others, and constants settle some. Neither kind says anything."""
    rule, seen = sites.world.rule, set()
    only_counts, has_dying = rule.is_totalistic, rule.has_dying
    for step in steps(sites, literal_of):
        blocking = blockers(sites, literal_of, step) if has_dying else ()
        key = (step.next, step.centre, *(sorted(step.cells) if only_counts else step.cells), *blocking)
        is_settled = step.next in _CONSTANTS and step.next == forced_state(rule, step.cells)
        if key not in seen and not (is_settled and not (blocking and step.next == TRUE)):
            seen.add(key)
            yield step


def step_writer(
    cnf: Cnf, encoding: Encoding, sites: Sites, literal_of: Callable[[int], int], transposed: bool
) -> Callable[[Step], None]:
    """If the rule does not notice, the encoding may be shown the board transposed, and its rows be columns."""
    board = sites.world.board
    turned = Board(board.height, board.width, Edge.TORUS if board.is_plain_torus else Edge.PLANE)
    rule = sites.world.rule.as_moore
    transposed &= "transpose" in rule.transforms
    choices = [literal_of(sites.transition(name)) for name in rule.free_transitions]
    transpose = itemgetter(*(rule.square.index((y, x)) for x, y in rule.square))

    def write(step: Step) -> None:
        if transposed:
            step = Step(transpose(step.cells), step.next, step.y, step.x, step.t, turned)
        encoding.encode(cnf, rule, step)
        if choices:
            encode_free_transitions(cnf, rule, step, choices)

    return write


def encode_steps(cnf: Cnf, write: Callable[[Step], None], sites: Sites, literal_of: Callable[[int], int]) -> None:
    has_dying = sites.world.rule.has_dying
    for step in distinct_steps(sites, literal_of):
        if has_dying and (blocking := blockers(sites, literal_of, step)):
            step = step._replace(next=_unless_dying(cnf, step, blocking))
        write(step)


def _unless_dying(cnf: Cnf, step: Step, blocking: Sequence[int]) -> int:
    """A literal for what the table says. The next state is that, unless the centre is dying."""
    would = cnf.new_variable()
    cnf.add([-step.next, would])
    cnf.add([-would, step.next, -step.centre])
    cnf.add([-would, step.next, *blocking])
    for literal in blocking:
        cnf.add([-step.next, step.centre, -literal])
    return would
