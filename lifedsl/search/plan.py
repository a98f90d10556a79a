"""Which engines take a request, and how their attempts share the cores."""

from __future__ import annotations

from dataclasses import replace

from lifedsl.base.errors import InputError
from lifedsl.engines.interface import Attempt, Offer, Refusal, Request
from lifedsl.engines.registry import ENGINES, engine_named

_MOST_CORES = 16  # more racers add little; cubes are the way to use a big machine

Lane = tuple[Attempt, ...]  # the attempts that take turns on one core


def out_of_memory(engine: str) -> InputError:
    return InputError(
        f"the engine `{engine}` needs more memory for this search", hint="raise `--memory`, or name no engine"
    )


class Plan:
    def __init__(self, request: Request) -> None:
        self.request = request
        named = request.options.engine
        answers = {
            engine.name: engine.consider(request) for engine in ([engine_named(named)] if named else ENGINES.values())
        }
        self.refusals = {name: answer for name, answer in answers.items() if isinstance(answer, Refusal)}
        offers = (answer for answer in answers.values() if isinstance(answer, Offer))
        self._offers = sorted(offers, key=lambda offer: offer.seconds)
        if not self._offers:
            name, (reason, location) = self.refusals.popitem()
            hint = "name no engine, and lifedsl picks one that can" if named else None
            raise InputError(f"the engine `{name}` cannot take this search: {reason}", location, hint)

    @property
    def for_cubes(self) -> Attempt:
        return self._offers[0].for_cubes

    @property
    def counter(self) -> Attempt | None:
        """An attempt that can count without listing."""
        return next((offer.for_cubes for offer in self._offers if offer.for_cubes.counts), None)

    def drop(self, attempt: Attempt) -> None:
        """It has given up."""
        self._offers = [offer for offer in self._offers if offer.for_cubes != attempt]
        if not self._offers:
            raise out_of_memory(attempt.engine)

    @property
    def in_cubes(self) -> Attempt:
        """To go on with a journal of cubes."""
        return next((offer.for_cubes for offer in self._offers if not offer.for_cubes.in_parcels), self.for_cubes)

    def lanes(self, jobs: int) -> list[Lane]:
        """One a core. The likeliest winner has a core to itself, and the others share the rest."""
        if self._offers[0].is_enough or (len(self._offers) == 1 and not self._offers[0].spares):
            return [tuple(replace(attempt, threads=jobs) for attempt in self._offers[0].attempts)]
        cores = min(jobs, _MOST_CORES)
        attempts = [attempt for offer in self._offers for attempt in offer.attempts]
        if not all(attempt.can_pause for attempt in attempts):
            del attempts[cores:]
        spares = [attempt for offer in self._offers for attempt in offer.spares]
        attempts += spares[: max(0, cores - len(attempts))]
        if cores == 1:
            return [tuple(attempts)]
        return [(attempts[0],), *(tuple(attempts[core :: cores - 1]) for core in range(1, min(cores, len(attempts))))]
