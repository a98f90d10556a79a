"""Write a spec's clauses for another solver, with the cell map in comments."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from lifedsl.cli import flags
from lifedsl.cli.status import Exit, warn


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("spec", help="a .life file, or - for standard input")
    parser.add_argument("--format", choices=("dimacs", "knuth"), default="dimacs", type=str.lower)
    flags.add_spec_flags(parser)
    flags.add_clause_flags(parser)
    flags.add_output_flag(parser)


def main(args: Namespace) -> int:
    spec = flags.load_spec(args.spec, args)
    if spec.checked.problem.objective:
        warn("the clauses leave out the objective", "bound it with a `require` line instead")
    if spec.checked.problem.broken_symmetries:
        warn("the clauses leave out `break symmetry`, and allow every solution of each class")
    if spec.checked.problem.distinct is not None:
        warn("the clauses leave out `distinct`, and allow every witness of each value")
    if spec.checked.problem.forbids_parts:
        warn("the clauses leave out `forbid parts`, which is checked on solutions", "`lifedsl decode` checks it")
    clauses = spec.clauses(args.encoding, args.counter)
    flags.emit(clauses.knuth() if args.format == "knuth" else clauses.dimacs(), args.output)
    return Exit.SUCCESS
