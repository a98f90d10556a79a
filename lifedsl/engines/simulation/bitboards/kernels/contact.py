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
from lifedsl.engines.simulation.bitboards.kernels.evaluation import phase_of, value_of, with_placed
from lifedsl.engines.simulation.bitboards.kernels.finds import pauses_before, record_find
from lifedsl.engines.simulation.bitboards.kernels.light_cone import arrives, find_cone, is_in_cone, may_mend, set_cone
from lifedsl.engines.simulation.bitboards.kernels.members import member_of, part_of, relation
from lifedsl.engines.simulation.bitboards.kernels.sets import bottom, combined, right, window, word
from lifedsl.engines.simulation.bitboards.kernels.stepping import step_rows
from lifedsl.jit.primitives import Pointer, funnel, inlined, lowest_bit, subroutine, without_lowest

_ARRIVED, _COVERING, _ACTING, _JOINING, _STEPPING, _COMPLETE, _COMPLETING = range(7)  # the stages of a branch
_NONE, _WHOLE = 0, -1  # in place of a member: there is no other, or the members so far may be all
_SQUARE = 5  # the side of the square that each cell of a member sees
_PASSED, _CUT = 0, -1  # in place of a set, one of whose cells some further member has to have


@inlined
def _has_room(m: Pointer, count: int) -> bool:
    return bool(m[m[at.CONTACT] + at.COUNT] + count <= m[m[at.CONTACT] + at.MOST_PLACED])


@inlined
def _add_seeing_cell(m: Pointer, members: int, x: int, y: int) -> None:
    contact = m[at.CONTACT]
    x, y = x - m[contact + at.AREA_X], y - m[contact + at.AREA_Y]
    if 0 <= x < m[contact + at.AREA_WIDTH] and 0 <= y < m[contact + at.AREA_HEIGHT]:
        seeing = m[contact + at.SEEN_BY] + (y * m[contact + at.AREA_WIDTH] + x) * m[contact + at.WORDS]
        for index in range(m[m[contact + at.SPANS] + 2 * y], m[m[contact + at.SPANS] + 2 * y + 1]):
            m[members + index] |= m[seeing + index]


@subroutine
def _take_seeing(m: Pointer, branch: int, cells: int) -> None:
    """As candidates. A cell is passed over if no member in the cone sees it, or if all that do see another."""
    members, sight = m[branch + at.CANDIDATES], m[m[at.CONTACT] + at.SIGHT] - m[branch + at.TIME]
    for index in range(m[m[at.CONTACT] + at.WORDS]):
        m[members + index] = 0
    top, end = (
        max(m[cells + at.TOP], m[branch + at.CONE_BOTTOM] - sight),
        min(bottom(m, cells), m[branch + at.CONE_TOP] + sight + 1),
    )
    left, last = m[branch + at.CONE_RIGHT] - sight, m[branch + at.CONE_LEFT] + sight
    for column in range(m[cells + at.LEFT], right(m, cells)):
        for y in range(top, end):
            bits, taken = word(m, cells, column, y), -_SQUARE
            while bits:
                bit, bits = lowest_bit(bits), without_lowest(bits)
                following = lowest_bit(bits) if bits else 64 + _SQUARE
                if 64 * column + bit > last:
                    break
                if 64 * column + bit >= left and (following - taken > _SQUARE or 64 * column + following > last):
                    _add_seeing_cell(m, members, 64 * column + bit, y)
                    taken = bit


@inlined
def _next_candidate(m: Pointer, branch: int) -> int:
    first, candidates, available = m[branch + at.NEXT], m[branch + at.CANDIDATES], m[branch + at.AVAILABLE]
    mask = -1 << (first & 63)
    for index in range(first >> 6, m[m[at.CONTACT] + at.WORDS]):
        bits, mask = m[candidates + index] & m[available + index] & mask, -1
        if bits:
            m[branch + at.NEXT] = 64 * index + lowest_bit(bits) + 1
            return 64 * index + lowest_bit(bits)
    return _NONE


@inlined
def _pass_over(m: Pointer, branch: int, option: int) -> None:
    m[m[branch + at.AVAILABLE] + (option >> 6)] &= ~(1 << (option & 63))


@inlined
def _with_the_placed(m: Pointer, member: int) -> int:
    """Two that clash would both have been placed at time 0, so after that they count as touching."""
    contact, worst = m[at.CONTACT], at.QUIET
    for count in range(1, m[contact + at.COUNT] + 1):
        branch = m[contact + at.BRANCHES] + count * at.BRANCH
        found = relation(m, m[contact + at.ITS_CHOICE], m[branch + at.MEMBER], member, m[contact + at.ITS_LEVEL])
        if found == at.TOUCHING or (found == at.CLASHING and m[branch + at.PLACED_AT] > 0):
            return at.TOUCHING
        worst = min(worst, found)
    return worst


@inlined
def _acts(m: Pointer, member: int, t: int) -> bool:
    """It steps the strip round the member twice: without it, and with it. A form's strips are its halo and phases."""
    form, run, scratch = m[member + at.FORM], m[m[at.GENERATIONS] + t], m[at.SCRATCH]
    x, y, height = (
        m[member + at.X] + m[form + at.STRIP_X],
        m[member + at.Y] + m[form + at.STRIP_Y],
        m[form + at.STRIP_HEIGHT],
    )
    halo, period = m[form + at.STRIPS], m[m[form + at.PHASES]]
    phase, changed = halo + height * (1 + (t % period if period > 1 else 0)), 0
    # A row outside the run's box is dead. Mostly the strip lies in one column of words, and needs just a shift.
    is_in_one = m[run + at.WIDTH] == 1 and x >> 6 == m[run + at.LEFT]
    first, rows = y - m[run + at.TOP], m[run + at.HEIGHT]
    for row in range(height):
        if is_in_one:
            bits = funnel(0, m[run + at.ROWS + min(max(first + row, -1), rows)], x & 63)
        else:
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
    contact, t = m[at.CONTACT], m[branch + at.TIME] + 1
    time, runs = m[contact + at.TIMES] + t * at.TIME_SIZE, m[at.GENERATIONS]
    m[branch + at.TIME] = t
    if not arrives(m, t):
        return _CUT
    verdict = _verdict(m, m[time + at.DUE], t)
    lap, m[at.ARENA] = m[m[contact + at.ITS_CHOICE] + at.LAP], m[contact + at.ITS_LEVEL]
    if verdict != _CUT and lap <= t <= m[at.LAST] and _has_room(m, 1):
        m[branch + at.CHANGE] = combined(m, at.TOGGLE, m[runs + t], with_placed(m, m[runs + t - lap], t, t - lap))
    return verdict


@inlined
def _in_first_lap(m: Pointer, branch: int) -> bool:
    return bool(m[branch + at.TIME] < m[m[m[at.CONTACT] + at.ITS_CHOICE] + at.LAP])


@inlined
def _take_all(m: Pointer, branch: int) -> None:
    for index in range(m[m[at.CONTACT] + at.WORDS]):
        m[m[branch + at.CANDIDATES] + index] = -1


@subroutine
def _begin_stage(m: Pointer, branch: int, verdict: int) -> None:
    contact, t = m[at.CONTACT], m[branch + at.TIME]
    m[branch + at.NEXT], m[at.ARENA] = 0, m[contact + at.ITS_LEVEL]
    if verdict != _PASSED:
        m[branch + at.STAGE] = _COVERING
        _take_seeing(m, branch, at.NOTHING)
        for column in range(m[verdict + at.LEFT], right(m, verdict)):
            bits, y = word(m, verdict, column, m[verdict + at.TOP]), m[verdict + at.TOP]
            if bits:
                _keep_covering(m, branch, 64 * column + lowest_bit(bits), y)
                return
    elif t > m[at.LAST]:
        m[branch + at.STAGE] = _COMPLETE
    else:
        m[branch + at.STAGE] = _ACTING
        cells = m[m[at.GENERATIONS] + t] if _in_first_lap(m, branch) else m[branch + at.CHANGE]
        for placed in range(m[contact + at.BRANCHES] + at.BRANCH, branch + 1 if t == 0 else 0, at.BRANCH):
            cells = combined(m, at.UNION, cells, part_of(m, m[placed + at.MEMBER], at.ENVELOPE))
        _take_seeing(m, branch, cells)


@inlined
def _keep_covering(m: Pointer, branch: int, x: int, y: int) -> None:
    candidates = m[branch + at.CANDIDATES]
    _add_seeing_cell(m, candidates, x, y)
    option = _next_candidate(m, branch)
    while option != _NONE:
        member = member_of(m, m[m[at.CONTACT] + at.ITS_CHOICE], option)
        if not window(m, m[m[member + at.FORM] + at.ENVELOPE], x - m[member + at.X], y - m[member + at.Y]) & 1:
            m[candidates + (option >> 6)] &= ~(1 << (option & 63))
        option = _next_candidate(m, branch)
    m[branch + at.NEXT] = 0


@inlined
def _next_of_stage(m: Pointer, branch: int) -> int:
    stage, t = m[branch + at.STAGE], m[branch + at.TIME]
    while True:
        option = _next_candidate(m, branch)
        if option == _NONE:
            return option
        member = member_of(m, m[m[at.CONTACT] + at.ITS_CHOICE], option)
        found = _with_the_placed(m, member) if stage != _ACTING or is_in_cone(m, branch, member) else at.TOUCHING
        if found == at.TOUCHING:
            _pass_over(m, branch, option)
        elif stage == _JOINING:
            return option
        elif (
            stage != _ACTING
            or (t == 0 and (found == at.CLASHING or not m[branch + at.IS_JOINT]))
            or _acts(m, member, t)
        ):
            _pass_over(m, branch, option)
            if stage != _ACTING or not m[branch + at.TO_MEND] or may_mend(m, branch, member):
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
                return _NONE
            if not _has_room(m, 1) and m[branch + at.TIME] <= m[at.LAST]:
                m[branch + at.STAGE] = _STEPPING
                continue
            if stage == _ARRIVED and verdict == _PASSED and _has_room(m, 1) and not _has_room(m, 2):
                find_cone(m, branch)
            _begin_stage(m, branch, verdict)
        elif stage == _COMPLETE:
            m[branch + at.STAGE] = _COMPLETING
            _take_all(m, branch)
            return _WHOLE
        else:
            option = _next_of_stage(m, branch) if _has_room(m, 1) else _NONE
            if option != _NONE or stage in (_COVERING, _COMPLETING):
                return option
            if stage == _ACTING and _has_room(m, 2):
                first = m[branch - at.BRANCH + at.NEXT] if m[branch + at.IS_JOINT] else 0
                m[branch + at.STAGE], m[branch + at.NEXT] = _JOINING, first
                if _in_first_lap(m, branch) and not m[branch + at.IS_JOINT]:
                    _take_all(m, branch)
            elif m[branch + at.IS_JOINT]:
                return _NONE
            else:
                m[branch + at.STAGE] = _STEPPING
    return _NONE


@inlined
def _place(m: Pointer, parent: int, option: int) -> None:
    contact, branch, t = m[at.CONTACT], parent + at.BRANCH, m[parent + at.TIME]
    level, member = m[contact + at.ITS_LEVEL], member_of(m, m[contact + at.ITS_CHOICE], option)
    m[branch + at.MEMBER], m[branch + at.PLACED_AT], m[branch + at.TIME] = member, t, t
    m[branch + at.MARK], m[branch + at.CHANGE], m[at.ARENA] = m[level + at.FREE], m[parent + at.CHANGE], level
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
    for index in range(m[contact + at.WORDS] if _has_room(m, 1) else 0):
        m[m[branch + at.AVAILABLE] + index] = m[m[parent + at.AVAILABLE] + index]
    if m[branch + at.IS_JOINT]:
        _pass_over(m, branch, option)
        m[branch + at.STAGE], m[branch + at.NEXT] = _ACTING, option + 1
        _take_seeing(m, branch, part_of(m, member, at.ENVELOPE))
        for index in range(m[contact + at.WORDS]):
            m[m[branch + at.CANDIDATES] + index] &= m[m[parent + at.CANDIDATES] + index]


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
    for index in range(m[contact + at.WORDS]):  # the first branch keeps the set of them all in place of a mark
        m[m[branch + at.AVAILABLE] + index] = m[m[branch + at.MARK] + index]
    while True:
        option, ordinal = _next_branch(m, branch), m[branch + at.ORDINAL]
        m[branch + at.ORDINAL] += 1
        if option == _NONE or (depth < m[at.ROOT] and ordinal > m[m[at.PATH] + depth]):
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
