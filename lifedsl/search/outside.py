"""A solver that is a separate program, and speaks the SAT competition's format."""

from __future__ import annotations

import subprocess
import tempfile
from pathlib import Path

from lifedsl.base.errors import Fault, InputError
from lifedsl.base.reading import text_source
from lifedsl.sat.exchange import read_model

_EXIT_STATUSES = {0: None, 10: True, 20: False}  # and what each says about satisfiability


def run_outside_solver(program: str, variable_count: int, clauses: list[list[int]]) -> list[int] | None:
    """A model, checked against the clauses and sorted by variable; or None if the program says there is none."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.cnf")
        with path.open("w") as file:
            file.write(f"p cnf {variable_count} {len(clauses)}\n")
            file.writelines(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
        try:
            run = subprocess.run([program, path], stdin=subprocess.DEVNULL, capture_output=True)
        except OSError as error:
            raise InputError(f"cannot run the solver {program}: {error.strerror}") from None
    if run.returncode not in _EXIT_STATUSES:
        last_words = run.stderr.decode(errors="replace").strip()[-200:]
        raise Fault(f"the solver {program} crashed or was killed (status {run.returncode}) {last_words}".strip())
    lines = run.stdout.decode(errors="replace").splitlines()
    verdicts = [line for line in lines if line.startswith("s ")]
    answer = "\n".join([*verdicts, *(line for line in lines if line.startswith("v "))]) if verdicts else ""
    try:
        model = read_model(text_source("its output", answer))
    except InputError as error:
        raise Fault(f"the solver {program} did not answer in the SAT competition's format: {error.message}") from None
    if _EXIT_STATUSES[run.returncode] not in (None, model is not None):
        raise Fault(f"the solver {program} contradicts its own exit status")
    if model is None:
        return None
    complete = [variable if variable in model else -variable for variable in range(1, variable_count + 1)]
    if any(map(set(complete).isdisjoint, clauses)):
        raise Fault(f"the solver {program} printed a wrong model: it does not satisfy the clauses")
    return complete
