"""Where compiled kernels are kept.

They are machine code, so whoever can write there can run code as the user. A folder is named after all the source that
its kernels come from, and a file after the processor and the LLVM that it is for. A file opens with its own digest.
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

import llvmlite

from lifedsl.base.resources import PACKAGE
from lifedsl.engines.machine_code import Kernel, processor

_DIGEST_BYTES = hashlib.sha256().digest_size


def keep(folder: Path, kernel: Kernel, code: bytes) -> None:
    _file(folder, kernel).write_bytes(hashlib.sha256(code).digest() + code)


def kept(folder: Path, kernel: Kernel) -> bytes:
    """Raises `OSError` if the file is missing, damaged or half written."""
    data = _file(folder, kernel).read_bytes()
    if hashlib.sha256(code := data[_DIGEST_BYTES:]).digest() != data[:_DIGEST_BYTES]:
        raise OSError("a kernel is damaged")
    return code


def _file(folder: Path, kernel: Kernel) -> Path:
    return folder / f"{kernel.function.__name__}-{_digest(*processor(), llvmlite.__version__)}.o"


def cache_folder(module: str) -> Path | None:
    """None if there is no place that is safe and can be written."""
    texts = modules_behind(module) | modules_behind("lifedsl.engines.compiling")
    name = f"{module}-{_digest(*texts.values())}"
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


def modules_behind(module: str) -> dict[str, str]:
    """The module's text, and that of each module of the engines that it leads to."""
    texts, modules = {}, [module]
    for name in modules:
        with contextlib.suppress(FileNotFoundError):  # a folder
            texts[name] = PACKAGE.joinpath(*name.split(".")[1:]).with_suffix(".py").read_text(encoding="utf-8")
            imported = re.findall(r"^from (lifedsl\.engines\.\S+) import", texts[name], re.M)
            modules += [other for other in dict.fromkeys(imported) if other not in modules]
    return texts


def _digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]
