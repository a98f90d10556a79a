"""Where compiled kernels are kept, and whether they are there yet. This module does not import Numba."""

from __future__ import annotations

import contextlib
import os
import platform
import sys
import zlib
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from lifedsl.base.resources import PACKAGE


@cache
def cache_folder() -> Path | None:
    """The first of Numba's own setting, the package's bytecode folder and the user's cache that can be written."""
    own = os.environ.get("NUMBA_CACHE_DIR")
    users = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    for folder in (*([Path(own)] if own else []), PACKAGE / "__pycache__" / "kernels", Path(users, "lifedsl")):
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


def is_compiled(module: str) -> bool:
    stamp = _stamp(module)
    return stamp is not None and stamp.exists()


def compile_kernels(module: str) -> None:
    """Importing a module of kernels compiles them, or loads them from the cache."""
    import_module(module)
    if stamp := _stamp(module):
        with contextlib.suppress(OSError):
            stamp.touch()


def _stamp(module: str) -> Path | None:
    """A file whose name changes with all that would make Numba compile again."""
    specs = (find_spec(name) for name in (module, "numba"))
    sources = [(spec.origin, os.stat(spec.origin).st_mtime) for spec in specs if spec and spec.origin]
    digest = zlib.crc32(repr((sources, sys.version, platform.machine())).encode())
    folder = cache_folder()
    return folder and folder / f"{module}-{digest:08x}.done"
