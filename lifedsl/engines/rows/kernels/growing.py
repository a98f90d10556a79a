"""The rows that can come next: for a whole depth at once, or depth first."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from lifedsl.engines.rows.kernels.data import (
    ABOVE_1,
    BELOW_2,
    BELOW_3,
    CHILDREN,
    DEEPEST,
    FIRST_TWIN,
    HAS_LIFE,
    LINK,
    MIDDLE_1,
    PAUSED_AT,
    RESULT,
    ROW,
    SHIPS,
    WORK,
    Integers,
    Scratch,
    Setup,
)
from lifedsl.engines.rows.kernels.rule import gives, linked, list_makeable_thirds
from lifedsl.engines.rows.kernels.states import tag_of
from lifedsl.engines.rows.kernels.triangles import look_ahead
from lifedsl.jit.primitives import Pointer, inlined, kernel, mixed, pointer


@inlined
def _next_rows(setup: Setup, scratch: Scratch, at: int, index: int, start: int) -> int:
    """List in `scratch.path` the rows that can stand at `index` of the sequence, after those before `at`."""
    rows, links, listed, period = pointer(scratch.rows), pointer(setup.links), pointer(scratch.path), setup.period
    position = index % period
    line = position * LINK
    pair = linked(setup, rows, at, links[line + ABOVE_1]) << setup.width | linked(
        setup, rows, at, links[line + MIDDLE_1]
    )
    if links[line + RESULT] > 1:
        result = linked(setup, rows, at, links[line + RESULT])
        end = list_makeable_thirds(setup, rows[at - 2 * period], rows[at - period], result, pair, listed, start)
    else:  # at the speed of light the first row of a stretch turns into the last
        end = start + (1 << setup.width)
        for row in range(1 << setup.width):
            listed[start + row] = row
    closes = position == period - 1 and links[RESULT] <= 1
    mask = index if index < setup.mask_count else setup.mask_count - period + position
    may, must = pointer(setup.may)[mask], pointer(setup.must)[mask]
    # While the state is its own mirror image, a row and its image lead to each other's images. One will do.
    images, is_even = pointer(setup.mirror_images), setup.is_ambidextrous != 0
    for back in range(1, 2 * period + 1):
        if not is_even:
            break
        is_even = images[rows[at - back]] == rows[at - back]
    kept_end = end
    if closes or is_even or must or index == 0 or may != (1 << setup.width) - 1:
        kept_end = start
        for candidate in range(start, end):
            row = listed[kept_end] = listed[candidate]
            fits = (
                row & must == must
                and not row & ~may
                and not (is_even and images[row] < row)
                and row + index >= setup.floats
            )
            if closes and fits:
                rows[at], first = row, at - position
                result = linked(setup, rows, first, links[RESULT])
                fits = gives(setup, rows[first - 2 * period], rows[first - period], rows[first], result)
            kept_end += fits
    # At c/2 and c/3 the new row is itself in the triangle, so each needs its own look.
    is_in_triangle = links[line + BELOW_2] >> 1 == 0 or links[line + BELOW_3] >> 1 == 0
    batch, end = 1 if is_in_triangle else kept_end - start, start
    while start < kept_end:
        rows[at] = listed[end] = listed[start]
        end = look_ahead(setup, scratch, at, line, end, end + batch)
        start += batch
    return end


@inlined
def _marked(setup: Setup, rows: Pointer, at: int, index: int, marks: int) -> int:
    """The marks once the row at `at` is added."""
    if marks == setup.all_marks:
        return marks
    marks |= HAS_LIFE if rows[at] else 0
    for twin in range(LINK - FIRST_TWIN):
        back = pointer(setup.links)[index % setup.period * LINK + FIRST_TWIN + twin]
        if back and rows[at - back] != rows[at]:
            marks |= HAS_LIFE << twin + 1
    return marks


@inlined
def _can_end(setup: Setup, scratch: Scratch, at: int, index: int, marks: int) -> bool:
    """Whether nothing but dead rows can follow the live one at `at`, and that makes a ship."""
    rows, links, period = pointer(scratch.rows), pointer(setup.links), setup.period
    for step in range(1, 2 * period + 1):
        rows[at + step] = 0
        link = links[(index + step) % period * LINK + RESULT]
        result = linked(setup, rows, at + step, link) if link > 1 else 0
        if not gives(setup, rows[at + step - 2 * period], rows[at + step - period], 0, result):
            return False
        marks = _marked(setup, rows, at + step, index + step, marks)
    first = at - index % period
    if links[RESULT] <= 1:
        result = linked(setup, rows, first, links[RESULT])
        if not gives(setup, rows[first - 2 * period], rows[first - period], rows[first], result):
            return False
    return marks == setup.all_marks and index >= setup.last_must


@inlined
def _load(setup: Setup, scratch: Scratch, parents: Pointer, nodes: Pointer, node: int) -> None:
    """Put the node's last rows at the start of `scratch.rows`. Nodes in turn share most of their ancestors."""
    rows, ancestors = pointer(scratch.rows), pointer(scratch.marks)
    for place in range(setup.window - 1, -1, -1):
        if ancestors[place] == node:
            break
        ancestors[place], rows[place] = node, nodes[node] & ROW
        node = parents[node]


@kernel
def expand(
    setup: Setup,
    scratch: Scratch,
    parents: NDArray[np.int32],
    nodes: NDArray[np.uint16],
    first: int,
    end: int,
    index: int,
    kind: int,
    children: Integers,
    ships: Integers,
) -> int:
    """List the children of the nodes from `first` on, and those of them that end a ship. Returns where it stopped.

    A child is its parent and its value in one number, followed by a hash of its state and `kind`.
    """
    rows, listed, at = pointer(scratch.rows), pointer(scratch.path), setup.window
    for place in range(at):
        scratch.marks[place] = -1
    child_count = ship_count = 0
    node = first
    while node < end and max(child_count // 2, 16 * ship_count) + (16 << setup.width) <= len(children) // 2:
        _load(setup, scratch, pointer(parents), pointer(nodes), node)
        count = _next_rows(setup, scratch, at, index, 0)
        digest = kind
        for back in range(1, 2 * setup.period if count else 0):
            digest = mixed(digest, rows[at - back])
        for candidate in range(count):
            row = rows[at] = listed[candidate]
            marks = _marked(setup, rows, at, index, pointer(nodes)[node] & ~ROW)
            child = pointer(children)[child_count] = node << 16 | marks | row
            pointer(children)[child_count + 1] = tag_of(digest, marks | row)
            child_count += 2
            if row and _can_end(setup, scratch, at, index, marks):
                ships[ship_count] = child
                ship_count += 1
        node += 1
    scratch.report[CHILDREN], scratch.report[SHIPS] = child_count // 2, ship_count
    return node


@kernel
def probe(
    setup: Setup,
    scratch: Scratch,
    parents: NDArray[np.int32],
    nodes: NDArray[np.uint16],
    first: int,
    end: int,
    index: int,
    reach: int,
    needs_a_ship: int,
    budget: int,
    replayed: int,
    alive: NDArray[np.bool_],
    trail: Integers,
    found: Integers,
) -> int:
    """Search depth first under each node, and note whether it gets to a ship's end, or goes on for `reach` rows.

    Stops after a ship or the budget, and returns the node to go on with. If that was begun, `trail` has the rows that
    lead to where it paused. Rows are tried in rising order, so all the smaller ones are done with, and a later call
    goes on from there by passing over them; `replayed` is then the trail's length.

    `found` gets the ship's further rows, or else those of a node that went all the way; and the report which node that
    was, and how many rows a ship has there.
    """
    rows, listed, base = pointer(scratch.rows), pointer(scratch.path), setup.window
    ancestors = pointer(scratch.marks)
    marks, starts, ends = base, base + reach + 1, base + 2 * (reach + 1)  # three stacks, after the ancestors
    for place in range(base):
        ancestors[place] = -1
    work, ship_length, deepest, paused_at, node = 0, 0, -1, 0, first
    while node < end and work < budget and not ship_length:
        _load(setup, scratch, pointer(parents), pointer(nodes), node)
        depth, ancestors[marks], ancestors[starts] = 0, pointer(nodes)[node] & ~ROW, 0
        ancestors[ends] = _next_rows(setup, scratch, base, index, 0)
        while 0 <= depth < reach + needs_a_ship and not ship_length:
            if depth == reach or ancestors[starts + depth] == ancestors[ends + depth]:
                depth, replayed = depth - 1, 0
                continue
            row = rows[base + depth] = listed[ancestors[starts + depth]]
            ancestors[starts + depth] += 1
            if depth < replayed and row < trail[depth]:
                continue
            if depth >= replayed or row > trail[depth]:
                work, replayed = work + 1, 0
            marked = _marked(setup, rows, base + depth, index + depth, ancestors[marks + depth])
            if row and _can_end(setup, scratch, base + depth, index + depth, marked):
                ship_length = depth + 1
            depth += 1
            ancestors[marks + depth], ancestors[starts + depth] = marked, ancestors[ends + depth - 1]
            if depth < reach and not ship_length:
                if work >= budget:
                    paused_at = depth
                    break
                ancestors[ends + depth] = _next_rows(
                    setup, scratch, base + depth, index + depth, ancestors[starts + depth]
                )
        kept = trail if paused_at else found
        for place in range(depth):
            kept[place] = rows[base + place]
        if not paused_at:
            alive[node] = depth > 0
            deepest = node if depth > 0 else deepest
            work, node, replayed = work + 1, node + 1, 0
    report = scratch.report
    report[SHIPS], report[WORK], report[DEEPEST], report[PAUSED_AT] = ship_length, work, deepest, paused_at
    return node
