"""The keys of the cuts from which no solution goes on.

A key is stored whole, so a hit is a proof. A new key takes the place of whatever was there. A thread locks an entry to
read or write it, and passes over one that is locked, so no thread ever sees half of one key and half of another.
"""

from __future__ import annotations

from lifedsl.engines.cells.kernels.data import (
    CUT,
    END_CODE,
    END_SUM,
    FIRST_CODE,
    FIRST_SUM,
    KEY_BITS,
    OWN_TAG,
    SHARED_TAG,
    DeadEnds,
    Puzzle,
    Walk,
)
from lifedsl.engines.native import Pointer, exchanged, inlined, kernel, mixed, pointer

_LOCK, _ROOM, _KEY = range(3)
ENTRY_HEAD = _KEY


@inlined
def write_key(puzzle: Puzzle, walk: Walk, dead_ends: DeadEnds, line: int) -> None:
    """The tag, and then the states and the sums at the cut before this line."""
    cuts, values, keys = pointer(puzzle.cuts), pointer(walk.state.values), pointer(walk.keys)
    codes, sums, operands = pointer(puzzle.key_codes), pointer(puzzle.key_sums), pointer(puzzle.constraints.operands)
    cut, first = line * CUT, line * dead_ends.words
    for word in range(dead_ends.words):
        keys[first + word] = 0
    word, bit = first + 1, 0
    for at in range(cuts[cut + FIRST_CODE], cuts[cut + END_CODE]):
        if bit == KEY_BITS:
            word, bit = word + 1, 0
        keys[word] |= ((values[codes[at] >> 1] ^ codes[at]) & 1) << bit
        bit += 1
    all_met = True
    for at in range(cuts[cut + FIRST_SUM], cuts[cut + END_SUM]):
        bound = lack = sums[3 * at + 2]
        for operand in range(sums[3 * at], sums[3 * at + 1]):
            code = operands[2 * operand]
            lack -= operands[2 * operand + 1] * ((values[code >> 1] ^ code) & 1)
            if lack <= 0:
                lack = 0
                break
        all_met &= lack == 0
        while bound:
            if bit == KEY_BITS:
                word, bit = word + 1, 0
            keys[word] |= (lack & 1) << bit
            bit, lack, bound = bit + 1, lack >> 1, bound >> 1
    keys[first] = cuts[cut + SHARED_TAG] if all_met and cuts[cut + SHARED_TAG] else cuts[cut + OWN_TAG]


@inlined
def is_dead_end(dead_ends: DeadEnds, keys: Pointer, first: int, room: int) -> bool:
    entries, entry = pointer(dead_ends.entries), _entry(dead_ends, keys, first)
    if entries[entry + _KEY + 1] != keys[first + 1] or exchanged(entries, entry + _LOCK, 1):
        return False
    is_known = entries[entry + _ROOM] >= room
    for word in range(dead_ends.words):
        is_known &= entries[entry + _KEY + word] == keys[first + word]
    exchanged(entries, entry + _LOCK, 0)
    return bool(is_known)


@inlined
def remember(dead_ends: DeadEnds, keys: Pointer, first: int, room: int) -> None:
    entries, entry = pointer(dead_ends.entries), _entry(dead_ends, keys, first)
    if not exchanged(entries, entry + _LOCK, 1):
        entries[entry + _ROOM] = room
        for word in range(dead_ends.words):
            entries[entry + _KEY + word] = keys[first + word]
        exchanged(entries, entry + _LOCK, 0)


@inlined
def _entry(dead_ends: DeadEnds, keys: Pointer, first: int) -> int:
    digest = 0
    for word in range(dead_ends.words):
        digest = mixed(digest ^ digest >> 29, keys[first + word])
    return ((digest >> 33 & 0x7FFFFFFF) * dead_ends.size >> 31) * (_KEY + dead_ends.words)


@kernel
def move_all(old: DeadEnds, new: DeadEnds) -> None:
    entries = pointer(old.entries)
    for entry in range(0, old.size * (_KEY + old.words), _KEY + old.words):
        if entries[entry + _KEY]:
            remember(new, entries, entry + _KEY, entries[entry + _ROOM])
