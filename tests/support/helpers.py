import sys
import time
from pathlib import Path

import psutil
import pytest

import lifedsl
from lifedsl.engines.interface import Goal, Offer, Request, Stop
from lifedsl.engines.options import Options
from lifedsl.engines.priorities import Priority
from lifedsl.engines.registry import ENGINES

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-m", "lifedsl"]
SLOW_OFFERS = (Priority.ROOMY_PERIODIC, Priority.SMALL_BOARD, Priority.LONG_SIMULATION, Priority.LARGE_TABLES)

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


def engines_for(spec, goal, slow=SLOW_OFFERS, **options):
    """SAT, and every other engine that takes the spec with a priority that is not in `slow`."""
    offers = {
        name: engine.answer(Request(spec._loaded.checked.problem, Options(**options, engine=name), goal))
        for name, engine in ENGINES.items()
    }
    return [name for name, offer in offers.items() if isinstance(offer, Offer) and offer.priority not in slow]


def results_of(text, **options):
    """The result under each engine, so that a test of meaning cannot pass by one engine alone."""
    spec = lifedsl.parse(text)
    named, options = options.pop("engine", None), {"jobs": 1, **options}
    goal = Goal.FIND if (options.get("find") or spec._loaded.checked.find or 1) == 1 else Goal.COUNT
    results = []
    for engine in [named] if named else engines_for(spec, goal, **options):
        results.append(spec.solve(engine=engine, **options))
        assert results[-1].stats["engine"] == engine or "journal" in options or "hint" in text
    return results


def answer_of(text, **options):
    """The status, count and objective that all the engines give."""
    [answer] = {(result.status, result.count, result.objective) for result in results_of(text, **options)}
    return answer


def solutions_of(text, **options):
    """All the histories, after checking that none came twice and that the engines agree."""
    checked = lifedsl.parse(text)._loaded.checked
    results = results_of(text, **{"find": checked.find or "all", **options})
    found = [{solution.generations for solution in result.solutions} for result in results]
    assert [len(histories) for histories in found] == [result.count for result in results]
    # Each engine may pick its own member of a class, and its own few of many.
    is_free = checked.problem.broken_symmetries or isinstance(checked.find, int)
    assert all(len(histories) == len(found[0]) if is_free else histories == found[0] for histories in found), text
    return found[-1]


def find_within(searcher, operations):
    """A solution, the end, or a pause after so much effort."""
    while (answer := searcher.find(operations)) is Stop.PAUSED and searcher.effort < operations:
        pass
    return answer


def error_of(text, **arguments):
    try:
        lifedsl.parse(text, **arguments)
    except lifedsl.InputError as error:
        return error
    raise AssertionError("the spec was accepted")


def drawn(*rows):
    return frozenset((x, y) for y, row in enumerate(rows) for x, symbol in enumerate(row) if symbol == "o")


def listed(searcher, cubes=((),), budget=1):
    found = []
    for cube in cubes:
        searcher.start(cube)
        while (answer := searcher.find(budget)) is not Stop.EXHAUSTED:
            if answer is not Stop.PAUSED:
                found.append(answer.generations)
                searcher.exclude(answer)
    return found


def picture(cells, width, height):
    rows = ("".join(".o"[(x, y) in cells] for x in range(width)) for y in range(height))
    return "picture {{\n{}\n}}".format("\n".join(rows))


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


def some_slow(count, quick):
    return [seed if seed < quick else pytest.param(seed, marks=pytest.mark.slow) for seed in range(count)]


ROTATIONS = ["identity", "rot90", "rot180", "rot270"]
