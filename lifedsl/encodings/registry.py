"""The encodings by name."""

from __future__ import annotations

from lifedsl.base.errors import InputError
from lifedsl.base.registry import Registry
from lifedsl.encodings.grouped import encode_half, encode_nine, encode_rows
from lifedsl.encodings.interface import Encoding
from lifedsl.encodings.knuth import encode_knuth
from lifedsl.encodings.tabular import encode_direct, encode_primes
from lifedsl.encodings.unshared import encode_seqcounter, encode_sortnet, encode_totalizer
from lifedsl.life.rule import Rule

ENCODINGS = Registry(
    "encoding",
    [
        Encoding("knuth", "Knuth's tree of unary sums, shared by nearby cells", encode_knuth),
        Encoding("totalizer", "the same tree, unshared", encode_totalizer),
        Encoding("seqcounter", "a running count, one neighbour at a time", encode_seqcounter),
        Encoding("sortnet", "a sorting network of 19 comparators", encode_sortnet),
        Encoding("direct", "a small cover of the rule's table", encode_direct, totalistic_only=False),
        Encoding("primes", "every prime implicate of the table", encode_primes, totalistic_only=False),
        Encoding("half", "Knuth's two counts of four, with no total", encode_half),
        Encoding("rows", "the triples above and below, and two side cells", encode_rows),
        Encoding("nine", "three row triples, the centre included", encode_nine),
    ],
)


def default_encoding(rule: Rule) -> str:
    return "nine" if rule.is_totalistic else "direct"


def encoding_for(rule: Rule, name: str | None) -> Encoding:
    """The named encoding, or the default, if it can express the rule."""
    encoding = ENCODINGS.get(name or default_encoding(rule))
    if encoding.totalistic_only and not rule.is_totalistic:
        raise InputError(
            f"the encoding `{encoding.name}` only counts neighbours, so it cannot express the rule {rule}",
            hint="use the encoding `direct` or `primes`, or name none",
        )
    return encoding
