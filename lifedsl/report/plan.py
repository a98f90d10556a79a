"""Which engines a search would run, and why the others would not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lifedsl.search.run import Search


def plan_lines(search: Search) -> Iterator[str]:
    for stage, (goal, plan) in enumerate(search.plans.items()):
        yield f"{'Then to' if stage else 'To'} {goal.value}:"
        threads = plan.threads(search.jobs) if plan.leader.uses_threads else 1
        for core, attempts in enumerate(plan.by_core(search.jobs), 1):
            names = (
                attempt.name if attempt.name == attempt.engine else f"{attempt.engine} ({attempt.name})"
                for attempt in attempts
            )
            where = f"core {core + threads - 1} runs" if core > 1 or threads == 1 else f"cores 1 to {threads} run"
            where = "every core runs cubes of" if plan.request.options.uses_cubes else where
            yield f"  {where} {', '.join(names)}{', in turns' if len(attempts) > 1 else ''}"
        if plan.races_beside_journal(search.jobs):
            yield "  and the race that it would run without a journal goes on beside that"
        for engine, (reason, location, _) in plan.refusals.items():
            line = f" (line {location.line}: {location.line_text.strip()[:60]})" if location else ""
            yield f"  {engine} is left out: {reason}{line}"
