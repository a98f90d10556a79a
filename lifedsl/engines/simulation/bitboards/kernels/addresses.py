"""The kernels' memory: one array of words. A record is an address in it, and these are the offsets of its fields."""

# The registers, from address 0.
(
    BUDGET,  # in steps of a generation. Another thread may lower it
    WORK,
    RUNS,
    IS_FULL,  # an arena has overflowed, so nothing since can be trusted
    ARENA,  # the level in whose arena new sets go
    ZEROS,  # a column of dead cells, as long as any
    NARROW_RULE,  # the code for a set of one column
    WIDE_RULE,
    LANES_RULE,
    REACH,
    DYING_STATES,
    GHOSTS,  # a list of x and y off the board, and the x and y of the cell that they copy
    CLIP,  # the set to which a step is cut down, or 0
    FIT,  # the set that each generation has to stay in, or 0
    BOARD,
    GENERATIONS,  # a set for each time, also before 0
    LAST,
    NOW,
    PERIOD,  # with which the generations repeat from now on, or 0
    HAS_ESCAPED,
    LEVELS,
    DEEPEST,
    TRANSFORMS,  # a list of the matrices by which starts are compared
    PATH,  # for each depth of the search, the number of the branch taken
    ROOT,  # the depth down to which the path was given
    DEPTH,  # at which it paused
    HAS_STARTED,
    SHOWN,  # a list of the nodes whose values go out with each find, each with whether it is a set
    FINDS,  # the level in whose arena they go
    FIND_COUNT,
    MOST_FINDS,
    THINNING,  # a find is kept only if a random number has none of these bits
    SEED,
    CONTACT,  # the record for placing members at first contact, or 0
    SCRATCH,
) = range(35)
NOTHING = 40  # the empty set
FAR = 1 << 40  # beyond any coordinate of a light cone

# A list is its length in words, and then its items.

# A set is columns of 64 cells side by side, with a word a row. No outer row or column is empty.
TOP, HEIGHT, LEFT, WIDTH, STRIDE, BITS = range(6)  # `BITS` is the OR of all its words
ROWS, PADDING = 16, 10  # a vector of dead rows comes before each column, and `PADDING` of them after it

# A node is a term. Its value holds while its stamp is what its clock shows.
OP, CLOCK, STAMP, VALUE, LEVEL, FIRST, SECOND, DATA, BOUND, CALLER, CURSOR, TOTAL, NODE = range(13)
(UNION, INTERSECTION, DIFFERENCE, TOGGLE, WHEN, MOVED, STEP, GENERATION, WITH_PLACED, PLACED, SET_IN_TABLE) = range(11)
(SUM, EQUAL, WITHIN, APART, POPULATION, SIDE, IS_COPY, CONTAINS, TRUTH_IN_TABLE, BEGIN, FITS) = range(11, 22)
# An addend of a sum, with the least and the most that it and those after it can add.
OPERAND, WEIGHT, LEAST, MOST, ADDEND = range(5)

# A level of the search tries the options of one slot.
(
    EPOCH,  # the clock of the nodes that depend on no deeper level
    FREE,
    BASE,
    END,
    OPTION,
    OPTIONS,
    CHECKS,  # a list of nodes that have to be true
    CHOICE,  # if its options are members
    RANK,  # how many levels before it have the same choice
    MAY_BE_NONE,
    PINS,  # of the members so far
    LAST_PINNED,  # with no member at the top so far, no later option can lead to one
    IS_ANCHORED,  # whether the members are now complete, and may be skipped by symmetry
    IMAGE_X,
    IMAGE_Y,
    IMAGE_FORM,
    IMAGE,
    LEVEL_SIZE,
) = range(18)

# An entry of a table is a shape at a place. A member is pinned on the sides to which its list lacks its shift.
SHAPE, X, Y, FORM, PINNED, ENTRY = range(6)
AT_LEFT, AT_TOP = 1, 2

MEMBERS, FORM_COUNT, SPAN_X, SPAN_Y, PAIRS, PAIR_MASK, LAP, IS_FROM_AFAR = range(8)  # a choice
TOUCHING, CLASHING, QUIET = 1, 2, 3  # what two members are to each other

# A form. `PLACES` has the member at each place, and `IMAGES` a form and a corner for each transform.
NUMBER, RIM, LAP_X, LAP_Y, PLACES, IMAGES, PHASES, ENVELOPE, HALO = range(9)
# Its strips have a word for each row of one box, `MARGIN` cells wider than the envelope on all sides. They hold the
# envelope, the halo, and each phase, with the first again at the end.
STRIPS, STRIP_X, STRIP_Y, STRIP_WIDTH, STRIP_HEIGHT, FORM_SIZE = range(9, 15)
ENVELOPE_STRIP, HALO_STRIP, PHASE_STRIPS = range(3)
MARGIN = 2

# Placing at first contact.
(
    ITS_CHOICE,
    ITS_LEVEL,
    REACTION,  # the node of the start without the members
    FEWEST,
    MOST_PLACED,
    COUNT,
    BRANCHES,
    WORDS,  # of a set of members, which has a bit for each
    SEEN_BY,  # such a set for each cell of the area: the members that have a neighbour in common with it
    AREA_X,
    AREA_Y,
    AREA_WIDTH,
    AREA_HEIGHT,
    SPANS,  # for each row of the area, the first word of those sets that may have a bit, and the end
    SIGHT,  # how far from any side of its envelope a member may see
    TIMES,
    VARYING,  # a list of the checks that one more member may change
) = range(17)
TICK, SETTLED, DUE, TIME_SIZE = range(4)  # a time: its clock, the nodes that no later member changes, and its checks
# `MISSING` is the node of a set that has to be empty, and `WITNESSES` a list of such sets, one of which has to be.
FORMULA, KIND, MISSING, SINCE, WITNESSES, CHECK = range(6)
# A witness has a time, and says whether members that come then or later leave it as it is. It reads one generation, or
# has -1 for that.
ITS_SET, ITS_TIME, IS_SETTLED, READS, WITNESS = range(5)
FINAL, COVERABLE, UNDECIDED = range(3)  # what it means if a check fails while more members may come

# A branch of that search, for each number of members placed.
MEMBER, PLACED_AT, IS_JOINT, MARK, BEFORE, TIME, STAGE, NEXT, ORDINAL, AVAILABLE, CANDIDATES = range(11)
CONE_LEFT, CONE_RIGHT, CONE_TOP, CONE_BOTTOM, BRANCH = range(11, 16)
