"""What a spec fixes before any search. It is worked out with the check, in the same worker."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lifedsl.api.spec import Spec
from lifedsl.compile.formulas import Formulas
from lifedsl.compile.merging import find_merges
from lifedsl.life.rule import HEXAGONAL
from lifedsl.lsp.analysis import AnalysisTask
from lifedsl.problem.any_length import at_length
from lifedsl.problem.definition import Problem
from lifedsl.sat.cnf import FALSE, TRUE

_MOST_CELLS = 200_000  # in all the generations
_LENGTH_SHOWN = 24  # of a board of any length


@dataclass(eq=False, repr=False)
class PreviewTask(AnalysisTask):
    takes_definitions = False

    def preview(self, spec: Spec) -> dict[str, Any]:
        problem = stated = spec.checked.problem
        if stated.any_length:
            ends = (v + 1 for line in stated.constraints if line.fixed for _, v, _ in line.fixed.alive)
            problem = at_length(stated, max([_LENGTH_SHOWN, *ends]))
        world = problem.world
        return {
            "frame": world.window(world.last),
            "board": world.board.rect,
            "last": world.last,
            "hexagonal": world.rule.neighbours == HEXAGONAL,
            "anyLength": stated.any_length is not None,
            "fixed": _fixed(problem) if world.cell_count <= _MOST_CELLS else None,
        }


def _fixed(problem: Problem) -> list[str]:
    """For each generation, a symbol for each cell of the frame: `o` alive, `.` dead, `+` dying, or `?` open."""
    formulas, world = Formulas(problem), problem.world
    root, sites = find_merges(formulas).root, formulas.sites

    def symbol(x: int, y: int, t: int) -> str:
        state = root(sites.anywhere(x, y, t))
        if (state == FALSE or t == 0) and any(root(number) == TRUE for number in sites.recently(x, y, t)):
            return "+"
        return {TRUE: "o", FALSE: "."}.get(state, "?")

    cells = world.window(world.last).cells()
    return ["".join(symbol(x, y, t) for x, y in cells) for t in world.times]
