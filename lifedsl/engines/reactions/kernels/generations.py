"""Which cells differ from the still life in the next few generations.

A *candidate* is a cell that sees a difference. Only a candidate can differ in the next generation, since the still life
keeps every other cell as it is. A candidate's *support* says with which neighbourhoods of the still life the candidate
would differ, and with which it would stay. So the candidate's set of neighbourhoods may settle whether the candidate
differs, and settling the difference cuts the set. The same goes for each *local* gate: one that hangs only on that
difference and on that neighbourhood, as "the cell differs beside a live cell" does.

Looking ahead, some of the differences around a cell are open. The cell's support then allows for all their values.
Sets and supports only shrink as the search goes deeper. So a candidate that cannot differ is *dropped*, and is not
looked at again until the search backtracks.
"""

from __future__ import annotations

from lifedsl.engines.propagation.data import BOUND, FIRST_OPERAND, GATE, TRAIL, WORK
from lifedsl.engines.propagation.kernels import contradicts_a_gate
from lifedsl.engines.reactions.kernels.bitsets import bitset, has_any, put
from lifedsl.engines.reactions.kernels.data import (
    AROUND,
    CAN_DIFFER,
    CAN_STAY,
    DROPPED,
    EARLIER_OPERANDS,
    END_CELL,
    FIRST_CELL,
    GROUP,
    GUARD,
    LIMIT,
    PENDING,
    SUPPORT,
    TIME,
    WAS_CUT,
    WAYS_TO_DIFFER,
    Instance,
    Stack,
)
from lifedsl.engines.reactions.kernels.still_life import allows, cut, imply
from lifedsl.jit.primitives import inlined, pointer

_ALL_AROUND = (1 << AROUND) - 1


@inlined
def gather(instance: Instance, stack: Stack, time: int, is_settled: bool) -> None:
    """List the cells that may differ from the still life in the generation after `time`, each with its support.

    These candidates are the cells next to a known or possible difference at `time`. `is_settled` says that all the
    differences at `time` are known. Every other cell is then known to stay, which is implied for the watched cells.
    """
    size, values = len(stack.seen), pointer(stack.state.values)
    candidates, seen = pointer(stack.candidates), pointer(stack.seen)
    first_reader, readers = pointer(instance.grid.first_reader), pointer(instance.grid.readers)
    is_dropped = pointer(stack.is_dropped)
    first = end = kept = time * size
    for at in range(stack.candidate_counts[time - 1] if time else len(instance.disturbance)):
        cell = candidates[2 * (first - size + at)] if time else instance.disturbance[at]
        code = 2 * (instance.choice_count + first - size + cell) if time else instance.start_differs[at]
        value = values[code >> 1]
        if (value != 2 - (code & 1)) & (is_dropped[code >> 1] == 0):
            for reading in range(first_reader[cell], first_reader[cell + 1]):
                reader = readers[reading] >> 4
                candidates[2 * end] = reader
                end += seen[reader] == 0
                seen[reader] |= 1 << (readers[reading] & 15) + AROUND * (value == 0)
    if is_settled:
        _imply_watched(instance, stack, time)
    for at in range(first, end):
        candidates[2 * kept] = cell = candidates[2 * at]
        candidates[2 * kept + 1] = seen[cell]
        kept += 1 - is_dropped[instance.choice_count + first + cell]
        seen[cell] = 0
    for at in range(first, kept):
        cell, around = candidates[2 * at] + 0, candidates[2 * at + 1]
        candidates[2 * at + 1] = _support_of(instance, stack, cell, around & _ALL_AROUND, around >> AROUND)
    stack.candidate_counts[time] = kept - first


@inlined
def take_back(stack: Stack, kept: int) -> None:
    """Undo the dropping of all but the first `kept` dropped candidates."""
    status = pointer(stack.state.status)
    for at in range(kept, status[DROPPED]):
        pointer(stack.is_dropped)[pointer(stack.dropped)[at]] = 0
    status[DROPPED] = kept


@inlined
def has_stray_difference(instance: Instance, stack: Stack) -> bool:
    """Return whether some cell is said to differ although it was no candidate. Every generation has to be settled.

    Only a code of the path that the search started from can say so, in a branch where that code is false.
    """
    values, trail, size = pointer(stack.state.values), pointer(stack.state.trail), len(stack.seen)
    first, strays = instance.choice_count, 0
    for at in range(pointer(stack.state.status)[TRAIL]):
        strays += (trail[at] & 1 == 0) & (first <= trail[at] >> 1) & (trail[at] >> 1 < first + instance.last * size)
    for time in range(instance.last):
        for at in range(time * size, time * size + stack.candidate_counts[time]):
            strays -= values[first + time * size + pointer(stack.candidates)[2 * at]] == 1
    return strays > 0


@inlined
def _imply_watched(instance: Instance, stack: Stack, time: int) -> None:
    """Imply that each watched cell that sees no difference at `time` stays, unless the cell's guard is met already."""
    watches, values, operands = instance.watches, pointer(stack.state.values), pointer(instance.constraints.operands)
    groups, cells, gates = pointer(watches.groups), pointer(watches.cells), pointer(instance.constraints.gates)
    for group in range(watches.first_group[time], watches.first_group[time + 1]):
        gate, earlier, total = groups[group * GROUP + GUARD] * GATE, groups[group * GROUP + EARLIER_OPERANDS], 0
        for index in range(earlier):
            at = 2 * (gates[gate + FIRST_OPERAND] + index)
            total += operands[at + 1] * (values[operands[at] >> 1] == 1 + (operands[at] & 1))
        if earlier == 0 or total < gates[gate + BOUND]:
            for at in range(groups[group * GROUP + FIRST_CELL], groups[group * GROUP + END_CELL]):
                variable = instance.choice_count + time * len(stack.seen) + cells[at]
                if pointer(stack.seen)[cells[at]] == 0 and values[variable] != 2:
                    imply(stack, 2 * variable + 1)


@inlined
def examine(instance: Instance, stack: Stack, time: int) -> int:
    """Draw the consequences for each cell that may differ in the generation after `time`, and pick a branch.

    Return a code to branch on; or 0 if nothing is open; or -1 after a conflict, or if more cells differ than the limit
    allows.
    """
    status, candidates, values = pointer(stack.state.status), pointer(stack.candidates), pointer(stack.state.values)
    status[WORK] += stack.candidate_counts[time] >> 2
    first, chosen = time * len(stack.seen), 0
    count, disturbed = _sift(instance, stack, time)
    for at in stack.sifted[:count]:
        cell, place = candidates[2 * at] + 0, candidates[2 * at + 1] + 0
        variable = instance.choice_count + first + cell
        code = _examine_candidate(instance, stack, cell, place, variable)
        if code < 0:
            return -1
        chosen = code if chosen == 0 or (code and values[variable] == 1) else chosen
    if disturbed > status[LIMIT]:
        status[WAS_CUT] = True
        return -1
    return chosen


@inlined
def _sift(instance: Instance, stack: Stack, time: int) -> tuple[int, int]:
    """Drop the candidates after `time` that cannot differ, and put those that need a closer look in `stack.sifted`.

    Return the number of the latter, and the number of cells that surely differ beside a live cell of the still life.
    All is done by arithmetic, since the processor could not predict a branch here.
    """
    status, candidates, values = pointer(stack.state.status), pointer(stack.candidates), pointer(stack.state.values)
    first_local, first_use = pointer(instance.first_local), pointer(instance.constraints.first_use)
    is_dropped, dropped, pending = pointer(stack.is_dropped), pointer(stack.dropped), pointer(stack.pending)
    first, is_ahead, count, disturbed = time * len(stack.seen), int(time > status[TIME]), 0, 0
    dropped_count, pending_count = status[DROPPED], status[PENDING]
    for at in range(first, first + stack.candidate_counts[time]):
        cell, place = candidates[2 * at] + 0, candidates[2 * at + 1] + 0
        variable, allowed = instance.choice_count + first + cell, bitset(stack.allowed, cell)
        staying = bitset(stack.supports.sets, place + CAN_STAY)
        can_stay, can_always_stay = has_any(allowed & staying), 1 - has_any(allowed & ~staying)
        can_differ = has_any(allowed & bitset(stack.supports.sets, place + CAN_DIFFER))
        is_open, differs = int(values[variable] == 0), int(values[variable] == 1)
        has_locals = int(first_local[variable] < first_local[variable + 1])
        # A generation further ahead is examined only to prune, so a candidate there may be passed over at will.
        is_idle = differs & (1 - can_stay) | is_open & is_ahead & can_stay
        pointer(stack.sifted)[count] = at
        count += can_differ & (1 - is_idle | has_locals & 1 - (is_open & is_ahead & can_always_stay))
        disturbed += can_differ & (differs | 1 - can_stay) & int(not allows(stack, cell, 0))
        drops = (1 - can_differ) & (1 - is_dropped[variable])
        is_dropped[variable] |= drops
        dropped[dropped_count], pending[pending_count] = variable, 2 * variable + 1
        dropped_count += drops
        # An open difference counts as absent. If no gate hears of the absence, then no gate can force the opposite.
        is_heard = int(first_use[2 * variable + 1] < first_use[2 * variable + 2])
        pending_count += drops & (differs | is_open & is_heard)
    status[DROPPED], status[PENDING] = dropped_count, pending_count
    return count, disturbed


@inlined
def _examine_candidate(instance: Instance, stack: Stack, cell: int, place: int, variable: int) -> int:
    """Cut one cell's set of neighbourhoods to fit its difference and its local gates, and imply what the set forces.

    `variable` is the cell's difference, and `place` is where the cell's support is. Return a code to branch on; or 0 if
    there is none; or -1 after a conflict.
    """
    values, locals_ = pointer(stack.state.values), pointer(instance.locals)
    allowed, sets = bitset(stack.allowed, cell), stack.supports.sets
    # The first of the supports' sets is empty.
    staying = allowed & bitset(sets, (place + CAN_STAY) * (values[variable] != 1))
    differing = allowed & bitset(sets, (place + CAN_DIFFER) * (values[variable] != 2))
    first, end = pointer(instance.first_local)[variable], pointer(instance.first_local)[variable + 1]
    for at in range(first, end):
        code = locals_[2 * at]
        if values[code >> 1] or contradicts_a_gate(instance.constraints, stack.state, code + 0):
            support = locals_[2 * at + 1] + SUPPORT * (values[code >> 1] != 1 + (code & 1))
            staying &= bitset(instance.local_supports, support + CAN_STAY)
            differing &= bitset(instance.local_supports, support + CAN_DIFFER)
    if has_any(allowed & ~(staying | differing)) and not cut(stack, cell, staying | differing):
        return -1
    can_stay, can_differ, chosen = has_any(staying), has_any(differing), 0
    own = pointer(instance.grid.around)[cell * AROUND + pointer(instance.grid.phases)[cell]]
    if can_stay and can_differ:
        chosen = 2 * variable + 1
    elif values[variable] == 0:
        imply(stack, 2 * variable + can_stay)
    for at in range(first, end):
        code, support = locals_[2 * at], locals_[2 * at + 1]
        if values[code >> 1] == 0:
            if_staying = bitset(instance.local_supports, support + CAN_STAY)
            if_differing = bitset(instance.local_supports, support + CAN_DIFFER)
            can_hold = has_any(staying & if_staying | differing & if_differing)
            can_fail = has_any(staying & ~if_staying | differing & ~if_differing)
            if not (can_hold and can_fail):
                imply(stack, code ^ can_fail)
            elif not can_stay and not has_any(if_staying):
                chosen = code ^ 1  # the gate implies the difference, so only this kernel can set the gate
            elif not can_stay and values[own >> 1] == 0:
                chosen = own ^ 1
    return chosen


@inlined
def _support_of(instance: Instance, stack: Stack, cell: int, differing: int, unsure: int) -> int:
    """Return the place in `stack.supports.sets` of a cell's support, and work the support out at first need.

    The support is the two sets of neighbourhoods with which the cell can stay, and can differ. `differing` has a bit
    for each of the nine cells around that differs, and `unsure` a bit for each that may differ.
    """
    places, ternary = pointer(stack.supports.places), pointer(stack.supports.ternary)
    phase = pointer(instance.grid.phases)[cell]
    key, latest = phase * WAYS_TO_DIFFER + ternary[differing] + 2 * ternary[unsure], AROUND * WAYS_TO_DIFFER
    if places[key] == 0:
        place = places[key] = places[latest] = places[latest] + SUPPORT
        can_stay, can_differ = bitset(stack.supports.sets, 0), bitset(stack.supports.sets, 0)
        filled = unsure
        while True:
            exact = SUPPORT * (phase << AROUND | differing | filled)
            can_stay |= bitset(instance.grid.exact_supports, exact + CAN_STAY)
            can_differ |= bitset(instance.grid.exact_supports, exact + CAN_DIFFER)
            if filled == 0:
                break
            filled = filled - 1 & unsure
        put(stack.supports.sets, place + CAN_STAY, can_stay)
        put(stack.supports.sets, place + CAN_DIFFER, can_differ)
    return int(places[key] + 0)
