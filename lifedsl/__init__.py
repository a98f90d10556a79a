"""Search Conway's Life and its relatives with SAT.

docs/api.md describes these names, with docs/plugins.md. Only they are public.
"""

from __future__ import annotations

from importlib import import_module

from lifedsl.version import __version__

TYPE_CHECKING = False  # saves importing `typing` before the command line has started its workers
if TYPE_CHECKING:
    from lifedsl.api.checks import check_counter, check_encoder, check_encoding, propagation_strength
    from lifedsl.api.clauses import Clauses
    from lifedsl.api.comparing import Comparison, compare
    from lifedsl.api.plugins import register_counter, register_encoder, register_encoding
    from lifedsl.api.searching import Search
    from lifedsl.api.spec import Spec, load, parse
    from lifedsl.base.errors import Fault, InputError, SpecWarning
    from lifedsl.base.limits import Limits
    from lifedsl.encodings.interface import Counter, Encoder, Encoding, Step
    from lifedsl.encodings.schemes.groups import encode_groups
    from lifedsl.life.rule import Rule
    from lifedsl.report.result import Result
    from lifedsl.report.solution import Solution
    from lifedsl.sat.cnf import Cnf
    from lifedsl.search.progress import Progress

__all__ = [
    "Clauses", "Cnf", "Comparison", "Counter", "Encoder", "Encoding", "Fault", "InputError", "Limits", "Progress",
    "Result", "Rule", "Search", "Solution", "Spec", "SpecWarning", "Step", "__version__", "check_counter",
    "check_encoder", "check_encoding", "compare", "encode_groups", "load", "parse", "propagation_strength",
    "register_counter", "register_encoder", "register_encoding",
]  # fmt: skip

# Each name is imported at first use, so that a worker or a quick command loads only what it needs.
_HOMES = {
    "api.checks": ("check_counter", "check_encoder", "check_encoding", "propagation_strength"),
    "api.comparing": ("Comparison", "compare"),
    "api.clauses": ("Clauses",),
    "api.plugins": ("register_counter", "register_encoder", "register_encoding"),
    "api.searching": ("Search",),
    "api.spec": ("Spec", "load", "parse"),
    "base.errors": ("Fault", "InputError", "SpecWarning"),
    "base.limits": ("Limits",),
    "encodings.interface": ("Counter", "Encoder", "Encoding", "Step"),
    "encodings.schemes.groups": ("encode_groups",),
    "life.rule": ("Rule",),
    "report.result": ("Result",),
    "report.solution": ("Solution",),
    "sat.cnf": ("Cnf",),
    "search.progress": ("Progress",),
}


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"lifedsl.{home}"), name)
    raise AttributeError(f"module 'lifedsl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
