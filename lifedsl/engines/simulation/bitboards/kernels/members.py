"""Which members of a list may be chosen together, and which choices symmetry lets us skip.

What two members are to each other depends only on their forms and on the offset between them, so it is worked out once.
Two that came from afar are, when run from some laps back, just where they stand. So two that are not did not.

Members are numbered by row, then column, then form, and a choice is read as its numbers in rising order. If the spec is
symmetric, the least choice of each class is kept: one is skipped only if a shift to the left or upwards, or a turned
copy, is a lesser choice from the same lists.
"""

from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.sets import are_apart, are_equal, combined, entry_set, shifted_set
from lifedsl.engines.simulation.bitboards.kernels.stepping import on_plane
from lifedsl.jit.primitives import Pointer, inlined, subroutine

_LONGEST_APPROACH = 256  # generations
_FAR = 1 << 60


@inlined
def member_of(m: Pointer, choice: int, option: int) -> int:
    return int(m[choice + at.MEMBERS] + at.ENTRY * option)


@inlined
def _laps_back(m: Pointer, member: int, laps: int) -> int:
    form = m[member + at.FORM]
    x, y = m[member + at.X] - laps * m[form + at.LAP_X], m[member + at.Y] - laps * m[form + at.LAP_Y]
    return shifted_set(m, m[member + at.SHAPE], x, y)


@inlined
def part_of(m: Pointer, member: int, field: int) -> int:
    """One of its form's sets, at its place."""
    return shifted_set(m, m[m[member + at.FORM] + field], m[member + at.X], m[member + at.Y])


@inlined
def phase_strip(m: Pointer, form: int, t: int) -> int:
    period = m[m[form + at.PHASES]]
    return int(m[form + at.STRIPS] + m[form + at.STRIP_HEIGHT] * (at.PHASE_STRIPS + (t % period if period > 1 else 0)))


@subroutine
def _worked_out(m: Pointer, choice: int, a: int, b: int) -> int:
    if not are_apart(m, part_of(m, a, at.RIM), entry_set(m, b)):
        return at.TOUCHING
    lap, form, other = m[choice + at.LAP], m[a + at.FORM], m[b + at.FORM]
    if lap == 0:
        return at.QUIET
    laps = 1
    if m[form + at.LAP_X] != m[other + at.LAP_X] or m[form + at.LAP_Y] != m[other + at.LAP_Y]:
        distance = abs(m[a + at.X] - m[b + at.X]) + abs(m[a + at.Y] - m[b + at.Y])
        laps += min(4 * distance + 16, _LONGEST_APPROACH) // lap
    cells = combined(m, at.UNION, _laps_back(m, a, laps), _laps_back(m, b, laps))
    for _ in range(laps * lap):
        cells = on_plane(m, cells)
    if not are_equal(m, cells, combined(m, at.UNION, entry_set(m, a), entry_set(m, b))):
        return at.TOUCHING if m[choice + at.IS_FROM_AFAR] else at.CLASHING
    return at.QUIET if are_apart(m, part_of(m, a, at.HALO), part_of(m, b, at.ENVELOPE)) else at.CLASHING


@inlined
def relation(m: Pointer, choice: int, a: int, b: int, level: int) -> int:
    """Touching members cannot both be chosen. Clashing ones can, but do not leave each other alone."""
    span_x, span_y = m[choice + at.SPAN_X], m[choice + at.SPAN_Y]
    forms = m[m[a + at.FORM] + at.NUMBER] * m[choice + at.FORM_COUNT] + m[m[b + at.FORM] + at.NUMBER]
    key = (forms * 2 * span_y + m[b + at.Y] - m[a + at.Y] + span_y) * 2 * span_x + m[b + at.X] - m[a + at.X] + span_x
    slot = m[choice + at.PAIRS] + (key & m[choice + at.PAIR_MASK])
    if m[slot] >> 2 != key:
        m[at.ARENA], mark = level, m[level + at.FREE]
        m[slot] = key << 2 | _worked_out(m, choice, a, b)
        m[level + at.FREE] = mark
    return int(m[slot] & 3)


@inlined
def _turn(m: Pointer, deepest: int, transform: int) -> bool:
    """Sets the image of each level's member, moved into the corner. False if one is not in its list."""
    matrix, left, top = m[at.TRANSFORMS] + 1 + 4 * transform, _FAR, _FAR
    for level in range(m[at.LEVELS], deepest + 1, at.LEVEL_SIZE):
        if m[level + at.CHOICE] and m[level + at.OPTION]:
            member = member_of(m, m[level + at.CHOICE], m[level + at.OPTION])
            image, x, y = m[m[member + at.FORM] + at.IMAGES] + 3 * transform, m[member + at.X], m[member + at.Y]
            x, y = (
                m[matrix] * x + m[matrix + 1] * y + m[image + 1],
                m[matrix + 2] * x + m[matrix + 3] * y + m[image + 2],
            )
            m[level + at.IMAGE_FORM], m[level + at.IMAGE_X], m[level + at.IMAGE_Y] = m[image], x, y
            left, top = min(left, x), min(top, y)
    for level in range(m[at.LEVELS], deepest + 1, at.LEVEL_SIZE):
        choice, m[level + at.IMAGE] = m[level + at.CHOICE], 0
        if choice and m[level + at.OPTION]:
            form, x, y = m[level + at.IMAGE_FORM], m[level + at.IMAGE_X] - left, m[level + at.IMAGE_Y] - top
            if form == 0 or x >= m[choice + at.SPAN_X] or y >= m[choice + at.SPAN_Y]:
                return False
            option, place = m[m[form + at.PLACES] + y * m[choice + at.SPAN_X] + x], level
            if option == 0:
                return False
            while m[place + at.RANK] and m[place - at.LEVEL_SIZE + at.IMAGE] > option:
                m[place + at.IMAGE] = m[place - at.LEVEL_SIZE + at.IMAGE]
                place -= at.LEVEL_SIZE
            m[place + at.IMAGE] = option
    return True


@subroutine
def _has_lesser_image(m: Pointer, deepest: int) -> bool:
    for transform in range(m[m[at.TRANSFORMS]] >> 2):
        if _turn(m, deepest, transform):
            for level in range(m[at.LEVELS], deepest + 1, at.LEVEL_SIZE):
                if m[level + at.CHOICE] and m[level + at.IMAGE] != m[level + at.OPTION]:
                    if m[level + at.IMAGE] < m[level + at.OPTION]:
                        return True
                    break
    return False


@inlined
def _goes_with_the_others(m: Pointer, level: int, member: int) -> bool:
    choice = m[level + at.CHOICE]
    for rank in range(1, m[level + at.RANK] + 1):
        other = m[level - rank * at.LEVEL_SIZE + at.OPTION]
        if other and relation(m, choice, member_of(m, choice, other), member, level) == at.TOUCHING:
            return False
    return True


@subroutine
def next_member(m: Pointer, level: int, first: int) -> int:
    """The first option from this one on that may be chosen, or the number of options. Option 0 is no member."""
    before, choice = level - at.LEVEL_SIZE, m[level + at.CHOICE]
    previous, pins = m[before + at.OPTION] if m[level + at.RANK] else 0, m[before + at.PINS]
    if first == 0 and previous == 0 and m[level + at.MAY_BE_NONE]:
        m[level + at.PINS] = pins
        return 0
    first = max(first, previous + 1)
    end = m[level + at.OPTIONS] if pins & at.AT_TOP else m[level + at.LAST_PINNED] + 1
    needed = (at.AT_LEFT | at.AT_TOP) & ~pins if m[level + at.IS_ANCHORED] else 0
    for option in range(first, end):
        member = member_of(m, choice, option)
        if m[member + at.PINNED] & needed == needed and _goes_with_the_others(m, level, member):
            m[level + at.OPTION], m[level + at.PINS] = option, pins | m[member + at.PINNED]
            if not (m[level + at.IS_ANCHORED] and _has_lesser_image(m, level)):
                m[at.WORK] += option - first >> 4
                return option
    m[at.WORK] += max(end - first, 0) >> 4
    return int(m[level + at.OPTIONS])
