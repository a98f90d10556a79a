"""Time the searches for a catalyst, turned every way, and print a Markdown table. Run nothing else meanwhile."""

from __future__ import annotations

import re
import sys
import tempfile
from pathlib import Path

from timing import LIFEDSL, print_header, print_row, timed

REACTIONS = Path(__file__).parent / "reactions"
NAMES = ("eater-2", "eater-2-roomy", "lwss-eater", "none-in-5x5")
TURNS = ("", "flip_x", "flip_y", "rot90", "rot180", "rot270", "transpose", "antitranspose")


def turned(text: str, turn: str, rule: str) -> str:
    """On a square board, with each drawn set turned about its centre."""
    text = re.sub(r"board (\d+)x\d+", rf"rule {rule}\nboard \1x\1", text)
    return re.sub(r'rect\(.*?\)|rle ".*?" at \(.*?\)', lambda drawn: f"{turn}({drawn[0]})", text)


def main() -> None:
    timed(
        [*LIFEDSL, "run", REACTIONS / "lwss-eater.life", "--engine", "reactions"]
    )  # so that no run pays for compiling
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


if __name__ == "__main__":
    main()
