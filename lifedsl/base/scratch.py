"""Folders for files that are needed only for a while."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tempfile import TemporaryDirectory

# In a worker process: a folder, perhaps not made yet, that is removed when the process ends or is killed.
worker_folder: str | None = None


def scratch_folder() -> TemporaryDirectory[str]:
    import tempfile

    if worker_folder:
        os.makedirs(worker_folder, 0o700, exist_ok=True)
    return tempfile.TemporaryDirectory(dir=worker_folder)
