"""Branches, packed for a journal or another machine.

A branch means something only beside the space and the cases that it came from, so a parcel has their digest. If a later
release lays the search out differently, it starts again, and loses nothing but time.
"""

from __future__ import annotations

import json
import zlib

from lifedsl.engines.cells.walker import Branch
from lifedsl.engines.interface import Parcel

WHOLE_BOARD = Parcel(0, b"")


def packed(digest: str, branches: list[Branch], shares: int) -> list[Parcel]:
    """Each share gets some of the first branches, so that all the workers are at much the same place."""
    dealt = filter(None, (branches[share::shares] for share in range(shares)))
    return [Parcel(1 + share[0].case, zlib.compress(json.dumps([digest, share]).encode())) for share in dealt]


def unpacked(parcel: Parcel) -> tuple[str, list[Branch]]:
    if parcel == WHOLE_BOARD:
        return "", []
    digest, branches = json.loads(zlib.decompress(parcel.data))
    return digest, [Branch(case, tuple(path)) for case, path in branches]
