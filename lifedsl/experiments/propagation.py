"""How much of what follows from a partial assignment unit propagation finds in the clauses.

Each of n variables is true, false or open, so there are 3^n partial assignments. They are all tried at once: a set of
them is one large integer, with a bit for each. The truth comes from the solutions of the constraint itself, and owes
nothing to the clauses.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, reduce
from operator import and_, or_
from typing import NamedTuple

from lifedsl.base.errors import InputError
from lifedsl.encodings.interface import Encoder, Encoding, Step
from lifedsl.encodings.sums import at_least
from lifedsl.life.board import Board
from lifedsl.life.rule import Rule
from lifedsl.sat.cnf import FALSE, Cnf

MOST_COUNTED = 7
_NEXT = 10


class Strength(NamedTuple):
    conflicts: float  # the share that it finds of the assignments that have no solution
    forced: float  # the share that it finds of the open cells that the others leave one value
    missed: str | None  # an example with the fewest assigned cells


class _Tally(NamedTuple):
    conflicts: int
    conflicts_found: int
    forced: int
    forced_found: int
    # The miss with the fewest assigned variables: how many, each as `o`, `.` or `?`, and the forced literal or 0.
    miss: tuple[int, str, int] | None


def strength_of_encoding(encoding: Encoding, rule: Rule) -> Strength:
    """Over the nine cells and the next state of one step."""
    if rule.free:
        raise InputError("propagation is measured under a rule that is given in full")
    cnf = Cnf()
    cnf.new_variables(_NEXT)
    encoding.encode(cnf, rule.as_moore, Step(rule.masked(list(range(1, _NEXT)), FALSE), _NEXT, 0, 0, 0, Board(8, 8)))
    tally = _tally(cnf, _NEXT, lambda states: rule.table >> states % 512 & 1 == states >> 9)
    if tally.miss is None:
        return _strength([tally], None)
    _, cells, literal = tally.miss
    marked = _marked(cells, literal)
    return _strength([tally], f"{marked[:3]}/{marked[3:6]}/{marked[6:9]} -> {marked[9]}: {_finding(literal)}")


def strength_of_encoder(encoder: Encoder) -> Strength:
    """Over "fewer than k of n", for every k and every n up to `MOST_COUNTED`."""
    tallies = {}
    for size in range(1, MOST_COUNTED + 1):
        for bound in range(1, size + 1):
            cnf = Cnf()
            cnf.add([-at_least(encoder, cnf, cnf.new_variables(size), bound)])
            tallies[bound, size] = _tally(cnf, size, lambda states, bound=bound: states.bit_count() < bound)  # type: ignore[misc]
    misses = [(size, tally.miss, bound) for (bound, size), tally in tallies.items() if tally.miss]
    if not misses:
        return _strength(list(tallies.values()), None)
    _, (_, cells, literal), bound = min(misses)
    return _strength(list(tallies.values()), f"fewer than {bound} of {_marked(cells, literal)}: {_finding(literal)}")


def as_percent(share: float) -> str:
    """Rounded down, so that only all is 100."""
    return f"{math.floor(share * 1000) / 10:g}%"


def _strength(tallies: list[_Tally], missed: str | None) -> Strength:
    conflicts, conflicts_found, forced, forced_found = (
        sum(each) for each in zip(*(t[:4] for t in tallies), strict=True)
    )
    return Strength(conflicts_found / conflicts, forced_found / forced, missed)


def _marked(cells: str, literal: int) -> str:
    return "".join("!" if place == abs(literal) else cell for place, cell in enumerate(cells, 1))


def _finding(literal: int) -> str:
    return f"the ! has to be {'alive' if literal > 0 else 'dead'}" if literal else "this cannot be"


def _tally(cnf: Cnf, count: int, is_solution: Callable[[int], bool]) -> _Tally:
    """The constraint is on the variables 1 to `count`. Bit i of its argument is the state of variable i + 1."""
    everything, assigned, by_size = _assignments(count)
    possible = dict.fromkeys(assigned, 0)  # for each literal, the assignments that have a solution with it
    for states in filter(is_solution, range(1 << count)):
        literals = [variable if states >> variable - 1 & 1 else -variable for variable in range(1, count + 1)]
        extended = reduce(and_, (everything ^ assigned[-literal] for literal in literals))
        for literal in literals:
            possible[literal] |= extended
    solvable = possible[1] | possible[-1]
    derived, refuted = _propagated(cnf, assigned, everything)
    due = {0: everything ^ solvable} | {lit: solvable & ~possible[-lit] & ~assigned[lit] for lit in assigned}
    missed = {literal: bits & ~(derived[literal] if literal else refuted) for literal, bits in due.items()}
    conflicts, *forced = (bits.bit_count() for bits in due.values())
    conflicts_missed, *forced_missed = (bits.bit_count() for bits in missed.values())
    misses = (
        (size, _spelled(assigned, count, (bits & sized).bit_length() - 1), literal)
        for size, sized in enumerate(by_size)
        for literal, bits in missed.items()
        if bits & sized
    )
    return _Tally(
        conflicts, conflicts - conflicts_missed, sum(forced), sum(forced) - sum(forced_missed), next(misses, None)
    )


def _propagated(cnf: Cnf, assigned: dict[int, int], everything: int) -> tuple[dict[int, int], int]:
    """The assignments under which each literal is derived, and those under which a conflict is."""
    derived, clauses, before = defaultdict(int, assigned), list(cnf.clauses()), None
    while before != derived:
        before = dict(derived)
        for clause in clauses:
            for literal, others_false in zip(
                clause, _all_but_each([derived[-each] for each in clause], everything), strict=True
            ):
                derived[literal] |= others_false
    clashes = (bits & derived.get(-literal, 0) for literal, bits in derived.items())
    return derived, everything if [] in clauses else reduce(or_, clashes)


def _all_but_each(sets: list[int], everything: int) -> Iterator[int]:
    """For each set, the intersection of the others."""
    later, earlier = [everything], everything
    for bits in reversed(sets[1:]):
        later.append(later[-1] & bits)
    for bits in sets:
        yield earlier & later.pop()
        earlier &= bits


@cache
def _assignments(count: int) -> tuple[int, dict[int, int], list[int]]:
    """All of them; those that hold each literal; and those that assign each number of variables."""
    width, assigned, by_size = 1, dict[int, int](), [1]
    for variable in range(1, count + 1):  # open in the first third, false in the second, and true in the last
        assigned = {literal: bits | bits << width | bits << 2 * width for literal, bits in assigned.items()}
        assigned |= {sign * variable: (1 << width) - 1 << third * width for sign, third in ((-1, 1), (1, 2))}
        by_size = [a | b << width | b << 2 * width for a, b in zip([*by_size, 0], [0, *by_size], strict=True)]
        width *= 3
    return (1 << width) - 1, assigned, by_size


def _spelled(assigned: dict[int, int], count: int, bit: int) -> str:
    states = ((assigned[variable] >> bit & 1, assigned[-variable] >> bit & 1) for variable in range(1, count + 1))
    return "".join("o" if is_true else "." if is_false else "?" for is_true, is_false in states)
