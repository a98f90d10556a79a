"""Solve a spec, verify each solution, and show it."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from pathlib import Path

from lifedsl.api.families import scanned_names
from lifedsl.api.running import Run
from lifedsl.base.errors import Fault, InputError
from lifedsl.base.writing import remove_stale, write_whole
from lifedsl.cli import flags
from lifedsl.cli.listing import Listing
from lifedsl.cli.status import exit_for, warn
from lifedsl.cli.watching import watching, watching_run
from lifedsl.problem.any_length import refuse_any_length
from lifedsl.report.endings import RESULT_FORMATS, format_for
from lifedsl.report.result import SOLUTIONS_HELD, Result, chunks_of, diagnosis_of, rle_comment, shortfall_of
from lifedsl.report.screen import Screen
from lifedsl.report.terminal import animate, show_partial
from lifedsl.search.outcome import AT_LEAST
from lifedsl.workers.clock import Stopped


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("spec", help="a .life file, or - for standard input")
    flags.add_spec_flags(parser)
    flags.add_find_flag(parser)
    flags.add_count_flag(parser)
    flags.add_search_flags(parser)
    parser.add_argument("--format", choices=("pretty", "rle", "json", "csv"), type=str.lower, help="csv is for scans")
    flags.add_output_flag(parser, f"also write a file: {' '.join(f'.{name}' for name in RESULT_FORMATS)}")
    parser.add_argument("--animate", action="store_true", help="play the first solution in the terminal")
    parser.add_argument("--explain", action="store_true", help="if there is no solution, show the lines that conflict")
    parser.add_argument("--explain-cells", action="store_true", help="likewise, the fewest fixed cells that conflict")
    parser.add_argument("--rule-range", action="store_true", help="show the least and greatest rule of each solution")
    parser.add_argument("--proof", metavar="DIR", type=Path, help="write a DRAT proof of no solution, or of an optimum")
    parser.add_argument("--journal", metavar="FILE", help="record progress here, and resume from it")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    parser.add_argument("--first", action="store_true", help="with -D n=4..12: stop at the first with a solution")


def main(args: Namespace) -> int:
    """Search one spec or scan a parameter, show and save the result, and return the exit status."""
    if scanned_names(flags.ranges_of(args)):
        from lifedsl.cli.scan import scan

        return scan(args)
    with ExitStack() as resources:
        return _run(args, resources)


def _run(args: Namespace, resources: ExitStack) -> int:
    """Search one spec, show and save the result, and return the exit status."""
    _check_flags(args)
    spec = flags.load_spec(args.spec, args)
    flags.check_outputs(args, spec.checked.files, [args.output, *_proof_files(args.proof)], args.journal)
    if args.explain or args.explain_cells:
        refuse_any_length(spec.checked.problem, "`--explain`" if args.explain else "`--explain-cells`")
        spec.checked.problem.refuse_if_too_large()
    run = spec.start(flags.options_of(args))
    prover = None
    if args.proof:
        from lifedsl.search.questions.proof import Prover

        prover = Prover(run.problem, run.options, args.proof)

    screen, clock = Screen(sys.stdout), run.search.clock
    saved = format_for(args.output, RESULT_FORMATS, args.format) if args.output else None
    listing = Listing(screen, args.format or "pretty", saved, resources)
    result = _search(run, args, listing)
    verdicts = screen if args.format in (None, "pretty") and not args.count else Screen(sys.stderr)
    if args.format != "json":
        _show_verdict(result, args, screen, verdicts)
    if (args.explain or args.explain_cells) and result.status == "unsat":
        _explain(run, result, args, None if args.format == "json" else verdicts)
    if prover and not clock.interrupted:
        prover.remove_earlier_proof()
    if prover and result.status in ("unsat", "optimal"):
        try:
            with watching(clock, "proving"):
                prover.prove(result.objectives, clock)
            diagnosis_of(result).proof = prover.folder
            Screen(sys.stderr).say(f"The clauses and their DRAT proof are in {prover.folder}")
        except Stopped:
            warn("the proof was not finished, so none was written")
    elif prover:
        warn("no proof was written: there is one only for no solution and for an optimum")
    if args.format == "json":
        listing.end_json(result)
    if saved:
        _save(result, args.output, saved, listing, clock.interrupted)
    if args.animate and result.solutions and screen.is_terminal:
        with watching(clock, "playing"):
            animate(screen, result.solutions[0], lambda: clock.interrupted)
    return exit_for(result.status, clock.interrupted, args.count and not result.complete)


def _check_flags(args: Namespace) -> None:
    """Refuse flags that need a scan or that conflict with `--count`, and warn of `--animate` without a terminal."""
    if args.format == "csv" or args.first:
        raise InputError("`--format csv` and `--first` are for scans", hint="scan a parameter with -D n=4..12")
    form = format_for(args.output, RESULT_FORMATS, args.format) if args.output else None
    if args.count and (args.animate or (form in SOLUTIONS_HELD and form != args.format)):
        raise InputError("`--count` keeps no solutions, so there are none to draw or write")
    if args.animate and not sys.stdout.isatty():
        warn("`--animate` needs a terminal", "`-o FILE.gif` writes an animation")


def _search(run: Run, args: Namespace, listing: Listing) -> Result:
    """Run the search, hand the solutions to the listing as they are found, and return the result.

    The result keeps only the first few solutions, and none under `--count`.
    """
    search = run.search
    run.shows_rule_range = args.rule_range
    with watching_run(run, "searching") as progress, closing(run.lists()) as lists:
        search.on_improvement = lambda best: progress.note(
            f"best so far: {', '.join(map(str, best.objectives or [best.objective]))} "
            f"after {search.clock.elapsed():.2f} s"
        )
        try:
            for solutions in lists:
                if not args.count:
                    progress.clear()
                    listing.add(solutions)
        except Fault:
            progress.clear()
            if listing.first and args.format == "json":  # those solutions are verified, and may have taken hours
                listing.end_json(run.result(listing.first))
            raise
    return run.result(listing.first)


def _show_verdict(result: Result, args: Namespace, screen: Screen, verdicts: Screen) -> None:
    """Print how the search ended, after any partial solution, on `verdicts`.

    `screen` gets what belongs to the answer itself: the number for `--count`, or the comment that marks RLE output as
    incomplete.
    """
    if args.count and result.status != "unknown":
        screen.say(f"{AT_LEAST} {result.count}" if not result.complete else str(result.count))
    elif args.format == "rle" and not result.complete:
        screen.say(rle_comment(result))
    if result.partial:
        show_partial(verdicts, result.partial)
    colour = "yellow" if not result.complete else "red" if result.status == "unsat" else "green"
    verdicts.say(str(result), f"bold {colour}")
    if result.status == "unsat" and not (args.explain or args.explain_cells) and diagnosis_of(result).is_possible:
        verdicts.say("To see which lines conflict, run again with --explain.", "dim")


def _explain(run: Run, result: Result, args: Namespace, screen: Screen | None) -> None:
    """Find the lines or the fixed cells that conflict in an unsatisfiable spec, and record the conflict in `result`.

    The conflict is also printed, if there is a `screen`.
    """
    from lifedsl.search.questions.explain import find_cell_conflict, find_conflict

    diagnosis = diagnosis_of(result)
    with watching(clock := run.search.clock, "explaining"):
        diagnosis.conflict = find_conflict(run.problem, run.options, clock) if args.explain else None
        diagnosis.cell_conflict = find_cell_conflict(run.problem, run.options, clock) if args.explain_cells else None
    if screen:
        screen.show([[(line, "" if index else "bold")] for index, line in enumerate(diagnosis.in_words())])


def _proof_files(folder: Path | None) -> list[Path]:
    """Return the files that `--proof` may write in the folder, or no files if the folder is None."""
    if folder is None:
        return []
    from lifedsl.search.questions.proof import proof_files

    return proof_files(folder)


def _save(result: Result, path: Path, form: str, listing: Listing, was_interrupted: bool) -> None:
    """Write the result to a file in the given format, and warn if the file cannot hold all of the result.

    With no solution, an earlier answer in the file is replaced or removed. But if the user interrupted the run, a file
    of a format that holds only solutions is left alone.
    """
    if not result.solutions and form in SOLUTIONS_HELD and was_interrupted:
        warn(f"the search was interrupted before any solution, so {path} is left alone")
        return
    if not result.solutions and SOLUTIONS_HELD.get(form):
        outcome = "the earlier {} is removed" if remove_stale(path) else "{} is not written"
        warn(f"there is no solution to draw, so {outcome.format(path)}")
        return
    write_whole(path, chunks_of(result, form, listing.saved_entries()))
    if shortfall := shortfall_of(result, form):
        warn(f"{path} holds {shortfall}", ".html and .rle hold all")
