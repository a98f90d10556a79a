"""Unknowns, and what it means for one to stand where a constant would.

An unknown integer is a sum of binary digits, so in sums and comparisons it is a number like any other. As a
coordinate, a time or a turn, an unknown is handled by a case split. The expression is worked out for each value, as if
the value were a constant, and the results are joined, each under the condition that the unknown has that value.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cache
from itertools import product
from math import prod
from typing import Any

from lifedsl.base.errors import InputError
from lifedsl.lang.evaluation.context import Context
from lifedsl.lang.evaluation.lists import periodic_or_error, shifts_in
from lifedsl.lang.evaluation.operands import Operand
from lifedsl.lang.evaluation.sets import cell_set, warn_if_dying
from lifedsl.lang.evaluation.values import ConditionalPattern, Label, Placed, SetLike, Value
from lifedsl.life.formats.rle import rle_runs
from lifedsl.life.geometry import Cell, Cells, Move, at_origin, bounding_box, shifted
from lifedsl.life.pattern import tight_pattern
from lifedsl.problem.algebra import CellSet, Formula, Linear, weighted_sum
from lifedsl.problem.choices import Choice, Form
from lifedsl.problem.definition import Op, Unknown, needed_terms
from lifedsl.problem.meaning import evaluate, total

_OF_THE_HISTORY = (Op.GEN, Op.ALIVE, Op.BACKGROUND, Op.UNKNOWN_SET, Op.MEMBER)


def declare(context: Context, unknown: Unknown) -> Value:
    """Add an unknown to the context, and return the set or the number that stands for the unknown in expressions."""
    context.unknowns[unknown.name] = unknown
    if not isinstance(unknown.domain, range):
        return CellSet(context.algebra.term(Op.UNKNOWN_SET, data=unknown.name))
    digits = ((context.algebra.count(bit), 1 << place) for place, bit in enumerate(_bits(context, unknown.name)))
    return weighted_sum([(unknown.domain.start, 1), *digits])


def unknown_from_list(context: Context, name: str, operand: Operand) -> Unknown:
    """Return the unknown of `unknown NAME in LIST`: one of the list's numbers, or one of the list's sets."""
    members = operand.list()
    if not members:
        raise InputError(f"the list is empty, so `{name}` has no value", operand.location)
    if not members.has_numbers:
        return unknown_choice(context, name, operand, range(1, 2), from_afar=False)
    numbers = tuple(sorted({part for part in members.parts if isinstance(part, int)}))
    return Unknown(name, range(numbers[0], numbers[-1] + 1), numbers)


def unknown_choice(context: Context, name: str, operand: Operand, counts: range, from_afar: bool) -> Unknown:
    """Return the unknown of `unknown NAME is COUNTS of LIST`: a set that is made of so many members of the list.

    `operand` is the list, and `from_afar` says that the line ends in `from afar`.
    """
    board, where = context.board(), operand.location
    if operand.list().has_numbers:
        raise InputError("this is a list of numbers, and not of sets", where, f"write `unknown {name} in LIST`")
    if from_afar and board.joins_x:
        raise InputError("nothing comes from afar on a board whose sides are joined", where, "use a `growing` board")
    by_shape: dict[Cells, tuple[Placed, dict[Cell, None]]] = {}
    for pattern, places in shifts_in(context, operand):
        warn_if_dying(context, operand._replace(value=pattern))
        if not (live := pattern.pattern.live):
            raise InputError("a member of this list is empty", where, "to allow fewer members, write `is 1..3 of`")
        left, top, *_ = bounding_box(live)
        moved = shifted(places, left, top) if left or top else places
        by_shape.setdefault(at_origin(live), (pattern, {}))[1].update(dict.fromkeys(moved))
    forms, region = [], set[Cell]()
    for shape, (pattern, unique) in by_shape.items():
        if from_afar:
            periodic_or_error(
                context, Placed(tight_pattern(shape), label=pattern.label), operand, "it cannot come from afar"
            )
        label = pattern.label or Label("", f'rle "{rle_runs(shape, bounding_box(shape))}"')
        forms.append(Form(shape, tuple(unique), label.name, label.text))
        region.update(board.images(Move(), _covered(shape, unique)))
    if not forms and counts.start:
        context.warn(where, f"this list is empty, so `{name}` has no value")
    return Unknown(
        name, frozenset(region), choice=Choice(tuple(forms), counts.start, counts.stop - 1, from_afar, where)
    )


def _covered(shape: Cells, places: Collection[Cell]) -> set[Cell]:
    """Return the cells that the shape covers at any of the places.

    The work goes row by row, since the rows of a large list mostly have the same places.
    """
    columns, cells = defaultdict[int, list[int]](list), defaultdict[int, set[int]](set)
    for x, y in places:
        columns[y].append(x)
    moved = cache(lambda xs, dx: {x + dx for x in xs})
    for y, xs in columns.items():
        for dx, dy in shape:
            cells[y + dy] |= moved(tuple(xs), dx)
    return {(x, y) for y, xs in cells.items() for x in xs}


def is_decided_by_integers(context: Context, value: Value) -> bool:
    """Return whether a number, set or pattern depends on unknown integers, and on nothing else of the solution."""
    if not isinstance(value, Linear | CellSet | ConditionalPattern):
        return False
    terms = context.algebra.terms
    ops = {terms[key].op for key in needed_terms(terms, _roots(value))}
    is_searched = Op.STEP in ops and context.board_and_rule().rule.free
    return Op.BIT in ops and ops.isdisjoint(_OF_THE_HISTORY) and not is_searched


def for_each_value(
    context: Context, operands: Sequence[Operand], wanted: Sequence[int], apply: Callable[[Sequence[Operand]], Value]
) -> Value:
    """Return `apply(operands)`, split into cases over the unknown integers in the operands at the indexes `wanted`.

    `apply` needs constants at those indexes. So `apply` is called for each value that those operands can have, and the
    results are joined into one value that depends on the unknowns.
    """
    varying = [
        index for index in wanted if index < len(operands) and is_decided_by_integers(context, operands[index].value)
    ]
    if not varying:
        return apply(operands)
    cases = _cases(context, [operands[index] for index in varying])
    results, clauses = [], 0
    with context.budget.repeating(len(cases)):
        for constants, [example, *_] in cases.items():
            tried = list(operands)
            for index, constant in zip(varying, constants, strict=True):
                tried[index] = operands[index]._replace(value=constant)
            try:
                results.append(result := apply(tried))
            except InputError as error:
                if error.message.startswith("expected"):  # a wrong type is wrong for every value
                    raise
                hint = "; ".join(filter(None, ["narrow the range of the unknown", error.hint and f"or {error.hint}"]))
                case = " and ".join(f"{name} is {value}" for name, value in example.items())
                raise InputError(f"when {case}, {error.message}", error.location, hint) from None
            if isinstance(result, CellSet | Formula):
                clauses += context.clauses_for([result.term])
            if clauses > context.limits.clauses:
                what = "for all the values of its unknowns, this needs about {} clauses"
                context.limits.check("clauses", clauses * len(cases) // len(results), what)
    if len(set(map(type, results))) > 1 and isinstance(results[0], SetLike):  # a list may hold patterns and plain sets
        results = [cell_set(context, operands[0]._replace(value=result)) for result in results]
    conditions = (context.algebra.any_of(_is_assigned(context, each) for each in case) for case in cases.values())
    return _joined(context, list(zip(conditions, results, strict=True)))


def _cases(context: Context, operands: Sequence[Operand]) -> dict[tuple[Value, ...], list[dict[str, int]]]:
    """Map each tuple of constants that the operands can be to the assignments of the unknown integers that give it."""
    all_terms = context.algebra.terms
    keys = needed_terms(all_terms, [key for operand in operands for key in _roots(operand.value)])
    domains = {name: _values(context, name) for name in _unknowns_in(context, keys)}
    work = prod(domain[-1] - domain[0] + 1 if isinstance(domain, range) else len(domain) for domain in domains.values())
    work *= 1 + len(keys) // 8
    context.budget.spend(work)
    readers = [_reader(context, operand.value) for operand in operands]
    found: dict[tuple[Value, ...], list[dict[str, int]]] = {}
    for numbers in product(*domains.values()):
        assignment = dict(zip(domains, numbers, strict=True))
        found.setdefault(tuple([read(assignment) for read in readers]), []).append(assignment)
    return found


def _reader(context: Context, value: Value) -> Callable[[dict[str, int]], Value]:
    """Return a function from an assignment of the unknown integers to the constant that `value` then is.

    The function caches each result by the unknowns that `value` depends on.
    """
    keys = needed_terms(context.algebra.terms, _roots(value))
    terms, names = [(key, context.algebra.terms[key]) for key in keys], _unknowns_in(context, keys)

    @cache
    def constant(*numbers: int) -> Value:
        values = evaluate(terms, context.board_and_rule(), (), dict(zip(names, numbers, strict=True)))
        return _constant(context, value, values)

    return lambda assignment: constant(*[assignment[name] for name in names])


def _unknowns_in(context: Context, keys: list[int]) -> list[str]:
    """Return the names of the unknown integers whose bits are among the terms with these keys, each name once."""
    terms = map(context.algebra.terms.__getitem__, keys)
    return list(dict.fromkeys(term.data[0] for term in terms if term.op is Op.BIT))


def _roots(value: Value) -> list[int]:
    """Return the keys of the terms that a varying number, set or pattern is directly made of."""
    if isinstance(value, ConditionalPattern):
        return [condition.term for condition, _ in value.cases]
    assert isinstance(value, Linear | CellSet)
    return list(value.weights) if isinstance(value, Linear) else [value.term]


def _constant(context: Context, value: Value, values: dict[int, Any]) -> Value:
    """Return the constant that a varying number, set or pattern is, given the `values` of its terms by key."""
    if isinstance(value, ConditionalPattern):
        return next(placed for condition, placed in value.cases if values[condition.term])
    if isinstance(value, Linear):
        return value.constant + total(values, value.weights, value.weights.values())
    assert isinstance(value, CellSet)
    return context.algebra.cells(values[value.term])


def _values(context: Context, name: str) -> Sequence[int]:
    """Return the values that the unknown integer `name` can have, in rising order."""
    _, domain, numbers, _ = context.unknowns[name]
    assert isinstance(domain, range)
    return numbers or domain


def _bits(context: Context, name: str) -> list[Formula]:
    """Return a formula for each binary digit of the unknown integer `name` less its least value, lowest digit first."""
    sites = context.unknowns[name].sites()
    return [Formula(context.algebra.term(Op.BIT, data=(name, site.place, site.base))) for site in sites]


def _is_assigned(context: Context, assignment: dict[str, int]) -> Formula:
    """Return the formula that each unknown integer in `assignment` has the value given there."""
    algebra = context.algebra
    return algebra.all_of(
        algebra.all_of(
            bit if value - _values(context, name)[0] >> place & 1 else algebra.negation(bit)
            for place, bit in enumerate(_bits(context, name))
        )
        for name, value in assignment.items()
    )


def _joined(context: Context, results: list[tuple[Formula, Any]]) -> Value:
    """Join pairs of a condition and a result into one value, which is the result whose condition holds.

    Exactly one condition holds, and all the results are of one type.
    """
    algebra, first = context.algebra, results[0][1]
    if len(results) == 1:
        return first  # type: ignore[no-any-return]
    if isinstance(first, Formula):
        return algebra.any_of(algebra.all_of([condition, formula]) for condition, formula in results)
    if isinstance(first, CellSet):
        return algebra.union([algebra.when(condition, cells) for condition, cells in results])
    if isinstance(first, Placed):
        return ConditionalPattern(tuple(results))
    return weighted_sum((algebra.number_when(condition, number), 1) for condition, number in results)
