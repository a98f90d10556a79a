"""The search for a reaction.

A *candidate* is a cell that sees a difference. Only a candidate can differ in the next generation, since the still life
keeps every other cell as it is. Whether it does is looked up from what is known of the still life around it, and which
of those cells differ: over all the ways to fill in the rest that keep the cell itself stable. If the ways disagree, the
search branches on one of those cells.

A *limit* on the differences next to the still life's live cells brings quiet reactions first. A search that the limit
has cut short says so, and is run again with a higher one.
"""

from __future__ import annotations

from typing import NamedTuple

from lifedsl.engines.native import inlined, kernel, pointer
from lifedsl.engines.propagation.data import (
    DECISION,
    EXHAUSTED,
    OWN_STATUS,
    PAUSED,
    SOLVED,
    STEP,
    TRAIL_BEFORE,
    WORK,
    Codes,
    Constraints,
    Integers,
    State,
    Values,
)
from lifedsl.engines.propagation.decisions import decide, depth_to_go_on_from, turn_round
from lifedsl.engines.propagation.kernels import assume, undo
from lifedsl.life.geometry import CENTRE

# The rest of `State.status`. The differences of generation TIME are known, and those of the next are being settled.
# PATIENCE is how many more conflicts a completion may meet before it asks for advice. It is below 0 once it has.
DEPTH, TIME, HAS_FAILED, LIMIT, WAS_CUT, PATIENCE, FIRST_PATIENCE = range(OWN_STATUS, STATUS := OWN_STATUS + 7)
IS_STUCK = SOLVED + 1
# `Trial.tallies` has TALLY numbers for each generation: its candidates, how many of the first were unsure when it was
# reached, and how many of the others count against the limit.
CANDIDATES, UNSURE, COUNTED = range(TALLY := 3)

_AROUND, _KNOWLEDGE = STEP - 1, 3 ** (STEP - 1)
VERDICT_COUNT = _KNOWLEDGE << _AROUND
_CAN_STAY, _CAN_DIFFER, _SEES_LIFE, _IS_KNOWN = 1, 2, 4, 8


class Scene(NamedTuple):
    constraints: Constraints  # step i keeps cell i of the grid still
    outcomes: Values  # the rule's table
    first_reader: Integers  # by cell, into `readers`
    readers: Integers
    is_outside: Values  # by cell: whether it must never differ
    disturbance: Integers
    first_watched: Integers  # by generation, into `watched`
    watched: Integers  # the cells whose difference in the next generation some constraint speaks of
    free_steps: Integers  # those with a free cell
    choice_count: int
    last: int


class Trial(NamedTuple):
    state: State
    verdicts: Values  # by what is known around a cell and what differs there. They are worked out at first need
    seen: Codes  # by cell: the differences that it sees, while candidates are gathered
    candidates: Codes  # by generation, a grid's worth: a cell, and in the low bits the differences that it sees
    tallies: Integers
    decisions: Codes
    times: Codes  # by decision
    advice: Values  # by variable: 1 to try alive first


@kernel
def go_on(scene: Scene, trial: Trial, budget: int) -> int:
    """At a solution it stays, until the caller sets HAS_FAILED. TIME starts at -1."""
    status, decisions, times = pointer(trial.state.status), pointer(trial.decisions), pointer(trial.times)
    last_work = status[WORK] + budget
    while status[WORK] < last_work:
        status[WORK] += 1
        if status[HAS_FAILED]:
            status[DEPTH] = depth_to_go_on_from(decisions, status[DEPTH])
            if status[DEPTH] == 0:
                return EXHAUSTED
            status[TIME] = times[status[DEPTH] - 1]
            if status[TIME] == scene.last:
                status[PATIENCE] -= 1
                if status[PATIENCE] == -1:
                    return IS_STUCK
            code = turn_round(scene.constraints, trial.state, decisions, status[DEPTH] - 1)
        else:
            is_completing = status[TIME] == scene.last
            variable = _to_complete(scene, trial) if is_completing else _settle(scene, trial)
            if variable == 0 and is_completing:
                status[PATIENCE] = -1
                return SOLVED
            if variable <= 0:
                status[HAS_FAILED] = variable < 0 or not _advance(scene, trial)
                continue
            is_advised = is_completing and status[PATIENCE] < 0 and trial.advice[variable] != 0
            code, times[status[DEPTH]] = 2 * variable + (not is_advised), status[TIME]
            decide(trial.state, decisions, status[DEPTH], code)
            status[DEPTH] += 1
        status[HAS_FAILED] = not assume(scene.constraints, trial.state, code)
    return PAUSED


@kernel
def back_to(scene: Scene, trial: Trial, depth: int) -> None:
    """As it was before that decision."""
    undo(scene.constraints, trial.state, trial.decisions[depth * DECISION + TRAIL_BEFORE] + 0)
    trial.state.status[DEPTH], trial.state.status[TIME] = depth, trial.times[depth]


@inlined
def _settle(scene: Scene, trial: Trial) -> int:
    """Returns a variable to branch on; or 0 if the next generation is settled; or -1 after a conflict."""
    status, candidates, tallies = pointer(trial.state.status), pointer(trial.candidates), pointer(trial.tallies)
    time = status[TIME]
    if time < 0:
        return 0
    first, tally = time * len(trial.seen), time * TALLY
    while True:
        counted, variable, fewest = tallies[tally + COUNTED], 0, STEP
        status[WORK] += tallies[tally + UNSURE] >> 4
        for at in range(first, first + tallies[tally + UNSURE]):
            cell, verdict = candidates[at] >> _AROUND, _verdict(scene, trial, candidates[at] + 0)
            if verdict & _CAN_STAY and verdict & _CAN_DIFFER:
                count, other = _open_cells(scene, trial, cell)
                if count < fewest:
                    fewest, variable = count, other
            elif _record(scene, trial, cell, verdict):
                counted += verdict & (_CAN_DIFFER | _SEES_LIFE) == _CAN_DIFFER | _SEES_LIFE
            else:
                return -1
        if counted > status[LIMIT]:
            status[WAS_CUT] = True
            return -1
        if variable == 0 or pointer(trial.state.values)[variable] == 0:  # or else a constraint has just decided it
            return variable


@inlined
def _advance(scene: Scene, trial: Trial) -> bool:
    """To the next generation. Returns whether there was no conflict."""
    status, candidates, tallies = pointer(trial.state.status), pointer(trial.candidates), pointer(trial.tallies)
    seen, values, size = pointer(trial.seen), pointer(trial.state.values), len(trial.seen)
    time = status[TIME] = status[TIME] + 1
    status[PATIENCE] = status[FIRST_PATIENCE]
    if time == scene.last:
        return True
    first = end = time * size
    for at in range(tallies[(time - 1) * TALLY + CANDIDATES] if time else len(scene.disturbance)):
        cell = candidates[first - size + at] >> _AROUND if time else scene.disturbance[at]
        if time == 0 or values[scene.choice_count + first - size + cell] == 1:
            for reading in range(scene.first_reader[cell], scene.first_reader[cell + 1]):
                reader = scene.readers[reading] >> 4
                candidates[end] = reader
                end += seen[reader] == 0
                seen[reader] |= 1 << (scene.readers[reading] & 15)
    holds = True
    for at in range(scene.first_watched[time], scene.first_watched[time + 1]):
        holds = holds and (seen[scene.watched[at]] != 0 or _record(scene, trial, scene.watched[at], _CAN_STAY))
    unsure, counted = first, 0
    for at in range(first, end):
        cell = candidates[at]
        candidate = candidates[at] = cell << _AROUND | seen[cell]
        seen[cell], verdict = 0, _verdict(scene, trial, candidate)
        if verdict & _CAN_STAY and verdict & _CAN_DIFFER:
            candidates[at], candidates[unsure] = candidates[unsure], candidate
            unsure += 1
        else:
            holds = holds and _record(scene, trial, cell + 0, verdict)
            counted += verdict & (_CAN_DIFFER | _SEES_LIFE) == _CAN_DIFFER | _SEES_LIFE
    status[WORK] += end - first >> 4
    tally = time * TALLY
    tallies[tally + CANDIDATES], tallies[tally + UNSURE], tallies[tally + COUNTED] = (
        end - first,
        unsure - first,
        counted,
    )
    return holds


@inlined
def _record(scene: Scene, trial: Trial, cell: int, verdict: int) -> bool:
    """A sure verdict on the next generation. Returns whether there was no conflict."""
    if verdict & (_CAN_STAY | _CAN_DIFFER) == 0 or (verdict & _CAN_DIFFER and pointer(scene.is_outside)[cell]):
        return False
    variable = scene.choice_count + pointer(trial.state.status)[TIME] * len(trial.seen) + cell
    return assume(scene.constraints, trial.state, 2 * variable + (verdict & _CAN_STAY))


@inlined
def _verdict(scene: Scene, trial: Trial, candidate: int) -> int:
    knowledge = pointer(trial.state.states)[candidate >> _AROUND] % _KNOWLEDGE
    verdicts, differing = pointer(trial.verdicts), candidate & (1 << _AROUND) - 1
    index = knowledge << _AROUND | differing
    if verdicts[index] == 0:
        alive, unknown = _digits(knowledge)
        verdict, filled = _IS_KNOWN | _SEES_LIFE * (alive != 0), unknown
        while True:
            still = alive | filled
            if scene.outcomes[still] == still >> CENTRE & 1:
                verdict |= _CAN_STAY if scene.outcomes[still ^ differing] == still >> CENTRE & 1 else _CAN_DIFFER
            if filled == 0:
                break
            filled = filled - 1 & unknown
        verdicts[index] = verdict
    return int(verdicts[index])


@inlined
def _digits(knowledge: int) -> tuple[int, int]:
    """The bits of the cells that are alive, and of those that are open."""
    alive = unknown = 0
    for place in range(_AROUND):
        alive |= (knowledge % 3 == 1) << place
        unknown |= (knowledge % 3 == 0) << place
        knowledge //= 3
    return alive, unknown


@inlined
def _open_cells(scene: Scene, trial: Trial, cell: int) -> tuple[int, int]:
    """How many of the still life around this cell are open, and the variable of one: its own, if that is."""
    steps, values = pointer(scene.constraints.steps), pointer(trial.state.values)
    count, chosen = 0, 0
    for place in range(_AROUND):
        variable = steps[cell * STEP + place] >> 1
        if values[variable] == 0:
            count += 1
            chosen = variable if chosen == 0 or place == CENTRE else chosen
    return count, chosen


@inlined
def _to_complete(scene: Scene, trial: Trial) -> int:
    """An open variable, or 0 if there is none. It is best beside a cell that would be unstable if all were dead."""
    states, values = pointer(trial.state.states), pointer(trial.state.values)
    variable, fewest = 0, STEP
    pointer(trial.state.status)[WORK] += len(scene.free_steps) >> 4
    for cell in scene.free_steps:
        alive, unknown = _digits(states[cell] % _KNOWLEDGE)
        if unknown and scene.outcomes[alive] != alive >> CENTRE & 1:
            count, other = _open_cells(scene, trial, cell)
            if count < fewest:
                fewest, variable = count, other
    for other in range(1, scene.choice_count):
        variable = other if variable == 0 and values[other] == 0 else variable
    return variable
