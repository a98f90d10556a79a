"""Counters turn `count(...)` and objectives into clauses."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from lifedsl.base.registry import Registry
from lifedsl.sat.cnf import Cnf
from lifedsl.sat.totalizer import totalizer


class Counter(NamedTuple):
    """`at_least(cnf, literals, k)` returns a literal that its clauses force when k or more literals are true.

    Otherwise they must leave it free to be false, and they must never restrict the literals.
    The literals may repeat, none is a constant, and 1 <= k <= len(literals).
    """

    name: str
    summary: str
    at_least: Callable[[Cnf, Sequence[int], int], int]


def _from_pysat(method: str, cnf: Cnf, literals: Sequence[int], bound: int) -> int:
    """python-sat's "fewer than `bound`", which the returned literal switches off."""
    reached = cnf.new_variable()
    clauses, top = _fewer_than(method, len(literals), bound)
    images = [0, *literals, *cnf.new_variables(top - len(literals))]
    for clause in clauses:
        cnf.add([reached, *[images[slot] if slot > 0 else -images[-slot] for slot in clause]])
    return reached


@lru_cache(maxsize=16)
def _fewer_than(method: str, size: int, bound: int) -> tuple[list[list[int]], int]:
    """Clauses over the stand-ins 1..size, so that python-sat never meets a repeat; and their top variable."""
    from pysat.card import CardEnc, EncType

    encoded = CardEnc.atmost(list(range(1, size + 1)), bound - 1, encoding=getattr(EncType, method))
    return encoded.clauses, max([size, *(abs(slot) for clause in encoded.clauses for slot in clause)])


# The compiler knows this one, and gives it the populations of still lifes. `at_least` is for all other counts.
WASTE = Counter("waste", "for dense still lifes: how far each 3x3 window falls short", totalizer)
COUNTERS = Registry(
    "counter",
    [
        Counter("totalizer", "a tree of unary sums, reused from bound to bound", totalizer),
        Counter("seqcounter", "Sinz's sequential counter", partial(_from_pysat, "seqcounter")),
        Counter("sortnet", "Batcher's sorting network", partial(_from_pysat, "sortnetwrk")),
        Counter("cardnet", "a sorting network cut off at the bound", partial(_from_pysat, "cardnetwrk")),
        Counter("mtotalizer", "a totalizer that counts in two digits", partial(_from_pysat, "mtotalizer")),
    ],
    overridable=[WASTE],
)
DEFAULT_COUNTER = "totalizer"
