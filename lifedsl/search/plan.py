"""Which engines take a request, and how their attempts share the cores."""

from __future__ import annotations

from copy import copy
from dataclasses import replace

from lifedsl.base.errors import InputError
from lifedsl.engines.interface import Attempt, Offer, Refusal, Request
from lifedsl.engines.registry import ENGINES, engine_named

_MOST_CORES = 16  # more racers add little; cubes are the way to use a big machine

Lane = tuple[Attempt, ...]  # the attempts that take turns on one core


class OutOfMemory(Exception):
    """This engine has given up, and no other is running."""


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

    def engine_with(self, kernels: str) -> str:
        return next(offer.for_cubes.engine for offer in self._offers if offer.for_cubes.kernels == kernels)

    def without(self, engine: str) -> Plan | None:
        """None if no other takes the request."""
        others = copy(self)
        others._offers = [offer for offer in self._offers if offer.for_cubes.engine != engine]
        return others if others._offers else None

    def patient(self, engine: str, is_slow: bool) -> Plan:
        """The engine now waits for its kernels. If that will be slow, it does not keep the others from running."""

        def changed(offer: Offer) -> Offer:
            [attempt, *attempts] = (replace(each, is_patient=True) for each in (offer.for_cubes, *offer.attempts))
            return offer._replace(
                attempts=tuple(attempts), for_cubes=attempt, is_enough=offer.is_enough and not is_slow
            )

        plan = copy(self)
        plan._offers = [changed(offer) if offer.for_cubes.engine == engine else offer for offer in self._offers]
        return plan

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
