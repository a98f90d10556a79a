"""A solution as users see it."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any

from lifedsl.base.errors import InputError
from lifedsl.life.board import Edge
from lifedsl.life.census import census
from lifedsl.life.dying import Dying, dying_in_each, states_of
from lifedsl.life.formats.apgcode import apgcode_of
from lifedsl.life.formats.pictures import draw
from lifedsl.life.formats.rle import rle_of_rows, rle_runs
from lifedsl.life.geometry import Cell, Cells, bounding_box
from lifedsl.life.golly import golly_rle
from lifedsl.life.rule import Rule
from lifedsl.life.rule_range import rule_range
from lifedsl.life.simulator import replay_extents
from lifedsl.life.world import World
from lifedsl.problem.any_length import world_at
from lifedsl.problem.batches import Batch, Finding
from lifedsl.problem.definition import Chosen, History, Problem
from lifedsl.report.drawing import Drawing
from lifedsl.report.naming import Named, Namer

# A glide or a turn comes back to its own shape within this many periods.
_LAPS = 4
_LONGEST_UNSTATED_PERIOD = 256  # the longest period that is looked for in a long history, to find an apgcode
_MOST_SHOWN = 12  # a history with no period and more generations than this is *long*: only its ends are drawn
_ENCODER = json.JSONEncoder(check_circular=False)
_COMMENT_WIDTH = 67
_LONGEST_CAPTION_CODE = 100


class Setting:
    """What the solutions of one search share: their world, and how they are named and written."""

    def __init__(self, problem: Problem, world: World, shows_rule_range: bool) -> None:
        self.world, self.choices, self.shows_rule_range = world, problem.choices, shows_rule_range
        self.unknown_names = [unknown.name for unknown in problem.unknowns]
        self.rule_was_searched = bool(problem.world.rule.free)
        self.is_long = world.last >= _MOST_SHOWN and not problem.periods
        self.has_names = world.board.edge in (Edge.PLANE, Edge.GROWING) and not (world.agar or world.exempt)
        longest = _LAPS * max(world.last, 1)
        self.longest_period = min(longest, _LONGEST_UNSTATED_PERIOD) if self.is_long else longest

    @cached_property
    def namer(self) -> Namer:
        """The memory of the names of the shapes that have come in batches."""
        return Namer(self.world.rule, self.world.board.width, self.longest_period)

    @cached_property
    def rle_header(self) -> str:
        """All that comes before the runs in the RLE of a start that is packed, with its line end."""
        return golly_rle(self.world, frozenset()).removesuffix("!")


class Solution:
    r"""One solution of a spec, which has been replayed and checked. Searches make them; a notebook draws them.

    Example:
        >>> spec = lifedsl.parse("board 2x2\nperiod 1\nmaximize count(gen(0))")
        >>> [block] = spec.solve().solutions
        >>> sorted(block.generations[0]), block.objective, block.rule, block.apgcode
        ([(0, 0), (0, 1), (1, 0), (1, 1)], 4, 'B3/S23', 'xs4_33')
    """

    def __init__(self, found: Finding, setting: Setting, index: int = 0) -> None:
        """Wrap a verified history, or the solution with this index in a batch. A batch is unpacked only at need."""
        self._found, self._setting, self._index = found, setting, index

    @cached_property
    def generations(self) -> tuple[Cells, ...]:
        """The live cells of each generation, as a set of `(x, y)`."""
        found = self._found
        return found.generations(self._index) if isinstance(found, Batch) else found.generations

    @cached_property
    def unknowns(self) -> dict[str, Chosen]:
        """The value of each unknown by its name: a number, or a set of cells."""
        found = self._found
        return found.unknowns(self._index) if isinstance(found, Batch) else dict(found.unknowns)

    @property
    def objectives(self) -> tuple[int, ...]:
        """The solution's value of each objective, in the spec's order."""
        found = self._found
        return () if isinstance(found, Batch) or found.objective is None else found.objectives or (found.objective,)

    @property
    def objective(self) -> int | None:
        """The solution's value of the first objective, or None if the spec has no objective."""
        return self.objectives[0] if self.objectives else None

    @property
    def _history(self) -> History:
        return self._found.history(self._index) if isinstance(self._found, Batch) else self._found

    @property
    def _first_dying(self) -> Dying:
        return () if isinstance(self._found, Batch) else self._found.dying

    @property
    def dying(self) -> tuple[dict[Cell, int], ...]:
        """A dict for each generation, from each dying cell `(x, y)` to its state, which is 2 or more.

        The dicts are empty unless the rule is a Generations rule.
        """
        if not self._first_dying:
            return tuple([{} for _ in self.generations])
        return tuple(map(states_of, dying_in_each(self.generations, self._first_dying)))

    @property
    def chosen(self) -> dict[str, list[dict[str, Any]]]:
        """The members that were chosen for each unknown that is made of members of a list, by the unknown's name.

        A member is a dict. `name` is the object's name in the spec or None, `form` is the shape as a spec would write
        it, and `at` is the `[x, y]` of the top left corner.
        """
        found = self._found
        members = found.members(self._index) if isinstance(found, Batch) else found.members
        return {
            name: [
                {"name": choice.forms[form].name or None, "form": choice.forms[form].text, "at": list(place)}
                for form, place in members[name]
            ]
            for name, choice in self._setting.choices.items()
        }

    @cached_property
    def objects(self) -> list[dict[str, Any]]:
        """The standard objects, such as blocks and gliders, that are recognised in the first and last generations.

        An object is a dict of its `name`, its `generation`, and the `[x, y]` of its top left corner as `at`. The last
        generation is left out if its objects have the same names as the first's. The list is empty unless the rule is
        Life and the board is a plane or growing, with no agar and no exempt cells.
        """
        if not self._setting.has_names:
            return []
        world, start, end = self._setting.world, self.generations[0], self.generations[-1]
        first = self._named.census() if isinstance(self._found, Batch) else census(world.rule, start)
        last = first if end == start else census(world.rule, end)
        is_same = [name for name, _ in first] == [name for name, _ in last]
        times = [(0, first), (world.last, [] if is_same else last)]
        return [{"name": name, "generation": t, "at": list(place)} for t, found in times for name, place in found]

    @cached_property
    def rule_range(self) -> tuple[str, str] | None:
        """The least and the greatest isotropic rule in which the history is the same, as two rule strings.

        The value is None if no isotropic rule gives the history.
        """
        world, history = self._setting.world, self._history
        generations = replay_extents(world, history.start, history.generations, history.start_dying)
        rules = rule_range(world, generations, dying_in_each(generations, history.start_dying))
        return rules and (str(rules[0]), str(rules[1]))

    def _rule_range_in_words(self) -> list[str]:
        """Return one line that gives the range of rules, or no line if the range was not asked for."""
        if not self._setting.shows_rule_range:
            return []
        return ["works from {} to {}".format(*self.rule_range) if self.rule_range else "works in no isotropic rule"]

    @property
    def rule(self) -> str:
        """The rule as a string such as "B3/S23". If the rule was searched for, this is the rule that was found."""
        return str(self._setting.world.rule)

    @property
    def rle(self) -> str:
        """Generation 0 as RLE that is ready for Golly, with the values of the unknowns in comments."""
        found, setting, comments = self._found, self._setting, []
        if setting.shows_rule_range or setting.unknown_names:
            notes = [line for fact in self._unknowns_in_words() for line in _wrapped(fact)]
            comments = [f"#C {note}" for note in notes + self._rule_range_in_words()]
        if not isinstance(found, Batch):
            return golly_rle(setting.world, found.start, comments, found.start_dying)
        text = setting.rle_header + rle_of_rows(found.packing.rows(found.claims.starts[self._index]))
        return "\n".join([*comments, text]) if comments else text

    @property
    def apgcode(self) -> str | None:
        """The pattern's apgcode, such as "xs4_33", if it is a still life, an oscillator or a spaceship, or else None.

        Only a periodic pattern on the empty plane has a code. So the value is also None on a board that is neither a
        plane nor growing, with an agar or exempt cells, and under a rule that has dying cells, has B0 or is not
        isotropic.
        """
        found, setting = self._found, self._setting
        if not setting.has_names or setting.world.rule.has_dying:
            return None
        if isinstance(found, Batch):
            return self._named.names.apgcode
        return apgcode_of(found.start, found.rule, setting.longest_period)

    @cached_property
    def _named(self) -> Named:
        """The apgcode and the known objects of the start of a solution in a batch."""
        assert isinstance(self._found, Batch)
        return self._setting.namer.named(self._found, self._index, self.generations)

    def as_json(self) -> dict[str, Any]:
        """Return the solution as the data that `lifedsl run --format json` prints for each solution.

        Returns:
            A dict that `json.dumps` accepts, with `rle`, `generations` (lists of `[x, y]`), `rule` and `apgcode`. The
            keys `unknowns`, `chosen`, `objects` and `dying` (lists of `[x, y, state]`) are there only if the solution
            has any, and `rule_range` only under `--rule-range`.
        """
        return self._as_data(lambda cells: list(map(list, sorted(cells))))

    def _as_data(self, listed: Callable[[Cells], object]) -> dict[str, Any]:
        """Return the data of `as_json`, with each set of cells as `listed` gives it."""
        setting = self._setting
        data: dict[str, Any] = {
            "rle": self.rle,
            "generations": list(map(listed, self.generations)),
            "rule": self.rule,
            "apgcode": self.apgcode,
        }
        if setting.shows_rule_range:
            data["rule_range"] = self.rule_range and list(self.rule_range)
        if setting.unknown_names:
            data["unknowns"] = {
                name: each if isinstance(each, int) else listed(each) for name, each in self.unknowns.items()
            }
        if setting.choices:
            data["chosen"] = self.chosen
        if self.objects:
            data["objects"] = self.objects
        if self._first_dying:
            data["dying"] = [[[x, y, state] for (x, y), state in sorted(each.items())] for each in self.dying]
        return data

    def _unknowns_in_words(self) -> list[str]:
        """Return a phrase "NAME is VALUE" for each unknown, with the value as a spec would write it."""
        facts, chosen = [], self.chosen
        for name in self._setting.unknown_names:
            words = " | ".join(["{} at ({}, {})".format(each["form"], *each["at"]) for each in chosen.get(name, ())])
            if not words:
                words = str(value) if isinstance(value := self.unknowns[name], int) else _as_spec_text(value)
            facts.append(f"{name} is {words}")
        return facts

    def __repr__(self) -> str:
        """Return the solution's RLE in angle brackets."""
        return f"<Solution {self.rle!r}>"

    def _repr_svg_(self) -> str:
        """Return the SVG that a notebook shows: the generations side by side."""
        from lifedsl.report.svg import svg_sheet

        drawing = drawing_of(self)
        return svg_sheet([drawing.strip()], drawing.frame)


def solution_maker(problem: Problem, shows_rule_range: bool = False) -> Callable[[Finding], list[Solution]]:
    """Return a function from what a search of the problem finds to the solutions that users see.

    With `shows_rule_range`, the RLE and the JSON of each solution also give its `rule_range`.
    """

    @lru_cache(maxsize=16)
    def setting(length: int | None, rule: Rule) -> Setting:
        world = world_at(problem, length)
        return Setting(problem, world._replace(rule=rule) if world.rule.free else world, shows_rule_range)

    def solutions(found: Finding) -> list[Solution]:
        if not isinstance(found, Batch):
            return [Solution(found, setting(found.length, found.rule))]
        shared = setting(None, problem.world.rule)
        return [Solution(found, shared, index) for index in range(len(found))]

    return solutions


def json_text(solution: Solution) -> str:
    """Return what `json.dumps` makes of the solution's `as_json`, without the cost of a list for each cell."""
    return _ENCODER.encode(solution._as_data(sorted))


def drawing_of(solution: Solution) -> Drawing:
    """Return what is needed to draw the solution."""
    setting = solution._setting
    title = ", ".join(solution._unknowns_in_words()) if setting.unknown_names else ""
    return Drawing(setting.world, solution.generations, solution.dying, title, setting.is_long)


def remarks(solution: Solution) -> list[str]:
    """Return the lines that stand under a solution's heading: the known objects, and the rule range if asked for."""
    generations = solution.generations
    if isinstance(solution._found, Batch) and solution._setting.has_names and generations[0] == generations[-1]:
        lines = [_remark(0, *names)] if (names := solution._named.names.objects) else []  # their places are not needed
    else:
        times = groupby(solution.objects, key=lambda each: each["generation"])
        lines = [_remark(t, *[each["name"] for each in found]) for t, found in times]
    return lines + solution._rule_range_in_words()


@lru_cache(maxsize=1024)
def _remark(time: int, *names: str) -> str:
    """Return the line that says which objects a generation has, the commonest first."""
    return f"gen {time} has " + ", ".join(
        f"{n} x {name}" if n > 1 else name for name, n in Counter(names).most_common()
    )


def cells_file(solution: Solution) -> str:
    """Return the text of a plaintext `.cells` file of generation 0. Refuse a start that has dying cells."""
    if solution.dying[0]:
        raise InputError("a .cells file cannot hold dying cells", hint="write an .rle file")
    return "\n".join(
        [f"!Rule: {solution.rule}", *draw(solution.generations[0], solution._setting.world.board.rect, alive="O"), ""]
    )


def caption(solution: Solution) -> str:
    """Return one line with a solution's objectives, searched-for rule, unknowns and apgcode, as far as it has any."""
    code = solution.apgcode or ""
    noun = "objectives" if len(solution.objectives) > 1 else "objective"
    facts = [
        f"{noun} {', '.join(map(str, solution.objectives))}" if solution.objectives else None,
        f"rule {solution.rule}" if solution._setting.rule_was_searched else None,
        *solution._unknowns_in_words(),
        code if len(code) <= _LONGEST_CAPTION_CODE else None,
    ]
    return ", ".join(filter(None, facts))


def _wrapped(fact: str) -> list[str]:
    """Return a fact in lines that fit an RLE comment, broken at spaces where it has any."""
    lines = []
    while len(fact) > _COMMENT_WIDTH:
        end = fact.rfind(" ", 0, _COMMENT_WIDTH + 1)
        lines.append(fact[: end if end > 0 else _COMMENT_WIDTH])
        fact = fact[len(lines[-1]) :].lstrip()
    return [*lines, fact]


def _as_spec_text(cells: Cells) -> str:
    """Return a set of cells as a spec would write the set: `rle "..." at (x, y)`, or `empty`."""
    box = bounding_box(cells)
    return f'rle "{rle_runs(cells, box)}" at ({box.x}, {box.y})' if cells else "empty"
