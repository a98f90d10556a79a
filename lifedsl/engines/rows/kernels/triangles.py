"""Looking ahead, which gives most of the speed.

A new row has to be made from three rows of the generation before, the lowest of which is not chosen yet. Those have to
be made in turn, and so on, back through a widening triangle. A row for which no triangle of three generations exists
is part of no ship, so dropping it loses none.
"""

from __future__ import annotations

from lifedsl.engines.rows.kernels.data import (
    ABOVE_1,
    ABOVE_2,
    ABOVE_3,
    BELOW_2,
    BELOW_3,
    MEMO_BITS,
    MIDDLE_1,
    MIDDLE_2,
    MIDDLE_3,
    NOT_YET,
    ROW,
    Scratch,
    Setup,
)
from lifedsl.engines.rows.kernels.rule import can_give, linked, list_thirds, thirds
from lifedsl.jit.primitives import inlined, lowest_bit, mixed, pointer, without_lowest

_THIRD_IS_KNOWN = 1 << 45  # in a context: whether its oldest row is BELOW_3 itself, or ABOVE_3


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
    end = start + 1 if context & _THIRD_IS_KNOWN else list_thirds(setup, other, middle_3, middle_2, listed, start)
    anything = 0
    for index in range(start, end):
        third = listed[index]
        if can_give(setup, middle_3, third, second):
            for lower in range(end, list_thirds(setup, middle_3, third, second, listed, end)):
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
            low, left, offset = thirds(setup, middle_2, second, word << 6 | bit)
            while left:
                under, left = lowest_bit(left), without_lowest(left)
                if low & seam[offset + (under & 3)] & memo[entry + 2 * words + under]:
                    memo[entry + words + word] |= 1 << bit
                    return True
            memo[entry + word] ^= 1 << bit
    return False


@inlined
def look_ahead(setup: Setup, scratch: Scratch, at: int, line: int, start: int, end: int) -> int:
    """Keep those of the rows in `scratch.path` from `start` to `end` that have a triangle. Returns the new end."""
    rows, links, listed = pointer(scratch.rows), pointer(setup.links), pointer(scratch.path)
    seconds, sets, memo = pointer(scratch.seconds), pointer(scratch.sets), pointer(scratch.memo)
    seam, words = pointer(setup.seam), setup.words
    above_1 = linked(setup, rows, at, links[line + ABOVE_1])
    middle_1 = linked(setup, rows, at, links[line + MIDDLE_1])
    middle_2 = linked(setup, rows, at, links[line + MIDDLE_2])
    if links[line + BELOW_2] == NOT_YET:
        above_2 = linked(setup, rows, at, links[line + ABOVE_2])
        second_count = list_thirds(setup, above_2, middle_2, middle_1, seconds, 0)
    else:
        seconds[0], second_count = linked(setup, rows, at, links[line + BELOW_2]), 1
    # All that the rest of the triangle depends on, in one number.
    is_known = links[line + BELOW_3] != NOT_YET
    context = linked(setup, rows, at, links[line + (BELOW_3 if is_known else ABOVE_3)]) << 34
    context |= linked(setup, rows, at, links[line + MIDDLE_3]) << 23 | middle_2 << 12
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
        low, all_words, offset = thirds(setup, above_1, middle_1, row)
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
