"""What a search has found so far, and whether that is all that was asked for."""

from __future__ import annotations

from collections.abc import Callable, Hashable

from lifedsl.lang.problem import History, Problem
from lifedsl.search.classes import Classes
from lifedsl.search.messages import Stats


class Tally:
    """A search may first scout for one solution, the best if there is an objective, and then collect its equals."""

    def __init__(self, problem: Problem, wanted: int | None, scouts: bool) -> None:
        self.problem = problem
        self.wanted = wanted  # None for all
        self.scouting = scouts
        self.best: History | None = None
        self.count = 0
        self.stats = Stats()
        self.share_done: float | None = None  # of the space, while it is searched by cubes
        self.on_note: Callable[[str], None] = lambda note: None
        self._classes = Classes(problem) if problem.broken_symmetries and wanted != 1 else None
        self._class_keys: set[Hashable] = set()

    @property
    def is_full(self) -> bool:
        if self.scouting:
            return self.best is not None and self.problem.objective is None
        return self.count == self.wanted

    @property
    def remaining(self) -> int | None:
        return None if self.wanted is None else self.wanted - self.count

    @property
    def bound(self) -> int | None:
        """The objective that further solutions must reach."""
        objective = self.problem.objective
        if objective is None or self.best is None or self.best.objective is None:
            return None
        return objective.one_better(self.best.objective) if self.scouting else self.best.objective

    def accepts(self, solution: History) -> bool:
        """Count a solution that has not been offered before, unless it adds nothing."""
        objective = self.problem.objective
        if self.scouting:
            improves = self.best is None or bool(
                objective and objective.improves(solution.objective or 0, self.best.objective)
            )
            self.best = solution if improves else self.best
            return improves
        if self.is_full or (self.best and solution.objective != self.best.objective):
            return False
        if self._classes:
            key = self._classes.key(solution)
            if key in self._class_keys:
                return False
            self._class_keys.add(key)
        self.count += 1
        return True
