"""Why there is no solution, in words."""

from __future__ import annotations

from lifedsl.base.errors import plural
from lifedsl.life.geometry import Cell, bounding_box
from lifedsl.problem.definition import CellConflict, Conflict

_CUT_SHORT = "The search was cut short, so this set may not be minimal."


def conflict_in_words(conflict: Conflict) -> list[str]:
    places = [line.location for line in conflict.lines]
    if not places:
        return ["No line is to blame: the unknowns cannot be chosen from their lists."]
    subject = "This line cannot hold" if len(places) == 1 else "These lines cannot hold together"
    lines = [f"{subject}, given the board, the time range and the rule:"]
    for place in places:
        continues = place.column + place.length > len(place.line_text) + 1
        lines.append(f"{place.line:4} | {place.line_text.strip()}{' ...' if continues else ''}")
    return lines + [_CUT_SHORT] * (not conflict.minimal)


def cell_conflict_in_words(conflict: CellConflict) -> list[str]:
    """As lines of a spec. A cell that has to be both alive and dead is in two."""
    if not conflict.states:
        return ["No fixed cell is to blame: the spec has no solution even without them."]
    lines = [f"{plural(len(conflict.states), 'fixed cell')} cannot be so, given the rest of the spec:"]
    pictures: dict[tuple[int, bool], dict[Cell, str]] = {}
    for (x, y, t), is_alive in conflict.states:
        is_second = (x, y) in pictures.get((t, False), ())
        pictures.setdefault((t, is_second), {})[x, y] = ".o"[is_alive]
    for (t, _), symbols in sorted(pictures.items()):
        box, name = bounding_box(symbols), f"gen({t})" if t >= 0 else f"dying(0, {1 - t})"
        rows = ("".join(symbols.get((x, y), "?") for x in box.columns) for y in box.rows)
        lines += [f"require {name} matches picture {{", *(f"  {row}" for row in rows), f"}} at ({box.x}, {box.y})"]
    return lines + [_CUT_SHORT] * (not conflict.minimal)
