"""A search's progress as JSON Lines, so that it can be resumed. A last line with no line end is dropped.

The first line has `format` ("lifedsl journal"), `version`, `problem` (a SHA-256 digest of the checked problem) and
`order`. The version is 2 if the journal holds checkpoints or its order follows a ship's rows, and otherwise 1. Then:

- A solution: `solution`, each generation as a list of [x, y], and `check`. Where they apply, also `start` (with an open
  board's margin), `dying` (the start's cells in state 2, in state 3, ...), `rule`, `objective`, `unknowns`, `length`.
- A finished cube: `done`, a list of [x, y, t, state], [transition, state] or [owner, place, state]; and `stage`,
  which is "first", "objective 2" and so on, or "all". Under `forbid parts` and a period other than a still life's it
  has `parts`: "for ever". One that lacks that may have lost solutions with sparks, and is searched again.
- The work that is left: `parcels`, a list of [rank, base64 data]; `engine`, `stage` and `check`. Only the last counts.

`check` is a CRC-32 of the digest, the line's number and the rest of the line. A solution is verified before it is
recorded, so one whose check fits needs no second replay. Any other is verified again, and its repeats are dropped.

What a finished cube promises depends neither on the encoding nor on the symmetries that a release can detect. Read a
solution as a binary number, with its cells in `order`. In the stage "all", every solution in the cube is recorded; or,
with `break symmetry`, some member of each class whose greatest is in it. In the other stages, the greatest of the
solutions that beat all those recorded is not in the cube.
"""

from __future__ import annotations

import hashlib
import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from lifedsl.base.errors import InputError
from lifedsl.base.log_file import LogFile
from lifedsl.base.writing import remove_drafts
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER, SIDES, Order
from lifedsl.engines.interface import Checkpoint
from lifedsl.life.geometry import Move
from lifedsl.life.rulestring import parse_rule
from lifedsl.problem.definition import Chosen, Claim, Cube, History, Problem, Site, ValueSite
from lifedsl.search.fingerprint import fingerprint
from lifedsl.search.verify import WrongSolution, verified

FORMAT = "lifedsl journal"
VERSION = 2  # a journal says 1 for as long as it holds nothing that format 1 lacks

_OPENING = json.dumps({"format": FORMAT}).encode()[:-1]
_CHECK = b', "check": '
_CHECKPOINTS = b'{"parcels": '
_SYNC_SECONDS = 1.0
_MOST_STALE_BYTES = 16_000_000


class Journal:
    """Nothing is written to an earlier file until all of it has been read and found sound."""

    def __init__(self, path: Path, problem: Problem, order: Order) -> None:
        self._path = path
        self._problem = problem
        self._fingerprint = fingerprint(problem)
        self._line_count = 0
        self.stages = ["first", *(f"objective {number}" for number in range(2, len(problem.objectives) + 1)), "all"]
        self._done: dict[str, list[Cube]] = {stage: [] for stage in self.stages}
        self._checkpoints: dict[tuple[str, str], list[Checkpoint]] = {}  # by stage and engine
        self._checkpoint_bytes = 0
        self._header: dict[str, Any] = {}
        self._may_repeat = self._has_solutions = False
        # A cube without this mark was searched with `forbid parts` judging one period alone, which lost solutions.
        is_cyclic = problem.forbids_parts and problem.cycle not in (None, (1, Move()))
        self._judging = {"parts": "for ever"} if is_cyclic else {}
        self.stage = "first"
        self._log = LogFile(path, f"the journal {path}", "search")
        self.close = self._log.close
        try:
            self.order = self._start(order)
            remove_drafts(path)
        except BaseException:
            self.close()
            raise

    def solutions(self) -> Iterator[History]:
        seen: set[bytes] = set()
        with self._path.open("rb") as file:
            for line in file:
                if not line.startswith(_CHECKPOINTS) and "solution" in (record := json.loads(line)):
                    solution = self._solution(record)
                    if self._may_repeat:
                        if (digest := _digest(solution)) in seen:
                            continue
                        seen.add(digest)
                    yield solution

    def done(self) -> list[Cube]:
        """The cubes that the present stage has finished."""
        is_endless = (
            self._problem.any_length and self._has_solutions
        )  # a search of those may run out, but is never done
        return [] if is_endless else self._done[self.stage]

    def checkpoints(self, engine: str) -> list[Checkpoint] | None:
        """What the engine has left of the present stage, if it has said."""
        return self._checkpoints.get((self.stage, engine))

    def record_checkpoints(self, engine: str, checkpoints: list[Checkpoint]) -> None:
        """Each such line makes the earlier ones stale, so now and then the file is written again without them."""
        self._checkpoints[self.stage, engine] = checkpoints
        line = self._checkpoint_line(self.stage, engine)
        if self._header["version"] < VERSION or self._checkpoint_bytes > _MOST_STALE_BYTES + 2 * len(line):
            self._rewrite()
        else:
            self._checkpoint_bytes += len(line)
            self._append(line)

    def _checkpoint_line(self, stage: str, engine: str) -> bytes:
        checkpoints = [[rank, b64encode(data).decode()] for rank, data in self._checkpoints[stage, engine]]
        opening = json.dumps({"parcels": checkpoints, "engine": engine, "stage": stage}).encode()[:-1]
        return self._with_check(opening, 0)

    def _rewrite(self) -> None:
        self._header["version"] = VERSION
        with self._path.open("rb") as file:
            lines = [
                _line(self._header),
                *(line for line in islice(file, 1, None) if not line.startswith(_CHECKPOINTS)),
            ]
        latest = [self._checkpoint_line(*key) for key in self._checkpoints]
        self._log.replace(lines + latest)
        self._line_count, self._checkpoint_bytes = len(lines + latest), sum(map(len, latest))

    def record_solution(self, solution: History) -> None:
        record: dict[str, object] = {"solution": [sorted(cells) for cells in solution.generations]}
        if solution.start != solution.generations[0]:
            record["start"] = sorted(solution.start)
        if solution.start_dying:
            record["dying"] = [sorted(cells) for cells in solution.start_dying]
        if self._problem.world.rule.free:
            record["rule"] = str(solution.rule)
        if solution.length is not None:
            record["length"] = solution.length
        if solution.unknowns:
            record["unknowns"] = {name: _plain(value) for name, value in solution.unknowns.items()}
        if solution.objective is not None:
            record["objective"] = solution.objectives[0] if solution.objectives else solution.objective
        self._append(self._with_check(json.dumps(record).encode()[:-1], self._line_count + 1))

    def record_done(self, cube: Cube) -> None:
        sites = [[*_site_parts(site), int(state)] for site, state in cube]
        self._append(_line({"done": sites, "stage": self.stage, **self._judging}))

    def _start(self, order: Order) -> Order:
        """Check the header, or write one. Returns the order in which this journal compares solutions."""
        problem, file = self._fingerprint, self._log.file
        file.seek(0)
        line = file.readline(10_000)
        if not line.endswith(b"\n") and _OPENING.startswith(line[: len(_OPENING)]):  # new, or torn in the header
            file.truncate(0)
            fields = {name: value for name, value in order._asdict().items() if value is not None}
            self._header = {
                "format": FORMAT,
                "version": VERSION if order.skew else 1,
                "problem": problem,
                "order": fields,
            }
            self._append(_line(self._header))
            return order
        try:
            header = self._header = json.loads(line)
            if header["format"] != FORMAT:
                raise ValueError
            if header["version"] not in (1, VERSION):
                raise InputError(f"{self._path} is a journal of format {header['version']}, from a newer lifedsl")
            order = Order(**header["order"])
            if order.skew:
                period, advance = map(int, order.skew)
                order = order._replace(skew=(period, advance))
            if order.start not in SIDES or order.then not in SIDES:
                raise ValueError
            if header["problem"] != problem:
                hint = "name another file, or go back to the spec and parameters that it was made with"
                raise InputError(f"{self._path} is the journal of another search", hint=hint)
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self._path} is not a lifedsl journal", hint="name a new file") from None
        self._line_count, whole_length = 1, len(line)
        for line in file:
            if line.endswith(b"\n"):
                self._line_count += 1
                whole_length += len(line)
                self._take_in(line, self._line_count)
        file.truncate(whole_length)  # a torn last record
        return order

    def _with_check(self, opening: bytes, number: int) -> bytes:
        """The line that has all of a record but its closing brace as `opening`."""
        checksum = zlib.crc32(b"%s %d %s" % (self._fingerprint.encode(), number, opening))
        return b"%s%s%d}\n" % (opening, _CHECK, checksum)

    def _take_in(self, line: bytes, number: int) -> None:
        self._has_solutions |= line.startswith(b'{"solution"')
        if line == self._with_check(line.rpartition(_CHECK)[0], number):
            return
        try:
            record = json.loads(line)
            if "parcels" in record:
                if line != self._with_check(line.rpartition(_CHECK)[0], 0):
                    raise ValueError
                self._checkpoints[record["stage"], record["engine"]] = [
                    Checkpoint(rank, b64decode(data)) for rank, data in record["parcels"]
                ]
                self._checkpoint_bytes += len(line)
            elif "solution" in record:
                self._may_repeat = True
                if verified(self._problem, self._claim(record)).objective != record.get("objective"):
                    raise ValueError
            else:
                cube = tuple((self._site(site), [False, True][state]) for *site, state in record["done"])
                is_sound = self._judging.items() <= record.items()
                self._done[record["stage"]] += [cube] * is_sound
        except (ValueError, LookupError, TypeError, AttributeError, InputError, WrongSolution):
            raise InputError(
                f"line {number} of the journal {self._path} is damaged",
                hint="delete it and all the lines after it; their work will be done again",
            ) from None

    def _solution(self, record: Any) -> History:
        start, rule, generations, unknowns, length, dying = claim = self._claim(record)
        # What `distinct` lists is not recorded, nor later objectives, nor which dying cells show.
        if self._problem.distinct is not None or self._problem.objectives or dying:
            return verified(self._problem, claim)
        return History(tuple(generations or ()), start, rule, record.get("objective"), unknowns, length=length)

    def _claim(self, record: Any) -> Claim:
        generations = [frozenset(map(tuple, cells)) for cells in record["solution"]]
        start = frozenset(map(tuple, record["start"])) if "start" in record else generations[0]
        rule = parse_rule(record["rule"]) if "rule" in record else self._problem.world.rule
        values = ((unknown.name, record["unknowns"][unknown.name]) for unknown in self._problem.unknowns)
        unknowns = {name: frozenset(map(tuple, value)) if isinstance(value, list) else value for name, value in values}
        dying = tuple(frozenset(map(tuple, cells)) for cells in (record["dying"] if rule.has_dying else ()))
        return Claim(start, rule, generations, unknowns, record.get("length"), dying)

    def _site(self, parts: list[Any]) -> Site:
        world = self._problem.world
        if len(parts) == 1 and parts[0] in world.rule.free_transitions:
            return str(parts[0])
        if len(parts) == 2:
            return self._value_sites[parts[0], tuple(parts[1]) if isinstance(parts[1], list) else parts[1]]
        x, y, t = map(int, parts)
        if (t not in world.times and t not in world.past) or not world.window(t).holds((x, y)):
            raise ValueError
        return x, y, t

    @cached_property
    def _value_sites(self) -> dict[object, Site]:
        layout = Layout(self._problem, READING_ORDER)
        sites = (site for site in (*layout.sites.all, *layout.distinct_sites) if isinstance(site, ValueSite))
        return {(site.owner, site.place): site for site in sites}

    def _append(self, line: bytes) -> None:
        self._line_count += 1
        self._log.append(line, _SYNC_SECONDS)


def _line(record: dict[str, object]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _site_parts(site: Site) -> Sequence[object]:
    return (site.owner, site.place) if isinstance(site, ValueSite) else [site] if isinstance(site, str) else site


def _plain(value: Chosen) -> object:
    return value if isinstance(value, int) else sorted(value)


def _digest(solution: History) -> bytes:
    """Stands for its identity and objective, in little memory."""
    return hashlib.blake2b(
        json.dumps((solution.identity, solution.objective), default=sorted).encode(), digest_size=16
    ).digest()
