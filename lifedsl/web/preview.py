"""The work on a spec's text that may be slow, and so is done in a worker: its preview, and painting on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lifedsl.api.spec import Spec
from lifedsl.base.errors import InputError
from lifedsl.base.reading import decode_source
from lifedsl.life.rule import HEXAGONAL
from lifedsl.lsp.analysis import Analysis, AnalysisTask
from lifedsl.web.drawings import ALIVE, Drawings
from lifedsl.web.painting import Painting
from lifedsl.web.stated import MOST_CELLS, Stated
from lifedsl.workers.messages import Workspace


@dataclass(eq=False, repr=False)
class PreviewTask(AnalysisTask):
    takes_definitions = False

    def preview(self, spec: Spec) -> dict[str, Any]:
        stated, regions = Stated(spec.checked.problem), Drawings(spec.source, self.limits).regions()
        world, states, cells = stated.world, stated.states(), stated.frame.cells()
        drawn = sorted({t for *_, t in states if t >= 0})
        is_whole = world.cell_count <= MOST_CELLS

        def symbol(x: int, y: int, t: int) -> str:
            implied = stated.implied(x, y, t)
            return max(states[x, y, t]) if (x, y, t) in states and implied != "+" else implied

        return {
            "frame": stated.frame,
            "board": world.board.rect,
            "last": world.last,
            "drawn": drawn[-1] if drawn else 0,
            "hexagonal": world.rule.neighbours == HEXAGONAL,
            "anyLength": spec.checked.problem.any_length is not None,
            "isWhole": is_whole,
            # For each generation, a symbol for each cell of the frame.
            "fixed": {t: "".join(symbol(x, y, t) for x, y in cells) for t in (world.times if is_whole else drawn[:8])},
            "regions": {
                name: [cell for cell, state in canvas.states().items() if state == ALIVE]
                for name, canvas in regions.items()
            },
        }


@dataclass(eq=False, repr=False)
class PaintingTask(AnalysisTask):
    """The new text comes as the preview, or else an error says why there is none."""

    change: Callable[[Painting], str] = field(kw_only=True)

    def __call__(self, workspace: Workspace[None]) -> Iterator[Analysis]:
        def check(text: str) -> Spec:
            source = decode_source(self.path, text.encode(errors="replace"), self.limits)
            return Spec(source, Path(self.path).parent, {}, self.limits, confined_to=self.confined_to)

        try:
            yield Analysis([], preview=self.change(Painting(self.text, check, self.limits)))
        except InputError as error:
            yield Analysis([error.diagnostic()])
