"""Whole-process timing, for Linux and macOS."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

LIFEDSL = [sys.executable, "-m", "lifedsl"]


class Timing(NamedTuple):
    wall: float
    cpu: float  # of the process and of all the children that it waited for
    megabytes: float  # the peak of the largest of them
    capped: bool
    status: int
    output: str


def timed(command: Sequence[object], cap: float = 3600) -> Timing:
    """A run that hits the cap counts as the cap, in wall and in CPU time."""
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output, start_new_session=True)
        timer = threading.Timer(cap, os.killpg, (process.pid, signal.SIGKILL))
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read(1_000_000)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if wall >= cap:
        return Timing(cap, cap, megabytes, True, process.returncode, text)
    return Timing(wall, usage.ru_utime + usage.ru_stime, megabytes, False, process.returncode, text)


def in_turns(commands: Sequence[Sequence[object]], seconds: float, cap: float = 3600) -> list[Timing]:
    """The median run of each. They take turns, up to nine times, until so many seconds have gone."""
    rounds, end = [], time.perf_counter() + seconds
    while not rounds or (len(rounds) < 9 and time.perf_counter() < end):
        rounds.append([timed(command, cap) for command in commands])
    return [sorted(runs)[len(runs) // 2] for runs in zip(*rounds, strict=True)]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print("|" + "---|" * len(cells), flush=True)
