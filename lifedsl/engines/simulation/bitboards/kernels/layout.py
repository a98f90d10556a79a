"""The records of the kernels' memory, which is one array of words.

A checkpoint holds a digest of that array. So a change to the order or the number of fields makes stored searches begin
again.
"""

from __future__ import annotations

from typing import Annotated

from lifedsl.jit.primitives import Pointer
from lifedsl.jit.records import ListOf, Record, SameWord

NOTHING = 40  # the address of the empty set, just after the registers
FAR = 1 << 40  # beyond any coordinate of a light cone
ROWS = 16  # the words from the address of a bitboard to its first row
PADDING = 10  # the dead rows after each column of a bitboard
MARGIN = 2  # the cells by which the strips of a form are wider than its envelope, on each side

# The operations of nodes whose value is a set, and then of those whose value is a number or a truth.
(UNION, INTERSECTION, DIFFERENCE, TOGGLE, WHEN, MOVED, STEP, GENERATION, WITH_PLACED, PLACED, SET_IN_TABLE) = range(11)
(SUM, EQUAL, WITHIN, APART, POPULATION, SIDE, IS_COPY, CONTAINS, TRUTH_IN_TABLE, BEGIN, FITS) = range(11, 22)
CASE = 22  # the value, of any kind, of the node whose address is the first operand's value
AT_LEFT, AT_TOP = 1, 2  # the bits for the sides on which a member is pinned
TOUCHING, CLASHING, QUIET = 1, 2, 3  # what two members are to each other
ENVELOPE_STRIP, HALO_STRIP, PHASE_STRIPS = range(3)  # the order of the strips of a form
# The kinds of check. If a check fails while more members may come, the branch is cut, or needs a member that covers a
# missing cell, or goes on.
FINAL, COVERABLE, UNDECIDED = range(3)


class Machine(Record):
    """The registers of one thread's search, at address 0."""

    budget: int  # in steps of a generation. Another thread may lower the budget
    work: int  # how much of the budget is spent
    runs: int  # how many starts have been tried
    is_full: int  # whether an arena has overflowed, so that nothing since can be trusted
    arena: Level  # the level in whose arena new sets go
    zeros: int  # the address of a column of dead cells, as long as any
    narrow_rule: int  # the machine code that steps a set of one column
    wide_rule: int  # the machine code that steps one column between two others
    lanes_rule: int  # the machine code that steps a run in each lane of a vector
    reach: int  # the rule's range
    dying_states: int
    ghosts: ListOf[Ghost]  # none unless sides are joined
    clip: Bitboard  # the set to which each step is cut down, or none
    fit: Bitboard  # the set that each generation has to stay in, or none
    board: Bitboard
    generations: Phase  # one for each time, also before 0
    last: int  # the last time
    now: int  # the time up to which the generations are worked out
    period: int  # the period with which the generations repeat from `now` on, or 0
    has_escaped: int  # whether a generation has left `fit`
    levels: Level  # the first level
    deepest: Level  # the last level that has a slot
    transforms: ListOf[Matrix]  # the turns and reflections by which starts are compared
    path: Pointer  # for each depth of the search, the number of the branch taken
    root: int  # the depth down to which the path was given
    depth: int  # the depth at which the search paused
    has_started: int  # whether the search has got past the path that it was given
    shown: ListOf[Shown]
    finds: Level  # the level in whose arena the finds go
    find_count: int
    most_finds: int
    thinning: int  # a find is kept only if a random number has none of these bits
    seed: int
    contact: ContactSearch  # none unless members are placed at first contact
    scratch: int  # the address of some words that any function may overwrite


class Bitboard(Record):
    """A set of cells, as columns of 64 cells side by side with a word for each row. No outer row or column is empty.

    The first column begins `ROWS` words after the address. A vector of dead rows comes before each column. A negative
    width marks a set that is kept as `Pieces` instead.
    """

    top: int
    height: int
    left: int  # the first column, which holds x from `64 * left` on
    width: int  # in columns
    stride: int  # the words from one column to the next
    bits: int  # the OR of all the words


class Pieces(Bitboard):
    """A set of cells in several bitboards that lie far apart. The width is minus their number."""

    first_piece: int  # the address of the first bitboard. Those of the others follow


class Phase(Record):
    """The live cells at one time, of a run or of a periodic form."""

    cells: Bitboard


class Ghost(Record):
    """A place off the board, and the cell of the board that is seen there across a joined side."""

    x: int
    y: int
    source_x: int
    source_y: int


class Matrix(Record):
    """A turn or a reflection, which takes (x, y) to (a x + b y, c x + d y)."""

    a: int
    b: int
    c: int
    d: int


class Move(Matrix):
    """A matrix, and then a shift."""

    dx: int
    dy: int


class Shape(Record):
    """A shape that a set may be a copy of."""

    population: int
    cells: Bitboard


class WantedCell(Record):
    """One cell of a pattern that is looked for, by its offset from the pattern's first live cell."""

    dx: int
    dy: int
    flip: int  # 0 if the cell has to be alive, and -1 if dead


class Node(Record):
    """A term of the spec, with its last value. The value holds while the stamp equals the word at the clock."""

    op: int
    clock: Pointer
    stamp: int
    value: int
    cells: Annotated[Bitboard, SameWord("value")]
    level: Level  # the deepest level that the term depends on
    first: Node
    second: Node
    data: int  # a time, the number of a placed member, or one of the following, as the operation needs
    addends: Annotated[Addend, SameWord("data")]
    entries: Annotated[Member, SameWord("data")]  # a set for each option of the level
    truths: Annotated[Pointer, SameWord("data")]  # a truth for each option of the level
    move: Annotated[Move, SameWord("data")]
    shapes: Annotated[ListOf[Shape], SameWord("data")]
    wanted: Annotated[ListOf[WantedCell], SameWord("data")]
    bound: int  # what a sum has to reach
    caller: Node  # the node that waits for this value
    cursor: Addend  # the next addend of a sum that is being worked out
    total: int  # that sum so far, less the bound


class NodeItem(Record):
    """An item of a list of nodes."""

    node: Node


class Shown(Record):
    """A node whose value goes out with each find."""

    node: Node
    is_set: int


class Addend(Record):
    """One addend of a sum. The last addend is all zeros."""

    operand: Node
    weight: int
    least: int  # the least that this addend and the later ones can add together
    most: int


class Level(Record):
    """One level of the search, which tries the options of one slot, and has an arena for the sets that it makes."""

    epoch: int  # the clock of the nodes that depend on no deeper level
    free: int  # the address of the arena's first unused word
    base: int
    end: int
    option: int
    options: int
    checks: ListOf[NodeItem]  # the formulas that have to be true
    choice: Choice  # none unless the options are members
    rank: int  # how many earlier levels have the same choice
    may_be_none: int  # whether option 0, which is no member, is allowed
    pins: int  # the sides on which some member so far is pinned
    last_pinned: int  # with no member at the top so far, no later option can lead to one
    is_anchored: int  # whether the members are now complete, and may be skipped by symmetry
    image_x: int  # the place and form of the level's member under the transform in hand
    image_y: int
    image_form: Form
    image: int  # the option that this level would have in the transformed choice


class Member(Record):
    """A shape at a place: a member of a list, or, with no form, an entry of a table of sets."""

    shape: Bitboard
    x: int
    y: int
    form: Form
    pinned: int  # the sides towards which the list lacks a shifted copy of the member


class Choice(Record):
    """A list of members to choose from."""

    members: Member  # one for each option
    form_count: int
    span_x: int  # the size of the box that holds the places of all the members
    span_y: int
    pairs: Pointer  # a hash table of what two members are to each other
    pair_mask: int
    lap: int  # the generations after which every form has its shape again, or 0
    is_from_afar: int


class Form(Record):
    """One shape that members of a list have, wherever they stand."""

    number: int
    rim: Bitboard  # the cells that no other member may have
    lap_x: int  # how far the form travels in a lap
    lap_y: int
    places: Pointer  # for each place in the span, the option of the member there, or 0
    images: Image  # one for each transform
    phases: ListOf[Phase]
    envelope: Bitboard  # the cells that are alive in some phase
    halo: Bitboard  # the cells that have a neighbour in the envelope
    # The strips have a word for each row of one box. They hold the envelope, the halo, and each phase, with the first
    # phase again at the end.
    strips: int
    strip_x: int
    strip_y: int
    strip_width: int
    strip_height: int


class Image(Record):
    """What a transform makes of a form: another form, or none, and the shift of its corner."""

    form: Form
    dx: int
    dy: int


class ContactSearch(Record):
    """The state of placing the members of one choice at first contact."""

    choice: Choice
    level: Level
    reaction: Node  # the start without the members
    fewest: int
    most_placed: int
    count: int  # how many members are placed now
    branches: Branch  # one for each number of members placed, from 0
    words: int  # the size of a set of members, which has a bit for each
    seen_by: Pointer  # such a set for each cell of the area: the members that have a neighbour in common with the cell
    area_x: int
    area_y: int
    area_width: int
    area_height: int
    spans: Span  # one for each row of the area
    sight: int  # how far from any side of its envelope a member may see
    times: Time  # one for each generation, and one for the end
    varying: ListOf[Check]  # the checks that one more member may change


class Span(Record):
    """The words in which the sets of members of one row of the area may have a bit."""

    first: int
    end: int


class Time(Record):
    """What happens when the run of a contact search gets to one time."""

    tick: int  # the clock of the settled nodes
    settled: ListOf[NodeItem]  # the nodes that no member placed from now on changes
    due: ListOf[Check]


class Check(Record):
    """A formula that a contact search tests."""

    formula: Node
    kind: int
    missing: Node  # of a coverable check, the set that has to be empty
    since: int  # the time from which the formula can be tested
    witnesses: ListOf[Witness]  # the formula is true only if one of these sets is empty. The objective has no list


class Witness(Record):
    """A set that is made cell by cell from generations up to some time."""

    node: Node
    time: int
    is_settled: int  # whether members that come at that time or later leave the set as it is
    reads: int  # the one generation that the set reads, or -1


class Branch(Record):
    """The state of a contact search just after one more member was placed."""

    member: Member
    placed_at: int  # the time
    is_joint: int  # whether the member acts only together with another one, which is still to be placed
    mark: int  # how full the arena was before
    everyone: Annotated[Pointer, SameWord("mark")]  # the first branch has no mark, and keeps the set of all members
    before: Bitboard  # the run as it was without the member
    time: int  # how far the run has got since
    stage: int
    next: int  # the first option that the stage has not yet tried
    ordinal: int  # how many children the branch has had
    available: Pointer  # the set of members that may still be placed
    candidates: Pointer  # the set of members that the stage tries
    # The light cone. A member placed at the time t has to have x <= cone_left - t and x >= cone_right + t in its
    # envelope, and likewise for y.
    cone_left: int
    cone_right: int
    cone_top: int
    cone_bottom: int
