"""The lines of a journal: how each change to a search is written, and read back.

A journal is JSON Lines. The first line has `format` ("lifedsl journal"), `version`, `order`, and two SHA-256 digests:
`problem`, of the checked problem, and `spec`, of the text that was checked. Each later line is of one of these kinds:

- A solution: `solution`, each generation as a list of [x, y], and `check`. Where they apply, also `start` (with an open
  board's margin), `dying` (the start's cells in state 2, in state 3, ...), `rule`, `objective`, `unknowns`, `length`.
- A finished cube: `done`, a list of [x, y, t, state], [transition, state] or [owner, place, state]; and `stage`,
  which is "first", "objective 2" and so on, or "all".
- The work that is left: `parcels`, a list of [rank, base64 data]; `engine`, `stage` and `check`. Only the last counts.
- The number of all the solutions, where they were counted without listing: `count` in hexadecimal,
  `replayed` and `check`.

`check` is a CRC-32 of the problem's digest, the line's number and the rest of the line. For checkpoints and a count the
number is 0. Only verified solutions are recorded, so a solution whose check fits needs no second replay.
"""

from __future__ import annotations

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from lifedsl.base.errors import InputError
from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import READING_ORDER
from lifedsl.engines.interface import Checkpoint
from lifedsl.life.rulestring import parse_rule
from lifedsl.problem.definition import Chosen, Claim, History, Problem, Site, ValueSite
from lifedsl.search.ledger.changes import Change, Counted, Finished, Left, stage_names
from lifedsl.search.verify import WrongSolution, verified

SOLUTION_OPENING, CHECKPOINTS_OPENING = b'{"solution"', b'{"parcels": '
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, InputError, WrongSolution)  # what a bad line may raise
_CHECK = b', "check": '


class Records:
    """The writer and reader of the lines for one problem, whose digest goes into each check."""

    def __init__(self, problem: Problem, digest: str) -> None:
        self._problem, self._digest = problem, digest

    def line(self, change: Change, number: int) -> bytes:
        """Return the line for a change. `number` counts the journal's lines from 1."""
        record: dict[str, object]
        match change:
            case Finished(stage, cube):
                sites = [[*_site_parts(site), int(state)] for site, state in cube]
                return json.dumps({"done": sites, "stage": stage}).encode() + b"\n"
            case Left(stage, engine, checkpoints):
                parcels = [[rank, b64encode(data).decode()] for rank, data in checkpoints]
                record, number = {"parcels": parcels, "engine": engine, "stage": stage}, 0
            case Counted(total, replayed):
                record, number = {"count": f"{total:x}", "replayed": replayed}, 0
            case _:
                record = self._record_of(change)
        return self._with_check(json.dumps(record).encode()[:-1], number)

    def is_intact(self, line: bytes, number: int) -> bool:
        """Return whether the line's checksum fits, so that the line is unchanged and was written as line `number`."""
        return line == self._with_check(line.rpartition(_CHECK)[0], number)

    def change(self, line: bytes, number: int) -> Change:
        """Return the change that a line records. A damaged line raises one of the exceptions in `DAMAGE`.

        `number` counts the journal's lines from 1. A solution whose checksum does not fit is verified again.
        """
        record = json.loads(line)
        if "solution" in record:
            return self._solution(record, self.is_intact(line, number))
        if "done" in record and record["stage"] in stage_names(self._problem):
            cube = tuple((self._site(site), [False, True][state]) for *site, state in record["done"])
            return Finished(record["stage"], cube)
        if not self.is_intact(line, 0):
            raise ValueError
        if "count" in record:
            return Counted(int(record["count"], 16), record["replayed"])
        checkpoints = [Checkpoint(rank, b64decode(data)) for rank, data in record["parcels"]]
        return Left(record["stage"], record["engine"], checkpoints)

    def _with_check(self, opening: bytes, number: int) -> bytes:
        """Return the finished line, with the checksum added. `opening` is a JSON record without the closing brace."""
        checksum = zlib.crc32(b"%s %d %s" % (self._digest.encode(), number, opening))
        return b"%s%s%d}\n" % (opening, _CHECK, checksum)

    def _record_of(self, solution: History) -> dict[str, object]:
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
            record["unknowns"] = {name: _json_value(value) for name, value in solution.unknowns.items()}
        if solution.objective is not None:
            record["objective"] = solution.objectives[0] if solution.objectives else solution.objective
        return record

    def _solution(self, record: Any, is_intact: bool) -> History:
        """Return the solution in a JSON record. Verify the solution again unless the record is intact and tells all."""
        start, rule, generations, unknowns, length, dying = claim = self._claim(record)
        # What `distinct` lists is not recorded, nor later objectives, nor chosen members, nor which dying cells show.
        problem = self._problem
        if is_intact and problem.distinct is None and not (problem.objectives or problem.choices or dying):
            return History(tuple(generations or ()), start, rule, record.get("objective"), unknowns, length=length)
        solution = verified(self._problem, claim)
        if solution.objective != record.get("objective"):
            raise ValueError
        return solution

    def _claim(self, record: Any) -> Claim:
        generations = [frozenset(map(tuple, cells)) for cells in record["solution"]]
        start = frozenset(map(tuple, record["start"])) if "start" in record else generations[0]
        rule = parse_rule(record["rule"]) if "rule" in record else self._problem.world.rule
        values = ((unknown.name, record["unknowns"][unknown.name]) for unknown in self._problem.unknowns)
        unknowns = {name: frozenset(map(tuple, value)) if isinstance(value, list) else value for name, value in values}
        dying = tuple(frozenset(map(tuple, cells)) for cells in record["dying"]) if rule.has_dying else ()
        return Claim(start, rule, generations, unknowns, record.get("length"), dying)

    def _site(self, parts: list[Any]) -> Site:
        """Return the site that a cube's record gives as [x, y, t], [transition] or [owner, place].

        Raise `ValueError` or `KeyError` if the problem has no such site.
        """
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
        """The sites that belong to unknowns and to `distinct`, by their (owner, place)."""
        layout = Layout(self._problem, READING_ORDER)
        sites = (site for site in (*layout.sites.all, *layout.distinct_sites) if isinstance(site, ValueSite))
        return {(site.owner, site.place): site for site in sites}


def _site_parts(site: Site) -> Sequence[object]:
    """Return a site as a journal writes it: (x, y, t), (transition) or (owner, place)."""
    return (site.owner, site.place) if isinstance(site, ValueSite) else [site] if isinstance(site, str) else site


def _json_value(value: Chosen) -> object:
    return value if isinstance(value, int) else sorted(value)
