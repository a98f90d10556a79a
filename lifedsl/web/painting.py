"""Painting on a generation, as edits of a spec's text.

There are only two kinds of edit. One changes the characters of a picture that a single line uses. The other adds or
removes a line, a picture or a stamp in the form that the page itself writes. No name, `last`, parameter or file is ever
replaced by its value. So the rest of the spec means what it did, at any value of its parameters and on any length of
board. Where neither kind will do, nothing changes, and the user is told which line is in the way.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping

from lark import Token

from lifedsl.api.loaded import LoadedSpec
from lifedsl.base.errors import InputError
from lifedsl.base.limits import Limits
from lifedsl.life.formats.rle import rle_runs
from lifedsl.life.geometry import Cell, bounding_box, shifted
from lifedsl.life.pattern import Pattern
from lifedsl.web.canvases import ALIVE, DEAD, ERASE, OPEN, States, new_picture, states_of, without_offsets
from lifedsl.web.comments import edited_keeping_comments
from lifedsl.web.drawings import Drawing, Part, defines, drawings_in, pasted_shows
from lifedsl.web.palette import STANDARD_FILE, Stamp, is_standard_include
from lifedsl.web.spec_text import Edit, SpecText, span_of
from lifedsl.web.stated import Stated

_WORDS = {ALIVE: "alive", DEAD: "dead", OPEN: "open"}


class Painting:
    """Generation `t` of a spec, to paint on. Each public method returns the edited text, or raises an `InputError`.

    `check` loads a text, and raises an error if the text has a mistake.
    """

    def __init__(self, spec: SpecText, t: int, check: Callable[[str], LoadedSpec], limits: Limits) -> None:
        self._spec, self._t, self._check = spec, t, check
        self._stated = stated = Stated(check(spec.typed).checked.problem)
        if not 0 <= t <= stated.world.last:
            raise InputError(f"the spec has no generation {t}")
        drawings = drawings_in(spec, limits).items()
        self._drawings = {line: each for line, each in drawings if line in stated.by_line and stated.times[line] == {t}}
        self._whole = next((each for each in self._drawings.values() if each.is_whole), None)
        self._pasted = {line: each for line, each in pasted_shows(spec).items() if stated.time_of(line) == t}

    def paint(self, painted: States) -> str:
        """Return the text with each painted cell set to ALIVE, DEAD or OPEN, or rubbed out by ERASE.

        A cell is changed in the lines that already fix the cell. Any other cell goes into a `matches` picture, which is
        added if need be. Rubbing out a live cell of a stamp removes the whole stamp. Rubbing out any cell of a
        pasted `shows` line removes that line.
        """
        unsaid, wanted, edits = DEAD if self._whole else OPEN, dict(painted), []
        rubbed = {cell for cell, state in painted.items() if state == ERASE}
        wanted |= dict.fromkeys(rubbed, unsaid)
        stated_by_stamps = defaultdict[int, set[Cell]](set)
        for line, drawing in self._drawings.items():
            if stamps := [part for part in drawing.parts if not rubbed.isdisjoint(part.stamp)]:
                edits += self._removing(drawing, stamps)
                for part in stamps:
                    stated_by_stamps[line].update(part.stamp if drawing.is_whole else bounding_box(part.stamp).cells())
        pasted = [each for each in self._pasted.values() if any(map(each.rect.holds, rubbed))]
        edits += [self._spec.removing(each.statement) for each in pasted]
        edits += self._painting(wanted, stated_by_stamps)
        return self._verified(edits, wanted, set[Cell]().union(*stated_by_stamps.values()), is_news=bool(pasted))

    def clear(self, state: str) -> str:
        """Return the text with every cell made DEAD or OPEN, as `state` says.

        The page's own lines go, and named pictures become blank. To make the cells dead, a line with `==` stays or is
        added, with a blank picture. A cell that some other line fixes cannot be opened, and stays as it is. Refuse if
        such a cell cannot be dead as asked, or if nothing else would change.
        """
        stated, t, spec = self._stated, self._t, self._spec
        edits = [spec.removing(each.statement) for each in self._pasted.values()]
        gone, kept = {*self._pasted, *self._drawings}, set[Cell]()
        for line, drawing in self._drawings.items():
            is_kept = drawing is self._whole and state == DEAD
            if drawing.is_of_own_form and not is_kept:
                edits.append(spec.removing(drawing.statement))
            elif drawing.is_whole and state == OPEN:
                raise _in_the_way(line, "gives the generation by a name, a parameter or a file", "delete it by hand")
            else:
                edits += self._blanking(line, drawing)
        for line, states in stated.by_line.items():
            others = [(x, y) for (x, y, time), each in states.items() if time == t and each != state]
            if line not in gone and others:
                if state == DEAD or not edits:
                    raise _in_the_way(line, f"fixes the cell {min(others)} in a way that the page cannot edit")
                kept.update(others)
        cells = [cell for cell in stated.frame.cells() if stated.world.window(t).holds(cell) and cell not in kept]
        if state == DEAD:
            self._refuse_if_decided(dict.fromkeys(cells, DEAD), gone)
            if not self._whole:
                edits.append(spec.appending(f"require gen({self._time_text()}) == {new_picture({}, DEAD)}"))
        fixed = {coord[:2] for coord in stated.states() if coord[2] == t}
        return self._verified(edits, dict.fromkeys(cells, state), fixed, is_news=bool(self._pasted))

    def stamp(self, stamp: Stamp, place: Cell) -> str:
        """Return the text with a standard object added, with the object's top left at `place`.

        The standard objects are included if the stamp names one, unless the spec has them already.
        """
        spec, written, cells = self._spec, f"{stamp.text} at {place}", shifted(stamp.cells, *place)
        if stamp.name and defines(spec, stamp.name):
            raise _in_the_way(spec.uses_of(stamp.name)[0].line or 1, f"gives `{stamp.name}` a meaning of its own")
        wanted = dict.fromkeys(cells, ALIVE)
        if self._whole:
            edits = [self._whole.adding(spec, written)]
        else:
            wanted = dict.fromkeys(bounding_box(cells).cells(), DEAD) | wanted
            edits = [spec.appending(f"require gen({self._time_text()}) matches {written}")]
        self._refuse_if_decided({cell: each for cell, each in wanted.items() if not self._lines_fixing(cell)})
        if stamp.name and not any(map(is_standard_include, spec.statements.every("include"))):
            edits.append(((span_of(spec.statements.all[0])[0],) * 2, f'include "{STANDARD_FILE}"\n'))
        return self._verified(edits, wanted)

    def paste(self, pattern: Pattern, place: Cell) -> str:
        """Return the text with the pattern's rectangle painted over the generation, with the top left at `place`.

        A picture cannot hold dying cells, so such a pattern is added as a `require shows(...)` line. The pictures then
        leave its rectangle open, or agree with the pattern if they have to give every cell.
        """
        states = states_of(pattern, place)
        if not any(pattern.dying):
            return self.paint(states)
        cells = dict.fromkeys(states, OPEN)
        self._refuse_if_decided(cells, set(self._drawings))
        wanted = states if self._whole else cells
        runs = f"x = {pattern.width}, y = {pattern.height} {rle_runs(pattern.live, pattern.rect, pattern.dying)}"
        line = self._spec.appending(f'require shows({self._time_text()}, rle "{runs}" at {place})')
        return self._checked([*self._painting(wanted, {}), line])[0]

    def _time_text(self) -> str:
        """Return how a new line names this generation: as `last` if the spec does so, or if a name sets the last."""
        timing = self._spec.statements.every("time") or self._spec.statements.every("period")
        is_named = any(
            any(each.scan_values(lambda word: isinstance(word, Token) and word.type == "NAME")) for each in timing
        )
        says_last = is_named or any(each.time == "last" for each in self._drawings.values())
        is_last = self._t == self._stated.world.last and (self._t > 0 or not is_named)
        return "last" if is_last and says_last and not defines(self._spec, "last") else str(self._t)

    def _lines_fixing(self, cell: Cell) -> list[int]:
        return self._stated.lines_fixing((*cell, self._t))

    def _painting(self, wanted: States, stated_by_stamps: Mapping[int, set[Cell]]) -> Iterator[Edit]:
        """Yield the edits that give the cells their wanted states.

        `stated_by_stamps` has, for each line, the cells of its stamps that other edits are removing.
        """
        by_line, new = defaultdict[int, dict[Cell, str]](dict), {}
        for cell, state in wanted.items():
            lines = self._lines_fixing(cell)
            if state != OPEN and not lines:
                new[cell] = state
            for line in (line for line in lines if self._stated.by_line[line][(*cell, self._t)] != state):
                by_line[line][cell] = state
        self._refuse_if_decided(new)
        own = self._time_text()
        spares = (line for line, each in self._drawings.items() if each.time == own and each.parts[0].canvas)
        if new and not self._whole and (spare := next(spares, None)):
            by_line[spare] |= new
        elif new and self._whole:  # only a cell past the rows that a board of any length shows
            by_line[self._whole.statement.meta.line] |= new
        elif new:
            yield self._spec.appending(f"require gen({own}) matches {new_picture(new, OPEN)}")
        for line, cells in by_line.items():
            yield from self._painting_line(line, cells, stated_by_stamps.get(line, set()))

    def _painting_line(self, line: int, cells: States, stated_by_stamps: set[Cell]) -> Iterator[Edit]:
        """Yield the edits of the pictures that make one line give the cells their new states."""
        if (drawing := self._drawings.get(line)) is None:
            raise _in_the_way(line, f"fixes the cell {min(cells)} in a way that the page cannot edit")
        if drawing.is_whole and OPEN in cells.values():
            hint = "write `matches` for `==`, and the cells round the picture are open too"
            raise _in_the_way(line, "gives the whole generation with `==`, and can leave no cell open", hint)
        canvases = [part.canvas for part in drawing.parts if part.canvas]
        births = {cell: ALIVE for cell, state in cells.items() if state == ALIVE} if drawing.is_whole else {}
        left = set(cells) - set(births) - stated_by_stamps
        for canvas in canvases:
            own, unwrapped = dict(cells), canvas.unwrapped(self._stated.world.board, drawing.unsaid)
            if drawing.is_whole:  # a picture changes only its own live cells, and the first picture takes the births
                old = canvas.states()
                own = {cell: state for cell, state in own.items() if old.get(unwrapped.get(cell, cell)) == ALIVE}
                own |= births if canvas is canvases[0] else {}
            if own:
                painted = {unwrapped.get(cell, cell): state for cell, state in own.items()}
                yield canvas.painted(self._spec, painted, drawing.unsaid)
            left -= set(own)
        if births and not canvases:
            yield drawing.adding(self._spec, new_picture(births, DEAD))
        if left:
            raise self._uneditable(line, drawing, min(left))

    def _removing(self, drawing: Drawing, stamps: list[Part]) -> list[Edit]:
        """Return the edits that take stamps out of a line. A `matches` line is nothing but its stamp."""
        if drawing.is_whole:
            return list(drawing.removing(self._spec, stamps, new_picture({}, DEAD)))
        if not drawing.is_of_own_form:
            raise _in_the_way(drawing.statement.meta.line, "works out its generation", "delete it by hand")
        return [self._spec.removing(drawing.statement)]

    def _blanking(self, line: int, drawing: Drawing) -> Iterator[Edit]:
        """Yield the edits that make a line's pictures blank and take out its stamps."""
        drawn = {coord[:2] for coord, state in self._stated.by_line[line].items() if state != drawing.unsaid}
        if not all(part.canvas or part.stamp or part.is_empty for part in drawing.parts):
            raise self._uneditable(line, drawing, min(drawn, default=(0, 0)))
        yield from (part.canvas.painted(self._spec, None, drawing.unsaid) for part in drawing.parts if part.canvas)
        if stamps := [part for part in drawing.parts if part.stamp]:
            yield from self._removing(drawing, stamps)

    def _uneditable(self, line: int, drawing: Drawing, cell: Cell) -> InputError:
        """Return the error for a cell that a line fixes by a pattern which is no picture of its own."""
        if any(cell in part.stamp for part in drawing.parts) or (not drawing.is_whole and drawing.parts[0].stamp):
            hint = "rub out one of its live cells, with the right button, to remove it"
            return _in_the_way(line, f"fixes the cell {cell} by a stamp", hint)
        if shared := next((part for part in drawing.parts if part.other_user), None):
            name = without_offsets(shared.node)[0]
            hint = f"to change it everywhere, choose `{name}` under Paint on"
            return _in_the_way(shared.other_user or line, f"also uses the picture `{name}`", hint)
        return _in_the_way(line, f"fixes the cell {cell} in a way that the page cannot edit")

    def _refuse_if_decided(self, wanted: States, without: Collection[int] = ()) -> None:
        """Refuse if a cell is out of bounds, or if the lines and the rule together force it to another state.

        The lines with the numbers in `without` are left aside.
        """
        stated, t = self._stated, self._t
        for cell in (cell for cell in wanted if not stated.world.window(t).holds(cell)):
            raise _in_the_way(stated.problem.lines["board"].line, f"keeps the cell {cell} out of generation {t}")
        implied = stated.implied(without) if wanted else None
        for cell, state in wanted.items():
            if implied and (forced := implied(*cell, t)) not in (OPEN, state) and (forced, state) != ("+", DEAD):
                raise self._decided(cell, without)

    def _decided(self, cell: Cell, without: Collection[int] = ()) -> InputError:
        """Return the error that names the lines which, with the rule, decide a cell."""
        first, *others = self._stated.lines_deciding((*cell, self._t), without)
        company = "".join(f"line {line} and " for line in others)
        return _in_the_way(first, f"decides the cell {cell}, together with {company}the rule")

    def _checked(self, edits: Iterable[Edit]) -> tuple[str, Stated]:
        """Apply the edits, and return the new text and what it states. Refuse if the new text has a mistake."""
        text = edited_keeping_comments(self._spec, edits)
        return text, Stated(checked_after_edit(self._check, text).checked.problem, self._stated.length)

    def _verified(self, edits: list[Edit], wanted: States, freed: Collection[Cell] = (), is_news: bool = False) -> str:
        """Apply the edits and return the new text, if the `wanted` states are all that it states differently.

        The `freed` cells may come out in any state. Refuse if the text states just what it did, unless `is_news`.
        """
        t, before, (text, stated) = self._t, self._stated.states(), self._checked(edits)
        after = stated.states()
        expected = before | {(*cell, t): {state} for cell, state in wanted.items()}
        for x, y, time in sorted({*expected, *after}):
            is_free = time == t and (x, y) in freed and (x, y) not in wanted
            if not is_free and after.get((x, y, time), {OPEN}) != expected.get((x, y, time), {OPEN}):
                lines = self._stated.lines_fixing((x, y, time)) or [self._stated.problem.lines["board"].line]
                raise _in_the_way(lines[-1], f"fixes the cell {x, y} of generation {time}")
        if after == before and not is_news:
            raise self._no_change(wanted)
        return text

    def _no_change(self, wanted: States) -> InputError:
        """Return the error that says why giving the cells these states changes nothing."""
        implied, states = self._stated.implied(), set(wanted.values())
        for cell in (cell for cell, state in wanted.items() if state == OPEN and implied(*cell, self._t) != OPEN):
            return self._decided(cell)
        subject = "that cell is" if len(wanted) == 1 else "those cells are"
        return InputError(
            f"{subject} {_WORDS[min(states)] if len(states) == 1 else 'so'} already, so nothing was changed"
        )


def checked_after_edit(check: Callable[[str], LoadedSpec], text: str) -> LoadedSpec:
    """Load a text that an edit has made. The error for a mistake names no line, as the user never sees that text."""
    try:
        return check(text)
    except InputError as error:
        raise InputError(f"nothing was changed, since the spec would have a mistake: {error.message}") from None


def _in_the_way(line: int, trouble: str, hint: str | None = None) -> InputError:
    """Return the error that a line prevents the edit. `trouble` says what the line does."""
    return InputError(f"line {line} {trouble}, so nothing was changed", hint=hint)
