"""Verify and show the model that another solver printed for the clauses of `lifedsl cnf`."""

from __future__ import annotations

import json
import sys
from argparse import ArgumentParser, Namespace

from lifedsl.base.reading import read_source
from lifedsl.cli import flags
from lifedsl.cli.status import exit_for
from lifedsl.report.result import Result
from lifedsl.report.screen import Screen
from lifedsl.report.terminal import show_solutions
from lifedsl.sat.exchange import read_model
from lifedsl.search.outcome import Outcome


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("spec", help="the spec that the clauses were written from")
    parser.add_argument("model", help="what a SAT, MaxSAT or pseudo-Boolean solver printed; - for standard input")
    parser.add_argument("--format", choices=("pretty", "rle", "json"), default="pretty", type=str.lower)
    flags.add_spec_flags(parser)
    flags.add_clause_flags(parser)


def main(args: Namespace) -> int:
    """Turn a solver's model into a verified solution, print the solution, and return the exit status."""
    spec = flags.load_spec(args.spec, args)
    source = read_source(args.model, flags.limits_of(args), drops_colours=True)
    clauses = spec.clauses(args.encoding, args.counter)
    model = read_model(source, clauses.knuth_variable)
    solutions = [] if model is None else [clauses.decode(model)]
    objective = solutions[0].objective if solutions else None
    outcome = Outcome("sat" if solutions else "unsat", len(solutions), objective=objective)
    outcome.objectives = solutions[0].objectives if solutions else ()
    screen = Screen(sys.stdout)
    if args.format == "json":
        print(json.dumps(Result(outcome, solutions, spec.origin(), spec.checked.problem).as_json()))
    elif not solutions:
        Screen(sys.stderr).say("The solver says that there is no solution. Its word cannot be checked here.")
    elif args.format == "rle":
        screen.say(solutions[0].rle)
    else:
        show_solutions(screen, solutions)
        value = (
            "" if objective is None else f". Its objective is {objective}; that none is better cannot be checked here"
        )
        screen.say(f"Verified: it replays, and meets every constraint{value}", "bold green")
    return exit_for(outcome.status, interrupted=False)
