"""What this process and the programs that it ran have used."""

from __future__ import annotations

import os
import re
import sys
import time
from contextlib import suppress
from pathlib import Path


def cpu_seconds() -> float:
    """Return the processor time of this process, and of the programs that it has run to their end."""
    if sys.platform == "win32":
        return time.process_time()
    import resource

    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def cpu_seconds_of_descendants() -> float:
    """Return the processor time of all the processes under this one, and of the programs that they have run."""
    import psutil

    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def peak_megabytes() -> float | None:
    """Return the peak memory of this process or of a program that it has run, whichever is larger; None on Windows."""
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    own, children = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    with suppress(OSError, IndexError):  # Linux starts the usual figure at the size of the parent
        own = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    return max(own, children) * unit / 1e6


def forget_peak() -> None:
    """Reset the record of this process's peak memory, before another job. Only Linux can; elsewhere do nothing."""
    with suppress(OSError), open("/proc/self/clear_refs", "w") as file:
        file.write("5")


def core_count() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
