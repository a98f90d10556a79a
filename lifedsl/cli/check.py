"""Show the errors and warnings of specs, without solving them."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path

from lifedsl.base.errors import InputError
from lifedsl.cli import flags
from lifedsl.cli.status import Exit, report_failure


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", metavar="SPEC", nargs="+", help="specs, or folders of them")
    flags.add_spec_flags(parser)
    flags.add_clause_flags(parser)


def main(args: Namespace) -> int:
    status = Exit.SUCCESS
    for path in spec_paths(args.paths):
        try:
            flags.load_spec(path, args).compile(args.encoding, args.counter)
            print(f"{path}: ok", flush=True)
        except InputError as error:
            status = report_failure(error)
    return status


def spec_paths(paths: list[str]) -> list[str]:
    found = []
    for path in paths:
        inside = sorted(map(str, Path(path).rglob("*.life"))) if Path(path).is_dir() else [path]
        if not inside:
            raise InputError(f"the folder {path} holds no .life file")
        found += inside
    return found
