"""Objectives in order. Each is settled as the only objective of a problem that holds the earlier ones at their best."""

from __future__ import annotations

from collections.abc import Sequence

from lifedsl.problem.algebra import EMPTY
from lifedsl.problem.definition import Constraint, Op, Problem, Term


def after_settling(problem: Problem, optima: Sequence[int]) -> Problem:
    """The problem for the objective that follows those with these optima."""
    terms, lines = dict(problem.terms), list(problem.constraints)
    for objective, optimum in zip(problem.objectives, optima, strict=False):
        lines.append(Constraint("require", _added(terms, objective.reaching(optimum)), objective.location))
    return problem._replace(terms=terms, constraints=tuple(lines), objective=problem.objectives[len(optima)])


def beating(problem: Problem, optima: Sequence[int]) -> Problem:
    """Its solutions are those that rank above these values of all the objectives."""
    terms, as_good, ways = dict(problem.terms), list[int](), []
    for objective, optimum in zip(problem.objectives, optima, strict=True):
        better = _added(terms, objective.reaching(objective.one_better(optimum)))
        ways.append(_added(terms, Term(Op.AND, (*as_good, better))))
        as_good.append(_added(terms, objective.reaching(optimum)))
    line = Constraint("require", _added(terms, Term(Op.OR, tuple(ways))), problem.objectives[0].location)
    return problem._replace(terms=terms, constraints=(*problem.constraints, line), objective=None, objectives=())


def _added(terms: dict[int, Term], term: Term) -> int:
    terms[key := max([*terms, EMPTY.term]) + 1] = term
    return key
