import sys
import time
from pathlib import Path

import lifedsl

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "lifedsl"]

# No strategy settles this within hours.
HARD = "board 24x24\nperiod 19\n"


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
