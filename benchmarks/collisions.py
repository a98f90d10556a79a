"""Time collisions and long histories on one thread and two, and print a Markdown table. Run nothing else."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from timing import LIFEDSL, in_turns, print_header, print_row, timed

COLLISIONS = Path(__file__).resolve().parent / "collisions"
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


def times(commands: list[list[object]], seconds: float) -> list[float]:
    timings = in_turns(commands, seconds)
    if failed := next((timing for timing in timings if timing.status), None):
        sys.exit(failed.output)
    return [timing.wall for timing in timings]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--catforce", type=Path, help="the program")
    args = parser.parse_args()
    timed([*LIFEDSL, "test", COLLISIONS / "slowest-to-vanish.life"])  # so that no run pays for compiling
    print_header("search", "one thread", "two threads")
    for path in sorted(COLLISIONS.glob("*.life")):
        walls = times([[*LIFEDSL, "test", path, "--jobs", jobs] for jobs in (1, 2)], 3)
        print_row(path.stem, *(f"{wall:.1f}" for wall in walls))
    if args.catforce:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "blocks.in").write_text(FOR_CATFORCE)
            peer = ["sh", "-c", 'cd "$1" && "$0" blocks.in', args.catforce.resolve(), folder]
            ours, theirs = times([[*LIFEDSL, "test", COLLISIONS / "three-blocks-do-not.life", "--jobs", 1], peer], 25)
        print(f"\nthree-blocks-do-not: lifedsl {ours:.2f}, CatForce {theirs:.2f}, ratio {theirs / ours:.1f}")


if __name__ == "__main__":
    main()
