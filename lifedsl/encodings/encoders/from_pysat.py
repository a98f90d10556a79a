"""Bounds on populations by python-sat's encoders, each of which builds for one bound.

For an objective that bound is made adjustable. Some slack literals are counted too, and making one more of them true
leaves room for one fewer of the others.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial
from itertools import pairwise

from lifedsl.encodings.interface import Encoder
from lifedsl.sat.cnf import TRUE, Cnf


def pysat_at_least(method: str, cnf: Cnf, literals: Sequence[int], bound: int) -> int:
    """python-sat's "fewer than `bound`", which the returned literal switches off."""
    reached = cnf.new_variable()
    clauses, top = _fewer_than(method, len(literals), bound)
    images = [0, *literals, *cnf.new_variables(top - len(literals))]
    for clause in clauses:
        cnf.add([reached, *[images[slot] if slot > 0 else -images[-slot] for slot in clause]])
    return reached


def pysat_tightening(method: str, cnf: Cnf, literals: Sequence[int], bound: int) -> int:
    key = ("slack", method, *literals)
    if bound > cnf.memo.get(key, (0,))[0]:
        slack = cnf.new_variables(bound - 1)
        for earlier, later in pairwise(slack):
            cnf.add([-later, earlier])
        cnf.memo[key] = bound, [TRUE, *slack], pysat_at_least(method, cnf, [*literals, *slack], bound)
    first_bound, uses_up, reaches_the_first = cnf.memo[key]
    reached = cnf.new_variable()
    cnf.add([reached, -reaches_the_first])
    cnf.add([reached, uses_up[first_bound - bound]])
    return reached


def by_pysat(encoder: Encoder, method: str) -> Encoder:
    return encoder._replace(at_least=partial(pysat_at_least, method), tightening=partial(pysat_tightening, method))


@lru_cache(maxsize=16)
def _fewer_than(method: str, size: int, bound: int) -> tuple[list[list[int]], int]:
    """Clauses over the stand-ins 1..size, so that python-sat never meets a repeat; and their top variable."""
    from pysat.card import CardEnc, EncType

    encoded = CardEnc.atmost(list(range(1, size + 1)), bound - 1, encoding=getattr(EncType, method))
    return encoded.clauses, max([size, *(abs(slot) for clause in encoded.clauses for slot in clause)])


# Ogawa and others (2013). Its sums have two digits, so it cannot merge unary ones.
MTOTALIZER = by_pysat(Encoder("mtotalizer", "a totalizer that counts in two digits", is_tree=False), "mtotalizer")
