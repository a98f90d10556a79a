"""Which format a file's ending asks for."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path

from lifedsl.base.errors import unknown

TEXT = "pretty"
RESULT_FORMATS = ("gif", "png", "svg", "html", "cells", "rle", "json")
TABLE_FORMATS = ("csv", "json")


def format_for(path: Path, offered: Collection[str], flag: str | None = None) -> str:
    """The offered format that the ending names, or else the one of `--format`. Text needs `.txt` or no ending."""
    ending = path.suffix.lower()
    if ending[1:] in offered:
        return ending[1:]
    if flag is None and ending not in (".txt", ""):
        raise unknown("file ending", ending, [*(f".{name}" for name in offered), ".txt"])
    return flag or TEXT
