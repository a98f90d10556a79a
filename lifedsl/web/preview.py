"""The work on a spec's text that may be slow, and so is done in a worker: previewing the board, and editing."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lifedsl.api.loaded import LoadedSpec
from lifedsl.base.errors import InputError
from lifedsl.base.reading import decode_source
from lifedsl.life.rule import HEXAGONAL
from lifedsl.lsp.analysis import Analysis, AnalysisTask
from lifedsl.web.canvases import ALIVE, DEAD
from lifedsl.web.changes import Changes
from lifedsl.web.drawings import pasted_shows
from lifedsl.web.fields import fields_of
from lifedsl.web.regions import regions_in
from lifedsl.web.spec_text import SpecText
from lifedsl.web.stated import MOST_CELLS, Stated
from lifedsl.workers.messages import Workspace

_AS_IMPLIED = {ALIVE: "*", DEAD: "-"}  # the symbols for a state that no line gives the cell by itself


@dataclass(eq=False, repr=False)
class PreviewTask(AnalysisTask):
    """A request to a worker to check a spec, and to work out what the page draws on the board."""

    takes_definitions = False

    def __call__(self, workspace: Workspace[None]) -> Iterator[Analysis]:
        """Yield one analysis, whose `preview` has the data for the fields, and for the board if there is one."""
        for analysis in super().__call__(workspace):
            shown = {"preview": analysis.preview}
            with suppress(InputError):  # too many lines have mistakes
                shown["fields"] = fields_of(SpecText(self.text))
            yield analysis._replace(preview=shown)

    def preview(self, spec: LoadedSpec) -> dict[str, Any]:
        """Return the JSON data from which the page draws the board: the bounds, the fixed cells and the regions.

        A small problem has the fixed cells of every generation. A large one has only the first few generations in which
        lines fix cells.
        """
        stated, text = Stated(spec.checked.problem), SpecText(self.text)
        regions = regions_in(text, self.limits)
        shows = [(stated.time_of(line), each.rect) for line, each in pasted_shows(text).items()]
        pasted = {(x, y, t) for t, rect in shows for x, y in rect.cells()}
        world, states, cells = stated.world, stated.states(), stated.frame.cells()
        drawn = sorted({t for *_, t in states if t >= 0})
        is_whole = world.cell_count <= MOST_CELLS
        times_shown = world.times if is_whole else drawn[:8]

        implied = stated.implied()

        def symbol(x: int, y: int, t: int) -> str:
            """Return the character to draw for a cell: `+` if dying, else the stated state, else the implied one."""
            forced = implied(x, y, t)
            if (x, y, t) in pasted:  # a `shows` line states the cell, but is not among the lines that only fix cells
                return forced
            return max(states[x, y, t]) if (x, y, t) in states and forced != "+" else _AS_IMPLIED.get(forced, forced)

        return {
            "frame": stated.frame,
            "board": world.board.rect,
            "last": world.last,
            "drawn": drawn[-1] if drawn else 0,
            "hexagonal": world.rule.neighbours == HEXAGONAL,
            "anyLength": spec.checked.problem.any_length is not None,
            "isWhole": is_whole,
            # For each generation, a symbol for each cell of the frame.
            "fixed": {t: "".join(symbol(x, y, t) for x, y in cells) for t in times_shown},
            "regions": {
                name: [cell for cell, state in canvas.states().items() if state == ALIVE]
                for name, canvas in regions.items()
            },
        }


@dataclass(eq=False, repr=False)
class EditingTask(AnalysisTask):
    """A request to a worker to edit a spec's text by calling `change`."""

    change: Callable[[Changes], str] = field(kw_only=True)

    def __call__(self, workspace: Workspace[None]) -> Iterator[Analysis]:
        """Yield one analysis, with the new text as `preview`, or with a diagnostic that says why the edit failed."""

        def check(text: str) -> LoadedSpec:
            source = decode_source(self.path, text.encode(errors="replace"), self.limits)
            return LoadedSpec(source, Path(self.path).parent, {}, self.limits, confined_to=self.confined_to)

        try:
            yield Analysis([], preview=self.change(Changes(self.text, check, self.limits)))
        except InputError as error:
            yield Analysis([error.diagnostic()])
