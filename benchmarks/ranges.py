"""Time rules of longer range, beside factoriosrc and by scheme, and print Markdown tables. Run nothing else."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path
from statistics import geometric_mean

from timing import LIFEDSL, in_turns, print_header, print_row, timed

RANGES = Path(__file__).parent / "ranges"
SCHEMES = ("blocks", "prefix", "unshared")


def time_lifedsl(path: Path, cap: float, *flags: str) -> float:
    timing = timed([*LIFEDSL, "test", path, "--jobs", 1, *flags], cap)
    if timing.status and not timing.capped:
        sys.exit(timing.output)
    return timing.wall


def shown(seconds: float, cap: float) -> str:
    return f"{'over ' * (seconds >= cap)}{seconds:.1f}"


def race(peer: Path, cap: float) -> None:
    print_header("search", "lifedsl", "factoriosrc", "ratio")
    ratios = []
    for path in sorted(RANGES.glob("*.life")):
        if arguments := re.search(r"^# Peer: factoriosrc (.*)", path.read_text(), re.M):
            ours, theirs = in_turns([[*LIFEDSL, "test", path, "--jobs", 1], [peer, *arguments[1].split()]], 10, cap)
            if ours.status:
                sys.exit(ours.output)
            ratios.append(theirs.wall / ours.wall)
            print_row(
                path.stem, f"{ours.wall:.1f}", shown(theirs.wall, cap), f"{'over ' * theirs.capped}{ratios[-1]:.1f}"
            )
    print(f"\n{geometric_mean(ratios):.1f} times as fast by geometric mean\n")


def by_scheme(cap: float) -> None:
    print_header("search", "no flag", *(f"`{name}`, plain" for name in SCHEMES))
    for path in sorted(RANGES.glob("range-*.life")):
        times = [time_lifedsl(path, cap, "--encoding", name, "--strategy", "plain") for name in SCHEMES]
        print_row(path.stem, *(shown(each, cap) for each in (time_lifedsl(path, cap), *times)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--factoriosrc", type=Path, help="a program that takes RULE WIDTH HEIGHT PERIOD DX DY [SYMMETRY]"
    )
    parser.add_argument("--cap", type=float, default=20, help="seconds")
    args = parser.parse_args()
    time_lifedsl(RANGES / "diamond-p5-5x5.life", 3600, "--engine", "cells")  # so that no run pays for compiling
    if args.factoriosrc:
        race(args.factoriosrc, args.cap)
    by_scheme(args.cap)


if __name__ == "__main__":
    main()
