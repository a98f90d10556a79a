"""Time catalyst searches, turned every way and beside Barrister, and print Markdown tables. Run nothing else."""

from __future__ import annotations

import argparse
import re
import resource
import sys
import tempfile
from pathlib import Path

from timing import LIFEDSL, in_turns, print_header, print_row, timed

REACTIONS = Path(__file__).parent / "reactions"
NAMES = ("eater-2", "eater-2-roomy", "lwss-eater", "none-in-5x5")
BARRISTERS = {"glancing": "glancingtest", "glider": "glider", "snark": "snark"}
TURNS = ("", "flip_x", "flip_y", "rot90", "rot180", "rot270", "transpose", "antitranspose")


def turned(text: str, turn: str, rule: str) -> str:
    """On a square board, with each drawn set turned about its centre."""
    text = re.sub(r"board (\d+)x\d+", rf"rule {rule}\nboard \1x\1", text)
    return re.sub(r'rect\(.*?\)|rle ".*?" at \(.*?\)', lambda drawn: f"{turn}({drawn[0]})", text)


def race(barrister: Path, inputs: Path) -> None:
    resource.setrlimit(resource.RLIMIT_STACK, (resource.getrlimit(resource.RLIMIT_STACK)[1],) * 2)  # it recurses deeply
    print_header("search", "lifedsl", "lifedsl, 2 threads", "Barrister")
    for name, its_name in BARRISTERS.items():
        ours = [*LIFEDSL, "test", REACTIONS / f"barrister-{name}.life", "--jobs"]
        timings = in_turns([[*ours, 1], [*ours, 2], [barrister, inputs / f"{its_name}.toml"]], 30)
        if failed := next((timing for timing in timings if timing.status), None):
            sys.exit(failed.output)
        print_row(name, *(f"{timing.wall:.1f}" for timing in timings))


def time_turned() -> None:
    print_header("search", "as written", "turned, in Life", "turned, in HighLife")
    with tempfile.TemporaryDirectory() as folder:
        for name in NAMES:
            text, path, cells = (REACTIONS / f"{name}.life").read_text(), Path(folder, "spec.life"), []
            for texts in ([text], *([turned(text, turn, rule) for turn in TURNS] for rule in ("B3/S23", "B36/S23"))):
                walls = []
                for each in texts:
                    path.write_text(each)
                    if (timing := timed([*LIFEDSL, "run", path], 20)).status not in (0, 1) and not timing.capped:
                        sys.exit(timing.output)
                    walls.append(timing.wall)
                cells.append(" to ".join(dict.fromkeys(f"{wall:.1f}" for wall in (min(walls), max(walls)))))
            print_row(name, *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--barrister", type=Path, nargs=2, metavar=("PROGRAM", "INPUTS"), help="with its examples")
    args = parser.parse_args()
    timed([*LIFEDSL, "run", REACTIONS / "lwss-eater.life", "--engine", "reactions"])  # so no run pays for compiling
    time_turned()
    if args.barrister:
        print()
        race(*args.barrister)


if __name__ == "__main__":
    main()
