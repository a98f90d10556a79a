"""Time one spec under each combination of encoding, counter and solver, with the plain strategy."""

from __future__ import annotations

import statistics
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from lifedsl.api.spec import Spec
from lifedsl.base.errors import Fault, InputError, plural
from lifedsl.cli import flags
from lifedsl.cli.status import Exit
from lifedsl.cli.watching import finish
from lifedsl.encodings.registry import ENCODINGS
from lifedsl.engines.options import Options
from lifedsl.engines.toolchain import toolchain_for
from lifedsl.report.endings import TABLE_FORMATS, TEXT, format_for
from lifedsl.report.result import Result
from lifedsl.report.screen import Screen
from lifedsl.report.tables import Row, rows_as_text, table_lines
from lifedsl.sat.counters import COUNTERS
from lifedsl.solvers.catalogue import installed_solvers

_BAR_WIDTH = 20
_KINDS = ("encoding", "counter", "solver")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("spec", help="a .life file, or - for standard input")
    for kind, default in (("encoding", "all, unless others are named"), ("counter", "one"), ("solver", "one")):
        help_text = f"names, or `all`; default: {default}"
        parser.add_argument(f"--{kind}", f"--{kind}s", metavar="A,B", action="append", default=[], help=help_text)
    parser.add_argument("--seeds", metavar="N", type=int, default=3, help="runs of each combination; default: 3")
    parser.add_argument("--seed", metavar="N", type=int, default=1, help="the first seed; default: 1")
    parser.add_argument("--timeout", metavar="SECONDS", type=float, default=60, help="for each run; default: 60")
    parser.add_argument("--format", choices=("pretty", "csv", "json"), type=str.lower)
    flags.add_find_flag(parser)
    flags.add_spec_flags(parser)
    flags.add_output_flag(parser)


def main(args: Namespace) -> int:
    if args.seeds < 1:
        raise InputError("`--seeds` is at least 1")
    spec = flags.load_spec(args.spec, args)
    rows: list[Row] = []
    runs: list[tuple[str, Result]] = []
    interrupted = False
    for names in _combinations(spec, args):
        label = " / ".join(names.values())
        results = []
        for seed in range(args.seed, args.seed + args.seeds):
            chosen = Options(find=args.find, strategy="plain", jobs=1, seed=seed, timeout=args.timeout)
            run = spec.start(
                replace(chosen, encoding=names["encoding"], counter=names["counter"], solver=names["solver"])
            )
            result = finish(run, f"timing {label}, seed {seed},")
            if interrupted := run.search.clock.interrupted:
                break
            results.append(result)
            runs.append((f"{label}, seed {seed}", result))
        if results:
            rows.append(names | _summary(results))
        if interrupted:
            break
    if rows:
        _show(rows, args)
    _check_agreement(runs, spec)
    if interrupted:
        return Exit.INTERRUPTED
    return Exit.OUT_OF_TIME if all(result.status == "unknown" for _, result in runs) else Exit.SUCCESS


def _combinations(spec: Spec, args: Namespace) -> list[dict[str, str]]:
    """All are looked up now, so that a misspelt name is refused before any is timed."""
    problem = spec.checked.problem
    counts_suffice = problem.world.rule.is_totalistic
    encodings = [name for name, entry in ENCODINGS.all().items() if counts_suffice or not entry.totalistic_only]
    nothing_named = not (args.encoding or args.counter or args.solver)
    combinations = []
    for encoding, counter, solver in product(
        _names(["all"] if nothing_named else args.encoding, encodings),
        _names(args.counter, COUNTERS.all()),
        _names(args.solver, installed_solvers()),
    ):
        options = spec.with_defaults(Options(encoding=encoding, counter=counter, solver=solver))
        tools = toolchain_for(problem.world.rule, options)
        combinations.append({kind: getattr(tools, kind).name for kind in _KINDS})
    return combinations


def _names(given: list[str], everything: Iterable[str]) -> Sequence[str | None]:
    names = [name.strip() for text in given for name in text.split(",")]
    return list(everything) if "all" in names else list(dict.fromkeys(names)) or [None]


def _summary(results: Sequence[Result]) -> dict[str, object]:
    """A run that is cut short counts with the time that it had."""
    times = [result.stats["solve_seconds"] for result in results]
    conflicts = [result.stats["conflicts"] for result in results]
    best = max(results, key=lambda result: (result.complete, result.count))
    return {
        "status": best.status,
        "count": best.count,
        "objective": best.objective,
        "timeouts": sum(not result.complete for result in results),
        "variables": best.stats["variables"],
        "clauses": best.stats["clauses"],
        "compile_seconds": statistics.median(result.stats["compile_seconds"] for result in results),
        "solve_seconds": statistics.median(times),
        "solve_min": min(times),
        "solve_max": max(times),
        "conflicts": round(statistics.median(conflicts))
        if all(result.complete for result in results) and None not in conflicts
        else None,
    }


def _show(rows: Sequence[Row], args: Namespace) -> None:
    form = args.format or (format_for(args.output, TABLE_FORMATS, TEXT) if args.output else TEXT)
    if form != TEXT or args.output:
        flags.emit([rows_as_text(rows, form)], args.output)
        return
    screen = Screen(sys.stdout)
    medians = [float(str(row["solve_seconds"])) for row in rows]
    block = "█" if screen.draws_blocks else "#"
    table: list[Row] = [
        {
            **{kind: row[kind] if len({other[kind] for other in rows}) > 1 else None for kind in _KINDS},
            "answer": row["status"] if not row["timeouts"] else f"{row['timeouts']} timed out",
            **{column: row[column] for column in ("variables", "clauses", "conflicts")},
            "compile s": row["compile_seconds"],
            "solve s": median,
            "spread": f"{row['solve_min']:.2f}-{row['solve_max']:.2f}",
            "": block * max(1, round(_BAR_WIDTH * median / (max(medians) or 1))),
        }
        for row, median in zip(rows, medians, strict=True)
    ]
    fixed = [f"{kind} {rows[0][kind]}" for kind in _KINDS if table[0][kind] is None]
    screen.say(", ".join([*fixed, f"median of {plural(args.seeds, 'seed')}"]), "dim")
    screen.show(table_lines(table))


def _check_agreement(runs: Sequence[tuple[str, Result]], spec: Spec) -> None:
    """A run that was cut short still disagrees if it found more, or better, than a finished one allows."""
    objective = spec.checked.problem.objective
    reference = next((run for run in runs if run[1].complete), None)
    if reference is None:
        return
    known = reference[1]
    for label, result in runs:
        if result.complete:
            agrees = (result.count, result.objective) == (known.count, known.objective)
        else:
            beats = objective and result.objective is not None and objective.improves(result.objective, known.objective)
            agrees = result.count <= known.count and not beats
        if not agrees:
            raise Fault(f"THE ANSWERS DISAGREE\n  {reference[0]}: {known}\n  {label}: {result}")
