"""Show the engines, encodings, counters and solvers, with sizes measured now."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from lifedsl.api.clauses import Clauses
from lifedsl.api.spec import parse
from lifedsl.cli import flags
from lifedsl.cli.status import Exit
from lifedsl.encodings.registry import ENCODINGS, default_encoding
from lifedsl.engines.registry import ENGINES
from lifedsl.life.rule import LIFE
from lifedsl.report.screen import Screen
from lifedsl.report.tables import Row, table_lines
from lifedsl.sat.counters import COUNTERS, DEFAULT_COUNTER
from lifedsl.solvers.catalogue import DEFAULT_SOLVER, installed_solvers

_CELLS = 144


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_plugin_flag(parser)


def main(args: Namespace) -> int:
    flags.load_plugins(args)
    step, count = parse("board 12x12 torus"), parse("board 12x12\ntime 0..0\nrequire count(gen(0)) <= 48")
    encodings: list[Row] = []
    for name, encoding in ENCODINGS.all().items():
        sizes = _sizes(step.compile(encoding=name), 2 * _CELLS)
        rules = "totalistic" if encoding.totalistic_only else "any"
        encodings.append({"encoding": name, **sizes, "rules": rules, "": encoding.summary})
    counters: list[Row] = [
        {"counter": name, **_sizes(count.compile(counter=name), _CELLS), "": counter.summary}
        for name, counter in COUNTERS.all().items()
    ]
    solvers: list[Row] = [
        {
            "solver": name,
            "incremental": kind.incremental,
            "proofs": kind.proofs,
            "sweeps": kind.sweeps,
            "": kind.summary,
        }
        for name, kind in installed_solvers().items()
    ]
    engines: list[Row] = [{"engine": name, "": engine.summary} for name, engine in ENGINES.items()]
    screen = Screen(sys.stdout)
    for rows, note in (
        (engines, "lifedsl picks among them, unless `--engine` names one."),
        (encodings, f"For each cell of a step of Life on a 12x12 torus. Default: {default_encoding(LIFE)}."),
        (counters, f"For each cell, when at most 48 of {_CELLS} are alive. Default: {DEFAULT_COUNTER}."),
        (solvers, f"Or the path of any program that speaks the SAT competition's format. Default: {DEFAULT_SOLVER}."),
    ):
        screen.show(table_lines(rows, screen.line_width))
        screen.prose(note, "dim")
        screen.say("")
    return Exit.SUCCESS


def _sizes(clauses: Clauses, cell_variables: int) -> dict[str, float]:
    return {"helpers": (clauses.variable_count - cell_variables) / _CELLS, "clauses": len(clauses) / _CELLS}
