"""What the rest of a search depends on, once all the lines before some cut are decided.

The technique is nogood recording. The rest depends on the decided cells that share a step with later ones: about two
lines, in all phases. Of each gate that spans the cut, the rest depends on the sum of the decided operands, up to the
bound. Those cells and sums make the *key*. If no solution goes on from a key, none will however the key is reached
again, since a way on from there could be joined to the first start too.

A *tag* says which keys can be compared. Each cut of each case has its own. But if a case says nothing about the later
lines, and all its gates are met already, only the rule is left, and the cases share one tag.

A board may be the same all along. A way on from one cut, moved a line back, is then a way on from the cut before. So
those cuts share a tag too, and a key that fails with some *room*, or lines ahead, fails with any less. The same goes
for the cuts of two cases without gates, if one case is the other moved by a line.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, count

import numpy as np

from lifedsl.engines.cells.kernels.data import CUT, KEY_BITS, LINE_START
from lifedsl.engines.cells.space import Space, last_lines
from lifedsl.engines.propagation.data import DEAD, Integers
from lifedsl.engines.propagation.gates import Gates

_tags = count(1)


class Cuts:
    """The cuts between the lines of one space, with the keys and tags under which each cut's nogoods are stored."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self._keys = _key_codes(np.vstack([space.essential_steps, space.blocks]), space.lines)
        self._moved = self._shifted_codes()
        self._alike = self._repeating_cuts()
        self._tags = [next(_tags) for _ in self._keys]
        for line in self._alike:
            self._tags[line] = self._tags[line - 1]
        # A case's successor is the same case moved one line on. By the codes that a successor still to come would
        # assume: the renaming and the tags of the case before.
        self._predecessors: dict[frozenset[int], tuple[Integers, list[int]]] = {}

    def of_case(
        self, steps: Integers, rename: Integers, assumed: Sequence[int], gates: Gates, words: int
    ) -> tuple[Integers, Integers, Integers]:
        """Return the arrays `cuts`, `key_codes` and `key_sums` of one case's `Instance`.

        A cut whose key needs more than `words` words gets no tag, and so no nogoods.
        """
        lines, line_count = self._space.lines, self._space.line_count
        renamed = np.flatnonzero(rename != np.arange(len(rename)))
        last_touched = lines[[*(renamed >> 1), *(code >> 1 for code in assumed)]].max(initial=0)
        # The keys of the whole space serve a case too, unless the case ties one line to another.
        keeps_lines = np.all((lines[rename[renamed] >> 1] == lines[renamed >> 1]) | (rename[renamed] <= DEAD))
        is_plain = bool(keeps_lines and assumed and not gates.required)
        own_tags = self._inherited_tags(rename, assumed) if is_plain else [next(_tags) for _ in self._keys]
        spanning = self._spanning_gates(gates)
        cuts = np.zeros((line_count + 1, CUT), np.int64)
        cuts[:, LINE_START] = np.searchsorted(lines, np.arange(line_count + 1))
        codes: list[int] = []
        sums: list[int] = []
        for line, own in enumerate(self._keys if is_plain else _key_codes(steps, lines)):
            unmet = (code for code in gates.required if gates.lines[code] >= line)
            is_shared = line > last_touched and all(code in spanning[line] for code in unmet)
            key = rename[self._keys[line] if is_shared else own]
            bits = len(key) + sum(bound.bit_length() for *_, bound in spanning[line].values())
            if line and bits <= (words - 1) * KEY_BITS:
                first_code, first_sum = len(codes), len(sums) // 3
                codes += key.tolist()
                sums += [number for triple in spanning[line].values() for number in triple]
                ranges = first_code, len(codes), first_sum, len(sums) // 3
                cuts[line, LINE_START + 1 :] = *ranges, own_tags[line], self._tags[line] * is_shared, line_count - line
        return cuts.ravel(), np.array(codes, np.int64), np.array(sums, np.int64)

    def _inherited_tags(self, rename: Integers, assumed: Sequence[int]) -> list[int]:
        """Return the own tag of each cut, for a case without gates.

        If the case is an earlier case moved one line on, each repeating cut takes that case's tag from the line before.
        All other tags are fresh. The case is recorded in turn, for its own successor.
        """
        tags, moved = [next(_tags) for _ in self._keys], self._moved
        if predecessor := self._predecessors.pop(frozenset(assumed), None):
            earlier_rename, earlier_tags = predecessor
            has_earlier_ties = np.array_equal(rename[moved], rename[moved[earlier_rename]])
            if has_earlier_ties:
                for line in self._alike:
                    tags[line] = earlier_tags[line - 1]
        if self._alike:
            self._predecessors[frozenset(moved[list(assumed)].tolist())] = rename, tags
        return tags

    def _spanning_gates(self, gates: Gates) -> list[dict[int, tuple[int, int, int]]]:
        """Return, for each cut, the gates that have operands on both sides of the cut.

        Each gate's output code is mapped to the start and the end of the operands before the cut, and the gate's bound.
        """
        spanning: list[dict[int, tuple[int, int, int]]] = [{} for _ in self._keys]
        firsts = accumulate((len(gate.codes) for gate in gates.thresholds), initial=0)
        for variable, first, (codes, _, bound) in zip(count(len(self._space.lines)), firsts, gates.thresholds):
            lines = [gates.lines[code] for code in codes]
            for line in range(lines[0] + 1, lines[-1] + 1):
                spanning[line][2 * variable] = first, first + bisect_left(lines, line), bound
        return spanning

    def _shifted_codes(self) -> Integers:
        """Return, by code, the code of the cell one step further along the sweep, or `DEAD` past the end."""
        space, (dx, dy) = self._space, self._space.inward
        moved = np.arange(2 * len(space.lines))
        for (x, y, t), code in space.code_at.items():
            if code > DEAD:
                moved[code] = image = space.code_at.get((x + dx, y + dy, t), DEAD)
                moved[code ^ 1] = image ^ 1
        return moved

    def _repeating_cuts(self) -> list[int]:
        """Return the cuts whose key and later steps repeat the cut before, moved one line along the sweep.

        Steps of only dead cells may go missing in the move.
        """
        space, moved = self._space, self._moved
        if space.rule.has("B0") or space.rule.has_dying:
            return []
        ends = space.lines[space.steps >> 1].max(1, initial=0).tolist()
        end_of = dict(zip(map(tuple, space.steps.tolist()), ends, strict=True)) | {
            (DEAD,) * space.steps.shape[1]: space.line_count
        }
        images = zip(map(tuple, moved[space.steps].tolist()), ends, strict=True)
        unlike = [end for image, end in images if end_of.get(image, -1) < min(end + 1, space.line_count - 1)]
        later = range(max(unlike, default=0) + 2, space.line_count)
        return [line for line in later if np.array_equal(moved[self._keys[line - 1]], self._keys[line])]


def _key_codes(steps: Integers, lines: Integers) -> list[Integers]:
    """Return, for each cut, the codes of the variables before the cut that share a step with one after the cut."""
    last = last_lines(steps, lines)
    last[0] = 0
    return [2 * np.flatnonzero((lines < line) & (last >= line)) for line in range(lines[-1] + 1)]
