"""Encodings with no helper variables, which express any rule.

Each clause says "if these cells are so, the next state is this", for as few cells as decide it. Any set of such
clauses that covers all 512 neighbourhoods is the rule. `direct` takes few of the clauses. `primes` takes all (the prime
implicates), so that unit propagation finds everything that one step implies.
"""

from __future__ import annotations

from functools import cache

from lifedsl.encodings.interface import Step
from lifedsl.life.rule import NEIGHBOURHOODS, Rule
from lifedsl.sat.boxes import maximal_boxes, small_cover
from lifedsl.sat.cnf import Cnf, Template

_NEXT = 10  # the slot after the nine cells


def encode_direct(cnf: Cnf, rule: Rule, step: Step) -> None:
    """Add clauses for one step, with no helper variables: a small cover of the rule's table."""
    cnf.stamp(_template(rule, minimal=True), [*step.cells, step.next])


def encode_primes(cnf: Cnf, rule: Rule, step: Step) -> None:
    """Add clauses for one step, with no helper variables: every prime implicate of the rule's table."""
    cnf.stamp(_template(rule, minimal=False), [*step.cells, step.next])


def encode_free_transitions(cnf: Cnf, rule: Rule, step: Step, choices: list[int]) -> None:
    """Add clauses that tie the step's next state to the variable of each transition that is left to the search.

    `choices` has the literals of `rule.free_transitions`, in order.
    """
    cnf.stamp(_choice_template(rule), [*step.cells, step.next, *choices])


@cache
def _template(rule: Rule, minimal: bool) -> Template:
    """Return the rule's clauses over the nine cells and the next state, leaving out the free transitions.

    With `minimal` the clauses are a small cover of the rule's table, and otherwise all the prime implicates.
    """
    dies = (1 << NEIGHBOURHOODS) - 1 & ~rule.table & ~rule.free
    clauses = []
    for region, outcome in ((dies, -_NEXT), (rule.table, _NEXT)):
        boxes = maximal_boxes((1,) * 9, region)
        if minimal:
            boxes = small_cover(boxes)
        clauses += [(*box.clause, outcome) for box in boxes]
    return Template(clauses)


@cache
def _choice_template(rule: Rule) -> Template:
    """Return clauses that make the next state equal the choice for whichever free transition applies.

    The slots are the nine cells, the next state, and a choice for each free transition.
    """
    clauses = []
    for choice, name in enumerate(rule.free_transitions, _NEXT + 1):
        for number in range(NEIGHBOURHOODS):
            if rule.transition_tables[name] >> number & 1:
                differs = [-slot if number >> slot - 1 & 1 else slot for slot in range(1, _NEXT)]
                clauses += [(*differs, -choice, _NEXT), (*differs, choice, -_NEXT)]
    return Template(clauses)
