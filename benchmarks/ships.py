"""Time the spaceship searches beside qfind and ntzfind, and print a Markdown table. Run nothing else meanwhile."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import geometric_mean

from timing import LIFEDSL, print_header, print_row, timed

SHIPS = Path(__file__).parent / "ships"
# The shift, the period, the free width and the symmetry, as the peers take them.
SEARCHES = {
    "c5-even-14": (1, 5, 7, "even"),
    "2c5-odd-15": (2, 5, 8, "odd"),
    "c4-odd-15": (1, 4, 8, "odd"),
    "c5-even-16": (1, 5, 8, "even"),
    "c4-asymmetric-9": (1, 4, 9, "asymmetric"),
    "c6-even-14": (1, 6, 7, "even"),
    "copperhead": (1, 10, 5, "even"),
}
FIXED_TWINS = {
    "c5-even-14x40": "c5-even-14",
    "2c5-15x14": "2c5-odd-15",
    "c4-15x22": "c4-odd-15",
    "copperhead-10x15": "copperhead",
}


def time_lifedsl(name: str, jobs: int) -> float:
    timing = timed([*LIFEDSL, "test", SHIPS / f"{name}.life", "--jobs", jobs])
    if timing.status:
        sys.exit(timing.output)
    return timing.wall


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--qfind", type=Path, required=True, help="the program")
    parser.add_argument("--ntzfind", type=Path, required=True, help="the program")
    parser.add_argument("--cap", type=float, default=30, help="seconds for each run of a peer")
    args = parser.parse_args()
    time_lifedsl("c5-even-14", 1)  # so that no run pays for compiling
    print_header("search", "lifedsl, 1 thread", "qfind, 1", "ntzfind", "lifedsl, 2 threads", "qfind, 2")
    ratios, on_two = [], {}
    for name, (shift, period, width, symmetry) in SEARCHES.items():
        qfind = [
            args.qfind,
            "-v",
            f"{shift}c/{period}",
            "-w",
            width,
            "-s",
            symmetry,
            "-f",
            1,
            "--dump-mode",
            "disabled",
        ]
        letter = {"even": "v", "odd": "u", "asymmetric": "a"}[symmetry]
        ntzfind = timed([args.ntzfind, "B3/S23", f"p{period}", f"k{shift}", f"w{width}", letter], args.cap)
        ours = [time_lifedsl(name, threads) for threads in (1, 2)]
        theirs = [timed([*qfind, "-t", threads], args.cap).wall for threads in (1, 2)]
        on_two[name] = ours[1]
        ratios.append((ours[0] / theirs[0], ours[1] / theirs[1]))
        cells = (f"{seconds:.1f}" for seconds in (ours[0], theirs[0], ntzfind.wall, ours[1], theirs[1]))
        print_row(name, *(f"over {cell}" if float(cell) >= args.cap else cell for cell in cells))
    one, two = map(geometric_mean, zip(*ratios, strict=True))
    print(f"\nlifedsl's time over qfind's, on {len(ratios)} searches: {one:.2f} on one thread, {two:.2f} on two\n")
    print_header("fixed length", "lifedsl, 2 threads", "over the time at any length")
    for name, twin in FIXED_TWINS.items():
        seconds = time_lifedsl(name, 2)
        print_row(name, f"{seconds:.1f}", f"{seconds / on_two[twin]:.2f}")


if __name__ == "__main__":
    main()
