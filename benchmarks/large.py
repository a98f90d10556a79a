"""Time the searches on large boards, and print a Markdown table. Run nothing else meanwhile."""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from pathlib import Path
from statistics import median

from timing import LIFEDSL, print_header, print_row, timed

LARGE = Path(__file__).parent / "large"
FOUND = ["parent-40-plane", "parent-60-plane", "parent-60-open", "parent-100-open"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--cap", type=float, default=90, help="seconds for each run")
    parser.add_argument("names", nargs="*", default=FOUND)
    args = parser.parse_args()
    print_header("search", "wall s")
    for name in args.names:
        runs = [
            timed([*LIFEDSL, "run", LARGE / f"{name}.life", "--seed", seed], args.cap) for seed in range(args.seeds)
        ]
        if failed := [run for run in runs if run.status and not run.capped]:
            sys.exit(failed[0].output[-1000:])
        wall = median(run.wall for run in runs)
        print_row(name, f"{'over ' * (wall >= args.cap)}{wall:.1f}")
    print()
    print_header("parent-60-hinted, after", "cells", "bound")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "answer.json")
        for seconds in (1, 20):
            answers = []
            for seed in range(args.seeds):
                flags = ["--seed", seed, "--timeout", seconds, "-o", output]
                timed([*LIFEDSL, "run", LARGE / "parent-60-hinted.life", *flags])
                answers.append(json.loads(output.read_text()))
            print_row(
                f"{seconds} s", *(median(answer.get(key, 0) for answer in answers) for key in ("objective", "bound"))
            )


if __name__ == "__main__":
    main()
