"""Solvers that are programs of their own."""

import sys

import pytest
from helpers import HONEST_SOLVER, write_solver

import lifedsl

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and scripts")


def test_an_outside_solver_finds_counts_and_optimises(tmp_path):
    solver = str(write_solver(tmp_path, HONEST_SOLVER))
    assert lifedsl.parse("board 3x3\nperiod 2").solve(solver=solver, find="all", jobs=1).count == 2
    assert lifedsl.parse("board 3x3\nperiod 1\nmaximize count(gen(0))").solve(solver=solver, jobs=1).objective == 6


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("print('hello')", "did not answer"),
        ("", "did not answer"),
        ("print('s UNKNOWN')", "gave up with `s UNKNOWN`"),
        ("print('s SATISFIABLE'); sys.exit(10)", "but no `v` lines"),
        ("print('s SATISFIABLE\\nv one two')", "did not answer"),
        ("print('s SATISFIABLE\\ns UNSATISFIABLE')", "did not answer"),
        ("print('s SATISFIABLE\\nv 1 2 3 0')", "wrong model"),
        ("print('s UNSATISFIABLE'); sys.exit(10)", "contradicts"),
        ("print('s UNSATISFIABLE', flush=True); os.abort()", "crashed or was killed"),
    ],
)
def test_an_outside_solver_that_misbehaves_is_caught(cli, tmp_path, body, words):
    ran = cli("run", "-", "--jobs", "1", "--solver", write_solver(tmp_path, body), stdin="board 3x3\nperiod 2")
    assert (ran.status, ran.out) == (4, "") and words in ran.err


@pytest.mark.parametrize("name", ["./solver", "solver", "{folder}/solver"])
def test_a_spec_can_run_no_program(cli, tmp_path, name):
    write_solver(tmp_path, "open('ran', 'w')")
    ran = cli("run", "-", stdin=f"board 3x3\nuse solver {name.format(folder=tmp_path)}")
    assert ran.status == 2 and not (tmp_path / "ran").exists()
