"""The engine that tries every start.

Where few cells are free, running the rule on all their values is quicker than reasoning about them, and needs no
luck. It is fast because 65,536 starts run at once: each cell is one large integer with a bit for each start, so one
AND of two integers does a gate's work for all of them.
"""

from lifedsl.engines.interface import Engine
from lifedsl.engines.simulation.offer import consider

ENGINE = Engine(
    "simulation",
    "runs every start, where few cells are free",
    consider,
    "unknown-rule b0 hex-vn growing walled joined agar unknowns objective parts distinct",
    preloads=("lifedsl.engines.simulation.searcher",),
)
