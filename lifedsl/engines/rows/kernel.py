"""The inner loops of the row search, compiled by Numba.

A row is a number with a bit a cell. A set of rows is a bitset: bit `row & 63` of the word `row >> 6`.

Which rows below `above` and `middle` turn `middle` into a given row? Each cell of the result depends on three cells of
the row below. So the answer is the intersection of a few sets, each of which is looked up by a few cells of the three
known rows. Those tables are small enough to stay in the processor's cache.

Most of the speed comes from looking ahead. A new row has to be made from three rows of the generation before, the
lowest of which is not chosen yet. Those have to be made in turn, and so on, back through a widening triangle. A row
for which no triangle of three generations exists is part of no ship, so dropping it loses none.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import typeof, types
from numpy.typing import NDArray

from lifedsl.engines.native import Pointer, inlined, kernel, lowest_bit, mixed, pointer, prefetch, without_lowest

Integers = NDArray[np.int64]

ROW_BITS = 11
ROW = (1 << ROW_BITS) - 1  # a node holds a row, and above it the marks of what its path has shown so far
HAS_LIFE = 1 << ROW_BITS  # each higher mark says that one shorter period is ruled out
INVALID = 2  # in a cell's table

# `Setup.links` has a line of LINK numbers for each position in a stretch. It says where the related rows stand:
# twice how far back, plus 1 if mirrored. The rows of the look-ahead are named by how many generations back they are.
RESULT, ABOVE_1, MIDDLE_1, ABOVE_2, MIDDLE_2, BELOW_2, ABOVE_3, MIDDLE_3, BELOW_3, FIRST_TWIN = range(10)
LINK = 16
NOT_YET = -1  # a row of the look-ahead that comes later in the sequence

MEMO_BITS = 16
_THIRD_IS_KNOWN = 1 << 45  # in a context: whether its oldest row is BELOW_3 itself, or ABOVE_3
# What `expand` and `probe` leave in `Scratch.report`.
CHILDREN, SHIPS, WORK, DEEPEST, PAUSED_AT = range(5)


class Setup(NamedTuple):
    """What all the threads share."""

    low: Integers  # by the bits 0 to 3 of two rows and 0 to 2 of the result: the low six bits that the third may have
    upper: Integers  # likewise for the bits 2 to 5, and 3 to 4 of the result
    seam: Integers  # likewise for 4 to 7, and 5 to 6: four sets, by the third row's bits 6 and 7
    high: Integers  # by the bits from 6, and from 7 of the result: the words in which the third row may be
    results: Integers  # by two rows: the set of all that the lower can turn into
    mirror_images: Integers
    links: Integers
    may: Integers
    must: Integers
    width: int
    words: int  # in a set of rows
    period: int
    window: int  # how many earlier rows are ever looked at
    mask_count: int
    last_must: int  # the index of the last row that must have a live cell
    all_marks: int
    floats: int  # 1 if the first row has to be alive
    is_ambidextrous: int


class Scratch(NamedTuple):
    """One thread's own."""

    rows: Integers
    marks: Integers
    path: Integers
    sets: Integers
    seconds: Integers
    memo: Integers
    report: Integers


_INTEGERS = types.int64[::1]
_NONE = np.zeros(0, np.int64)
_SETUP = typeof(Setup(*[_NONE] * 9, *[0] * 9))  # type: ignore[arg-type]
_SCRATCH = typeof(Scratch(*[_NONE] * 7))
_PARENTS, _NODES = types.int32[::1], types.uint16[::1]


@inlined
def _evolved(cells: Pointer, first: int, end: int, above: int, middle: int, below: int) -> int:
    """The bits from `first` to `end` of what `middle` turns into, or -1 if that is not allowed."""
    result = 0
    for bit in range(first, end):
        around = (above << 1 >> bit & 7) | (middle << 1 >> bit & 7) << 3 | (below << 1 >> bit & 7) << 6
        state = cells[bit << 9 | around]
        if state == INVALID:
            return -1
        result |= state << bit
    return result


@kernel(_INTEGERS, _INTEGERS, *[types.int64] * 7)
def fill_sets(
    cells: Integers, sets: Integers, first: int, end: int, shift: int, size: int, third: int, count: int, words: int
) -> None:
    """The table for the result's bits from `first` to `end`, by `size` bits of two rows from the bit `shift`.

    Its sets are of `count` third rows, in steps of `1 << third`, and take `words` words each.
    """
    for pair in range(1 << 2 * size):
        above, middle = pair >> size << shift, (pair & (1 << size) - 1) << shift
        for below in range(count):
            result = _evolved(pointer(cells), first, end, above, middle, below << third)
            if result >= 0:
                sets[(pair << end - first | result >> first) * words + (below >> 6)] |= 1 << (below & 63)


@kernel(_INTEGERS, _INTEGERS, _INTEGERS, _INTEGERS, types.int64, types.int64)
def fill_results(cells: Integers, lows: Integers, highs: Integers, results: Integers, width: int, words: int) -> None:
    """The low six bits of a result and the rest meet only in the third row's bits 5 and 6, so take those by cases."""
    low_count, high_count = 1 << min(width, 7), 1 << max(width - 5, 0)
    for above in range(low_count):
        for middle in range(low_count):
            for below in range(low_count):
                result = _evolved(pointer(cells), 0, 6, above, middle, below)
                if result >= 0:
                    lows[(above << 7 | middle) << 2 | below >> 5] |= 1 << result
    for above in range(high_count):
        for middle in range(high_count):
            for below in range(high_count):
                result = _evolved(pointer(cells), 6, max(width, 6), above << 5, middle << 5, below << 5)
                if result >= 0:
                    highs[(above << 6 | middle) << 2 | below & 3] |= 1 << (result >> 6)
    for pair in range(1 << 2 * width):
        above, middle = pair >> width, pair & (1 << width) - 1
        for case in range(4):
            low = lows[((above & 127) << 7 | middle & 127) << 2 | case]
            left = highs[(above >> 5 << 6 | middle >> 5) << 2 | case]
            while left:
                results[pair * words + lowest_bit(left)] |= low
                left = without_lowest(left)


@inlined
def _thirds(setup: Setup, above: int, middle: int, result: int) -> tuple[int, int, int]:
    """The rows below that give the result: those of `low & seam[offset + (word & 3)]` in each of the `words`."""
    low = pointer(setup.low)[(above & 15) << 7 | (middle & 15) << 3 | result & 7]
    low &= pointer(setup.upper)[(above >> 2 & 15) << 6 | (middle >> 2 & 15) << 2 | result >> 3 & 3]
    words = pointer(setup.high)[(above >> 6 << 5 | middle >> 6) << 4 | result >> 7]
    return low, words, ((above >> 4 & 15) << 6 | (middle >> 4 & 15) << 2 | result >> 5 & 3) << 2


@inlined
def _list_thirds(setup: Setup, above: int, middle: int, result: int, listed: Pointer, start: int) -> int:
    """Returns where the list ends."""
    low, words, offset = _thirds(setup, above, middle, result)
    while words:
        word, words = lowest_bit(words), without_lowest(words)
        bits = low & pointer(setup.seam)[offset + (word & 3)]
        while bits:
            listed[start], bits = word << 6 | lowest_bit(bits), without_lowest(bits)
            start += 1
    return start


@inlined
def _list_makeable_thirds(
    setup: Setup, above: int, middle: int, result: int, pair: int, listed: Pointer, start: int
) -> int:
    """Only those that can be made from the pair of rows."""
    low, words, offset = _thirds(setup, above, middle, result)
    while words:
        word, words = lowest_bit(words), without_lowest(words)
        bits = low & pointer(setup.seam)[offset + (word & 3)] & pointer(setup.results)[pair * setup.words + word]
        while bits:
            listed[start], bits = word << 6 | lowest_bit(bits), without_lowest(bits)
            start += 1
    return start


@inlined
def _gives(setup: Setup, above: int, middle: int, below: int, result: int) -> bool:
    low, words, offset = _thirds(setup, above, middle, result)
    return bool(words >> (below >> 6) & (low & pointer(setup.seam)[offset + (below >> 6 & 3)]) >> (below & 63) & 1)


@inlined
def _can_give(setup: Setup, above: int, middle: int, result: int) -> bool:
    word = pointer(setup.results)[(above << setup.width | middle) * setup.words + (result >> 6)]
    return bool(word >> (result & 63) & 1)


@inlined
def _linked(setup: Setup, rows: Pointer, at: int, link: int) -> int:
    row: int = rows[at - (link >> 1)]
    return int(pointer(setup.mirror_images)[row]) if link & 1 else row


@inlined
def _recall(setup: Setup, scratch: Scratch, context: int, middle_2: int, second: int) -> int:
    """Where the memo keeps what is known of one `second`, the lowest row two generations back, in its context.

    An entry is a key and three sets: the firsts (lowest rows one generation back) that may have a triangle through
    it, those that are known to, and the rows that can be made under it. The key is odd once the last is worked out.
    """
    memo, words, key = pointer(scratch.memo), setup.words, context | second << 1
    entry = (mixed(0, key) >> 64 - MEMO_BITS & (1 << MEMO_BITS) - 1) * (3 * words + 1) + 1
    if memo[entry - 1] & ~1 != key:
        memo[entry - 1] = key
        for word in range(words):
            memo[entry + word] = pointer(setup.results)[(middle_2 << setup.width | second) * words + word]
            memo[entry + words + word] = 0
    return entry


@inlined
def _work_out_makeable(setup: Setup, scratch: Scratch, context: int, second: int, entry: int) -> None:
    memo, words, listed, results = pointer(scratch.memo), setup.words, pointer(scratch.seconds), pointer(setup.results)
    middle_2, middle_3, other = context >> 12 & ROW, context >> 23 & ROW, context >> 34 & ROW
    makeable, start = entry + 2 * words, 2 << setup.width
    for word in range(words):
        memo[makeable + word] = 0
    listed[start] = other
    end = start + 1 if context & _THIRD_IS_KNOWN else _list_thirds(setup, other, middle_3, middle_2, listed, start)
    anything = 0
    for index in range(start, end):
        third = listed[index]
        if _can_give(setup, middle_3, third, second):
            for lower in range(end, _list_thirds(setup, middle_3, third, second, listed, end)):
                source = (third << setup.width | listed[lower]) * words
                for word in range(words):
                    memo[makeable + word] |= results[source + word]
                anything = 1
    for word in range(0 if anything else words):
        memo[entry + word] = 0
    memo[entry - 1] |= 1


@inlined
def _has_triangle(setup: Setup, scratch: Scratch, context: int, second_count: int, word: int, firsts: int) -> bool:
    """Whether any of these firsts has one. What is found out goes into the memo."""
    memo, seam, words, middle_2 = pointer(scratch.memo), pointer(setup.seam), setup.words, context >> 12 & ROW
    for index in range(second_count):
        second = pointer(scratch.seconds)[index]
        if firsts & pointer(setup.results)[(middle_2 << setup.width | second) * words + word] == 0:
            continue
        entry = _recall(setup, scratch, context, middle_2, second)
        if not memo[entry - 1] & 1:
            _work_out_makeable(setup, scratch, context, second, entry)
        bits = firsts & memo[entry + word]
        while bits:
            bit, bits = lowest_bit(bits), without_lowest(bits)
            low, left, offset = _thirds(setup, middle_2, second, word << 6 | bit)
            while left:
                under, left = lowest_bit(left), without_lowest(left)
                if low & seam[offset + (under & 3)] & memo[entry + 2 * words + under]:
                    memo[entry + words + word] |= 1 << bit
                    return True
            memo[entry + word] ^= 1 << bit
    return False


@inlined
def _look_ahead(setup: Setup, scratch: Scratch, at: int, line: int, start: int, end: int) -> int:
    """Keep those of the rows in `scratch.path` from `start` to `end` that have a triangle. Returns the new end."""
    rows, links, listed = pointer(scratch.rows), pointer(setup.links), pointer(scratch.path)
    seconds, sets, memo = pointer(scratch.seconds), pointer(scratch.sets), pointer(scratch.memo)
    seam, words = pointer(setup.seam), setup.words
    above_1 = _linked(setup, rows, at, links[line + ABOVE_1])
    middle_1 = _linked(setup, rows, at, links[line + MIDDLE_1])
    middle_2 = _linked(setup, rows, at, links[line + MIDDLE_2])
    if links[line + BELOW_2] == NOT_YET:
        above_2 = _linked(setup, rows, at, links[line + ABOVE_2])
        second_count = _list_thirds(setup, above_2, middle_2, middle_1, seconds, 0)
    else:
        seconds[0], second_count = _linked(setup, rows, at, links[line + BELOW_2]), 1
    # All that the rest of the triangle depends on, in one number.
    is_known = links[line + BELOW_3] != NOT_YET
    context = _linked(setup, rows, at, links[line + (BELOW_3 if is_known else ABOVE_3)]) << 34
    context |= _linked(setup, rows, at, links[line + MIDDLE_3]) << 23 | middle_2 << 12
    context |= _THIRD_IS_KNOWN if is_known else _THIRD_IS_KNOWN << 1
    for word in range(2 * words):
        sets[word] = 0
    for index in range(second_count):
        entry = _recall(setup, scratch, context, middle_2, seconds[index])
        for word in range(2 * words):
            sets[word] |= memo[entry + word]
    kept_end = start
    for candidate in range(start, end):
        row = listed[kept_end] = listed[candidate]
        low, all_words, offset = _thirds(setup, above_1, middle_1, row)
        possible = proved = 0
        left = all_words
        while left:
            word, left = lowest_bit(left), without_lowest(left)
            firsts = low & seam[offset + (word & 3)]
            possible |= firsts & sets[word]
            proved |= firsts & sets[words + word]
        left = all_words if possible and not proved else 0
        while left and not proved:
            word, left = lowest_bit(left), without_lowest(left)
            firsts = low & seam[offset + (word & 3)] & sets[word]
            proved = firsts and _has_triangle(setup, scratch, context, second_count, word, firsts)
        kept_end += proved != 0
    return kept_end


@inlined
def _next_rows(setup: Setup, scratch: Scratch, at: int, index: int, start: int) -> int:
    """List in `scratch.path` the rows that can stand at `index` of the sequence, after those before `at`."""
    rows, links, listed, period = pointer(scratch.rows), pointer(setup.links), pointer(scratch.path), setup.period
    position = index % period
    line = position * LINK
    pair = _linked(setup, rows, at, links[line + ABOVE_1]) << setup.width | _linked(
        setup, rows, at, links[line + MIDDLE_1]
    )
    if links[line + RESULT] > 1:
        result = _linked(setup, rows, at, links[line + RESULT])
        end = _list_makeable_thirds(setup, rows[at - 2 * period], rows[at - period], result, pair, listed, start)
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
                result = _linked(setup, rows, first, links[RESULT])
                fits = _gives(setup, rows[first - 2 * period], rows[first - period], rows[first], result)
            kept_end += fits
    # At c/2 and c/3 the new row is itself in the triangle, so each needs its own look.
    is_in_triangle = links[line + BELOW_2] >> 1 == 0 or links[line + BELOW_3] >> 1 == 0
    batch, end = 1 if is_in_triangle else kept_end - start, start
    while start < kept_end:
        rows[at] = listed[end] = listed[start]
        end = _look_ahead(setup, scratch, at, line, end, end + batch)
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
        result = _linked(setup, rows, at + step, link) if link > 1 else 0
        if not _gives(setup, rows[at + step - 2 * period], rows[at + step - period], 0, result):
            return False
        marks = _marked(setup, rows, at + step, index + step, marks)
    first = at - index % period
    if links[RESULT] <= 1:
        result = _linked(setup, rows, first, links[RESULT])
        if not _gives(setup, rows[first - 2 * period], rows[first - period], rows[first], result):
            return False
    return marks == setup.all_marks and index >= setup.last_must


@inlined
def _tag(digest: int, value: int) -> int:
    """31 bits of hash for a state, from the digest of its earlier rows."""
    return mixed(mixed(digest, value) >> 29, digest) >> 33 & 0x7FFFFFFF


@inlined
def _load(setup: Setup, scratch: Scratch, parents: Pointer, nodes: Pointer, node: int) -> None:
    """Put the node's last rows at the start of `scratch.rows`. Nodes in turn share most of their ancestors."""
    rows, ancestors = pointer(scratch.rows), pointer(scratch.marks)
    for place in range(setup.window - 1, -1, -1):
        if ancestors[place] == node:
            break
        ancestors[place], rows[place] = node, nodes[node] & ROW
        node = parents[node]


@kernel(_SETUP, _SCRATCH, _PARENTS, _NODES, types.int64, types.int64, types.int64, types.int64, _INTEGERS, _INTEGERS)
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
            pointer(children)[child_count + 1] = _tag(digest, marks | row)
            child_count += 2
            if row and _can_end(setup, scratch, at, index, marks):
                ships[ship_count] = child
                ship_count += 1
        node += 1
    scratch.report[CHILDREN], scratch.report[SHIPS] = child_count // 2, ship_count
    return node


@kernel(_SETUP, _SCRATCH, _PARENTS, _NODES, *[types.int64] * 7, types.boolean[::1], _INTEGERS, _INTEGERS)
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


@kernel(
    _INTEGERS, types.int64, _PARENTS, _NODES, types.int64, _INTEGERS, _INTEGERS, _INTEGERS, types.int64, types.boolean
)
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


@kernel(_INTEGERS, _INTEGERS)
def move_slots(old: Integers, new: Integers) -> None:
    """Copy `seen` to a larger table."""
    for entry in old:
        if entry:
            _enter(new, entry >> 32, entry & 0xFFFFFFFF)


@kernel(_PARENTS, _NODES, types.int64, _INTEGERS, _INTEGERS, _INTEGERS, types.int64)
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
        _enter(seen, _tag(digest, nodes[node]), node)
