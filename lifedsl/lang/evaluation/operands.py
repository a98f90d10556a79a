"""An expression's value with its place in the spec, and the checks of its type."""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.base.errors import InputError, Location, Source
from lifedsl.lang.evaluation.values import ListValue, Placed, SetLike, Value, describe
from lifedsl.lang.syntax.parser import Node, locate
from lifedsl.problem.algebra import CellSet, Formula, Linear, Number

_PATTERN_HINT = 'a pattern is written `rle "bo$2bo$3o!"`, `file "name.rle"` or `picture { ... }`'
_CONVERSIONS: dict[tuple[str, type], str] = {
    ("a formula", CellSet): "compare it with `==`, `!=` or `within`; sets combine with `|`, `&`, `^` and `-`",
    ("a formula", Linear): "compare it, as in `count(gen(0)) <= 10`",
    ("a formula", int): "compare it with `==`, `<=` and so on, or write `true` or `false`",
    ("a number", CellSet): "`count(SET)` is its number of cells; for sets there are `|`, `within` and `==`",
    ("a number", Formula): "`count(FORMULA)` is 1 if it holds; `A <-> B` says that two formulas agree",
    (
        "a constant number",
        Linear,
    ): "only literals, parameters and loop variables can decide this, and not an unknown. "
    "To try several values, make it a `param` and scan it with `-D n=4..8`",
    ("a set of cells", Formula): "formulas combine with `and`, `or` and `xor`; `cell(x, y)` is a set",
    ("a set of cells", int): "`count(SET)` is a number to compare with, and `empty` is the set of no cells",
    ("a set of cells", str): _PATTERN_HINT,
    (
        "a list",
        CellSet,
    ): "a list reads `[A, B]` or `placed(PATTERN, REGION)`; an unknown set is `unknown s within SET`. "
    "A loop can also go over the members of `unknown s is 2 of LIST`",
    ("a list", int): "a range reads `0..4`, and a list `[4, 6]`",
    ("a set of cells", ListValue): "`union(LIST)` is the cells of all its members, and `LIST[0]` is the first member",
    ("a number", ListValue): "`len(LIST)` is its length, and `LIST[0]` is its first member",
    ("a pattern", str): _PATTERN_HINT,
    ("a pattern", CellSet): _PATTERN_HINT + "; sets compare with `==` and `within`",
}


class Operand(NamedTuple):
    """The value of one expression, with the expression's place in the spec.

    Each method that is named after a type returns the value as that type, or raises an error at the expression.
    """

    value: Value
    node: Node
    source: Source

    @property
    def location(self) -> Location:
        return locate(self.source, self.node)

    def integer(self) -> int:
        if isinstance(self.value, int):
            return self.value
        raise self.mismatch("a constant number")

    def coordinate(self) -> int:
        """Return the value as a constant number, for a place, a time or a turn. Refuse any other value.

        Unknown integers have been tried one value at a time by now, so a number that still varies depends on the cells.
        """
        if isinstance(self.value, Linear):
            raise InputError(
                "expected a constant number, but this one depends on the cells",
                self.location,
                "only literals, parameters, loop variables and unknown integers can decide this. "
                "Declare `unknown k in 0..9`, and require that k equals it",
            )
        return self.integer()

    def number(self) -> Number:
        """Return the value as a number, which may depend on the solution. Refuse any other value."""
        if isinstance(self.value, int | Linear):
            return self.value
        raise self.mismatch("a number")

    def formula(self) -> Formula:
        if isinstance(self.value, Formula):
            return self.value
        raise self.mismatch("a formula")

    def pattern(self) -> Placed:
        if isinstance(self.value, Placed):
            return self.value
        raise self.mismatch("a pattern")

    def list(self) -> ListValue:
        if isinstance(self.value, ListValue):
            return self.value
        raise self.mismatch("a list")

    def mismatch(self, wanted: str) -> InputError:
        """Return the error that this value is not of the type `wanted`, such as "a formula", with a hint."""
        hint = _CONVERSIONS.get((wanted, CellSet if isinstance(self.value, SetLike) else type(self.value)))
        return InputError(f"expected {wanted}, but this is {describe(self.value)}", self.location, hint)
