"""What one open page can ask for. A request names a method of `Session`, and has its arguments."""

from __future__ import annotations

import asyncio
import hashlib
import json
import os
import secrets
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import Any, get_type_hints

from lifedsl.api.spec import Spec, built_in_choices
from lifedsl.base.errors import Diagnostic, InputError, Source, unknown
from lifedsl.base.limits import Limits
from lifedsl.base.reading import decode_source, text_source
from lifedsl.base.resources import data_folder, gallery
from lifedsl.life.census import standard_objects
from lifedsl.life.formats.detect import read_pattern
from lifedsl.life.geometry import Cell, shifted
from lifedsl.life.rulestring import parse_rule
from lifedsl.lsp.analyser import Analyser
from lifedsl.report.endings import RESULT_FORMATS
from lifedsl.report.page import card_of
from lifedsl.report.result import SOLUTIONS_HELD
from lifedsl.web.drawings import ALIVE, DEAD, OPEN, Drawings
from lifedsl.web.folder import ChangedOnDisk, Folder
from lifedsl.web.job import Job
from lifedsl.web.painting import ERASE, Painting
from lifedsl.web.palette import stamp_of
from lifedsl.web.preview import PaintingTask, PreviewTask

_UNSAVED = "untitled.life"
_FORMATS = (*RESULT_FORMATS, "txt")
_MOST_CARDS = 50  # at a time
_RELOAD_SECONDS = 8  # for which a search outlasts its page

Message = dict[str, Any]


def longest_message(limits: Limits) -> int:
    """In bytes. JSON doubles each line end and quote of a text."""
    return 2 * limits.bytes + 10_000


class Session:
    REQUESTS = (
        *("hello", "attach", "open", "save", "check"),
        *("paint", "clear", "paste", "stamp", "shape", "region"),
        *("run", "stop", "explain", "solutions", "download"),
    )

    def __init__(
        self, folder: Folder, analyser: Analyser, jobs: dict[str, Job], send: Callable[[Message], None]
    ) -> None:
        """Any thread may call `send`. `jobs` has the search of each tab, and outlasts a reload."""
        self._folder, self._analyser, self._jobs, self._send = folder, analyser, jobs, send
        self._tab = secrets.token_hex(8)
        self._checking: asyncio.Future[Any] | None = None

    @property
    def _job(self) -> Job | None:
        return self._jobs.get(self._tab)

    def close(self) -> None:
        if job := self._job:
            job.listeners.discard(self._send)
            asyncio.get_running_loop().call_later(_RELOAD_SECONDS, self._drop_if_unheard, job)
        if self._checking:
            self._checking.cancel()

    def _drop_if_unheard(self, job: Job) -> None:
        if not job.listeners and self._job is job:
            self._jobs.pop(self._tab).cancel()

    async def answer(self, name: object, arguments: object) -> Message:
        """To a request as it came over the socket."""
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
        return {
            "folder": self._folder.root.name,
            "place": hashlib.sha256(os.fsencode(self._folder.root)).hexdigest(),
            "objects": list(standard_objects()),
            "files": await asyncio.to_thread(self._folder.names),
            "first": self._folder.first,
            "gallery": gallery(),
            "choices": {kind: list(built_in_choices(kind)) for kind in ("engine", "encoding", "counter", "solver")},
            "formats": list(_FORMATS),
            "mostBytes": self._folder.limits.bytes,
            "longestMessage": longest_message(self._folder.limits),
            "grammar": json.loads((data_folder("grammar") / "life.tmLanguage.json").read_text(encoding="utf-8")),
        }

    async def attach(self, tab: str) -> Message:
        """Returns all the news so far of the search that this tab had before a reload."""
        self._tab = tab
        if self._job:
            self._job.listeners.add(self._send)
        return {"search": self._job and dict(self._job.news)}

    async def open(self, name: str) -> Message:
        if not self._folder.spec_path(name).exists():
            return {"text": None, "version": None}
        text, version = await asyncio.to_thread(self._folder.read, name)
        return {"text": text, "version": version}

    async def save(self, name: str, text: str, version: str | None) -> Message:
        try:
            return {"version": self._folder.write(name, text, version), "files": self._folder.names()}
        except ChangedOnDisk as change:
            return {"changed": True, "version": change.version, "text": change.text}

    async def check(self, name: str | None, text: str) -> Message:
        """A later check takes the place of this one, which then gets no answer."""
        if self._checking:
            self._checking.cancel()
        task = PreviewTask(str(self._path_of(name)), text, self._folder.limits, (), self._folder.root)
        self._checking = checking = asyncio.ensure_future(self._analyser.check(task))
        analysis = await checking
        return {"problems": list(map(_problem, analysis.diagnostics)), "preview": analysis.preview}

    async def paint(self, name: str | None, text: str, target: int | str, cells: list[Any], state: str) -> Message:
        """The target is a generation, or the name of a region."""
        if state not in (ALIVE, DEAD, OPEN, ERASE):
            raise InputError("the request `paint` is malformed: there is no such brush")
        painted = dict.fromkeys(map(_cell, cells), state)
        return await self._changed(name, text, methodcaller(_painter_of(target), target, painted))

    async def clear(self, name: str | None, text: str, target: int | str, opens: bool) -> Message:
        if isinstance(target, str):
            return await self._changed(name, text, methodcaller("paint_region", target, None))
        return await self._changed(name, text, methodcaller("clear", target, OPEN if opens else DEAD))

    async def paste(
        self, name: str | None, text: str, target: int | str, pasted: str, centre: list[Any], size: list[Any]
    ) -> Message:
        """In any format that `file` reads. `size` is the board's."""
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
        states = dict.fromkeys(shifted(pattern.rect.cells(), *place), DEAD) | dict.fromkeys(
            shifted(pattern.live, *place), ALIVE
        )
        change = (
            methodcaller("paint_region", target, states)
            if isinstance(target, str)
            else methodcaller("paste", target, pattern, place)
        )
        answer = await self._changed(name, text, change)
        return answer | {"warning": await asyncio.to_thread(_other_rule, pattern.rule, text, self._folder.limits)}

    async def shape(self, kind: str, phase: int, turn: int) -> Message:
        stamp = await asyncio.to_thread(stamp_of, kind, phase, turn)
        return {"cells": sorted(stamp.cells), "phases": stamp.phases}

    async def stamp(
        self, name: str | None, text: str, time: int, kind: str, phase: int, turn: int, place: list[Any]
    ) -> Message:
        form, cells, _ = await asyncio.to_thread(stamp_of, kind, phase, turn)
        return await self._changed(name, text, methodcaller("stamp", time, form, cells, _cell(place)))

    async def region(self, name: str | None, text: str, called: str) -> Message:
        return await self._changed(name, text, methodcaller("add_region", called))

    async def _changed(self, name: str | None, text: str, change: Callable[[Painting], str]) -> Message:
        task = PaintingTask(str(self._path_of(name)), text, self._folder.limits, (), self._folder.root, change=change)
        analysis = await self._analyser.check(task)
        for _, message, where, hint in analysis.diagnostics:
            raise InputError(f"line {where.line} has a mistake: {message}" if where else message, hint=hint)
        return {"text": analysis.preview}

    async def run(self, name: str | None, text: str, number: int) -> Message:
        """Its news carries the number, by which the page tells it from that of an earlier run."""
        if self._job:
            self._job.cancel()
        folder, path = self._folder, self._path_of(name)
        read = partial(Spec, self._source(path.name, text), path.parent, {}, folder.limits, confined_to=folder.root)
        self._jobs[self._tab] = Job(read, self._send, {"run": number, "searched": text})
        return {}

    async def stop(self) -> Message:
        self._latest_job().cancel()
        return {}

    async def explain(self) -> Message:
        self._latest_job().explain()
        return {}

    async def solutions(self, first: int, count: int) -> Message:
        wanted = self._latest_job().solutions[first : first + min(count, _MOST_CARDS)]
        return {"cards": await asyncio.to_thread(lambda: list(map(card_of, wanted)))}

    async def download(self, ending: str) -> Message:
        if ending not in _FORMATS:
            raise unknown("format", ending, _FORMATS)
        result = self._latest_job().result()
        if not result.solutions and ending in SOLUTIONS_HELD:
            raise InputError("there is no solution to write")
        data = await asyncio.to_thread(result.rendered, ending)
        encoded = b64encode(data.encode() if isinstance(data, str) else data).decode()
        return {"data": encoded, "shortfall": result.shortfall(ending)}

    def _latest_job(self) -> Job:
        if self._job is None:
            raise InputError("no search has been run")
        return self._job

    def _path_of(self, name: str | None) -> Path:
        return self._folder.spec_path(name) if name else self._folder.root / _UNSAVED

    def _source(self, name: str, text: str) -> Source:
        return decode_source(name, text.encode(errors="replace"), self._folder.limits)


def _cell(pair: object) -> Cell:
    if not (isinstance(pair, list) and len(pair) == 2 and all(type(each) is int for each in pair)):
        raise InputError("this request is malformed: a cell is a list of two whole numbers")
    return pair[0], pair[1]


def _painter_of(target: int | str) -> str:
    return "paint_region" if isinstance(target, str) else "paint"


def _other_rule(its_rule: str | None, text: str, limits: Limits) -> str | None:
    """A warning, if a pasted pattern names another rule than the spec's."""
    lines = Drawings(text_source("<spec>", text), limits).statements.every("rule")
    ours = str(lines[0].children[0]).partition(":")[0].strip() if lines else "B3/S23"
    with suppress(InputError):
        if its_rule is None or parse_rule(ours).includes(parse_rule(its_rule.partition(":")[0])):
            return None
    return f"This pattern is for the rule {its_rule}, but the spec has {ours}."


def _problem(diagnostic: Diagnostic) -> Message:
    where = diagnostic.location
    place = {"line": where.line, "column": where.column, "length": where.length} if where else {}
    return {"severity": diagnostic.severity, "message": diagnostic.message, "hint": diagnostic.hint, **place}
