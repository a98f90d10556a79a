"""A search's progress as JSON Lines, so that it can be resumed. docs/long-searches.md gives the format.

A solution is verified before it is recorded, and its line ends in a checksum of the problem, the line's number and
the line. One whose checksum still fits is as it was written, so it needs no second replay, and is no copy of another
line. Any other is verified again, and repeats of it are dropped.
"""

from __future__ import annotations

import hashlib
import json
import os
import sys
import time
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lifedsl.base.errors import InputError
from lifedsl.compile.orders import SIDES, Order
from lifedsl.lang.problem import Claim, Cube, History, Problem, Site
from lifedsl.life.rulestring import parse_rule
from lifedsl.search.fingerprint import fingerprint
from lifedsl.search.verify import WrongSolution, verified

FORMAT = "lifedsl journal"
VERSION = 1

_OPENING = json.dumps({"format": FORMAT}).encode()[:-1]
_CHECK = b', "check": '
_SYNC_SECONDS = 1.0


class Journal:
    """Nothing is written to an earlier file until all of it has been read and found sound."""

    def __init__(self, path: Path, problem: Problem, order: Order) -> None:
        self._path = path
        self._problem = problem
        self._synced = time.monotonic()
        self._fingerprint = fingerprint(problem)
        self._line_count = 0
        self._done: dict[str, list[Cube]] = {"first": [], "all": []}
        self._may_repeat = False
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
        seen: set[bytes] = set()
        with self._path.open("rb") as file:
            for line in file:
                if "solution" in (record := json.loads(line)):
                    start, rule, generations = self._claim(record)
                    solution = History(tuple(generations or ()), start, rule, record.get("objective"))
                    if self._may_repeat:
                        cells = [sorted(generation) for generation in solution.generations]
                        if (digest := hashlib.blake2b(repr((cells, rule)).encode(), digest_size=16).digest()) in seen:
                            continue
                        seen.add(digest)
                    yield solution

    def done(self) -> list[Cube]:
        """The cubes that the present stage has finished."""
        return self._done[self.stage]

    def record_solution(self, solution: History) -> None:
        record: dict[str, object] = {"solution": [sorted(cells) for cells in solution.generations]}
        if solution.start != solution.generations[0]:
            record["start"] = sorted(solution.start)
        if self._problem.world.rule.free:
            record["rule"] = str(solution.rule)
        if solution.objective is not None:
            record["objective"] = solution.objective
        self._append(self._with_check(json.dumps(record).encode()[:-1], self._line_count + 1))

    def record_done(self, cube: Cube) -> None:
        sites = [[site, int(state)] if isinstance(site, str) else [*site, int(state)] for site, state in cube]
        self._append(_line({"done": sites, "stage": self.stage}))

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"the journal {self._path} is in use by another search") from None

    def _start(self, order: Order) -> Order:
        """Check the header, or write one. Returns the order in which this journal compares solutions."""
        problem = self._fingerprint
        self._file.seek(0)
        line = self._file.readline(10_000)
        if not line.endswith(b"\n") and _OPENING.startswith(line[: len(_OPENING)]):  # new, or torn in the header
            self._file.truncate(0)
            self._append(_line({"format": FORMAT, "version": VERSION, "problem": problem, "order": order._asdict()}))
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
        self._line_count, whole_length = 1, len(line)
        for line in self._file:
            if line.endswith(b"\n"):
                self._line_count += 1
                whole_length += len(line)
                self._take_in(line, self._line_count)
        self._file.truncate(whole_length)  # a torn last record
        return order

    def _with_check(self, opening: bytes, number: int) -> bytes:
        """The line that has all of a record but its closing brace as `opening`."""
        checksum = zlib.crc32(b"%s %d %s" % (self._fingerprint.encode(), number, opening))
        return b"%s%s%d}\n" % (opening, _CHECK, checksum)

    def _take_in(self, line: bytes, number: int) -> None:
        if line == self._with_check(line.rpartition(_CHECK)[0], number):
            return
        try:
            record = json.loads(line)
            if "solution" in record:
                self._may_repeat = True
                if verified(self._problem, self._claim(record)).objective != record.get("objective"):
                    raise ValueError
            else:
                cube = tuple((self._site(site), [False, True][state]) for *site, state in record["done"])
                self._done[record["stage"]].append(cube)
        except (ValueError, LookupError, TypeError, AttributeError, InputError, WrongSolution):
            raise InputError(
                f"line {number} of the journal {self._path} is damaged",
                hint="delete it and all the lines after it; their work will be done again",
            ) from None

    def _claim(self, record: Any) -> Claim:
        generations = [frozenset(map(tuple, cells)) for cells in record["solution"]]
        start = frozenset(map(tuple, record["start"])) if "start" in record else generations[0]
        return Claim(start, parse_rule(record["rule"]) if "rule" in record else self._problem.world.rule, generations)

    def _site(self, parts: list[Any]) -> Site:
        world = self._problem.world
        if len(parts) == 1 and parts[0] in world.rule.free_transitions:
            return str(parts[0])
        x, y, t = map(int, parts)
        if t not in world.times or not world.board.window(t).holds((x, y)):
            raise ValueError
        return x, y, t

    def _append(self, line: bytes) -> None:
        self._line_count += 1
        try:
            self._file.write(line)
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise InputError(f"cannot write the journal {self._path}: {error.strerror}") from None


def _line(record: dict[str, object]) -> bytes:
    return json.dumps(record).encode() + b"\n"
