"""Locks on open files. The system lets go of one when its file is closed, however the process ends."""

from __future__ import annotations

import os
import sys
from typing import IO, Any

_FAR_BYTE = 2**40  # Windows bars other handles from reading what is locked, so the lock lies past any end


def try_to_lock(file: IO[Any]) -> bool:
    """False if another holds the lock."""
    descriptor = file.fileno()
    if sys.platform == "win32":
        import msvcrt

        position = os.lseek(descriptor, 0, os.SEEK_CUR)
        os.lseek(descriptor, _FAR_BYTE, os.SEEK_SET)
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return False
        finally:
            os.lseek(descriptor, position, os.SEEK_SET)
        return True
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
