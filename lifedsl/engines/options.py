"""How a search is to be run."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Literal

from lifedsl.base.errors import InputError, unknown
from lifedsl.compile.orders import SIDES

STRATEGIES = ("auto", "plain", "sweep", "cubes")


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each field is the command-line flag of the same name."""

    find: int | Literal["all"] | None = None
    engine: str | None = None
    encoding: str | None = None
    counter: str | None = None
    solver: str | None = None
    strategy: str = "auto"
    side: str | None = None
    jobs: int | None = None
    seed: int = 0
    timeout: float | None = None
    journal: str | os.PathLike[str] | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.strategy not in STRATEGIES:
            raise unknown("strategy", self.strategy, STRATEGIES)
        if self.side is not None and self.side not in SIDES:
            raise unknown("side", self.side, SIDES)
        if self.side is not None and self.strategy == "plain":
            raise InputError("the strategy `plain` does not sweep from a side")
        if self.find not in (None, "all") and not (isinstance(self.find, int) and self.find > 0):
            raise InputError(f"`find` is a positive number or `all`, not {self.find}")
        if self.jobs is not None and self.jobs < 1:
            raise InputError("`jobs` is at least 1")
        if self.timeout is not None and not self.timeout >= 0:
            raise InputError("`timeout` is a number of seconds, and not negative")
