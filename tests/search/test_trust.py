"""Explanations and proofs of "no solution"."""

import re

import dratify
import pytest
from helpers import HARD
from oracle import histories
from random_specs import random_spec

import lifedsl
from lifedsl.solvers.catalogue import installed_solvers


def test_the_conflict_is_shown_as_source_lines(cli):
    spec = """board 6x6
        symmetry D2|
        require count(gen(0)) <= 30
        period 1
        require gen(0) matches picture {
          o
        } at (0, 2)
        require dead(5, 2, 1)"""
    ran = cli("run", "spec.life", "--explain", spec=spec)
    assert ran.status == 1
    assert ran.out.splitlines()[2:] == [
        "   2 | symmetry D2|",
        "   4 | period 1",
        "   5 | require gen(0) matches picture { ...",
        "   8 | require dead(5, 2, 1)",
    ]
    assert cli("run", "spec.life", "--explain", "--format", "json").json["conflict"] == [2, 4, 5, 8]


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_random_conflicts_are_minimal(cli, seed):
    spec, writer = random_spec(seed, symmetric=True)
    header = spec.universe.header()
    everything = histories(spec.universe)
    lines = [writer.symmetry()] if not spec.universe.outside_alive(1) else []
    lines += [writer.period()] if lines else []
    while any(all(holds(history) for _, holds in lines) for history in everything):
        text, holds = writer.symmetric_formula() if len(lines) % 2 else writer.formula(0)
        lines.append((f"require {text}", holds))
    answer = cli(
        "run", "-", "--explain", "--format", "json", "--jobs", "1", stdin=header + "\n".join(t for t, _ in lines)
    ).json
    conflict = [lines[number - 4][1] for number in answer["conflict"]]

    def can_hold(tests):
        return any(all(holds(history) for holds in tests) for history in everything)

    assert answer["conflict"] == sorted(answer["conflict"]) and answer["conflict_minimal"]
    assert not can_hold(conflict)
    assert all(can_hold(conflict[:index] + conflict[index + 1 :]) for index in range(len(conflict)))


@pytest.mark.slow
def test_an_explanation_cut_short_says_so(cli):
    ran = cli("run", "-", "--explain", "--timeout", "4", stdin="board 16x16\nperiod 19\nrequire gen(0) == empty")
    assert ran.status == 1 and "may not be minimal" in ran.out and "period 19" in ran.out


def checks(folder, damage=lambda lines: lines):
    formula = dratify.parse_dimacs((folder / "problem.cnf").read_text())
    return dratify.check_proof(formula, "".join(damage((folder / "proof.drat").read_text().splitlines(True)))).ok


def test_the_checker_rejects_a_damaged_proof_and_accepts_ours(cli, tmp_path):
    assert cli("run", "spec.life", "--proof", "out/proof", spec="board 4x4\nperiod 3").status == 1
    folder = tmp_path / "out" / "proof"
    assert not checks(folder, lambda lines: lines[:5] + lines[-1:])
    assert checks(folder)
    written = re.sub(r"c t pmc\nc p show .*\n", "", cli("cnf", "spec.life").out)
    assert written.endswith((folder / "problem.cnf").read_text())


def test_the_proof_of_an_optimum_is_about_the_next_value(cli, tmp_path):
    spec = "board 4x4\nperiod 1\n"
    assert cli("run", "-", "--proof", "proof", stdin=spec + "maximize count(gen(0))").status == 0
    written = dratify.parse_dimacs((tmp_path / "proof" / "problem.cnf").read_text())
    assert checks(tmp_path / "proof")
    # 8 is the optimum: OEIS A055397.
    assert len(written.clauses) == len(lifedsl.parse(spec + "require count(gen(0)) >= 9").compile())


@pytest.mark.parametrize("solver", [name for name, kind in installed_solvers().items() if kind.proofs])
@pytest.mark.parametrize("line", ["period 3", "require false", "period 1\nrequire gen(0) == cell(0, 0)"])
@pytest.mark.slow
def test_every_solver_said_to_write_proofs_writes_good_ones(cli, tmp_path, solver, line):
    assert cli("run", "-", "--proof", ".", "--solver", solver, "--jobs", "1", stdin=f"board 4x3\n{line}").status == 1
    assert checks(tmp_path)


def test_what_cannot_give_a_proof_is_refused_before_the_search(cli):
    assert "`kissat404` cannot write proofs" in cli("run", "-", "--proof", "p", "--solver", "kissat404", stdin=HARD).err
    assert cli("run", "spec.life", "--proof", "spec.life/p", spec=HARD).status == 2


def test_a_solution_gets_no_proof(cli, tmp_path):
    assert "no proof was written" in cli("run", "-", "--proof", "p", stdin="board 3x3").err
    assert not list((tmp_path / "p").iterdir())
