"""What one open page can ask for. A request names a method of `Session`, and gives the method's arguments."""

from __future__ import annotations

import asyncio
import hashlib
import json
import os
import shlex
import subprocess
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import Any, cast, get_type_hints

from lifedsl.api.loaded import LoadedSpec, built_in_choices
from lifedsl.base.errors import Diagnostic, InputError, Source, unknown
from lifedsl.base.limits import Limits
from lifedsl.base.reading import decode_source
from lifedsl.base.resources import data_folder, gallery
from lifedsl.life.census import standard_objects
from lifedsl.life.formats.detect import read_pattern
from lifedsl.life.geometry import Cell
from lifedsl.life.rulestring import parse_rule
from lifedsl.lsp.analyser import Analyser
from lifedsl.report.endings import RESULT_FORMATS
from lifedsl.report.page import card_of
from lifedsl.report.result import SOLUTIONS_HELD, rendered, shortfall_of
from lifedsl.web.canvases import ALIVE, DEAD, ERASE, OPEN
from lifedsl.web.changes import Changes
from lifedsl.web.folder import ChangedOnDisk, Folder
from lifedsl.web.palette import stamp_of
from lifedsl.web.preview import EditingTask, PreviewTask
from lifedsl.web.searches import Searches
from lifedsl.web.spec_text import SpecText

_UNSAVED = "untitled.life"
_FORMATS = (*RESULT_FORMATS, "txt")
_TOOL_KINDS = ("engine", "encoding", "counter", "solver")
_MOST_CARDS = 50  # the most solutions that one request fetches
Message = dict[str, Any]


def longest_message(limits: Limits) -> int:
    """Return the size in bytes of the longest socket message that a page may send.

    The size allows twice the longest spec, since JSON doubles each line end and quote of a text.
    """
    return 2 * limits.bytes + 10_000


class Session:
    """The server's side of one open page, with a method for each of the page's `REQUESTS`.

    In a request, `text` is the spec as the editor has it, and `name` is the spec's file, or None if the spec is
    unsaved. A request that edits the spec answers with the new `text`, and saves nothing. `number` names a search. A
    page may send any request again after a lost connection, so a repeat does no harm.
    """

    REQUESTS = (
        *("hello", "files", "open", "save", "check"),
        *("paint", "clear", "paste", "stamp", "shape", "region", "param", "use"),
        *("run", "stop", "dismiss", "explain", "searched", "sketch", "solutions", "download"),
    )

    def __init__(self, folder: Folder, analyser: Analyser, searches: Searches) -> None:
        self._folder, self._analyser, self._searches = folder, analyser, searches
        self._checking: asyncio.Future[Any] | None = None

    def close(self) -> None:
        """Cancel the pending check. The searches go on."""
        if self._checking:
            self._checking.cancel()

    async def answer(self, name: object, arguments: object) -> Message:
        """Call the method that a request names, and return the answer.

        `name` and `arguments` are as they came over the socket. Refuse an unknown name, and arguments that do not fit
        the method's type hints.
        """
        if name not in self.REQUESTS:
            raise InputError("the workbench knows no such request")
        method = getattr(self, str(name))
        kinds = {
            key: list if kind == list[Any] else kind for key, kind in get_type_hints(method).items() if key != "return"
        }
        if not isinstance(arguments, dict) or arguments.keys() != kinds.keys():
            raise InputError(f"the request `{name}` is malformed: it takes {', '.join(kinds) or 'no arguments'}")
        if wrong := [key for key, kind in kinds.items() if not isinstance(arguments[key], kind)]:
            raise InputError(f"the request `{name}` is malformed: its `{wrong[0]}` is of the wrong type")
        answer: Message = await method(**arguments)
        return answer

    async def hello(self) -> Message:
        """Return what a page needs at the start: the examples, menu choices, limits and highlighting grammar."""
        return {
            "folder": self._folder.root.name,
            "place": hashlib.sha256(os.fsencode(self._folder.root)).hexdigest(),
            "objects": list(standard_objects()),
            "first": self._folder.first,
            "gallery": gallery(),
            "choices": {kind: list(built_in_choices(kind)) for kind in _TOOL_KINDS},
            "formats": list(_FORMATS),
            "mostBytes": self._folder.limits.bytes,
            "longestMessage": longest_message(self._folder.limits),
            "grammar": json.loads((data_folder("grammar") / "life.tmLanguage.json").read_text(encoding="utf-8")),
        }

    async def files(self) -> Message:
        """Return the names of the specs that the folder has now."""
        return {"files": await asyncio.to_thread(self._folder.names)}

    async def open(self, name: str) -> Message:
        """Return the text and the version of a spec file. Both are None if the file does not exist."""
        if not self._folder.spec_path(name).exists():
            return {"text": None, "version": None}
        text, version = await asyncio.to_thread(self._folder.read, name)
        return {"text": text, "version": version}

    async def save(self, name: str, text: str, version: str | None) -> Message:
        """Save the text over that `version` of the file, and return the new version and a command that runs it.

        If the file has changed on disk, save nothing, and return `changed` with the version and text on disk.
        """
        try:
            return {"version": self._folder.write(name, text, version), "command": _command_for(self._path_of(name))}
        except ChangedOnDisk as change:
            return {"changed": True, "version": change.version, "text": change.text}

    async def check(self, name: str | None, text: str) -> Message:
        """Check the text, and return the errors and warnings, the preview of the board, and the fields.

        A later check cancels this one, whose answer is then empty.
        """
        if self._checking:
            self._checking.cancel()
        task = PreviewTask(str(self._path_of(name)), text, self._folder.limits, (), self._folder.root)
        self._checking = checking = asyncio.ensure_future(self._analyser.check(task))
        await asyncio.wait([checking])
        if checking.cancelled():
            return {}
        diagnostics, _, shown, _ = checking.result()
        return {
            "problems": list(map(_diagnostic_as_json, diagnostics)),
            **(cast(Message | None, shown) or {"preview": None}),
        }

    async def paint(self, name: str | None, text: str, target: int | str, cells: list[Any], state: str) -> Message:
        """Return the text with the cells painted in `state`. `target` is a generation, or the name of a region."""
        if state not in (ALIVE, DEAD, OPEN, ERASE):
            raise InputError("the request `paint` is malformed: there is no such brush")
        painted = dict.fromkeys(map(_cell, cells), state)
        return await self._edit_in_worker(name, text, methodcaller("paint", target, painted))

    async def clear(self, name: str | None, text: str, target: int | str, opens: bool) -> Message:
        """Return the text with `target` cleared, which is a generation or the name of a region.

        A generation's cells become open if `opens` is true, and otherwise dead.
        """
        return await self._edit_in_worker(name, text, methodcaller("clear", target, opens))

    async def paste(
        self, name: str | None, text: str, target: int | str, pasted: str, centre: list[Any], size: list[Any]
    ) -> Message:
        """Return the text with the pattern `pasted` painted on `target`, a generation or the name of a region.

        The pattern may be in any format that `file` reads. The pattern's middle goes as near to the cell `centre` as
        fits on a board of the width and height in `size`. The answer has a warning if the pattern is for another rule.
        """
        pattern = await asyncio.to_thread(read_pattern, self._source("the pattern", pasted), self._folder.limits)
        self._folder.limits.check("cells", pattern.rect.area, "the pattern's rectangle has {} cells")
        (x, y), (width, height) = _cell(centre), _cell(size)
        if pattern.width > width or pattern.height > height:
            message = f"this pattern is {pattern.width}x{pattern.height}, and the board only {width}x{height}"
            raise InputError(message, hint="enlarge the board line")
        place = (
            max(0, min(x - pattern.width // 2, width - pattern.width)),
            max(0, min(y - pattern.height // 2, height - pattern.height)),
        )
        answer = await self._edit_in_worker(name, text, methodcaller("paste", target, pattern, place))
        return answer | {"warning": await asyncio.to_thread(_rule_warning, pattern.rule, text)}

    async def shape(self, kind: str, phase: int, turn: int) -> Message:
        """Return the live cells of the standard object `kind` in a phase and orientation, and the number of phases."""
        stamp = await asyncio.to_thread(stamp_of, kind, phase, turn)
        return {"cells": sorted(stamp.cells), "phases": stamp.phases}

    async def stamp(
        self, name: str | None, text: str, time: int, kind: str, phase: int, turn: int, place: list[Any]
    ) -> Message:
        """Return the text with the standard object `kind` added to generation `time`, with the top left at `place`."""
        stamp = await asyncio.to_thread(stamp_of, kind, phase, turn)
        return await self._edit_in_worker(name, text, methodcaller("stamp", time, stamp, _cell(place)))

    async def region(self, name: str | None, text: str, called: str) -> Message:
        """Return the text with a new, empty region, whose name is `called`."""
        return await self._edit_in_worker(name, text, methodcaller("add_region", called))

    async def param(self, name: str | None, text: str, called: str, value: str) -> Message:
        """Return the text with `value` as the default of the parameter whose name is `called`."""
        return await self._edit_in_worker(name, text, methodcaller("set_param", called, value))

    async def use(self, name: str | None, text: str, kind: str, tool: str) -> Message:
        """Return the text with a `use` line that names the tool of this kind, or with none if `tool` is empty."""
        if kind not in _TOOL_KINDS or (tool and tool not in built_in_choices(kind)):
            raise InputError("the request `use` is malformed: there is no such tool")
        return await self._edit_in_worker(name, text, methodcaller("use", kind, tool))

    async def _edit_in_worker(self, name: str | None, text: str, change: Callable[[Changes], str]) -> Message:
        """Apply `change` to the text in a worker, and return the new text as an answer, or raise the reason why not."""
        task = EditingTask(str(self._path_of(name)), text, self._folder.limits, (), self._folder.root, change=change)
        analysis = await self._analyser.check(task)
        for _, message, where, hint in analysis.diagnostics:
            raise InputError(f"line {where.line} has a mistake: {message}" if where else message, hint=hint)
        return {"text": analysis.preview}

    async def run(self, name: str | None, text: str, ticket: str) -> Message:
        """Start searching the text in the background, and return the search's `number`.

        The number is None if the server keeps as many searches as it may. `ticket` is new for each press of Run.
        """
        folder, path = self._folder, self._path_of(name)
        read = partial(
            LoadedSpec, self._source(path.name, text), path.parent, {}, folder.limits, confined_to=folder.root
        )
        return {"number": self._searches.start(ticket, name, text, read)}

    async def stop(self, number: int) -> Message:
        """Stop a search, or its explanation. What has been found is kept."""
        self._searches[number].cancel()
        return {}

    async def dismiss(self, number: int) -> Message:
        """Stop a search and forget its results."""
        self._searches.dismiss(number)
        return {}

    async def explain(self, number: int) -> Message:
        """Start looking for the lines that left a search with no solution. The lines come later, in its state."""
        self._searches[number].explain()
        return {}

    async def searched(self, number: int) -> Message:
        """Return the text that a search was run on."""
        return {"text": self._searches[number].text}

    async def sketch(self, number: int) -> Message:
        """Return the drawing data of a search's best solution so far, or else of its partial result."""
        return {"card": await asyncio.to_thread(self._searches[number].sketch)}

    async def solutions(self, number: int, first: int, count: int) -> Message:
        """Return the drawing data of up to `count` solutions of a search, starting at the index `first`."""
        wanted = self._searches[number].solutions[first : first + min(count, _MOST_CARDS)]
        return {"cards": await asyncio.to_thread(lambda: list(map(card_of, wanted)))}

    async def download(self, number: int, ending: str) -> Message:
        """Return the result of a search as a Base64 file, in the format with the file ending `ending`.

        The answer's `shortfall` is a warning if the format cannot hold all the solutions.
        """
        if ending not in _FORMATS:
            raise unknown("format", ending, _FORMATS)
        result = self._searches[number].result()
        if not result.solutions and ending in SOLUTIONS_HELD:
            raise InputError("there is no solution to write")
        data = await asyncio.to_thread(rendered, result, ending)
        encoded = b64encode(data.encode() if isinstance(data, str) else data).decode()
        return {"data": encoded, "shortfall": shortfall_of(result, ending)}

    def _path_of(self, name: str | None) -> Path:
        """Return the path of the named spec, or a stand-in path in the folder for an unsaved spec."""
        return self._folder.spec_path(name) if name else self._folder.root / _UNSAVED

    def _source(self, name: str, text: str) -> Source:
        """Return the text as a `Source` called `name`, under the same checks and limits as a file that is read."""
        return decode_source(name, text.encode(errors="replace"), self._folder.limits)


def _cell(pair: object) -> Cell:
    """Convert a JSON list of two whole numbers to a cell, and refuse anything else."""
    if not (isinstance(pair, list) and len(pair) == 2 and all(type(each) is int for each in pair)):
        raise InputError("this request is malformed: a cell is a list of two whole numbers")
    return pair[0], pair[1]


def _command_for(path: Path) -> str:
    """Return the command that runs a spec from the folder in which the server was started, quoted for a shell."""
    shown = os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
    words = ["lifedsl", "run", os.path.join(".", shown) if shown.startswith("-") else shown]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _rule_warning(pattern_rule: str | None, text: str) -> str | None:
    """Return a warning if a pasted pattern names a rule that the spec in `text` does not allow, and otherwise None."""
    lines = SpecText(text).statements.every("rule")
    spec_rule = str(lines[0].children[0]).partition(":")[0].strip() if lines else "B3/S23"
    with suppress(InputError):
        if pattern_rule is None or parse_rule(spec_rule).includes(parse_rule(pattern_rule.partition(":")[0])):
            return None
    return f"This pattern is for the rule {pattern_rule}, but the spec has {spec_rule}."


def _diagnostic_as_json(diagnostic: Diagnostic) -> Message:
    """Return a diagnostic as the page takes it, with a line, a column and a length if there is a location."""
    where = diagnostic.location
    place = {"line": where.line, "column": where.column, "length": where.length} if where else {}
    return {"severity": diagnostic.severity, "message": diagnostic.message, "hint": diagnostic.hint, **place}
