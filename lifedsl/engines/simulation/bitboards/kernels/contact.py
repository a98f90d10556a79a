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

from lifedsl.engines.simulation.bitboards.kernels.candidates import (
    NONE,
    add_acting,
    add_seeing,
    add_seeing_set,
    box_seen_from_cone,
    copy,
    fill,
    intersect,
    last_time_in_cone,
    next_candidate,
    pass_over,
    relation_to_placed,
)
from lifedsl.engines.simulation.bitboards.kernels.evaluation import cells_of, phase_of, value_of
from lifedsl.engines.simulation.bitboards.kernels.finds import pauses_before, record_find
from lifedsl.engines.simulation.bitboards.kernels.layout import (
    CLASHING,
    COVERABLE,
    FAR,
    FINAL,
    HALO_STRIP,
    PADDING,
    TOUCHING,
    UNION,
    Bitboard,
    Branch,
    Check,
    Machine,
    Member,
)
from lifedsl.engines.simulation.bitboards.kernels.light_cone import look_ahead, reset_cone, step_run_to
from lifedsl.engines.simulation.bitboards.kernels.members import phase_strip
from lifedsl.engines.simulation.bitboards.kernels.sets import at_place_of, combined, window, word
from lifedsl.engines.simulation.calls import step_rows
from lifedsl.jit.primitives import inlined, lowest_bit, subroutine
from lifedsl.jit.records import ListOf

# The stages of a branch.
_ARRIVED = 0  # its member has just been placed
_COVERING = 1  # it tries the members that have a cell which a check misses
_ACTING = 2  # it tries the members that touch the run or change the step, by rule 1
_JOINING = 3  # it tries the members that may act together with another one, by rule 2
_STEPPING = 4  # the run steps on, by rule 3
_COMPLETE = 5  # the run is over, and the members so far may be all
_COMPLETING = 6  # it adds members that never act

_WHOLE = -1  # in place of a member's option: the members so far may be all
_GO_ON = -2  # in place of a member's option: the branch has moved to another stage
_PASSED, _CUT = 0, -1  # in place of the address of a set, one of whose cells some further member has to have


@inlined
def _has_room(m: Machine, count: int) -> bool:
    """Return whether so many more members may be placed."""
    return m.contact.count + count <= m.contact.most_placed


@inlined
def _touches_or_changes_step(m: Machine, member: Member, t: int) -> bool:
    """Return whether a member touches the run at a time, or makes the next step differ from their separate steps.

    The strip round the member is stepped twice: without the member, and with it.
    """
    memory, form, run, scratch = m.memory, member.form, m.generations[t].cells, m.scratch
    x, y, height = member.x + form.strip_x, member.y + form.strip_y, form.strip_height
    halo, phase, changed = form.strips + height * HALO_STRIP, phase_strip(form, t), 0
    for row in range(height):
        bits = window(run, x, y + row)
        memory[scratch + row], memory[scratch + height + row] = bits, bits | memory[phase + row]
        changed |= bits & memory[halo + row]
    if changed:
        return True
    stepped = scratch + 2 * height + PADDING
    step_rows(memory, m.narrow_rule, scratch, scratch, scratch, stepped + 1, 2 * height - 2)
    for row in range(1, height - 1):
        separately = memory[stepped + row] | memory[phase + height + row]
        changed |= (memory[stepped + height + row] ^ separately) & memory[halo + row]
    m.work += 1
    return changed != 0


@subroutine
def _verdict(m: Machine, checks: ListOf[Check], t: int) -> int:
    """Test the checks that are due by a time, and return `_PASSED`, or `_CUT` if the branch has no solution.

    If a check fails only for now, return instead the address of a set of cells that a further member has to cover.
    """
    verdict, is_whole = _PASSED, not _has_room(m, 1)
    for check in checks:
        is_final = is_whole or check.kind == FINAL
        if check.since > t or not (is_final or (check.kind == COVERABLE and verdict == _PASSED)):
            continue
        if not value_of(m, check.formula):
            if is_final:
                return _CUT
            verdict = cells_of(m, check.missing).address
    return verdict


@subroutine
def _begin_stage(m: Machine, branch: Branch, verdict: int) -> None:
    """Move a branch to the stage that the verdict of its checks calls for, and collect that stage's candidates."""
    branch.next = 0
    fill(m, branch.candidates, 0)
    if verdict != _PASSED:
        branch.stage = _COVERING
        _add_covering(m, branch, Bitboard(m, verdict))
    elif branch.time > m.last:
        branch.stage = _COMPLETE
    else:
        branch.stage = _ACTING
        add_acting(m, branch, Bitboard(m, 0), branch.time)


@inlined
def _add_covering(m: Machine, branch: Branch, cells: Bitboard) -> None:
    """Make the candidates of a branch those members whose envelope has the first cell of the set's top row."""
    column, y = cells.left, cells.top
    while word(cells, column, y) == 0:
        column += 1
    x = 64 * column + lowest_bit(word(cells, column, y))
    left, past, top, end = box_seen_from_cone(m, branch, 0)
    if left <= x < past and top <= y < end:
        add_seeing(m, branch.candidates, column, y, 1 << (x & 63))
    option = next_candidate(m, branch)
    while option != NONE:
        member = m.contact.choice.members[option]
        if not window(member.form.envelope, x - member.x, y - member.y) & 1:
            branch.candidates[option >> 6] &= ~(1 << (option & 63))
        option = next_candidate(m, branch)
    branch.next = 0


@inlined
def _next_of_stage(m: Machine, branch: Branch) -> int:
    """Return the option of the next member that the branch's present stage places, or `NONE` if there is no more."""
    if not _has_room(m, 1):
        return NONE
    stage, t = branch.stage, branch.time
    while True:
        option = next_candidate(m, branch)
        if option == NONE:
            return option
        member = m.contact.choice.members[option]
        is_too_late = stage == _ACTING and t > last_time_in_cone(branch, member)
        found = TOUCHING if is_too_late else relation_to_placed(m, member)
        if found == TOUCHING:
            pass_over(branch, option)
        elif stage == _JOINING:
            return option
        elif (
            stage != _ACTING
            or (t == 0 and (found == CLASHING or not branch.is_joint))
            or _touches_or_changes_step(m, member, t)
        ):
            pass_over(branch, option)
            return option


@inlined
def _act_on_verdict(m: Machine, branch: Branch, verdict: int) -> int:
    """Return `NONE` if the verdict cuts the branch. Otherwise move the branch to its next stage and return `_GO_ON`."""
    if verdict == _CUT:
        return NONE
    if _has_room(m, 1) or branch.time > m.last:
        _begin_stage(m, branch, verdict)
    else:
        branch.stage = _STEPPING
    return _GO_ON


@inlined
def _arrive(m: Machine, branch: Branch) -> int:
    """Test what a branch's new member may have changed, and look ahead if just one more member may follow."""
    verdict = _verdict(m, m.contact.varying, branch.time) if branch.time > 0 and _has_room(m, 1) else _PASSED
    if verdict == _PASSED and _has_room(m, 1) and not _has_room(m, 2) and not look_ahead(m, branch):
        return NONE
    return _act_on_verdict(m, branch, verdict)


@inlined
def _step_on(m: Machine, branch: Branch) -> int:
    """Step a branch's run by one generation, and test the checks that fall due."""
    t = branch.time = branch.time + 1
    if not step_run_to(m, t):
        return NONE
    if _has_room(m, 1):
        for settled in m.contact.times[
            t
        ].settled:  # worked out now, since the children of the branch share these values
            value_of(m, settled.node)
    return _act_on_verdict(m, branch, _verdict(m, m.contact.times[t].due, t))


@inlined
def _complete(m: Machine, branch: Branch) -> int:
    """Offer the members so far as a whole choice, and make every available member a candidate to be added."""
    branch.stage = _COMPLETING
    fill(m, branch.candidates, -1)
    return _WHOLE


@inlined
def _end_stage(m: Machine, branch: Branch) -> int:
    """Move a branch on from a stage that has no more members to place, or return `NONE` if the branch is done."""
    if branch.stage in (_COVERING, _COMPLETING):
        return NONE
    if branch.stage == _ACTING and _has_room(m, 2):
        branch.stage, branch.next = _JOINING, (branch - 1).next if branch.is_joint else 0
        if branch.time < m.contact.choice.lap and not branch.is_joint:
            fill(m, branch.candidates, -1)
    elif branch.is_joint:  # its member has found no partner
        return NONE
    else:
        branch.stage = _STEPPING
    return _GO_ON


@subroutine
def _next_branch(m: Machine, branch: Branch) -> int:
    """Return the next child of a branch: the option of a member to place, `_WHOLE`, or `NONE` if there is no more."""
    option = _GO_ON
    while option == _GO_ON:
        if m.is_full:
            return NONE
        if branch.stage == _ARRIVED:
            option = _arrive(m, branch)
        elif branch.stage == _STEPPING:
            option = _step_on(m, branch)
        elif branch.stage == _COMPLETE:
            option = _complete(m, branch)
        else:
            option = _next_of_stage(m, branch) or _end_stage(m, branch)
    return option


@inlined
def _place(m: Machine, parent: Branch, option: int) -> None:
    """Add a member to the run at the parent's present time, and set up the next branch for what follows."""
    contact, branch, t = m.contact, parent + 1, parent.time
    level, member, run = contact.level, contact.choice.members[option], m.generations[t]
    branch.member, branch.placed_at, branch.time = member, t, t
    branch.stage, branch.ordinal, branch.is_joint = _ARRIVED, 0, parent.stage == _JOINING
    branch.mark, branch.before, m.arena = level.free, run.cells, level
    if t <= m.last:
        run.cells = combined(m, UNION, run.cells, phase_of(m, member, t))
    contact.count += 1
    level.epoch += 1
    m.runs += 1
    reset_cone(branch, FAR)
    if _has_room(m, 1):
        copy(m, branch.available, parent.available)
    if branch.is_joint:
        pass_over(branch, option)
        fill(m, branch.candidates, 0)
        add_seeing_set(m, branch, at_place_of(m, member, member.form.envelope), t)
        intersect(m, branch.candidates, parent.candidates)
        branch.stage, branch.next = _ACTING, option + 1


@inlined
def _take_back(m: Machine, branch: Branch) -> None:
    """Undo the placing of a branch's member."""
    m.generations[branch.placed_at].cells, m.contact.level.free = branch.before, branch.mark
    m.contact.count -= 1
    m.contact.level.epoch += 1


@inlined
def _record_if_all_hold(m: Machine) -> None:
    """Record the members so far as a find, if they are enough and every check holds."""
    if m.contact.count < m.contact.fewest:
        return
    for t in range(m.last + 1, 0, -1):
        for check in m.contact.times[t].due:
            if not value_of(m, check.formula):
                return
    record_find(m)


@subroutine
def search_by_contact(m: Machine, top: int) -> bool:
    """Search all the ways to place members against the present reaction. Return whether the search paused.

    `top` is the depth that the first branch has in the whole search.
    """
    contact = m.contact
    level, branch, depth = contact.level, contact.branches, top
    m.generations[0].cells = cells_of(m, contact.reaction)
    level.free, contact.count = level.base, 0
    level.epoch += 1
    branch.time, branch.stage, branch.ordinal = 0, _ARRIVED, 0
    reset_cone(branch, FAR)
    copy(m, branch.available, branch.everyone)
    while True:
        option, ordinal = _next_branch(m, branch), branch.ordinal
        branch.ordinal += 1
        if option == NONE or (depth < m.root and ordinal > m.path[depth]):
            if depth <= max(top, m.root):
                return False
            _take_back(m, branch)
            branch, depth = branch - 1, depth - 1
        elif depth > m.root or ordinal >= m.path[depth]:
            if pauses_before(m, depth, ordinal):
                return True
            if option == _WHOLE:
                _record_if_all_hold(m)
            else:
                _place(m, branch, option)
                branch, depth = branch + 1, depth + 1
