"""A call of CaDiCaL that can be interrupted, and that leaves its counts readable.

python-sat answers a signal by jumping out of the solver, and CaDiCaL then aborts the process if it is asked anything.
Pausing it now and then instead would change the search that is being measured. CaDiCaL has its own way to stop, which
python-sat does not wrap but most builds export. So it is called here directly, on a thread.
"""

from __future__ import annotations

import ctypes
import threading
from functools import cache
from typing import Any

_SATISFIABLE = 10
_POLL_SECONDS = 0.01


def solve_interruptibly(name: str, backend: Any) -> bool | None:
    """With no assumptions. None if this build hides the functions."""
    if (functions := _functions(name)) is None:
        return None
    solve, terminate, pointer_of = functions
    solver, statuses, is_over = ctypes.c_void_p(pointer_of(backend.solver.cadical, None)), [], threading.Event()

    def run() -> None:
        statuses.append(solve(solver))
        is_over.set()

    try:
        threading.Thread(target=run, daemon=True).start()
        while not is_over.wait(_POLL_SECONDS):
            pass
    finally:
        while not is_over.is_set():
            terminate(solver)
            is_over.wait(_POLL_SECONDS)
    is_satisfiable: bool = statuses[0] == _SATISFIABLE
    backend.solver.status = is_satisfiable
    return is_satisfiable


@cache
def _functions(name: str) -> tuple[Any, Any, Any] | None:
    import pysolvers

    prefix = f"_ZN10CaDiCaL{name.removeprefix('cadical')}6Solver"
    try:
        library = ctypes.CDLL(pysolvers.__file__)
        solve, terminate = library[f"{prefix}5solveEv"], library[f"{prefix}9terminateEv"]
    except (OSError, AttributeError):
        return None
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return solve, terminate, signature(("PyCapsule_GetPointer", ctypes.pythonapi))
