"""Backgrounds that must obey the rule."""

from __future__ import annotations

from lifedsl.base.errors import InputError
from lifedsl.life.geometry import NEIGHBOURHOOD, Rect
from lifedsl.life.rule import Rule
from lifedsl.life.simulator import step_tile
from lifedsl.life.world import Background

# Cells times phases that are tried before a tile is taken never to come back.
_SEARCH_EFFORT = 200_000


def settle_agar(agar: Background, rule: Rule) -> tuple[Background, Rule]:
    """Check that a background obeys the rule, and return the two, each completed from the other.

    Under a rule that is given in full, the background gains the rest of its cycle of phases. Under a partial rule, the
    free transitions that the background meets become fixed.
    """
    if rule.free:
        return agar, _narrowed_rule(agar, rule)
    phases = [agar.phases[0]]
    seen = set(phases)
    for t in range(1, max(len(agar.phases) + 1, _SEARCH_EFFORT // (agar.width * agar.height))):
        following = step_tile(rule, agar.width, agar.height, phases[-1])
        if t < len(agar.phases) and following != agar.phases[t]:
            raise InputError(f"under {rule}, phase {t - 1} of the background does not turn into phase {t}")
        if t >= len(agar.phases) and following == phases[0]:
            return agar._replace(phases=tuple(phases)), rule
        if t >= len(agar.phases) and following in seen:
            break
        phases.append(following)
        seen.add(following)
    raise InputError(
        f"under {rule}, this {agar.width}x{agar.height} tile does not come back to itself",
        hint="a tile includes its dead rows and columns; on a `walled` board it need not obey the rule",
    )


def _narrowed_rule(agar: Background, rule: Rule) -> Rule:
    """Return the partial rule with the transitions that the agar meets fixed. Refuse an agar that breaks the rule."""
    for t in range(len(agar.phases)):
        for x, y in Rect(0, 0, agar.width, agar.height).cells():
            number = sum(agar.alive(x + dx, y + dy, t) << bit for bit, (dx, dy) in enumerate(NEIGHBOURHOOD))
            name = rule.transition_of(number)
            table = rule.transition_tables[name]
            lives = agar.alive(x, y, t + 1)
            if not table & rule.free and rule.has(name) != lives:
                raise InputError(
                    f"the background needs a rule {'with' if lives else 'without'} {name}, which {rule} is not",
                    hint="with a partial rule, list every phase of the background",
                )
            rule = rule._replace(table=rule.table | table if lives else rule.table, free=rule.free & ~table)
    return rule if rule.free else rule.choose([])
