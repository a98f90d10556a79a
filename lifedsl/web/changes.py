"""The edits that a page can ask for, in one place. They may be slow, so a worker makes them."""

from collections.abc import Callable

from lifedsl.api.loaded import LoadedSpec
from lifedsl.base.errors import InputError
from lifedsl.base.limits import Limits
from lifedsl.life.geometry import Cell
from lifedsl.life.pattern import Pattern
from lifedsl.web.canvases import DEAD, OPEN, States, states_of
from lifedsl.web.fields import with_param, with_tool
from lifedsl.web.painting import Painting, checked_after_edit
from lifedsl.web.palette import Stamp
from lifedsl.web.regions import with_new_region, with_region_painted
from lifedsl.web.spec_text import SpecText

Target = int | str  # a generation, or the name of a region


class Changes:
    """One text and all that a page can do to it. Each public method returns the new text, or raises an `InputError`."""

    def __init__(self, text: str, check: Callable[[str], LoadedSpec], limits: Limits) -> None:
        self._spec, self._check, self._limits = SpecText(text), check, limits

    def paint(self, target: Target, painted: States) -> str:
        return self._in_region(target, painted) if isinstance(target, str) else self._generation(target).paint(painted)

    def clear(self, target: Target, opens: bool) -> str:
        """Return the text with a region blank, or with a generation's cells open if `opens` and otherwise dead."""
        if isinstance(target, str):
            return self._in_region(target, None)
        return self._generation(target).clear(OPEN if opens else DEAD)

    def paste(self, target: Target, pattern: Pattern, place: Cell) -> str:
        """Return the text with the pattern's rectangle painted over the target, with the top left at `place`."""
        if not isinstance(target, str):
            return self._generation(target).paste(pattern, place)
        if any(pattern.dying):
            raise InputError("a region cannot hold dying cells, so nothing was changed", hint="paste on a generation")
        return self._in_region(target, states_of(pattern, place))

    def stamp(self, t: int, stamp: Stamp, place: Cell) -> str:
        return self._generation(t).stamp(stamp, place)

    def add_region(self, name: str) -> str:
        return with_new_region(self._spec, name, self._check)

    def set_param(self, name: str, value: str) -> str:
        return with_param(self._spec, name, value)

    def use(self, kind: str, tool: str) -> str:
        """Return the text with a `use` line that names the tool of this kind, or with none if `tool` is empty."""
        return with_tool(self._spec, kind, tool)

    def _generation(self, t: int) -> Painting:
        return Painting(self._spec, t, self._check, self._limits)

    def _in_region(self, name: str, painted: States | None) -> str:
        """Return the text with a region painted, or blank for None. Refuse if the spec would then have a mistake."""
        checked_after_edit(self._check, text := with_region_painted(self._spec, self._limits, name, painted))
        return text
