"""The table of the states that have been seen."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.rows.kernels.data import (
    ROW,
    Integers,
)
from lifedsl.jit.primitives import Pointer, inlined, kernel, mixed, pointer, prefetch

_LEAD = 16  # paths, by which a slot is fetched before it is needed


@inlined
def _rolled(digest: int, row: int, period: int) -> int:
    """A hash of the last rows, with one more. A row has been shifted out of it by the time it leaves the state."""
    return digest << (2 * period + 63) // (2 * period) ^ mixed(mixed(1, row) >> 32, row)


@inlined
def _digest_of(parents: Pointer, nodes: Pointer, node: int, period: int) -> int:
    digest = 0
    for shift in range(0, 64, (2 * period + 63) // (2 * period)):
        digest, node = digest ^ _rolled(0, nodes[node] & ROW, period) << shift, parents[node]
    return digest


@inlined
def _tag_of(digest: int, value: int, kind: int) -> int:
    """31 bits of hash for a state."""
    return mixed(mixed(digest, kind << 16 | value) >> 29, digest) >> 33 & 0x7FFFFFFF


@inlined
def _enter(seen: Integers, tag: int, node: int) -> None:
    slot = tag * len(seen) >> 31
    while seen[slot]:
        slot = 0 if slot == len(seen) - 1 else slot + 1
    seen[slot] = tag << 32 | node


@inlined
def _is_same_state(parents: Pointer, nodes: Pointer, node: int, parent: int, value: int, period: int) -> bool:
    if nodes[node] != value:
        return False
    node = parents[node]
    for _ in range(2 * period - 1):
        if (nodes[node] ^ nodes[parent]) & ROW:
            return False
        node, parent = parents[node], parents[parent]
    return True


@inlined
def _depth_of(starts: Integers, node: int) -> int:
    low, high = 0, len(starts)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if starts[middle] <= node else (low, middle)
    return low


@kernel
def admit(
    heads: NDArray[np.int32],
    values: NDArray[np.uint16],
    digests: Integers,
    is_first: bool,
    parents: NDArray[np.int32],
    nodes: NDArray[np.uint16],
    size: int,
    seen: Integers,
    starts: Integers,
    kinds: Integers,
    period: int,
    remembers: bool,
) -> int:
    """Add one more row of some paths, and return the tree's size. `starts` begins each depth.

    A path has a value for that row, and a head: the node that it has got to, or -1 once it has met a state in `seen`.
    A slot of that is a tag and a node. The hash only finds the node; then the rows themselves are compared, so that no
    state is ever taken for another.
    """
    slots, scale, kind, count = pointer(seen), len(seen), kinds[len(starts) - 1], len(heads)
    digest = 0
    for path in range(count):
        if is_first and (path == 0 or heads[path] != heads[path - 1]):
            digest = _digest_of(pointer(parents), pointer(nodes), heads[path] + 0, period)
        digests[path] = _rolled(digest if is_first else digests[path], values[path] & ROW, period)
    latest = head = -1
    for path in range(count):
        ahead = min(path + _LEAD, count - 1)
        prefetch(slots, _tag_of(digests[ahead], values[ahead], kind) * scale >> 31)
        parent, value = heads[path] + 0, values[path] + 0
        if parent < 0:
            continue
        if parent << 16 | value != latest:  # paths in turn share most of their rows
            latest, tag = parent << 16 | value, _tag_of(digests[path], value, kind)
            slot, head = tag * scale >> 31, -1
            while slots[slot]:
                node = slots[slot] & 0xFFFFFFFF
                is_same = slots[slot] >> 32 == tag and _is_same_state(
                    pointer(parents), pointer(nodes), node, parent, value, period
                )
                if is_same and kinds[_depth_of(starts, node)] == kind:
                    break
                slot = 0 if slot == scale - 1 else slot + 1
            if not slots[slot]:
                parents[size], nodes[size], head = parent, value, size
                if remembers:
                    slots[slot] = tag << 32 | size
                size += 1
        heads[path] = head
    return size


@kernel
def move_slots(old: Integers, new: Integers) -> None:
    """Copy `seen` to a larger table."""
    for entry in old:
        if entry:
            _enter(new, entry >> 32, entry & 0xFFFFFFFF)


@kernel
def fill_slots(
    parents: NDArray[np.int32],
    nodes: NDArray[np.uint16],
    size: int,
    seen: Integers,
    starts: Integers,
    kinds: Integers,
    period: int,
) -> None:
    """Enter all the nodes in `seen`."""
    for node in range(1, size):
        digest = _digest_of(pointer(parents), pointer(nodes), node, period)
        _enter(seen, _tag_of(digest, nodes[node], kinds[_depth_of(starts, node)]), node)
