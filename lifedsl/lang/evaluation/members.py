"""Loops over the members that the search chooses for an unknown.

Such a loop is unrolled like any other, with a turn for each member that there can be. A turn has a *guard*: the formula
that there is such a member, and that the loop's `if` holds. A turn whose guard fails must add nothing to the result.
The members come in no order, so only results that need none are allowed. Each engine may then number the members as it
likes.
"""

from __future__ import annotations

from collections.abc import Sequence

from lifedsl.base.errors import InputError, Location
from lifedsl.lang.evaluation.context import Context
from lifedsl.lang.evaluation.operands import Operand
from lifedsl.lang.evaluation.sets import cell_set, rect_set
from lifedsl.lang.evaluation.values import Value
from lifedsl.problem.algebra import TRUE, CellSet, Formula, weighted_sum
from lifedsl.problem.definition import Op, needed_terms

ORDERLESS = ("count", "sum", "min", "max", "union", "intersection")  # the functions that take such a loop


def guarded_members(context: Context, value: Value) -> list[tuple[Value, Formula]] | None:
    """Return each member that a chosen set can have, with its guard; or None if the value is not such a set."""
    algebra = context.algebra
    if not isinstance(value, CellSet) or (term := algebra.terms[value.term]).op is not Op.UNKNOWN_SET:
        return None
    if (choice := context.unknowns[term.data].choice) is None:
        return None
    context.budget.spend(count := min(choice.most, len(choice)))
    members = [CellSet(algebra.term(Op.MEMBER, data=(term.data, index))) for index in range(count)]
    return [
        (member, TRUE if index < choice.fewest else algebra.negation(algebra.is_empty(member)))
        for index, member in enumerate(members)
    ]


def needs_an_order(location: Location) -> InputError:
    """Return the error for a loop over chosen members in a place where their order would matter."""
    hint = "loop over them with `forall` or `exists`, or inside " + ", ".join(f"`{name}`" for name in ORDERLESS)
    return InputError("the chosen members come in no order, so they cannot be listed one by one", location, hint)


def without_absent(context: Context, function: str, turns: Sequence[tuple[Operand, Formula]]) -> list[Operand]:
    """Return the arguments for one of the `ORDERLESS` functions, such that one whose guard fails changes nothing."""
    algebra = context.algebra
    if all(guard == TRUE for _, guard in turns):
        return [operand for operand, _ in turns]
    values: Sequence[Value]
    if function == "count":
        values = [algebra.all_of([guard, operand.formula()]) for operand, guard in turns]
    elif function == "sum":
        values = [algebra.number_when(guard, operand.number()) for operand, guard in turns]
    elif function in ("min", "max"):
        sure = next((operand.number() for operand, guard in turns if guard == TRUE), None)
        if sure is None:
            hint = f"add a number before it, as in `{function}(0, ...)`"
            raise InputError("the loop may be empty, and then there is no number to choose", hint=hint)
        excesses = (algebra.number_when(guard, weighted_sum([(each.number(), 1), (sure, -1)])) for each, guard in turns)
        values = [weighted_sum([(sure, 1), (excess, 1)]) for excess in excesses]
    else:
        values = sets = [algebra.when(guard, cell_set(context, operand)) for operand, guard in turns]
        if function == "intersection":  # an absent set is taken to hold all the others, or else to be the board
            is_none = algebra.negation(algebra.any_of(guard for _, guard in turns))
            whole = algebra.union([*sets, algebra.when(is_none, rect_set(context, context.board().rect))])
            fillers = (algebra.when(algebra.negation(guard), whole) for _, guard in turns)
            values = [algebra.union(pair) for pair in zip(sets, fillers, strict=True)]
    return [operand._replace(value=value) for (operand, _), value in zip(turns, values, strict=True)]


def refuse_if_ambiguous(context: Context, keys: Sequence[int], location: Location) -> None:
    """Refuse a value of `distinct` that depends on single members, if several choices can make the same set.

    One solution would then have several values. `keys` are the terms that the value is made of.
    """
    terms = context.algebra.terms
    for name in {terms[key].data[0] for key in needed_terms(terms, keys) if terms[key].op is Op.MEMBER}:
        choice = context.unknowns[name].choice
        if choice is not None and not choice.has_whole_members(context.board_and_rule()):
            message = f"some members of `{name}` are in several pieces, so a solution may not decide this value"
            raise InputError(message, location, f"tell solutions apart by `{name}` as a whole")
