import sys
import time
from pathlib import Path

import psutil

import lifedsl

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "lifedsl"]

# No strategy settles this within hours.
HARD = "board 24x24\nperiod 19\n"

HONEST_SOLVER = """
from pysat.formula import CNF
from pysat.solvers import Solver
solver = Solver(bootstrap_with=CNF(sys.argv[1]).clauses)
if solver.solve():
    print("c a comment", "s SATISFIABLE", "v " + " ".join(map(str, solver.get_model())), "v 0", sep="\\n")
    sys.exit(10)
print("s UNSATISFIABLE")
sys.exit(20)
"""


def solutions_of(text, **options):
    """All the histories, after checking that none came twice."""
    found = [solution.generations for solution in lifedsl.parse(text).solutions(**{"jobs": 1, **options})]
    assert len(set(found)) == len(found)
    return set(found)


def error_of(text, **arguments):
    try:
        lifedsl.parse(text, **arguments)
    except lifedsl.InputError as error:
        return error
    raise AssertionError("the spec was accepted")


def drawn(*rows):
    return frozenset((x, y) for y, row in enumerate(rows) for x, symbol in enumerate(row) if symbol == "o")


def wait_for(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


def are_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return wait_for(lambda: all(map(is_gone, processes)), seconds=10)


def write_solver(folder, body):
    path = folder / "solver"
    path.write_text(f"#!{sys.executable}\nimport os, sys, time\n{body}")
    path.chmod(0o755)
    return path
