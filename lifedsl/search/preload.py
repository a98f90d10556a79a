"""Imported by a worker that starts early, so that the first task finds its code loaded."""

from importlib import import_module

import lifedsl.search.task  # noqa: F401
from lifedsl.engines.registry import ENGINES

for engine in ENGINES.values():
    for module in engine.preloads:
        import_module(module)

# What compiled engines need. Each is loaded only if no task is waiting yet.
WHILE_IDLE = ("numpy", "llvmlite.binding", "lifedsl.jit.cache")
