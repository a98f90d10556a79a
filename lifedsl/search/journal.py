"""A search's progress as JSON Lines, so that it can be resumed. docs/long-searches.md gives the format."""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from lifedsl.base.errors import InputError
from lifedsl.compile.orders import SIDES, Order
from lifedsl.lang.problem import History, Problem, Site
from lifedsl.life.geometry import Cells
from lifedsl.life.rulestring import parse_rule
from lifedsl.search.fingerprint import fingerprint
from lifedsl.search.messages import Cube
from lifedsl.search.verify import WrongSolution, verified

FORMAT = "lifedsl journal"
VERSION = 1

_OPENING = json.dumps({"format": FORMAT}).encode()[:-1]
_SYNC_SECONDS = 1.0

Item = TypeVar("Item")


class Journal:
    """Nothing is written to an earlier file until all of it has been read and found sound."""

    def __init__(self, path: Path, problem: Problem, order: Order) -> None:
        self._path = path
        self._problem = problem
        self._synced = time.monotonic()
        self.stage = "first"
        try:
            if path.exists() and not path.is_file():
                raise InputError(f"the journal {path} is not an ordinary file")
            self._file = path.open("a+b")
        except OSError as error:
            raise InputError(f"cannot write the journal {path}: {error.strerror}") from None
        try:
            self._lock()
            self.order = self._start(order)
        except BaseException:
            self._file.close()
            raise

    def close(self) -> None:
        self._file.close()

    def solutions(self) -> Iterator[History]:
        """Each is verified again, since anything may have happened to the file."""
        return self._read("solution", self._solution)

    def done(self) -> list[Cube]:
        """The cubes that the present stage has finished."""
        return [cube for stage, cube in self._read("done", self._done) if stage == self.stage]

    def record_solution(self, solution: History) -> None:
        record: dict[str, object] = {"solution": [sorted(cells) for cells in solution.generations]}
        if solution.start != solution.generations[0]:
            record["start"] = sorted(solution.start)
        if self._problem.world.rule.free:
            record["rule"] = str(solution.rule)
        if solution.objective is not None:
            record["objective"] = solution.objective
        self._append(record)

    def record_done(self, cube: Cube) -> None:
        sites = [[site, int(state)] if isinstance(site, str) else [*site, int(state)] for site, state in cube]
        self._append({"done": sites, "stage": self.stage})

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"the journal {self._path} is in use by another search") from None

    def _start(self, order: Order) -> Order:
        """Check the header, or write one. Returns the order in which this journal compares solutions."""
        problem = fingerprint(self._problem)
        self._file.seek(0)
        line = self._file.readline(10_000)
        if not line.endswith(b"\n") and _OPENING.startswith(line[: len(_OPENING)]):  # new, or torn in the header
            self._file.truncate(0)
            self._append({"format": FORMAT, "version": VERSION, "problem": problem, "order": order._asdict()})
            return order
        try:
            header = json.loads(line)
            if header["format"] != FORMAT:
                raise ValueError
            if header["version"] != VERSION:
                raise InputError(f"{self._path} is a journal of format {header['version']}, from a newer lifedsl")
            order = Order(**header["order"])
            if order.start not in SIDES or order.then not in SIDES:
                raise ValueError
            if header["problem"] != problem:
                hint = "name another file, or go back to the spec and parameters that it was made with"
                raise InputError(f"{self._path} is the journal of another search", hint=hint)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self._path} is not a lifedsl journal", hint="name a new file") from None
        whole_length = len(line) + sum(len(line) for line in self._file if line.endswith(b"\n"))
        self.done()
        for _ in self.solutions():
            pass
        self._file.truncate(whole_length)  # a torn last record
        return order

    def _read(self, kind: str, parse: Callable[[Any], Item]) -> Iterator[Item]:
        with self._path.open("rb") as file:
            file.readline()
            for number, line in enumerate(file, 2):
                if not line.endswith(b"\n"):
                    return
                try:
                    record = json.loads(line)
                    if not {"solution", "done"} & record.keys():
                        raise ValueError
                    item = parse(record) if kind in record else None
                except (ValueError, LookupError, TypeError, AttributeError, InputError, WrongSolution):
                    raise InputError(
                        f"line {number} of the journal {self._path} is damaged",
                        hint="delete it and all the lines after it; their work will be done again",
                    ) from None
                if item is not None:
                    yield item

    def _solution(self, record: Any) -> History:
        generations = [_cells(cells) for cells in record["solution"]]
        start = _cells(record["start"]) if "start" in record else generations[0]
        rule = parse_rule(record["rule"]) if "rule" in record else self._problem.world.rule
        return verified(self._problem, generations, start, rule)

    def _done(self, record: Any) -> tuple[str, Cube]:
        if record["stage"] not in ("first", "all"):
            raise ValueError
        return record["stage"], tuple((self._site(site), [False, True][state]) for *site, state in record["done"])

    def _site(self, parts: list[Any]) -> Site:
        world = self._problem.world
        if len(parts) == 1 and parts[0] in world.rule.free_transitions:
            return str(parts[0])
        x, y, t = map(int, parts)
        if t not in world.times or not world.board.window(t).holds((x, y)):
            raise ValueError
        return x, y, t

    def _append(self, record: dict[str, object]) -> None:
        try:
            self._file.write(json.dumps(record).encode() + b"\n")
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise InputError(f"cannot write the journal {self._path}: {error.strerror}") from None


def _cells(pairs: Any) -> Cells:
    return frozenset((int(x), int(y)) for x, y in pairs)
