"""Time the search for a parent of one step of several random soups. Run nothing else meanwhile."""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from itertools import product
from pathlib import Path

from timing import LIFEDSL, print_header, print_row, timed

DENSITY = 0.38  # in Life this leaves the densest next generation, which has the fewest parents


def spec_of(side: int, seed: int, rule: str) -> str:
    births, survivals = rule.split("/")
    chance = random.Random(seed)
    soup = {cell for cell in product(range(-1, side + 1), repeat=2) if chance.random() < DENSITY}

    def lives(x: int, y: int) -> bool:
        neighbours = sum((x + dx, y + dy) in soup for dx, dy in product((-1, 0, 1), repeat=2) if dx or dy)
        return str(neighbours) in (survivals if (x, y) in soup else births)

    rows = ("".join(".o"[lives(x, y)] for x in range(side)) for y in range(side))
    return "\n".join([f"board {side}x{side} open", f"rule {rule}", "require gen(1) == picture {", *rows, "}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--soups", type=int, default=7)
    parser.add_argument("--rule", default="B3/S23", help="in the form B36/S23")
    parser.add_argument("--cap", type=float, default=60, help="seconds for each run")
    parser.add_argument("sides", nargs="*", type=int, default=[60, 100])
    args = parser.parse_args()
    print_header("board", "wall s, from the quickest soup to the slowest")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "soup.life")
        for side in args.sides:
            runs = []
            for seed in range(args.soups):
                path.write_text(spec_of(side, seed, args.rule))
                runs.append(run := timed([*LIFEDSL, "run", path], args.cap))
                if run.status and not run.capped:
                    sys.exit(run.output[-1000:])
            print_row(f"{side}x{side}", ", ".join(f"{'over ' * run.capped}{run.wall:.1f}" for run in sorted(runs)))


if __name__ == "__main__":
    main()
