"""Placing still and periodic members only at their first contact with the reaction.

Take any solution. We show that some branch leads to it. Along that branch each generation is the *run*, with the
members placed so far, together with the rest of the solution's members, each as it would be alone. Before the run steps
on:

1. If one of the rest touches the run, or changes the step, the least such is placed. Those that we pass over are in no
   solution of this branch, and stop being available.
2. Otherwise several of the rest may change the step only together. Take a least such group. All of it sees one cell.
   Its first member is placed as *joint*, and the branch may not step on until a later one near it has been placed by 1.
3. Otherwise the step is the union of the separate steps, and all goes on as before.

One lap on, a cell whose neighbourhood is as it was does what it did. So only members that see a change are tried.
At time 0 any member that sees the run or a placed member counts as touching, and so do two that clash. The rest
therefore never disturb each other, or the placed members, when the reaction is left out. After the last generation, any
members that are still available are added in all ways. `untouched.py` says which checks may cut a branch meanwhile.

Other branches may break these promises, or lead to the same members. That costs only time, since finds are replayed.
"""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.candidates import (
    NONE,
    add_acting,
    add_seeing,
    add_seeing_set,
    cone_lasts,
    copy,
    fill,
    in_sight,
    intersect,
    next_candidate,
    pass_over,
    with_the_placed,
)
from lifedsl.engines.simulation.bitboards.kernels.evaluation import phase_of, value_of
from lifedsl.engines.simulation.bitboards.kernels.finds import pauses_before, record_find
from lifedsl.engines.simulation.bitboards.kernels.light_cone import arrives, look_ahead, set_cone
from lifedsl.engines.simulation.bitboards.kernels.members import member_of, part_of, phase_strip
from lifedsl.engines.simulation.bitboards.kernels.sets import combined, window, word
from lifedsl.engines.simulation.bitboards.kernels.stepping import step_rows
from lifedsl.jit.primitives import Pointer, inlined, lowest_bit, subroutine

_ARRIVED, _COVERING, _ACTING, _JOINING, _STEPPING, _COMPLETE, _COMPLETING = range(7)  # the stages of a branch
_WHOLE = -1  # in place of a member: the members so far may be all
_PASSED, _CUT = 0, -1  # in place of a set, one of whose cells some further member has to have


@inlined
def _has_room(m: Pointer, count: int) -> bool:
    return bool(m[m[at.CONTACT] + at.COUNT] + count <= m[m[at.CONTACT] + at.MOST_PLACED])


@inlined
def _acts(m: Pointer, member: int, t: int) -> bool:
    """It steps the strip round the member twice: without it, and with it."""
    form, run, scratch = m[member + at.FORM], m[m[at.GENERATIONS] + t], m[at.SCRATCH]
    x, y, height = (
        m[member + at.X] + m[form + at.STRIP_X],
        m[member + at.Y] + m[form + at.STRIP_Y],
        m[form + at.STRIP_HEIGHT],
    )
    halo, phase, changed = m[form + at.STRIPS] + height * at.HALO_STRIP, phase_strip(m, form, t), 0
    for row in range(height):
        bits = window(m, run, x, y + row)
        m[scratch + row], m[scratch + height + row] = bits, bits | m[phase + row]
        changed |= bits & m[halo + row]
    if changed:
        return True
    stepped = scratch + 2 * height + at.PADDING
    step_rows(m, m[at.NARROW_RULE], scratch, scratch, scratch, stepped + 1, 2 * height - 2)
    for row in range(1, height - 1):
        changed |= (m[stepped + height + row] ^ (m[stepped + row] | m[phase + height + row])) & m[halo + row]
    m[at.WORK] += 1
    return changed != 0


@subroutine
def _verdict(m: Pointer, checks: int, t: int) -> int:
    """On those of the checks that are due by this time."""
    verdict, is_whole = _PASSED, not _has_room(m, 1)
    for check in range(checks + 1, checks + 1 + m[checks], at.CHECK):
        is_final = is_whole or m[check + at.KIND] == at.FINAL
        if m[check + at.SINCE] > t or not (is_final or (m[check + at.KIND] == at.COVERABLE and verdict == _PASSED)):
            continue
        if not value_of(m, m[check + at.FORMULA]):
            if is_final:
                return _CUT
            verdict = value_of(m, m[check + at.MISSING])
    return verdict


@inlined
def _step_on(m: Pointer, branch: int) -> int:
    t = m[branch + at.TIME] = m[branch + at.TIME] + 1
    return _verdict(m, m[m[m[at.CONTACT] + at.TIMES] + t * at.TIME_SIZE + at.DUE], t) if arrives(m, t) else _CUT


@subroutine
def _begin_stage(m: Pointer, branch: int, verdict: int) -> None:
    t, m[branch + at.NEXT] = m[branch + at.TIME], 0
    fill(m, m[branch + at.CANDIDATES], 0)
    if verdict != _PASSED:
        m[branch + at.STAGE] = _COVERING
        _take_covering(m, branch, verdict)
    elif t > m[at.LAST]:
        m[branch + at.STAGE] = _COMPLETE
    else:
        m[branch + at.STAGE] = _ACTING
        add_acting(m, branch, 0, t)


@inlined
def _take_covering(m: Pointer, branch: int, cells: int) -> None:
    """Those that have the first cell of the top row."""
    candidates, column, y = m[branch + at.CANDIDATES], m[cells + at.LEFT], m[cells + at.TOP]
    while word(m, cells, column, y) == 0:
        column += 1
    x = 64 * column + lowest_bit(word(m, cells, column, y))
    left, past, top, end = in_sight(m, branch, 0)
    if left <= x < past and top <= y < end:
        add_seeing(m, candidates, column, y, 1 << (x & 63))
    option = next_candidate(m, branch)
    while option != NONE:
        member = member_of(m, m[m[at.CONTACT] + at.ITS_CHOICE], option)
        if not window(m, m[m[member + at.FORM] + at.ENVELOPE], x - m[member + at.X], y - m[member + at.Y]) & 1:
            m[candidates + (option >> 6)] &= ~(1 << (option & 63))
        option = next_candidate(m, branch)
    m[branch + at.NEXT] = 0


@inlined
def _next_of_stage(m: Pointer, branch: int) -> int:
    stage, t = m[branch + at.STAGE], m[branch + at.TIME]
    while True:
        option = next_candidate(m, branch)
        if option == NONE:
            return option
        member = member_of(m, m[m[at.CONTACT] + at.ITS_CHOICE], option)
        found = with_the_placed(m, member) if stage != _ACTING or t <= cone_lasts(m, branch, member) else at.TOUCHING
        if found == at.TOUCHING:
            pass_over(m, branch, option)
        elif stage == _JOINING:
            return option
        elif (
            stage != _ACTING
            or (t == 0 and (found == at.CLASHING or not m[branch + at.IS_JOINT]))
            or _acts(m, member, t)
        ):
            pass_over(m, branch, option)
            return option


@subroutine
def _next_branch(m: Pointer, branch: int) -> int:
    while not m[at.IS_FULL]:
        stage = m[branch + at.STAGE]
        if stage in (_ARRIVED, _STEPPING):
            verdict, t = _PASSED, m[branch + at.TIME]
            if stage == _STEPPING:
                verdict = _step_on(m, branch)
            elif t > 0 and _has_room(m, 1):
                verdict = _verdict(m, m[m[at.CONTACT] + at.VARYING], t)
            if verdict == _CUT:
                return NONE
            if not _has_room(m, 1) and m[branch + at.TIME] <= m[at.LAST]:
                m[branch + at.STAGE] = _STEPPING
                continue
            is_last = stage == _ARRIVED and verdict == _PASSED and _has_room(m, 1) and not _has_room(m, 2)
            if is_last and not look_ahead(m, branch):
                return NONE
            _begin_stage(m, branch, verdict)
        elif stage == _COMPLETE:
            m[branch + at.STAGE] = _COMPLETING
            fill(m, m[branch + at.CANDIDATES], -1)
            return _WHOLE
        else:
            option = _next_of_stage(m, branch) if _has_room(m, 1) else NONE
            if option != NONE or stage in (_COVERING, _COMPLETING):
                return option
            if stage == _ACTING and _has_room(m, 2):
                first = m[branch - at.BRANCH + at.NEXT] if m[branch + at.IS_JOINT] else 0
                m[branch + at.STAGE], m[branch + at.NEXT] = _JOINING, first
                if m[branch + at.TIME] < m[m[m[at.CONTACT] + at.ITS_CHOICE] + at.LAP] and not m[branch + at.IS_JOINT]:
                    fill(m, m[branch + at.CANDIDATES], -1)
            elif m[branch + at.IS_JOINT]:
                return NONE
            else:
                m[branch + at.STAGE] = _STEPPING
    return NONE


@inlined
def _place(m: Pointer, parent: int, option: int) -> None:
    contact, branch, t = m[at.CONTACT], parent + at.BRANCH, m[parent + at.TIME]
    level, member = m[contact + at.ITS_LEVEL], member_of(m, m[contact + at.ITS_CHOICE], option)
    m[branch + at.MEMBER], m[branch + at.PLACED_AT], m[branch + at.TIME] = member, t, t
    m[branch + at.MARK], m[at.ARENA] = m[level + at.FREE], level
    m[branch + at.STAGE], m[branch + at.ORDINAL], m[branch + at.IS_JOINT] = (
        _ARRIVED,
        0,
        m[parent + at.STAGE] == _JOINING,
    )
    run = m[at.GENERATIONS] + t
    m[branch + at.BEFORE] = m[run]
    if t <= m[at.LAST]:
        m[run] = combined(m, at.UNION, m[run], phase_of(m, member, t))
    m[contact + at.COUNT] += 1
    m[level + at.EPOCH] += 1
    m[at.RUNS] += 1
    set_cone(m, branch, 1)
    if _has_room(m, 1):
        copy(m, m[branch + at.AVAILABLE], m[parent + at.AVAILABLE])
    if m[branch + at.IS_JOINT]:
        pass_over(m, branch, option)
        candidates = m[branch + at.CANDIDATES]
        fill(m, candidates, 0)
        add_seeing_set(m, branch, part_of(m, member, at.ENVELOPE), t)
        intersect(m, candidates, m[parent + at.CANDIDATES])
        m[branch + at.STAGE], m[branch + at.NEXT] = _ACTING, option + 1


@inlined
def _take_back(m: Pointer, branch: int) -> None:
    contact = m[at.CONTACT]
    level = m[contact + at.ITS_LEVEL]
    m[m[at.GENERATIONS] + m[branch + at.PLACED_AT]], m[level + at.FREE] = m[branch + at.BEFORE], m[branch + at.MARK]
    m[contact + at.COUNT] -= 1
    m[level + at.EPOCH] += 1


@inlined
def _record_if_all_hold(m: Pointer) -> None:
    contact = m[at.CONTACT]
    if m[contact + at.COUNT] < m[contact + at.FEWEST]:
        return
    for t in range(m[at.LAST] + 1, 0, -1):
        checks = m[m[contact + at.TIMES] + t * at.TIME_SIZE + at.DUE]
        for check in range(checks + 1, checks + 1 + m[checks], at.CHECK):
            if not value_of(m, m[check + at.FORMULA]):
                return
    record_find(m)


@subroutine
def search_by_contact(m: Pointer, top: int) -> bool:
    """Returns whether it paused. `top` is the depth of its first branch in the whole search."""
    contact = m[at.CONTACT]
    level, branch, depth = m[contact + at.ITS_LEVEL], m[contact + at.BRANCHES], top
    m[m[at.GENERATIONS]] = value_of(m, m[contact + at.REACTION])
    m[level + at.FREE], m[contact + at.COUNT] = m[level + at.BASE], 0
    m[level + at.EPOCH] += 1
    m[branch + at.TIME], m[branch + at.STAGE], m[branch + at.ORDINAL] = 0, _ARRIVED, 0
    set_cone(m, branch, 1)
    everyone = m[branch + at.MARK]  # the first branch needs no mark
    copy(m, m[branch + at.AVAILABLE], everyone)
    while True:
        option, ordinal = _next_branch(m, branch), m[branch + at.ORDINAL]
        m[branch + at.ORDINAL] += 1
        if option == NONE or (depth < m[at.ROOT] and ordinal > m[m[at.PATH] + depth]):
            if depth <= max(top, m[at.ROOT]):
                return False
            _take_back(m, branch)
            branch, depth = branch - at.BRANCH, depth - 1
        elif depth > m[at.ROOT] or ordinal >= m[m[at.PATH] + depth]:
            if pauses_before(m, depth, ordinal):
                return True
            if option == _WHOLE:
                _record_if_all_hold(m)
            else:
                _place(m, branch, option)
                branch, depth = branch + at.BRANCH, depth + 1
