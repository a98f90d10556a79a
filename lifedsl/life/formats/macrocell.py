"""Golly's macrocell format for two states: a quadtree, a node a line, whose leaves are 8x8 pictures."""

from __future__ import annotations

import re
from typing import NamedTuple

from lifedsl.base.errors import InputError, Source
from lifedsl.base.limits import Limits
from lifedsl.life.geometry import Cell
from lifedsl.life.pattern import Pattern, tight_pattern

_LEAF_LEVEL = 3
_HIGHEST_LEVEL = 59  # so that coordinates stay within the limit on integers
_BRANCH = re.compile(r"([0-9]{1,4})" + r" +([0-9]{1,9})" * 4)


class _Node(NamedTuple):
    level: int  # its side is 2 to this power
    population: int
    cells: tuple[Cell, ...] = ()
    quarters: tuple[int, ...] = ()  # NW, NE, SW, SE: each the number of an earlier node, or 0 for empty


def read_macrocell(source: Source, limits: Limits) -> Pattern:
    nodes = [_Node(0, 0)]
    rule = None
    for number, padded in enumerate(source.lines, 1):
        line = padded.strip()
        if line.startswith("#R"):
            rule = line[2:].strip()
        elif line and not line.startswith(("#", "[")):
            try:
                nodes.append(_read_node(line, nodes))
                limits.check("cells", nodes[-1].population, "the pattern has at least {} live cells")
            except InputError as error:
                raise error.located(source.whole_line(number)) from None
    cells: list[Cell] = []
    pending = [(nodes[-1], 0, 0)]
    while pending:
        node, left, top = pending.pop()
        cells += [(left + x, top + y) for x, y in node.cells]
        half = (1 << node.level) // 2
        for corner, child in enumerate(node.quarters):
            if nodes[child].population:
                pending.append((nodes[child], left + corner % 2 * half, top + corner // 2 * half))
    return tight_pattern(cells, rule)


def _read_node(line: str, earlier: list[_Node]) -> _Node:
    if re.fullmatch(r"([.*]{0,8}\$){0,7}[.*]{0,8}\$?", line):
        cells = [(x, y) for y, row in enumerate(line.split("$")) for x, symbol in enumerate(row) if symbol == "*"]
        return _Node(_LEAF_LEVEL, len(cells), tuple(cells))
    branch = _BRANCH.fullmatch(line)
    if branch is None:
        raise InputError("this is not a node of a macrocell file")
    level, *quarters = map(int, branch.groups())
    if level <= _LEAF_LEVEL:
        raise InputError("macrocell files with more than two states are not supported", hint="save it as RLE")
    if level > _HIGHEST_LEVEL:
        raise InputError("the pattern is too wide; the limit is 10^18 cells")
    if any(child and (child >= len(earlier) or earlier[child].level != level - 1) for child in quarters):
        raise InputError("a node's quarters must be earlier nodes of half its size")
    return _Node(level, sum(earlier[child].population for child in quarters), quarters=tuple(quarters))
