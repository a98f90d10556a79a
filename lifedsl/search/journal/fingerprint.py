"""A digest of what a problem means.

Comments, the order of lines other than objectives, names other than the unknowns', `hint`, `find`, `use` and
`expect` leave no mark. A journal holds this digest beside a digest of the spec's text. If either digest matches, the
journal belongs to the search.
"""

from __future__ import annotations

import hashlib
import json

from lifedsl.life.rule import MOORE
from lifedsl.problem.definition import Op, Problem, Unknown


def fingerprint(problem: Problem) -> str:
    """Return a SHA-256 digest of what the problem means, which rewording the spec does not change."""
    digests: dict[int, str] = {}
    for key, (op, keys, data) in problem.terms.items():
        operands: list[object] = [digests[operand] for operand in keys]
        if op is Op.AT_LEAST:
            operands, data = list(zip(operands, data[0], strict=True)), data[1]
        if op not in (Op.DIFFERENCE, Op.WHEN):
            operands.sort(key=str)
        digests[key] = _digest([op.value, operands, data])
    world, board = problem.world, problem.world.board
    goal: list[object] = []
    for objective in problem.objectives or filter(None, [problem.objective]):
        counted = sorted(zip((digests[key] for key in objective.operands), objective.weights, strict=True))
        goal += [counted, objective.constant, objective.maximize]
    additions: list[object] = []  # left out where there are none
    if problem.unknowns or problem.distinct is not None:
        ranges = {unknown.name: _domain(unknown) for unknown in problem.unknowns}
        listed = problem.distinct and [
            sorted(zip((digests[key] for key in keys), weights or [None] * len(keys), strict=True))
            for keys, weights, _ in problem.distinct
        ]
        additions = [sorted(ranges.items()), listed]
        additions += [value.generation for value in problem.distinct or () if value.generation is not None]
    if problem.any_length:
        additions = [problem.any_length, sorted({_digest(line.fixed) for line in problem.constraints})]
    rule: list[object] = [world.rule.table, world.rule.free, world.last, world.agar, world.exempt]
    if world.rule.neighbours != MOORE:
        rule.append(world.rule.neighbours)
    if world.rule.by_counts:
        rule.append("totalistic")
    if world.rule.has_dying:
        rule.append(world.rule.states)
    rule += [sorted(counts) for counts in world.rule.counts or ()]
    return _digest(
        [
            [board.width, board.height, board.edge.value, board.seam_shift],
            rule,
            sorted({(digests[line.formula], line.period, line.moves) for line in problem.constraints}),
            goal or None,
            problem.broken_symmetries,
            *additions,
        ]
    )


def _domain(unknown: Unknown) -> list[object]:
    """Return a description of the values that an unknown may take, in a fixed order, for the digest."""
    _, domain, numbers, choice = unknown
    if choice is not None:
        members = sorted((sorted(form.shape), sorted(form.places)) for form in choice.forms)
        return [members, choice.fewest, choice.most, choice.from_afar]
    return [domain.start, domain.stop, *(numbers or ())] if isinstance(domain, range) else [sorted(domain)]


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=sorted).encode()).hexdigest()
