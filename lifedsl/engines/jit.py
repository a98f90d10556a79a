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

from lifedsl.base.errors import Fault
from lifedsl.base.locking import try_to_lock
from lifedsl.base.resources import PACKAGE

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; import lifedsl.engines.jit as jit; jit.compile_and_keep(sys.argv[1])"
_POLL_SECONDS = 0.2


class NotCompiled(Fault):
    """The cache lacks the kernels of this module."""


class NoCompiler(Fault):
    """Numba cannot be used here. Holds the module, and the reason."""


class Mode(Enum):
    LOAD = auto()  # or else raise `NotCompiled`
    KEEP = auto()  # compile what is missing, and fail if that cannot be kept
    USE = auto()  # compile what is missing, and keep it if that can be done


mode = Mode.USE  # of the import that is under way
_compilers: dict[str, subprocess.Popen[bytes]] = {}


def load_kernels(module: str, is_patient: bool) -> None:
    """A patient caller waits for them, and compiles them itself if there is no cache."""
    try:
        _import(module, Mode.LOAD)
    except NotCompiled:
        if not is_patient:
            raise NotCompiled(module) from None
        compiler_of(module).wait()
        _import(module, Mode.USE)


def compiler_of(module: str) -> subprocess.Popen[bytes]:
    """A process that ends once the kernels are in the cache, or with a status other than 0 if they cannot be."""
    if module not in _compilers or _compilers[module].poll() is not None:
        _compilers[module] = subprocess.Popen(
            [sys.executable, "-c", _BOOT, module, *sys.path, str(PACKAGE.parent)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    return _compilers[module]


def compile_and_keep(module: str) -> None:
    """Of several such processes one compiles, and the others then find the work done."""
    from lifedsl.engines.kernel_cache import cache_folder

    if (folder := cache_folder(module)) is None:
        sys.exit(1)
    with (folder / "lock").open("ab") as lock:
        while not try_to_lock(lock):
            time.sleep(_POLL_SECONDS)
        _import(module, Mode.KEEP)


def _import(module: str, how: Mode) -> None:
    global mode
    try:
        import numba
    except ImportError as error:
        raise NoCompiler(module, f"Numba fails to load ({error})") from None
    if numba.config.DISABLE_JIT:
        raise NoCompiler(module, "NUMBA_DISABLE_JIT turns its compiler off")
    mode = how
    try:
        import_module(module)
    finally:
        mode = Mode.USE
