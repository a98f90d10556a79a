"""Which engines take a request, and how their attempts share the cores."""

from __future__ import annotations

from collections.abc import Iterator

from lifedsl.base.errors import InputError
from lifedsl.base.usage import core_count
from lifedsl.engines.interface import Attempt, Goal, Offer, Refusal, Request
from lifedsl.engines.priorities import Priority
from lifedsl.engines.registry import ENGINES, engine_named
from lifedsl.search.tasks.events import Interleaved

_MOST_CORES = 16  # more racers add little; cubes are the way to use a big machine
# Beside a leader with threads, one core in this many goes to the other attempts, the followers. With fewer cores, the
# followers take turns with the leader.
_CORES_FOR_EACH_FOLLOWER = 4


class Plan:
    """The offers of the engines for one request, the likeliest winner first, and what is to run on each core."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.jobs = request.options.jobs or core_count()
        named = request.options.engine
        engines = [engine_named(named)] if named else list(ENGINES.values())
        answers = {engine.name: engine.answer(request) for engine in engines}
        self.refusals = {name: answer for name, answer in answers.items() if isinstance(answer, Refusal)}
        offers = (answer for answer in answers.values() if isinstance(answer, Offer))
        self._offers = sorted(offers, key=lambda offer: offer.priority)
        if not self._offers:
            name, (reason, location, hint) = self.refusals.popitem()
            hint = hint or ("name no engine, and lifedsl picks one that can" if named else None)
            raise InputError(f"the engine `{name}` cannot take this search: {reason}", location, hint)

    @property
    def races(self) -> bool:
        """Whether the stage opens with a race. Otherwise the stage's work is divided from the start.

        Work that is to be saved has to be divided into cubes or checkpoints sooner or later. A race then runs only
        where the divided search can take turns with the race, or where a count needs no listing.
        """
        options = self.request.options
        if options.uses_cubes or not options.saves_work:
            return not options.uses_cubes
        if options.strategy != "auto":
            return False
        if self.request.goal is Goal.COUNT:
            return options.count and self.runs_alone and self._offers[0].counts_models
        return not self.runs_alone and all(attempt.can_pause for lane in self.lanes() for attempt in lane)

    @property
    def leader(self) -> Attempt:
        """The likeliest winner of the race, or the attempt that divides the work if there is no race."""
        return self._offers[0].attempts[0] if self.races else self.divider

    @property
    def priority(self) -> Priority:
        """The priority with which the leading attempt's engine made its offer."""
        return next(offer.priority for offer in self._offers if offer.attempts[0].engine == self.leader.engine)

    @property
    def divider(self) -> Attempt:
        """The best attempt that gains by dividing its work into cubes or checkpoints, or else the first attempt."""
        return next(self._divisible_attempts(), self._offers[0].attempts[0])

    @property
    def in_cubes(self) -> Attempt:
        """The best attempt that gains by dividing its work into cubes, or else `divider`."""
        return next((attempt for attempt in self._divisible_attempts() if attempt.takes_cubes), self.divider)

    @property
    def model_counter(self) -> Attempt | None:
        """The best attempt that counts solutions without listing them, or None if there is no such attempt."""
        return next((offer.attempts[0] for offer in self._offers if offer.counts_models), None)

    @property
    def runs_alone(self) -> bool:
        """Whether the first offer gets all the cores."""
        first, *others = self._offers
        has_helpers = first.spares or len({attempt.is_complete for attempt in first.attempts}) > 1
        return first.priority.runs_alone or not (others or has_helpers)

    @property
    def leader_gives_way(self) -> bool:
        """Whether the first offer, once its head start is over, is the least likely to win."""
        return self._offers[0].priority is Priority.LARGE_BOARD and self._offers[0].attempts[0].head_start > 0

    @property
    def may_expand(self) -> bool:
        """Whether all the solutions may be made by applying symmetries to one solution of each class.

        A model counter has no use for such expansion, and a cube that is saved promises that all its solutions are
        recorded.
        """
        return self.leader is not self.model_counter and not self.request.options.saves_work

    @property
    def threads(self) -> int:
        """The number of threads of the leading attempt. Only a complete one that takes no cubes gets more."""
        offer = self._offers[0]
        if offer.attempts[0].takes_cubes or not offer.attempts[0].is_complete:
            return 1
        if self.runs_alone:
            return self.jobs
        return 1 if offer.priority is Priority.SHORT_SHIP else self.jobs - self.jobs // _CORES_FOR_EACH_FOLLOWER

    def racers(self) -> Interleaved:
        """Return the attempts of the race, the likeliest winner first."""
        offers = (
            offer for offer in self._offers if offer.priority is not Priority.LARGE_TABLES or len(self._offers) == 1
        )
        return tuple(attempt for offer in offers for attempt in offer.attempts)

    def lanes(self) -> list[Interleaved]:
        """Return, for each process of the race, the attempts that take turns in the process.

        The likeliest winner has a process of its own, and the other attempts share the rest of the cores. A leader that
        gives way after its head start joins the last lane instead, and that lane then comes first.
        """
        if self.runs_alone:
            return [self._offers[0].attempts[:1]]
        cores, attempts = min(self.jobs - self.threads + 1, _MOST_CORES), list(self.racers())
        if not all(attempt.can_pause for attempt in attempts):
            del attempts[cores:]
        opener = (attempts.pop(0),) if self.leader_gives_way and attempts[1:] else ()
        spares = [attempt for offer in self._offers for attempt in offer.spares]
        attempts += spares[: max(0, cores - len(attempts))]
        others = (tuple(attempts[core :: cores - 1]) for core in range(1, min(cores, len(attempts))))
        *firsts, last = [tuple(attempts)] if cores == 1 else [(attempts[0],), *others]
        return [(*opener, *last), *firsts] if opener else [*firsts, last]

    def drop(self, engine: str) -> bool:
        """Leave an engine out from now on, and return whether another engine is left."""
        self._offers = [offer for offer in self._offers if offer.attempts[0].engine != engine]
        return bool(self._offers)

    def description(self) -> Iterator[str]:
        """Yield lines that say what runs on each core, and why each other engine is left out."""
        for core, attempts in enumerate(self.lanes() if self.races else [], 1):
            where = (
                f"core {core + self.threads - 1} runs"
                if core > 1 or self.threads == 1
                else f"cores 1 to {self.threads} run"
            )
            yield f"{where} {', '.join(map(_label, attempts))}{', in turns' if len(attempts) > 1 else ''}"
        pieces = f"{'cubes' if self.divider.takes_cubes else 'checkpoints'} of {_label(self.divider)}"
        if not self.races:
            yield f"every core runs {pieces}"
        elif self.request.options.saves_work and self.request.goal is not Goal.COUNT:
            yield f"and {pieces} take turns with that race, so that there is progress to save"
        for engine, (reason, location, _) in self.refusals.items():
            line = f" (line {location.line}: {location.line_text.strip()[:60]})" if location else ""
            yield f"{engine} is left out: {reason}{line}"

    def _divisible_attempts(self) -> Iterator[Attempt]:
        """Yield the attempts that gain by dividing their work into cubes or checkpoints, the best first."""
        for offer in self._offers:
            yield from offer.attempts[:1] if offer.divisible is None else offer.divisible


def _label(attempt: Attempt) -> str:
    """Return the attempt's name for display, with the engine's name if the two names differ."""
    return attempt.name if attempt.name == attempt.engine else f"{attempt.engine} ({attempt.name})"
