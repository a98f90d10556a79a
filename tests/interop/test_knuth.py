"""The digests and sizes are those of what Knuth's own programs print."""

import hashlib
import re

import pytest
from oracle import Universe, box, histories, subsets
from pysat.solvers import Solver

DIGESTS = {
    "4 4 1": "16491383d881d7be9828bf4b70caa86359c6e4ab611b9461265f2741911825e6",
    "8 8 2": "09411ad114a727d3993b4331e914eaa03cd12b5221bb4e811ff4b2b99826885b",
    "5 7 1": "b9deae9078433aa21d94c583a8be594e7efce2d9dd2c24003bfbca77af55d1ab",
    "6 6 3": "265eadd063ce021e2319d11482087a5bdfb16f1ab3f539cfb7aeae309a4339f7",
    "3 3 1": "3ca493acb56a9e6e013b3cf8951e8648b48f238b4212b890dfb23c76ed358506",
}


def clauses_in(ran):
    assert ran.status == 0, ran.err
    return [line.split() for line in ran.out.splitlines() if not line.startswith("~ ")]


def cell_solutions(clauses):
    """Each model as the set of its true cell names."""
    numbers = {name: number for number, name in enumerate({word.lstrip("~") for c in clauses for word in c}, 1)}
    cells = {name: number for name, number in numbers.items() if re.fullmatch(r"\d+\D\d+", name)}
    encoded = [[-numbers[word[1:]] if word[0] == "~" else numbers[word] for word in clause] for clause in clauses]
    found = set()
    with Solver(name="glucose4", bootstrap_with=encoded) as solver:
        while solver.solve():
            model = solver.get_model()
            found.add(frozenset(name for name, number in cells.items() if model[number - 1] > 0))
            solver.add_clause([-model[number - 1] for number in cells.values()])
    return found


def named(history, codes):
    return frozenset(f"{y + 1}{code}{x + 1}" for cells, code in zip(history, codes, strict=False) for x, y in cells)


@pytest.mark.parametrize("size", DIGESTS)
def test_torus_is_exactly_his(cli, size):
    lines = {" ".join(sorted(set(clause))) + "\n" for clause in clauses_in(cli("knuth", "torus", *size.split()))}
    assert hashlib.sha256("".join(sorted(lines)).encode()).hexdigest() == DIGESTS[size]


@pytest.mark.parametrize(("size", "his"), [("4 4 8", 8248), ("5 5 2", 3448), ("8 8 6", 25130)])
def test_torus_cycle_is_no_larger(cli, size, his):
    assert len(clauses_in(cli("knuth", "torus-cycle", *size.split()))) <= his


@pytest.mark.parametrize(
    ("rows", "columns", "period"), [(3, 4, 2), (4, 3, 1), (3, 3, 1), (2, 5, 2), (1, 1, 1), (3, 4, 3)]
)
def test_torus_cycle_has_the_cycles(cli, rows, columns, period):
    torus = Universe(columns, rows, "torus", last=period)
    shifts = [(k, 0) for k in range(1, columns) if columns % k == 0] + [(0, k) for k in range(1, rows) if rows % k == 0]
    expected = {
        named(history[:-1], "abc")
        for history in histories(torus)
        if (0, 0) in history[0] and history[0] == history[-1] and history[0] not in history[1:-1]
        if all(torus.shift(history[0], *shift) != history[0] for shift in shifts)
    }
    assert cell_solutions(clauses_in(cli("knuth", "torus-cycle", rows, columns, period))) == expected


@pytest.mark.parametrize(
    ("mask", "t", "his"), [("***\n" * 3, 0, 773), (("*" * 15 + "\n") * 7, 2, 8359), (".*.\n..*\n***\n", 0, 357)]
)
def test_life_is_no_larger_and_stays_3sat(cli, mask, t, his):
    clauses = clauses_in(cli("knuth", "life", t, stdin=mask))
    assert len(clauses) <= his and max(map(len, clauses)) == 3


@pytest.mark.parametrize(("mask", "t", "codes"), [("***\n***\n***\n", 25, "zA"), ("..**\n\n.***\n**", 82, "}~")])
def test_life_has_the_steps(cli, mask, t, codes):
    cells = {(x, y) for y, row in enumerate(mask.split("\n")) for x, symbol in enumerate(row) if symbol == "*"}
    assert cells <= box(0, 0, 4, 4)
    expected = {named(Universe(4, 4, "growing").history(start), codes) for start in subsets(cells)}
    assert cell_solutions(clauses_in(cli("knuth", "life", t, stdin=mask))) == expected


def test_no_limit_of_fifty(cli):
    assert ["60b1"] in [clause[-1:] for clause in clauses_in(cli("knuth", "life", 0, stdin="*\n" * 60 + "*"))]


@pytest.mark.parametrize("arguments", ["life 83", "torus 3 3 84", "torus-cycle 3 3 85"])
def test_times_past_his_codes_are_refused(cli, arguments):
    ran = cli("knuth", *arguments.split(), stdin="***")
    assert (ran.status, ran.out) == (2, "") and "84 time codes" in ran.err
