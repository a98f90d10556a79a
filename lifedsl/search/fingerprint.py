"""A digest of what a problem means. Comments, names, the order of lines, `find`, `use` and `expect` leave no mark.

Stored journals hold it, so it must stay the same from release to release; a test holds old journals to that.
"""

from __future__ import annotations

import hashlib
import json

from lifedsl.lang.problem import Op, Problem


def fingerprint(problem: Problem) -> str:
    digests: dict[int, str] = {}
    for key, (op, keys, data) in problem.terms.items():
        operands: list[object] = [digests[operand] for operand in keys]
        if op is Op.AT_LEAST:
            operands, data = list(zip(operands, data[0], strict=True)), data[1]
        if op is not Op.DIFFERENCE:
            operands.sort(key=str)
        digests[key] = _digest([op.value, operands, data])
    world, objective = problem.world, problem.objective
    board = world.board
    goal = None
    if objective:
        counted = sorted(zip((digests[key] for key in objective.operands), objective.weights, strict=True))
        goal = [counted, objective.constant, objective.maximize]
    return _digest(
        [
            [board.width, board.height, board.edge.value, board.seam_shift],
            [world.rule.table, world.rule.free, world.last, world.agar, world.exempt],
            sorted({(digests[line.formula], line.period, line.moves) for line in problem.constraints}),
            goal,
            problem.broken_symmetries,
        ]
    )


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, default=sorted).encode()).hexdigest()
