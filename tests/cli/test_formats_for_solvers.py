"""What `lifedsl cnf` writes for other people's solvers, and `decode` reads back from them."""

import gzip
import lzma
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from random_specs import random_spec

DENSEST = "param n = 3\nboard n x n\nperiod 1\nmaximize count(gen(0))"
SAT4J = Path("/usr/share/java/org.ow2.sat4j.pb.jar")
SOLVERS = {
    "rc2": ("wcnf", [sys.executable, "-m", "pysat.examples.rc2", "-vv", "--vnew"]),
    "rc2, with literals": ("wcnf", [sys.executable, "-m", "pysat.examples.rc2", "-vv"]),
    "minisat+": ("opb", ["minisat+"]),
    "sat4j": (
        "opb",
        ["java", "-cp", f"{SAT4J}:{SAT4J.with_name('org.ow2.sat4j.core.jar')}", "org.sat4j.pb.LanceurPseudo2007"],
    ),
}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_another_solver_finds_the_optimum_of_the_brute_force(cli, solver, seed):
    form, command = SOLVERS[solver]
    if not shutil.which(command[0]) or (solver == "sat4j" and not SAT4J.exists()):
        pytest.skip(f"{solver} is not installed")
    spec, writer = random_spec(7000 + seed)
    (cells, of), word = writer.cells(2), ["minimize", "maximize"][seed % 2]
    text = f"{spec.text}{word} 3 * count({cells}) - 2 * count(gen(0) ^ gen(last)) + count(gen(0)) + 5"
    scores = [3 * len(of(h)) - 2 * len(h[0] ^ h[-1]) + len(h[0]) + 5 for h in spec.solutions]
    assert "objective" not in cli("cnf", "spec.life", "-o", f"f.{form}", "--seed", seed, spec=text).err
    printed = subprocess.run([*command, f"f.{form}"], capture_output=True, text=True).stdout
    answer = cli("decode", "spec.life", "-", "--format", "json", stdin=printed).json
    assert answer["objective"] == (max if seed % 2 else min)(scores, default=None), text
    free, sign = re.search(r"objective: (-?\d+) ([-+]) cost", Path(f"f.{form}").read_text()).groups()
    for cost in re.findall(r"^o (-?\d+)", printed, re.M)[-1:]:
        assert int(free) + int(f"{sign}1") * int(cost) == answer["objective"]


def test_a_family_is_compressed_and_each_header_makes_its_file_again(cli):
    assert (
        cli("cnf", "spec.life", "-D", "n=3..5", "--seed", "2", "--format", "wcnf", "-o", "out", spec=DENSEST).status
        == 0
    )
    files = sorted(Path("out").iterdir())
    assert [file.name for file in files] == [f"spec-n{n}-seed2.wcnf.gz" for n in (3, 4, 5)]
    for file in files:
        text = gzip.decompress(file.read_bytes()).decode()
        assert f"c version: lifedsl {cli('--version').out.split()[1]}\n" in text and "c encoding: nine\n" in text
        assert cli(*shlex.split(re.search("to make again: lifedsl (.*)", text)[1])).out == text


@pytest.mark.parametrize("command", ["cnf spec.life", "knuth torus 3 3 1"])
def test_an_ending_is_obeyed_or_refused(cli, command):
    plain = cli(*command.split(), spec=DENSEST).out
    for ending, library in (("gz", gzip), ("xz", lzma)):
        cli(*command.split(), "-o", f"f.cnf.{ending}")
        assert library.decompress(Path(f"f.cnf.{ending}").read_bytes()).decode() == plain
    for name in ("f.png", "f.cnf.zst"):
        assert cli(*command.split(), "-o", name).status == 2 and not Path(name).exists()


def test_a_seed_only_shuffles(cli):
    plain, shuffled = (
        [line for line in cli("cnf", "-", "--seed", seed, stdin=DENSEST).out.splitlines() if line[0] != "c"]
        for seed in (0, 1)
    )
    assert plain != shuffled and sorted(plain) == sorted(shuffled)


@pytest.mark.parametrize(
    ("printed", "cells"),
    [
        ("o 3\nv 1111\no 1\nv 0100\ns OPTIMUM FOUND", [[1, 0]]),
        ("s SATISFIABLE\nv -x1 x2\nv x3 -x4", [[0, 1], [1, 0]]),
        ("s SATISFIABLE\nv 1\nv 0", [[0, 0]]),
    ],
)
def test_the_forms_of_a_model(cli, printed, cells):
    ran = cli("decode", "spec.life", "-", "--format", "json", spec="board 2x2\ntime 0..0", stdin=printed)
    assert sorted(ran.json["solutions"][0]["generations"][0]) == cells


@pytest.mark.parametrize("weight", [1, 1000, 10**15])
def test_the_header_of_opb_has_the_sizes_that_the_format_asks_for(cli, weight):
    header, *lines = cli(
        "cnf", "-", "--format", "opb", stdin=DENSEST.replace("count", f"{weight} * count")
    ).out.splitlines()
    sums = [sum(map(int, re.findall(r"(?<![x\d])\d+", line))) for line in lines if not line.startswith("*")]
    variables = max(int(number) for line in lines for number in re.findall(r" x(\d+)", line))
    assert header == f"* #variable= {variables} #constraint= {len(sums) - 1} #equal= 0 intsize= {len(f'{max(sums):b}')}"
