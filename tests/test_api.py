import itertools
import os
import subprocess
import sys

import pytest
from helpers import COMMAND, HARD
from pysat.solvers import Solver

import lifedsl

OWN_ENCODING = """
import lifedsl
def encode(cnf, rule, step):
    lifedsl.encode_groups(cnf, rule, step, [(0, 3, 6), (1, 7), (2, 5, 8)])
COLUMNS = lifedsl.Encoding("columns", "three columns", encode)
"""


def test_every_public_name_is_there():
    assert all(getattr(lifedsl, name) for name in lifedsl.__all__)
    assert not hasattr(lifedsl, "nonesuch")


def test_solutions_come_lazily():
    first = list(itertools.islice(lifedsl.parse("board 12x12 torus").solutions(), 3))
    assert len({solution.rle for solution in first}) == 3


def test_an_iterator_that_runs_out_of_time_says_so():
    with pytest.raises(TimeoutError):
        list(lifedsl.parse(HARD).solutions(timeout=0.1))


@pytest.mark.parametrize(
    "options", [{"strategy": "fast"}, {"find": 0}, {"jobs": 0}, {"encoding": "x"}, {"timeout": -1}]
)
def test_bad_options(options):
    with pytest.raises(lifedsl.InputError):
        lifedsl.parse("board 3x3").solve(**options)


def test_clauses_serve_any_solver():
    clauses = lifedsl.parse("board 3x3\nperiod 2").compile(encoding="knuth")
    with Solver(bootstrap_with=clauses) as solver:
        assert solver.solve([clauses.literal(0, 1, 0)])
        assert clauses.decode(solver.get_model()).rle.endswith("$3o!")


def test_results_draw_themselves():
    result = lifedsl.parse("board 3x3\nperiod 2").solve()
    assert "Found 1 solution" in result._repr_html_() and result.solutions[0]._repr_svg_() in result._repr_html_()
    assert "No solution" in lifedsl.parse("board 2x2\nperiod 2").solve()._repr_html_()


def test_a_script_with_no_main_guard_and_its_own_encoding(tmp_path):
    script = f"""{OWN_ENCODING}
lifedsl.register_encoding(COLUMNS)
print("once")
print(lifedsl.parse("board 4x4\\nperiod divides 1").solve(encoding="columns", find="all", strategy="cubes").count)
"""
    (tmp_path / "script.py").write_text(script)
    ran = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (ran.stdout, ran.stderr) == ("once\n83\n", "")  # OEIS A136278


def test_an_encoding_from_an_entry_point(tmp_path):
    (tmp_path / "columns.py").write_text(OWN_ENCODING)
    (tmp_path / "columns-1.dist-info").mkdir()
    (tmp_path / "columns-1.dist-info" / "METADATA").write_text("Name: columns\nVersion: 1\n")
    (tmp_path / "columns-1.dist-info" / "entry_points.txt").write_text(
        "[lifedsl.encodings]\ncolumns = columns:COLUMNS\n"
    )
    ran = subprocess.run(
        [*COMMAND, "run", "-", "--count"],
        input="board 4x4\nperiod divides 1\nuse encoding columns",
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert ran.stdout == "83\n"


@pytest.mark.parametrize(("text", "words"), [("def (", "not valid Python"), ("import nonesuch", "nonesuch")])
def test_a_broken_plugin(cli, tmp_path, text, words):
    (tmp_path / "broken.py").write_text(text)
    ran = cli("list", "--plugin", "broken.py")
    assert ran.status == 2 and words in ran.err
