"""The parser, kept from one run to the next.

Building it takes longer than a small search, so it is pickled and kept with the package's bytecode. Whoever can write
there can change the code as well; Lark's own cache is in a folder that all users share. It is pickled whole, since
`Lark.load` builds the lexers again and takes four times as long.
"""

from __future__ import annotations

import contextlib
import io
import pickle
import re
import zlib
from collections.abc import Callable

import lark
from lark import Lark
from lark.parsers.lalr_analysis import Reduce, Shift

from lifedsl.base.resources import PACKAGE
from lifedsl.base.writing import write_whole

# What a parser holds but must not have a copy of.
_SHARED = (Shift, Reduce, re)
_SAMPLE = "require not (gen(0) == gen(1))\n"


class _Pickler(pickle.Pickler):
    def persistent_id(self, value: object) -> int | None:
        return next((index for index, shared in enumerate(_SHARED) if shared is value), None)


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, index: int) -> object:
        return _SHARED[index]


def saved_or_built(grammar: str, build: Callable[[str], Lark]) -> Lark:
    """A file that cannot be read or written costs only time."""
    path = PACKAGE / "__pycache__" / f"parser-{zlib.crc32(grammar.encode()):08x}-{lark.__version__}.pickle"
    with contextlib.suppress(Exception):
        return _loaded(path.read_bytes())
    parser, file = build(grammar), io.BytesIO()
    with contextlib.suppress(Exception):
        _Pickler(file).dump(parser)
        # Lark does not promise that this works, so each version of it has to show that it does.
        if _loaded(file.getvalue()).parse(_SAMPLE) == parser.parse(_SAMPLE):
            write_whole(path, [file.getvalue()])
    return parser


def _loaded(data: bytes) -> Lark:
    parser: Lark = _Unpickler(io.BytesIO(data)).load()
    return parser
