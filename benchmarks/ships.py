"""Time the spaceship searches beside qfind and ntzfind, and print a Markdown table. Run nothing else meanwhile."""

from __future__ import annotations

import argparse
import re
import sys
from pathlib import Path
from statistics import geometric_mean

from timing import LIFEDSL, in_turns, print_header, print_row, timed

SHIPS = Path(__file__).parent / "ships"
FIXED_TWINS = {
    "c5-even-14x40": "c5-even-14",
    "2c5-15x14": "2c5-odd-15",
    "c4-15x22": "c4-odd-15",
    "copperhead-10x15": "copperhead",
}
_PEER = r"# Peer: qfind ((?:-r (\S+) )?-v (\d*)c/(\d+) -w (\d+) -s (\w+))"


def ours(name: str, jobs: int) -> list[object]:
    return [*LIFEDSL, "test", SHIPS / f"{name}.life", "--jobs", jobs]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--qfind", type=Path, required=True, help="the program")
    parser.add_argument("--ntzfind", type=Path, required=True, help="the program")
    parser.add_argument("--cap", type=float, default=30, help="seconds for each run")
    args = parser.parse_args()
    timed([*ours("c5-even-14", 1), "--engine", "rows"])  # so that no run pays for compiling
    print_header("search", "lifedsl", "qfind", "ntzfind", "lifedsl, 2 threads", "qfind, 2")
    ratios, on_two = [], {}
    for path in sorted(SHIPS.glob("*.life")):
        if path.stem in FIXED_TWINS or not (peer := re.search(_PEER, path.read_text())):
            continue
        flags, rule, shift, period, width, symmetry = peer.groups()
        qfind = [args.qfind, *flags.split(), "-f", 1, "--dump-mode", "disabled", "-t"]
        letter = {"even": "v", "odd": "u", "asymmetric": "a"}[symmetry]
        ntzfind = [args.ntzfind, rule or "B3/S23", f"p{period}", f"k{shift or 1}", f"w{width}", letter]
        timings = in_turns([ours(path.stem, 1), [*qfind, 1], ntzfind, ours(path.stem, 2), [*qfind, 2]], 8, args.cap)
        if failed := next((timing for timing in timings[::3] if timing.status), None):
            sys.exit(failed.output)
        walls = [timing.wall for timing in timings]
        on_two[path.stem] = walls[3]
        ratios.append((walls[0] / walls[1], walls[3] / walls[4], walls[0] / walls[2]))
        print_row(path.stem, *(f"{'over ' * timing.capped}{timing.wall:.1f}" for timing in timings))
    one, two, beside_ntzfind = map(geometric_mean, zip(*ratios, strict=True))
    print(f"\nlifedsl's time over qfind's, on {len(ratios)} searches: {one:.2f} on one thread, {two:.2f} on two")
    print(f"and over ntzfind's: {beside_ntzfind:.2f}\n")
    print_header("fixed length", "lifedsl, 2 threads", "over the time at any length")
    for name, twin in FIXED_TWINS.items():
        seconds = timed(ours(name, 2)).wall
        print_row(name, f"{seconds:.1f}", f"{seconds / on_two[twin]:.2f}")


if __name__ == "__main__":
    main()
