"""Clauses for a reaction that ends in a still life.

Where a cell's whole neighbourhood is as in that still life, the cell is so in the next generation too, since the rule
gives one next state for one neighbourhood. The clauses of the rule imply this, but only once all nine cells are known.
Said outright, it lets the solver pass over the quiet parts of the board without deciding what stands there.
"""

from __future__ import annotations

from lifedsl.compile.layout import Layout
from lifedsl.compile.steps import steps
from lifedsl.sat.cnf import FALSE, TRUE, Cnf


def keep_quiet_cells(cnf: Cnf, layout: Layout) -> None:
    """Compares each step with the last one at its cell. That is always sound, but pays only if the end is stable."""
    world = layout.problem.world
    ends = ([layout.of_site((x, y, t)) for t in (world.last - 1, world.last)] for x, y in world.board.rect.cells())
    if not any(before == after and abs(after) != TRUE for before, after in ends):
        return
    all_steps = list(steps(layout.sites, layout.of_input))
    last = {(step.x, step.y): step for step in all_steps if step.t == world.last - 1}
    differences: dict[tuple[int, int], int] = {}

    def differs(first: int, second: int) -> int:
        if abs(first) == TRUE:
            first, second = second, first
        if abs(second) == TRUE:
            return -first if second == TRUE else first
        if abs(first) == abs(second):
            return FALSE if first == second else TRUE
        if (first, second) not in differences:
            literal = differences[first, second] = cnf.new_variable()
            for sign in (1, -1):
                cnf.add([-literal, sign * first, sign * second])
                cnf.add([literal, sign * first, -sign * second])
        return differences[first, second]

    for step in all_steps:
        still = last.get((step.x, step.y))
        if still and still is not step and any(abs(cell) != TRUE for cell in still.cells):
            cnf.add([*map(differs, step.cells, still.cells), -differs(step.next, still.next)])
