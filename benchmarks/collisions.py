"""Time collisions and long histories on one thread and two, and print a Markdown table. Run nothing else."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import LIFEDSL, print_header, print_row, timed

COLLISIONS = Path(__file__).resolve().parent / "collisions"
RUNS = 3
# The question of `three-blocks-do-not`, with the board's centre at (0, 0).
FOR_CATFORCE = """max-gen 64
start-gen 0
last-gen 64
num-catalyst 3
stable-interval 1
search-area -13 -13 25 25
pat o$obo$3o$2bo! -12 -1
cat 2o$2o! 22 0 0 .
andfilter 64 b3o$bo$3o! -1 9
output found.rle
"""


def median_time(command: list[object]) -> float:
    """A long search is run once."""
    timings = [timed(command)]
    timings += [timed(command) for _ in range(RUNS - 1) if timings[0].wall < 5]
    if failed := next((timing for timing in timings if timing.status), None):
        sys.exit(failed.output)
    return median(timing.wall for timing in timings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--catforce", type=Path, help="the program")
    args = parser.parse_args()
    timed([*LIFEDSL, "test", COLLISIONS / "slowest-to-vanish.life"])  # so that no run pays for compiling
    print_header("search", "one thread", "two threads")
    for path in sorted(COLLISIONS.glob("*.life")):
        print_row(path.stem, *(f"{median_time([*LIFEDSL, 'test', path, '--jobs', jobs]):.1f}" for jobs in (1, 2)))
    if args.catforce:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "blocks.in").write_text(FOR_CATFORCE)
            theirs = median_time(["sh", "-c", 'cd "$1" && "$0" blocks.in', args.catforce.resolve(), folder])
        print(f"\nCatForce on three-blocks-do-not: {theirs:.1f}")


if __name__ == "__main__":
    main()
