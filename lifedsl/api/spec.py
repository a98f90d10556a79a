"""Specs: read one, then compile it or search it."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lifedsl.api.clauses import Clauses
from lifedsl.base.errors import InputError, Source
from lifedsl.base.limits import DEFAULT_LIMITS, Limits
from lifedsl.base.reading import read_source, text_source
from lifedsl.base.registry import Named
from lifedsl.compile.estimate import check_problem_size, check_world_size
from lifedsl.encodings.registry import encoding_for
from lifedsl.lang.checker import check_spec
from lifedsl.sat.counters import COUNTERS, DEFAULT_COUNTER
from lifedsl.search.catalogue import bundled_solver
from lifedsl.search.options import Options

if TYPE_CHECKING:
    from lifedsl.api.running import Run
    from lifedsl.report.result import Result
    from lifedsl.report.solution import Solution


class Spec:
    """A checked spec. Make one with `load` or `parse`."""

    def __init__(self, source: Source, folder: Path, params: Mapping[str, int], limits: Limits) -> None:
        started = time.perf_counter()
        self.source = source
        self.checked = check_spec(source, folder, params, limits, partial(check_world_size, limits))
        check_problem_size(limits, self.checked.problem)
        self._read_seconds = time.perf_counter() - started

    @property
    def warnings(self) -> list[str]:
        return [str(warning) for warning in self.checked.warnings]

    def compile(self, encoding: str | None = None, counter: str | None = None) -> Clauses:
        problem, options = (self.checked.problem, self.with_defaults(Options(encoding=encoding, counter=counter)))
        chosen_counter = COUNTERS.get(options.counter or DEFAULT_COUNTER)
        return Clauses(problem, encoding_for(problem.world.rule, options.encoding), chosen_counter)

    def solve(self, **options: Any) -> Result:
        """Search to the end. The options are the fields of `Options`."""
        run = self.start(Options(**options))
        return run.result(list(run.solutions()))

    def solutions(self, **options: Any) -> Iterator[Solution]:
        """Every solution (or `find` of them), each as soon as it is found. Raises TimeoutError at a timeout."""
        run = self.start(Options(**{"find": self.checked.find or "all", **options}))
        with closing(run.solutions()) as found:
            yield from found
        if not run.result([]).complete:
            raise TimeoutError("the search ran out of time")

    def start(self, options: Options) -> Run:
        from lifedsl.api.running import Run  # a program that only compiles loads no search

        return Run(self.checked.problem, self.with_defaults(options), self.source, self._read_seconds)

    def with_defaults(self, options: Options) -> Options:
        """The options, with the spec's `find` and `use` lines where they are silent."""
        rule = self.checked.problem.world.rule
        lookups: dict[str, Callable[[str], Named]] = {
            "encoding": lambda name: encoding_for(rule, name),
            "counter": COUNTERS.get,
            "solver": bundled_solver,
        }
        defaults: dict[str, Any] = {"find": options.find or self.checked.find}
        for kind, choice in self.checked.choices.items():
            if getattr(options, kind) is None:
                try:
                    defaults[kind] = lookups[kind](choice.name).name
                except InputError as error:
                    raise error.located(choice.location) from None
        return replace(options, **defaults)


def load(
    path: str | os.PathLike[str], params: Mapping[str, int] | None = None, *, limits: Limits = DEFAULT_LIMITS
) -> Spec:
    """Read a spec file. `params` override its `param` lines."""
    return Spec(read_source(path, limits), Path(path).parent, params or {}, limits)


def parse(text: str, params: Mapping[str, int] | None = None, *, limits: Limits = DEFAULT_LIMITS) -> Spec:
    """Read a spec from a string. Files that it names are looked for in the current folder."""
    limits.check("bytes", len(text), "the spec has {} characters")
    return Spec(text_source("<spec>", text), Path(), params or {}, limits)
