"""Loading kernels, and having them compiled. This module does not import Numba.

Compiling takes longer than most searches, and a worker may be killed at any time. So a worker only loads. What it
finds missing is compiled by a process of its own, which outlives the search if need be.
"""

from __future__ import annotations

import subprocess
import sys
import time
from enum import Enum, auto
from importlib import import_module

from lifedsl.base.locking import try_to_lock
from lifedsl.base.resources import PACKAGE
from lifedsl.engines.interface import CannotGoOn

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; import lifedsl.engines.jit as jit; jit.compile_and_keep(sys.argv[1])"
_POLL_SECONDS = 0.2


class NotCompiled(Exception):
    """The kernels are not ready. Ask again later."""


class Mode(Enum):
    LOAD = auto()  # or else raise `NotCompiled`
    KEEP = auto()  # compile what is missing, and fail if that cannot be kept
    USE = auto()  # compile what is missing, and keep it if that can be done


mode = Mode.USE  # of the import that is under way
_compilers: dict[str, subprocess.Popen[bytes]] = {}


def load_kernels(engine: str, module: str) -> None:
    """To be called before the module is imported. If the compiler could keep nothing, they are compiled here."""
    try:
        import numba
    except ImportError as error:
        raise CannotGoOn(engine, f"cannot run: Numba fails to load ({error})", "mend that") from None
    if numba.config.DISABLE_JIT:
        raise CannotGoOn(engine, "cannot run: NUMBA_DISABLE_JIT turns its compiler off", "unset that")
    if module in _compilers and _compilers[module].poll() is None:
        raise NotCompiled
    try:
        _import(module, Mode.USE if module in _compilers else Mode.LOAD)
    except NotCompiled:
        _compilers[module] = start_compiler(module)
        raise


def start_compiler(module: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-c", _BOOT, module, *sys.path, str(PACKAGE.parent)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def compile_and_keep(module: str) -> None:
    """Of several such processes one compiles, and the others then find the work done."""
    from lifedsl.engines.kernel_cache import cache_folder

    if folder := cache_folder(module):
        with (folder / "lock").open("ab") as lock:
            while not try_to_lock(lock):
                time.sleep(_POLL_SECONDS)
            _import(module, Mode.KEEP)


def _import(module: str, how: Mode) -> None:
    global mode
    mode = how
    try:
        import_module(module)
    finally:
        mode = Mode.USE
