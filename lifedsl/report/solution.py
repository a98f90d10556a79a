"""A solution as users see it."""

from __future__ import annotations

import textwrap
from collections import Counter
from functools import cached_property
from itertools import groupby
from typing import Any

from lifedsl.base.errors import InputError
from lifedsl.life.board import Edge
from lifedsl.life.census import census
from lifedsl.life.dying import dying_in_each, states_of
from lifedsl.life.formats.apgcode import apgcode_of
from lifedsl.life.formats.pictures import draw
from lifedsl.life.formats.rle import rle_runs
from lifedsl.life.geometry import Cell, Cells, bounding_box
from lifedsl.life.golly import golly_rle
from lifedsl.life.rule_range import rule_range
from lifedsl.life.simulator import replay_extents
from lifedsl.problem.any_length import world_at
from lifedsl.problem.definition import Chosen, History, Problem
from lifedsl.report.drawing import Drawing

# A glide or a turn comes back to its own shape within this many periods.
_LAPS = 4
_LONGEST_UNSTATED_PERIOD = 256  # the longest period that is looked for in a long history, to find an apgcode
_MOST_SHOWN = 12  # a history with no period and more generations than this is *long*: only its ends are drawn
_COMMENT_WIDTH = 67
_LONGEST_CAPTION_CODE = 100


class Solution:
    r"""One solution of a spec, which has been replayed and checked. Searches make them; a notebook draws them.

    Attributes:
        generations: The live cells of each generation, as a set of `(x, y)`.
        objectives: The solution's value of each objective, in the spec's order.
        objective: The first of those values, or None if the spec has no objective.
        unknowns: The value of each unknown by its name: a number, or a set of cells.

    Example:
        >>> spec = lifedsl.parse("board 2x2\nperiod 1\nmaximize count(gen(0))")
        >>> [block] = spec.solve().solutions
        >>> sorted(block.generations[0]), block.objective, block.rule, block.apgcode
        ([(0, 0), (0, 1), (1, 0), (1, 1)], 4, 'B3/S23', 'xs4_33')
    """

    def __init__(self, history: History, problem: Problem, shows_rule_range: bool = False) -> None:
        """Wrap a verified history. With `shows_rule_range`, the RLE and the JSON also give `rule_range`."""
        world, self._choices = world_at(problem, history.length), problem.choices
        self._members = history.members
        self._shows_rule_range = shows_rule_range
        self._is_long = world.last >= _MOST_SHOWN and not problem.periods
        self._start, self._start_dying = history.start, history.start_dying
        self._world = world._replace(rule=history.rule) if world.rule.free else world
        self._rule_was_searched = bool(world.rule.free)
        self.generations: tuple[Cells, ...] = history.generations
        self._first_dying = history.dying
        self.objectives: tuple[int, ...] = history.objectives or (
            () if history.objective is None else (history.objective,)
        )
        self.objective: int | None = self.objectives[0] if self.objectives else None
        self.unknowns: dict[str, Chosen] = dict(history.unknowns)

    @property
    def dying(self) -> tuple[dict[Cell, int], ...]:
        """A dict for each generation, from each dying cell `(x, y)` to its state, which is 2 or more.

        The dicts are empty unless the rule is a Generations rule.
        """
        return tuple(map(states_of, dying_in_each(self.generations, self._first_dying)))

    @cached_property
    def chosen(self) -> dict[str, list[dict[str, Any]]]:
        """The members that were chosen for each unknown that is made of members of a list, by the unknown's name.

        A member is a dict. `name` is the object's name in the spec or None, `form` is the shape as a spec would write
        it, and `at` is the `[x, y]` of the top left corner.
        """
        return {
            name: [
                {"name": choice.forms[form].name or None, "form": choice.forms[form].text, "at": list(place)}
                for form, place in self._members[name]
            ]
            for name, choice in self._choices.items()
        }

    @cached_property
    def objects(self) -> list[dict[str, Any]]:
        """The standard objects, such as blocks and gliders, that are recognised in the first and last generations.

        An object is a dict of its `name`, its `generation`, and the `[x, y]` of its top left corner as `at`. The last
        generation is left out if its objects have the same names as the first's. The list is empty unless the rule is
        Life and the board is a plane or growing, with no agar and no exempt cells.
        """
        world = self._world
        if world.board.edge not in (Edge.PLANE, Edge.GROWING) or world.agar or world.exempt:
            return []
        first, last = (census(world.rule, self.generations[t]) for t in (0, -1))
        is_same = [name for name, _ in first] == [name for name, _ in last]
        times = [(0, first), (world.last, [] if is_same else last)]
        return [{"name": name, "generation": t, "at": list(place)} for t, found in times for name, place in found]

    @cached_property
    def rule_range(self) -> tuple[str, str] | None:
        """The least and the greatest isotropic rule in which the history is the same, as two rule strings.

        The value is None if no isotropic rule gives the history.
        """
        generations = replay_extents(self._world, self._start, self.generations, self._start_dying)
        rules = rule_range(self._world, generations, dying_in_each(generations, self._start_dying))
        return rules and (str(rules[0]), str(rules[1]))

    def _rule_range_in_words(self) -> list[str]:
        """Return one line that gives the range of rules, or no line if the range was not asked for."""
        if not self._shows_rule_range:
            return []
        return ["works from {} to {}".format(*self.rule_range) if self.rule_range else "works in no isotropic rule"]

    @property
    def rule(self) -> str:
        """The rule as a string such as "B3/S23". If the rule was searched for, this is the rule that was found."""
        return str(self._world.rule)

    @property
    def rle(self) -> str:
        """Generation 0 as RLE that is ready for Golly, with the values of the unknowns in comments."""
        notes = [line for fact in self._unknowns_in_words() for line in textwrap.wrap(fact, _COMMENT_WIDTH)]
        notes += self._rule_range_in_words()
        return golly_rle(self._world, self._start, [f"#C {note}" for note in notes], self._start_dying)

    @property
    def apgcode(self) -> str | None:
        """The pattern's apgcode, such as "xs4_33", if it is a still life, an oscillator or a spaceship, or else None.

        Only a periodic pattern on the empty plane has a code. So the value is also None on a board that is neither a
        plane nor growing, with an agar or exempt cells, and under a rule that has dying cells, has B0 or is not
        isotropic.
        """
        world = self._world
        if world.board.edge not in (Edge.PLANE, Edge.GROWING) or world.agar or world.exempt or world.rule.has_dying:
            return None
        longest = _LAPS * max(world.last, 1)
        return apgcode_of(self._start, world.rule, min(longest, _LONGEST_UNSTATED_PERIOD) if self._is_long else longest)

    def as_json(self) -> dict[str, Any]:
        """Return the solution as the data that `lifedsl run --format json` prints for each solution.

        Returns:
            A dict that `json.dumps` accepts, with `rle`, `generations` (lists of `[x, y]`), `rule` and `apgcode`. The
            keys `unknowns`, `chosen`, `objects` and `dying` (lists of `[x, y, state]`) are there only if the solution
            has any, and `rule_range` only under `--rule-range`.
        """
        unknowns = {
            name: value if isinstance(value, int) else [[x, y] for x, y in sorted(value)]
            for name, value in self.unknowns.items()
        }
        dying = [[[x, y, state] for (x, y), state in sorted(each.items())] for each in self.dying if self._first_dying]
        extras = {"unknowns": unknowns, "chosen": self.chosen, "objects": self.objects, "dying": dying}
        return {
            "rle": self.rle,
            "generations": [[[x, y] for x, y in sorted(cells)] for cells in self.generations],
            "rule": self.rule,
            "apgcode": self.apgcode,
            **({"rule_range": self.rule_range and list(self.rule_range)} if self._shows_rule_range else {}),
        } | {name: value for name, value in extras.items() if value}

    def _unknowns_in_words(self) -> list[str]:
        """Return a phrase "NAME is VALUE" for each unknown, with the value as a spec would write it."""
        facts = []
        for name, value in self.unknowns.items():
            members = " | ".join(
                "{} at ({}, {})".format(each["form"], *each["at"]) for each in self.chosen.get(name, ())
            )
            facts.append(f"{name} is {members or (value if isinstance(value, int) else _as_spec_text(value))}")
        return facts

    def __repr__(self) -> str:
        """Return the solution's RLE in angle brackets."""
        return f"<Solution {self.rle!r}>"

    def _repr_svg_(self) -> str:
        """Return the SVG that a notebook shows: the generations side by side."""
        from lifedsl.report.svg import svg_sheet

        drawing = drawing_of(self)
        return svg_sheet([drawing.strip()], drawing.frame)


def drawing_of(solution: Solution) -> Drawing:
    """Return what is needed to draw the solution."""
    title = ", ".join(solution._unknowns_in_words())
    return Drawing(solution._world, solution.generations, solution.dying, title, solution._is_long)


def remarks(solution: Solution) -> list[str]:
    """Return the lines that stand under a solution's heading: the known objects, and the rule range if asked for."""
    lines = []
    for t, found in groupby(solution.objects, key=lambda each: each["generation"]):
        counts = Counter(each["name"] for each in found).most_common()
        lines.append(f"gen {t} has " + ", ".join(f"{n} x {name}" if n > 1 else name for name, n in counts))
    return lines + solution._rule_range_in_words()


def cells_file(solution: Solution) -> str:
    """Return the text of a plaintext `.cells` file of generation 0. Refuse a start that has dying cells."""
    if solution.dying[0]:
        raise InputError("a .cells file cannot hold dying cells", hint="write an .rle file")
    return "\n".join(
        [f"!Rule: {solution.rule}", *draw(solution.generations[0], solution._world.board.rect, alive="O"), ""]
    )


def caption(solution: Solution) -> str:
    """Return one line with a solution's objectives, searched-for rule, unknowns and apgcode, as far as it has any."""
    code = solution.apgcode or ""
    noun = "objectives" if len(solution.objectives) > 1 else "objective"
    facts = [
        f"{noun} {', '.join(map(str, solution.objectives))}" if solution.objectives else None,
        f"rule {solution.rule}" if solution._rule_was_searched else None,
        *solution._unknowns_in_words(),
        code if len(code) <= _LONGEST_CAPTION_CODE else None,
    ]
    return ", ".join(filter(None, facts))


def _as_spec_text(cells: Cells) -> str:
    """Return a set of cells as a spec would write the set: `rle "..." at (x, y)`, or `empty`."""
    box = bounding_box(cells)
    return f'rle "{rle_runs(cells, box)}" at ({box.x}, {box.y})' if cells else "empty"
