"""Recognise a search for a catalyst, and pick the order in which a sweep decides it.

The start decides a reaction, so only its cells need be chosen. Those nearest to the given live cells come first, since
the reaction gets there first. A wrong choice then shows a few generations after the contact, whatever stands further
back, and what the solver learns is about those few cells. Left to itself, it guesses at cells of late generations,
and pays for a pass through the whole history with each guess. The order changes no clause, so no solution is lost.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

from lifedsl.life.geometry import Cell
from lifedsl.problem.definition import Op, Problem, Site, needed_terms


def seeks_a_catalyst(problem: Problem) -> bool:
    """A guess: an equation draws the start, and the spec steps a set or equates a generation with the next."""
    if not problem.is_long_reaction:
        return False
    terms = problem.terms
    equations = (needed_terms(terms, [key]) for key, term in terms.items() if term.op is Op.EMPTY)
    times = {frozenset(terms[key].data for key in cone if terms[key].op is Op.GEN) for cone in equations}
    holds_still = any(term.op is Op.STEP for term in terms.values()) or any(
        {t, t + 1} in times for t in problem.world.times
    )
    return {0} in times and holds_still


def outwards_from_the_givens(start: Mapping[Cell, bool | None]) -> list[Site]:
    """The open cells of generation 0, which `start` has as None, the nearest to a live one first."""
    alive = [cell for cell, state in start.items() if state]
    open_cells = [cell for cell, state in start.items() if state is None]
    open_cells.sort(key=lambda cell: min((math.dist(cell, given) for given in alive), default=0))
    return [(x, y, 0) for x, y in open_cells]
