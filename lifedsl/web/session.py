"""What one open page can ask for. A request names a method of `Session`, and has its arguments."""

from __future__ import annotations

import asyncio
import json
from base64 import b64encode
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, get_type_hints

from lifedsl.api.spec import Spec, built_in_choices
from lifedsl.base.errors import Diagnostic, InputError, Source, unknown
from lifedsl.base.limits import Limits
from lifedsl.base.reading import decode_source
from lifedsl.base.resources import data_folder, gallery
from lifedsl.life.formats.detect import read_pattern
from lifedsl.life.formats.rle import rle_runs
from lifedsl.lsp.analyser import Analyser
from lifedsl.report.endings import RESULT_FORMATS
from lifedsl.report.page import card_of
from lifedsl.report.result import SOLUTIONS_HELD
from lifedsl.web.folder import ChangedOnDisk, Folder
from lifedsl.web.job import Job
from lifedsl.web.preview import PreviewTask

_UNSAVED = "untitled.life"
_FORMATS = (*RESULT_FORMATS, "txt")
_MOST_CARDS = 50  # at a time

Message = dict[str, Any]


def longest_message(limits: Limits) -> int:
    """In bytes. JSON doubles each line end and quote of a text."""
    return 2 * limits.bytes + 10_000


class Session:
    REQUESTS = ("hello", "open", "save", "check", "pattern", "run", "stop", "explain", "solutions", "download")

    def __init__(self, folder: Folder, analyser: Analyser, send: Callable[[Message], None]) -> None:
        """Any thread may call `send`."""
        self._folder, self._analyser, self._send = folder, analyser, send
        self._job: Job | None = None
        self._checking: asyncio.Future[Any] | None = None

    def close(self) -> None:
        if self._job:
            self._job.cancel()
        if self._checking:
            self._checking.cancel()

    async def answer(self, name: object, arguments: object) -> Message:
        """To a request as it came over the socket."""
        if name not in self.REQUESTS:
            raise InputError("the workbench knows no such request")
        method = getattr(self, str(name))
        kinds = {key: kind for key, kind in get_type_hints(method).items() if key != "return"}
        if not isinstance(arguments, dict) or arguments.keys() != kinds.keys():
            raise InputError(f"the request `{name}` is malformed: it takes {', '.join(kinds) or 'no arguments'}")
        if wrong := [key for key, kind in kinds.items() if not isinstance(arguments[key], kind)]:
            raise InputError(f"the request `{name}` is malformed: its `{wrong[0]}` is of the wrong type")
        answer: Message = await method(**arguments)
        return answer

    async def hello(self) -> Message:
        return {
            "folder": self._folder.root.name,
            "files": await asyncio.to_thread(self._folder.names),
            "first": self._folder.first,
            "gallery": gallery(),
            "choices": {kind: list(built_in_choices(kind)) for kind in ("engine", "encoding", "counter", "solver")},
            "formats": list(_FORMATS),
            "mostBytes": self._folder.limits.bytes,
            "longestMessage": longest_message(self._folder.limits),
            "grammar": json.loads((data_folder("grammar") / "life.tmLanguage.json").read_text(encoding="utf-8")),
        }

    async def open(self, name: str) -> Message:
        if name == self._folder.first and not self._folder.spec_path(name).exists():
            return {"text": None, "version": None}
        text, version = await asyncio.to_thread(self._folder.read, name)
        return {"text": text, "version": version}

    async def save(self, name: str, text: str, version: str | None) -> Message:
        try:
            return {"version": self._folder.write(name, text, version), "files": self._folder.names()}
        except ChangedOnDisk as change:
            return {"changed": True, "version": change.version}

    async def check(self, name: str | None, text: str) -> Message:
        """A later check takes the place of this one, which then gets no answer."""
        if self._checking:
            self._checking.cancel()
        task = PreviewTask(str(self._path_of(name)), text, self._folder.limits, (), self._folder.root)
        self._checking = checking = asyncio.ensure_future(self._analyser.check(task))
        analysis = await checking
        return {"problems": list(map(_problem, analysis.diagnostics)), "preview": analysis.preview}

    async def pattern(self, text: str) -> Message:
        """What is pasted, in any format that `file` reads."""
        pattern = await asyncio.to_thread(read_pattern, self._source("the pattern", text), self._folder.limits)
        self._folder.limits.check("cells", pattern.rect.area, "the pattern's rectangle has {} cells")
        runs = rle_runs(pattern.live, pattern.rect, pattern.dying)
        size = {"width": pattern.width, "height": pattern.height}
        return {**size, "live": sorted(pattern.live), "withDying": runs if any(pattern.dying) else None}

    async def run(self, name: str | None, text: str, number: int) -> Message:
        """Its news carries the number, by which the page tells it from that of an earlier run."""
        if self._job:
            self._job.cancel()
        folder, path = self._folder, self._path_of(name)
        read = partial(Spec, self._source(path.name, text), path.parent, {}, folder.limits, confined_to=folder.root)
        self._job = Job(read, lambda news: self._send({"run": number, **news}))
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


def _problem(diagnostic: Diagnostic) -> Message:
    where = diagnostic.location
    place = {"line": where.line, "column": where.column, "length": where.length} if where else {}
    return {"severity": diagnostic.severity, "message": diagnostic.message, "hint": diagnostic.hint, **place}
