"""The table of the states that have been seen."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.rows.kernels.data import (
    ROW,
    Integers,
)
from lifedsl.jit.primitives import Pointer, inlined, kernel, mixed, pointer, prefetch


@inlined
def tag_of(digest: int, value: int) -> int:
    """31 bits of hash for a state, from the digest of its earlier rows."""
    return mixed(mixed(digest, value) >> 29, digest) >> 33 & 0x7FFFFFFF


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
    children: Integers,
    count: int,
    parents: NDArray[np.int32],
    nodes: NDArray[np.uint16],
    size: int,
    seen: Integers,
    starts: Integers,
    kinds: Integers,
    period: int,
    remembers: bool,
) -> int:
    """Add the children whose states are not in `seen`, and return the tree's size. `starts` begins each depth.

    A slot of `seen` is a tag and a node. The hash only finds the node; then the rows themselves are
    compared, so that no state is ever taken for another.
    """
    slots, last_slot, scale = pointer(seen), len(seen) - 1, len(seen)
    for child in range(count):
        parent, value, tag = children[2 * child] >> 16, children[2 * child] & 0xFFFF, children[2 * child + 1]
        prefetch(slots, children[2 * min(child + 16, count - 1) + 1] * scale >> 31)
        slot = tag * scale >> 31
        while slots[slot]:
            node = slots[slot] & 0xFFFFFFFF
            is_same = slots[slot] >> 32 == tag and _is_same_state(
                pointer(parents), pointer(nodes), node, parent, value, period
            )
            if is_same and kinds[_depth_of(starts, node)] == kinds[len(starts) - 1]:
                break
            slot = 0 if slot == last_slot else slot + 1
        if not slots[slot]:
            parents[size], nodes[size] = parent, value
            if remembers:
                slots[slot] = tag << 32 | size
            size += 1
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
    """Enter all the nodes in `seen`, with the hashes that `expand` would give them."""
    for node in range(1, size):
        digest, ancestor = kinds[_depth_of(starts, node)], parents[node]
        for _ in range(1, 2 * period):
            digest, ancestor = mixed(digest, nodes[ancestor] & ROW), parents[ancestor]
        _enter(seen, tag_of(digest, nodes[node]), node)
