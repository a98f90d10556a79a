"""Time every encoding on the six families of `study/`, print the manual's table, and draw its plot."""

from __future__ import annotations

import argparse
from itertools import cycle
from pathlib import Path

from matplotlib.figure import Figure
from timing import print_header, print_row

import lifedsl

SIZES = {"cells": 12, "survivors": 22, "r": 3, "n": 9, "h": 6, "w": 9}
CELLS = 144


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", default="study.csv", help="the file of runs, from which it also resumes")
    parser.add_argument("--plot", type=Path, default="study.svg")
    args = parser.parse_args()
    encodings = ["*:*", "direct", "primes"]
    comparison = lifedsl.compare("benchmarks/study", SIZES, encodings=encodings, timeout=10, jobs=2, runs=args.runs)
    one_step, points = lifedsl.parse("board 12x12 torus"), {}
    print_header("encoding", "variables", "clauses", "conflicts", "forced", "PAR-2 s", "ratio, 95% interval")
    for rank in comparison.ranking:
        clauses, strength = one_step.compile(rank.label), lifedsl.propagation_strength(rank.label)
        sizes = clauses.variable_count / CELLS - 2, len(clauses) / CELLS
        shares = (f"{int(share * 100)}%" for share in strength[:2])
        interval = "{:.1f} to {:.1f}".format(*rank.interval) if rank.interval else "best"
        print_row(f"`{rank.label}`", *(f"{size:.0f}" for size in sizes), *shares, f"{rank.par2:.2f}", interval)
        points[rank.label] = sizes[1], rank.par2
    plot(points).savefig(args.plot, metadata={"Date": None} if args.plot.suffix == ".svg" else None)


def plot(points: dict[str, tuple[float, float]]) -> Figure:
    """A colour for each scheme, and a mark for each encoder."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    axes, pairs = figure.subplots(), [name.partition(":")[::2] for name in points]
    colours = {scheme: f"C{number}" for number, scheme in enumerate(dict(pairs))}
    marks = dict(zip(dict.fromkeys(encoder for _, encoder in pairs), cycle("osD^*vPX")))
    for (scheme, encoder), point in zip(pairs, points.values(), strict=True):
        axes.scatter(*point, color=colours[scheme], marker=marks[encoder])
    for scheme, colour in colours.items():
        axes.plot([], [], color=colour, linewidth=6, label=scheme)
    for encoder in filter(None, marks):
        axes.scatter([], [], color="black", marker=marks[encoder], label=encoder)
    axes.set(xlabel="clauses for each cell", ylabel="PAR-2, s", ylim=0)
    figure.legend(loc="outside right upper", frameon=False)
    return figure


if __name__ == "__main__":
    main()
