import io
import json
import sys
from dataclasses import dataclass

import pytest

from lifedsl.cli.main import main
from lifedsl.encodings.registry import ENCODERS, ENCODINGS
from lifedsl.jit.loading import load_kernels, start_compiler


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(scope="session", autouse=True)
def compiled_kernels():
    """Until they are compiled, a search prints a note and goes to other engines."""
    modules = [
        f"lifedsl.engines.{name}"
        for name in (
            "rows.searcher",
            "simulation.bitboards.kernels.enumeration",
            "simulation.cycles.kernels",
            "simulation.soups.searcher",
            "cells.kernels.backtracking",
            "cells.growth.kernels",
            "reactions.kernels.searching",
            "patches.annealing.beliefs",
        )
    ]
    for module, compiler in [(module, start_compiler(module)) for module in modules]:
        assert compiler.wait() == 0
        load_kernels(module.split(".")[2], module)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder. `spec` is saved there as spec.life."""
    monkeypatch.chdir(tmp_path)
    for registry in (ENCODINGS, ENCODERS):  # so that no plugin outlasts its test
        monkeypatch.setattr(registry, "_added", dict(registry._added))
    monkeypatch.delenv("COLUMNS", raising=False)

    def run(*arguments, spec=None, stdin=b""):
        if spec is not None:
            (tmp_path / "spec.life").write_bytes(spec.encode() if isinstance(spec, str) else spec)
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = main([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run
