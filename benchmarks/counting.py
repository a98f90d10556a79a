"""Time the counts and listings, and print a Markdown table. Run nothing else meanwhile."""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from timing import LIFEDSL, Timing, in_turns, print_header, print_row, timed

from lifedsl.encodings.registry import ENCODINGS

COUNTING = Path(__file__).parent / "counting"
TESTED = ["stable-7x7", "stable-10x10", "period-2-6x6", "stable-torus-6x6", "densest-8x40"]
TESTED += ["small-seed", "strict-12", "strict-16"]
TORUS = "board 5x4 torus\nperiod 4\nforbid subtori\nexpect count 80"  # by simulation of every start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", type=Path, help="the program of an earlier lifedsl, to run beside this one")
    parser.add_argument("--cap", type=float, default=10, help="seconds for the earlier one, except on 7x7")
    parser.add_argument("--only", default="", help="a word of the searches to run")
    parser.add_argument("--stillcount", type=Path, help="the program, to run beside `strict-18`")
    args = parser.parse_args()

    def compare(label: str, words: list[object], cap: float | None) -> None:
        if args.only not in label:
            return
        ours = sorted(checked(timed([*LIFEDSL, *words])) for _ in range(3))[1]
        theirs = timed([args.earlier, *words], cap) if args.earlier and cap else None
        beside = "" if not theirs or theirs.status > 0 else f"{'over ' * theirs.capped}{theirs.wall:.1f}"
        print_row(label, f"{ours.wall:.2f}", f"{ours.megabytes:.0f}", beside)

    print_header("search", "wall s", "peak MB", "earlier, wall s")
    for name in TESTED:
        compare(name, ["test", COUNTING / f"{name}.life"], 300 if name == "stable-7x7" else args.cap)
    for form in ("rle", "json", "pretty"):
        words = ["run", COUNTING / "stable-7x7.life", "--find", "all", "--format", form]
        compare(f"stable-7x7, listed as {form}", words, 300)
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "spec.life")
        for length in (50, 200, 2000):
            spec.write_text(f"board 5x{length}\nperiod divides 1")
            compare(f"counting stable 5x{length}", ["run", spec, "--count"], None)
        spec.write_text(TORUS)
        for encoding in ENCODINGS.built_in:
            compare(f"all of period 4 on a 5x4 torus, `{encoding}`", ["test", spec, "--encoding", encoding], None)
    if args.stillcount:
        commands = [[*LIFEDSL, "test", COUNTING / "strict-18.life", "--jobs", jobs] for jobs in (1, 2)]
        commands[0][:0] = ["taskset", "--cpu-list", 0]  # or the main process would count classes on a second core
        one, two, peer = map(checked, in_turns([*commands, [args.stillcount, "c", 18, 18]], 50))
        print(f"\nstrict-18: lifedsl {one.wall:.1f}, on two cores {two.wall:.1f}, stillcount {peer.wall:.1f}")


def checked(timing: Timing) -> Timing:
    if timing.status:
        sys.exit(timing.output[-1000:])
    return timing


if __name__ == "__main__":
    main()
