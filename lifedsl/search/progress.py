"""What is known about a search that is under way."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from lifedsl.base.errors import plural
from lifedsl.engines.interface import Goal
from lifedsl.search.ledger.ledger import Ledger
from lifedsl.search.monitor import Monitor


@dataclass(frozen=True)
class Progress:
    """A snapshot of a search that is under way, as given to the `progress=` function of `solve` and `solutions`.

    `str()` gives a summary, and then a line for each attempt.

    Attributes:
        seconds: The time since the search began.
        count: How many solutions have been collected so far.
        per_second: The rate at which this run has found solutions. Solutions read from a journal are left out.
        best: The best value of the objective so far, or None.
        is_optimum: Whether `best`, if there is one, is proved to be the optimum.
        share_done: The share of the space that lies in finished cubes, from 0 to 1; or None if no cubes are in use.
        running: For the name of each running attempt, how far the attempt has come, in words.
        bound: Until the optimum is proved, a value that no solution beats, or None.
        optima: With several objectives, the optimum of each earlier objective. `best`, `is_optimum` and `bound` then
            speak of the next objective.

    Example:
        >>> print(lifedsl.Progress(seconds=12.0, best=17, bound=19))
        searching for 12 s, best so far 17, none better than 19
    """

    seconds: float
    count: int = 0
    per_second: float = 0.0
    best: int | None = None
    is_optimum: bool = False
    share_done: float | None = None
    running: Mapping[str, str] = field(default_factory=dict)
    bound: int | None = None
    optima: tuple[int, ...] = ()

    def lines(self, activity: str = "searching") -> list[str]:
        """Return a line of summary, and then a line for each running attempt.

        Args:
            activity: The words that open the summary, as in "searching for 12 s".
        """
        facts = [f"{activity} for {self.seconds:.0f} s"]
        optima = list(self.optima)
        if self.is_optimum and self.best is not None:
            optima.append(self.best)
        if optima:
            facts.append(f"optimum {', '.join(map(str, optima))}")
        if self.best is not None and not self.is_optimum:
            facts.append(f"best so far {self.best}")
        if self.bound is not None:
            facts.append(f"none better than {self.bound}")
        if self.count:
            rate = f"{self.per_second:,.0f}" if self.per_second >= 10 else f"{self.per_second:.2g}"
            facts.append(f"{plural(self.count, 'solution')} so far, {rate} a second")
        if self.share_done is not None:
            facts.append(f"{min(self.share_done, 0.9999):.2%} of the cubes done")
        return [", ".join(facts), *(f"  {name}: {progress or 'running'}" for name, progress in self.running.items())]

    def __str__(self) -> str:
        return "\n".join(self.lines())


def progress_of(ledger: Ledger, monitor: Monitor, recalled: int, seconds: float) -> Progress:
    """Return the progress of a search. `recalled` is how many of the ledger's solutions came from a journal."""
    is_collecting = ledger.goal is Goal.COUNT
    running = {
        name if name == heartbeat.engine else f"{heartbeat.engine}, {name}": monitor.cubes or heartbeat.stats.progress
        for name, heartbeat in monitor.running.items()
    }
    return Progress(
        seconds,
        ledger.count,
        (ledger.count - recalled) / max(seconds, 1e-9),
        ledger.best.objective if ledger.best else None,
        is_collecting,
        ledger.share_done if monitor.cubes else None,
        running,
        None if is_collecting else monitor.limit,
        ledger.optima,
    )
