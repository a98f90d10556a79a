"""Textbook counters, each built afresh for every cell."""

from __future__ import annotations

from lifedsl.encodings.counting import total_template
from lifedsl.encodings.interface import Step
from lifedsl.encodings.knuth import pairs_at
from lifedsl.life.rule import Rule
from lifedsl.sat.cnf import Cnf
from lifedsl.sat.unary import add_unary

# Batcher's odd-even merge sort of eight wires, a round a row.
_COMPARATORS = (
    *((0, 1), (2, 3), (4, 5), (6, 7)),
    *((0, 2), (1, 3), (4, 6), (5, 7)),
    *((1, 2), (5, 6)),
    *((0, 4), (1, 5), (2, 6), (3, 7)),
    *((2, 4), (3, 5)),
    *((1, 2), (3, 4), (5, 6)),
)


def encode_totalizer(cnf: Cnf, rule: Rule, step: Step) -> None:
    thresholds, template = total_template(rule)
    pairs = (pair.members for pair in pairs_at(step.x, step.y))
    d, e, f, g = (add_unary(cnf, [step.cells[first]], [step.cells[second]]) for first, second in pairs)
    total = add_unary(cnf, add_unary(cnf, d, e), add_unary(cnf, f, g), thresholds)
    cnf.stamp(template, [*total, step.centre, step.next])


def encode_seqcounter(cnf: Cnf, rule: Rule, step: Step) -> None:
    thresholds, template = total_template(rule)
    highest = max(thresholds, default=0)
    *others, last = step.neighbours
    running: list[int] = []
    for neighbour in others:
        running = add_unary(cnf, running, [neighbour], range(1, min(len(running) + 1, highest) + 1))
    cnf.stamp(template, [*add_unary(cnf, running, [last], thresholds), step.centre, step.next])


def encode_sortnet(cnf: Cnf, rule: Rule, step: Step) -> None:
    thresholds, template = total_template(rule)
    wires = step.neighbours
    for upper, lower in _COMPARATORS:
        wires[upper], wires[lower] = add_unary(cnf, [wires[upper]], [wires[lower]])
    cnf.stamp(template, [*(wires[threshold - 1] for threshold in thresholds), step.centre, step.next])
