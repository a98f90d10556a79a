"""Folders for files that are needed only for a while."""

from __future__ import annotations

import os
from contextlib import AbstractContextManager

# In a worker process: a folder, perhaps not made yet, that is removed when the process ends or is killed.
worker_folder: str | None = None


def scratch_folder() -> AbstractContextManager[str]:
    import tempfile

    if worker_folder:
        os.makedirs(worker_folder, 0o700, exist_ok=True)
    return tempfile.TemporaryDirectory(dir=worker_folder)
