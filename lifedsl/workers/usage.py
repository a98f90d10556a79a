"""What this process and the programs that it ran have used."""

from __future__ import annotations

import os
import re
import sys
import time
from contextlib import suppress
from pathlib import Path


def cpu_seconds() -> float:
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def peak_megabytes() -> float | None:
    """Of the largest of them."""
    if sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    own, children = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    with suppress(OSError, IndexError):  # Linux starts the usual figure at the size of the parent
        own = int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0])
    return max(own, children) * unit / 1e6


def forget_peak() -> None:
    """For a process that goes on to another job. Only Linux can."""
    with suppress(OSError), open("/proc/self/clear_refs", "w") as file:
        file.write("5")
