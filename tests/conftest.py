import io
import json
import sys
from dataclasses import dataclass

import pytest

import lifedsl
from lifedsl.cli.main import main


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(scope="session")
def compiled_kernels():
    """The first search for a ship compiles them, which takes time and prints a note."""
    lifedsl.parse("board 5 x any\nperiod 2 shift (0, 1)").solve()


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command line in this process, in an empty folder. `spec` is saved there as spec.life."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)

    def run(*arguments, spec=None, stdin=b""):
        if spec is not None:
            (tmp_path / "spec.life").write_bytes(spec.encode() if isinstance(spec, str) else spec)
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        status = main([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run
