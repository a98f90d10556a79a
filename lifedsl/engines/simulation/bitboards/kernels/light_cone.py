"""Where the last member has to be, if it is to make a difference in time.

With room for one more member, we first run on without it, to the first check that fails. Say that it asks for one of
some sets to be empty, each made cell by cell. A member that is placed at the time t changes generation u only within u
- t cells of its envelope. So it can mend the check only if, for one of those sets, all its cells are that near. We keep
the loosest of these demands for each of the four sides. A member that fails one now fails it at every later time too.

If each set reads just one generation, `sieve.py` then tries the members of the cone.
"""

from lifedsl.engines.simulation.bitboards.kernels.evaluation import cells_of, value_of
from lifedsl.engines.simulation.bitboards.kernels.layout import FAR, UNDECIDED, Branch, Machine, Witness
from lifedsl.engines.simulation.bitboards.kernels.sets import bottom, greatest_x, least_x
from lifedsl.engines.simulation.bitboards.kernels.sieve import is_open, sift
from lifedsl.engines.simulation.bitboards.kernels.stepping import fits, step_on_board
from lifedsl.jit.primitives import inlined, subroutine
from lifedsl.jit.records import ListOf


@inlined
def step_run_to(m: Machine, t: int) -> bool:
    """Step the run from the time before `t` on to `t`, and return whether the run still fits the board."""
    time, m.arena = m.contact.times[t], m.contact.level
    if t <= m.last:
        m.generations[t].cells = step_on_board(m, m.generations[t - 1].cells)
        if not fits(m, m.generations[t].cells):
            return False
    time.tick += 1
    return True


@inlined
def reset_cone(branch: Branch, reach: int) -> None:
    """Give a branch the light cone that holds every member if `reach` is `FAR`, or no member if it is `-FAR`."""
    branch.cone_left, branch.cone_right, branch.cone_top, branch.cone_bottom = reach, -reach, reach, -reach


@inlined
def _narrow_cone(m: Machine, branch: Branch, witnesses: ListOf[Witness]) -> None:
    """Narrow a branch's light cone to the places from which a member could empty one of the witnesses in time."""
    reset_cone(branch, -FAR)
    for witness in witnesses:
        if is_open(witness, branch.time):
            cells, u = cells_of(m, witness.node), witness.time
            branch.cone_left = max(branch.cone_left, least_x(cells) + u)
            branch.cone_right = min(branch.cone_right, greatest_x(cells) - u)
            branch.cone_top = max(branch.cone_top, cells.top + u)
            branch.cone_bottom = min(branch.cone_bottom, bottom(cells) - 1 - u)


@subroutine
def look_ahead(m: Machine, branch: Branch) -> bool:
    """Rule out the last members that cannot mend the first check to fail, and return whether the branch has hope left.

    The objective has no list of witnesses, and plays no part: a tighter bound must not renumber the branches.
    """
    for t in range(branch.time + 1, m.last + 2):
        if not step_run_to(m, t):
            return True
        for check in m.contact.times[t].due:
            witnesses = check.witnesses
            if witnesses and check.kind != UNDECIDED and not value_of(m, check.formula):
                if witnesses.length == 0:
                    return True
                _narrow_cone(m, branch, witnesses)
                return witnesses.first.reads < 0 or sift(m, branch, witnesses, t)
    return True
