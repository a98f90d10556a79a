"""What is known of one run."""

from __future__ import annotations

from typing import NamedTuple

WRONG = "wrong answer: "  # starts the error of a run whose solution failed its check
DIGEST_LENGTH = 16


class Key(NamedTuple):
    """Runs with the same key are the same experiment."""

    spec: str
    params: str
    encoding: str
    counter: str
    solver: str
    seed: int
    version: str
    spec_digest: str
    tools_digest: str


class RunRecord(NamedTuple):
    """Its fields are the columns of a file of runs. A figure that is not known is None."""

    spec: str
    params: str
    encoding: str
    counter: str
    solver: str
    seed: int
    status: str = "error"
    objective: int | None = None
    timeout: float = 0.0
    variables: int | None = None
    clauses: int | None = None
    compile_seconds: float | None = None
    load_seconds: float | None = None
    solve_seconds: float | None = None
    cpu_seconds: float | None = None
    peak_mb: float | None = None
    conflicts: int | None = None
    decisions: int | None = None
    propagations: int | None = None
    error: str = ""
    complete: bool = False
    solutions: int = 0
    version: str = ""
    spec_digest: str = ""
    tools_digest: str = ""

    @property
    def key(self) -> Key:
        return Key(*(getattr(self, name) for name in Key._fields))

    @property
    def par2(self) -> float:
        """Its time, or twice the limit if it did not finish."""
        return (self.solve_seconds or 0.0) if self.complete else 2 * self.timeout

    def stands_for(self, timeout: float) -> bool:
        """Whether a run with this limit would go the same way."""
        return self.timeout == timeout or (self.complete and (self.solve_seconds or 0) <= timeout)
