"""A file that one process holds and adds to, and that survives a kill: a journal, or a file of runs."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lifedsl.base.errors import InputError
from lifedsl.base.locking import try_to_lock
from lifedsl.base.writing import write_whole


class LogFile:
    """Messages call it `name`, and another process that holds it `rival`."""

    def __init__(self, path: Path, name: str, rival: str) -> None:
        self._path, self._name, self._rival = path, name, rival
        self._synced = time.monotonic()
        self._open()

    def append(self, data: bytes, sync_seconds: float = 0) -> None:
        """It waits for the disk, unless it has done that within so many seconds."""
        with self._writing():
            self.file.write(data)
            self.file.flush()
            if time.monotonic() - self._synced >= sync_seconds:
                os.fsync(self.file.fileno())
                self._synced = time.monotonic()

    def replace(self, chunks: Iterable[bytes]) -> None:
        if sys.platform == "win32":
            self.close()  # an open file cannot be replaced there
        write_whole(self._path, chunks)
        self.close()
        self._open()

    def close(self) -> None:
        """A write that failed has been reported, and would only fail again here."""
        with suppress(OSError):
            self.file.close()

    def _open(self) -> None:
        with self._writing():
            if self._path.exists() and not self._path.is_file():
                raise InputError(f"{self._name} is not an ordinary file")
            self.file = self._path.open("a+b")
        if not try_to_lock(self.file):
            self.close()
            raise InputError(f"{self._name} is in use by another {self._rival}")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot write {self._name}: {error.strerror}") from None
