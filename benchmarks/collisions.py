"""Time collisions and long histories on one thread and two, and print a Markdown table. Run nothing else."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from timing import LIFEDSL, in_turns, print_header, print_row, timed

COLLISIONS = Path(__file__).resolve().parent / "collisions"
# By spec: the same question for CatForce, with the board's centre at (0, 0).
FOR_CATFORCE = {
    COLLISIONS / "three-blocks-do-not.life": """max-gen 64
last-gen 64
search-area -13 -13 25 25
pat o$obo$3o$2bo! -12 -1
cat 2o$2o! 22 0 0 .
andfilter 64 b3o$bo$3o! -1 9
""",
    # CatForce bounds only one corner of each catalyst, so it has a few more places to try.
    COLLISIONS.parents[1] / "specs" / "herschel-conduit.life": """max-gen 80
last-gen 80
search-area -1 -10 8 20
pat o$obo$3o$2bo! -8 1
cat 2o$2o! 15 0 0 .
cat 2o$obo$2bo$2b2o! 15 -2 -2 *
match 30-80 o$obo$3o$2bo!
""",
}
COMMON_TO_CATFORCE = "start-gen 0\nnum-catalyst 3\nstable-interval 1\noutput found.rle\n"


def times(commands: list[list[object]], seconds: float, worst_status: int = 0) -> list[float]:
    timings = in_turns(commands, seconds)
    if failed := next((timing for timing in timings if not 0 <= timing.status <= worst_status), None):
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
    for path, question in FOR_CATFORCE.items() if args.catforce else ():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "search.in").write_text(COMMON_TO_CATFORCE + question)
            peer = ["sh", "-c", 'cd "$1" && "$0" search.in', args.catforce.resolve(), folder]
            own = [*LIFEDSL, "run", path, "--find", "all", "--jobs", 1]
            ours, theirs = times([own, peer], 45, worst_status=1)
        print(f"\n{path.stem}: lifedsl {ours:.2f}, CatForce {theirs:.2f}, ratio {theirs / ours:.1f}")


if __name__ == "__main__":
    main()
