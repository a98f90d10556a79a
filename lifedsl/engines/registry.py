"""The engines by name. Of two that expect the same cost, the earlier leads."""

from __future__ import annotations

from lifedsl.base.errors import unknown
from lifedsl.engines import frontier, rows, sat, simulation
from lifedsl.engines.interface import Engine

ENGINES = {engine.name: engine for engine in (simulation.ENGINE, rows.ENGINE, frontier.ENGINE, sat.ENGINE)}


def engine_named(name: str) -> Engine:
    if name.lower() not in ENGINES:
        raise unknown("engine", name, ENGINES)
    return ENGINES[name.lower()]
