"""Where compiled kernels are kept.

They are pickles, so whoever can write there can run code as the user. Numba notices a new processor, a new Numba and a
change to a kernel's own file. It misses a change to what that file imports, so the folder is named after all of those.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import stat
import sys
from collections.abc import Iterator
from pathlib import Path

from lifedsl.base.resources import PACKAGE


def cache_folder(module: str) -> Path | None:
    """None if there is no place that is safe and can be written."""
    name = f"{module}-{_digest(module)}"
    for place in _places():
        with contextlib.suppress(OSError):
            place.mkdir(0o700, parents=True, exist_ok=True)
            folder = place.resolve() / name
            if all(map(_is_safe, folder.parents)):
                folder.mkdir(0o700, exist_ok=True)
                if _is_private(folder) and os.access(folder, os.W_OK):
                    return folder
    return None


def _places() -> Iterator[Path]:
    if own := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(own)
    yield PACKAGE / "__pycache__" / "kernels"
    import platformdirs

    with contextlib.suppress(RuntimeError):
        users = platformdirs.user_cache_path("lifedsl", appauthor=False)
        if users.is_absolute():  # with no home folder it starts with a plain `~`
            yield users


def _is_private(folder: Path) -> bool:
    if sys.platform == "win32":  # which guards a user's folders by lists, and not by modes
        return True
    status = folder.lstat()
    return stat.S_ISDIR(status.st_mode) and status.st_uid == os.geteuid() and not status.st_mode & 0o022


def _is_safe(parent: Path) -> bool:
    """Whether nobody else can put a folder of theirs in the place of ours."""
    if sys.platform == "win32":
        return True
    status = parent.stat()
    others_write = status.st_mode & (0o002 if status.st_gid == os.getegid() else 0o022)
    return status.st_uid in (0, os.geteuid()) and bool(not others_write or status.st_mode & stat.S_ISVTX)


def _digest(module: str) -> str:
    """Of the module's text, and that of each module of the engines that it leads to."""
    digest, modules = hashlib.sha256(), [module]
    for name in modules:
        with contextlib.suppress(FileNotFoundError):  # a folder
            text = PACKAGE.joinpath(*name.split(".")[1:]).with_suffix(".py").read_text(encoding="utf-8")
            digest.update(text.encode())
            imported = re.findall(r"^from (lifedsl\.engines\.\S+) import", text, re.M)
            modules += [other for other in dict.fromkeys(imported) if other not in modules]
    return digest.hexdigest()[:16]
