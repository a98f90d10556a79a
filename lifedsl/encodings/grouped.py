"""Encodings that count a few shared groups of cells and never form the total.

Neighbourhoods overlap: three cells in a row belong to the neighbourhoods of three cells. Counting such a group once
serves all of them, and gives the solver a name for what they have in common. The rule is then read straight off the
groups' counts, which saves the variables of a total.
"""

from __future__ import annotations

from lifedsl.encodings.counting import encode_groups
from lifedsl.encodings.interface import Step
from lifedsl.encodings.knuth import pairs_at
from lifedsl.life.rule import Rule
from lifedsl.sat.cnf import Cnf


def encode_half(cnf: Cnf, rule: Rule, step: Step) -> None:
    d, e, f, g = (pair.members for pair in pairs_at(step.x, step.y))
    encode_groups(cnf, rule, step, (d + e, f + g))


def encode_rows(cnf: Cnf, rule: Rule, step: Step) -> None:
    encode_groups(cnf, rule, step, ((0, 1, 2), (3,), (5,), (6, 7, 8)))


def encode_nine(cnf: Cnf, rule: Rule, step: Step) -> None:
    encode_groups(cnf, rule, step, ((0, 1, 2), (3, 4, 5), (6, 7, 8)))
