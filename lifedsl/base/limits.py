"""Sizes past which input is refused, before it can use up time or memory."""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.base.errors import InputError, Location

# These two have no flag: the first guards Python's stack, and no search needs more of the second.
MAX_NESTING = 100
MAX_INTEGER = 10**18


class Limits(NamedTuple):
    """The limits that `--limit NAME=VALUE` raises."""

    bytes: int = 64_000_000
    cells: int = 1_000_000
    steps: int = 2_000_000
    clauses: int = 50_000_000
    members: int = 4_000_000

    def check(self, name: str, amount: int, what: str, location: Location | None = None) -> None:
        """Refuse an `amount` over the named limit. `what` has a `{}` where the amount goes."""
        limit: int = getattr(self, name)
        if amount > limit:
            raise InputError(
                f"{what.replace('{}', f'{amount:,}')}; the limit is {limit:,}",
                location,
                f"if that is meant, raise the limit with `--limit {name}=N`",
            )


DEFAULT_LIMITS = Limits()


def bounded(number: int, location: Location | None = None) -> int:
    if abs(number) > MAX_INTEGER:
        raise InputError("this number is too large; the limit is 10^18", location)
    return number


def read_integer(digits: str, location: Location | None = None) -> int:
    """`int(digits)`, without converting a number that is too long to be within the limit."""
    magnitude = digits.lstrip("+-").lstrip("0") or "0"
    number = bounded(int(magnitude[:20]), location)
    return -number if digits.startswith("-") else number
