"""The numbers that decide which engine leads, each with what it measures.

No answer depends on any of these numbers. Seconds are measured on the machine in docs/performance.md, and
`benchmarks/engines.py` shows whether a change makes the default choice late.
"""

from __future__ import annotations

from lifedsl.problem.definition import Problem

# All the engines.
HEAD_START_PER_CELL = 3000  # operations for each cell of each generation: a few times what SAT needs to write clauses
LARGE_BOARD_AREA = 600  # cells, from which one region of a board says little about the rest
LONG_REACTION = 8  # generations, from which running a history forwards is easier than reasoning about it

# The engine `cells`.
CELLS_SMALLEST_OSCILLATOR = 100  # free cells times the period. Below this SAT ends before the kernels have loaded
CELLS_SMALLEST_SHIP = 500  # the same, for a ship
CELLS_LARGEST = 30_000  # free cells times the period. Each case is laid out afresh, which takes too long above this
CELLS_WIDEST = 10  # free cells across a board that the engine may hope to exhaust
CELLS_MOST_NEIGHBOURS = 40  # with more neighbours a count is seldom tight, and SAT's learning does better
CELLS_HEAD_START_ON_ONE_CORE = 10_000_000  # operations, or about two seconds
CELLS_HEAD_START = 4_000_000  # operations, or about half a second on two cores
GROWTH_MOST_CELLS = 40  # the largest bound on the population with which an object is grown from its first cell
GROWTH_DENSEST = 0.35  # that bound as a share of the board. A sweep suits a fuller board
# By period, the largest population to which growing takes only seconds. Longer periods count as 3.
GROWTH_QUICK_CELLS = {1: 18, 2: 11, 3: 6}
GROWTH_LARGEST = 100_000  # cells of the board times the period

# The engine `frontier`.
FRONTIER_SECONDS_TO_COUNT = 8  # the longest forecast for the tables with which the engine leads a count
FRONTIER_SECONDS_TO_LIST = 1  # the same, for a list
FRONTIER_SECONDS_TO_OPTIMISE = 8  # the same, for an optimum
FRONTIER_FORECAST_ERROR = 8  # how many times too high the forecast of the tables' size may be
FRONTIER_WIDEST = 80  # cells in two lines of every generation, past which no schedule is made
FRONTIER_MOST_CELLS = 200_000  # cells in all the generations, past which no schedule is made

# The engine `patches`.
PATCHES_AREA_TO_IMPROVE = 144  # cells of a board, from which the engine joins an optimisation
PATCHES_MOST_GENERATIONS = 6  # with more generations, every cell bears on too many others
PATCHES_HEAD_START_PER_PAIR = 8  # operations for each pair of cells: half a second on 25x25, half a minute on 60x60
ANCESTORS_MOST_STEPS = 12  # past this, beliefs about generation 0 say next to nothing
ANCESTORS_FEWEST_LIVE_CELLS = 5  # of the target. Fewer have small ancestors, which SAT finds at once
ANCESTORS_SMALLEST_BOX = 200  # cells of a board with a rim, below which SAT runs alone
ANCESTORS_HEAD_START = 15_000_000  # operations, or about two seconds

# The engine `reactions`.
REACTIONS_SHORTEST = 4  # generations of the shortest history that counts as a reaction
REACTIONS_FEWEST_FREE_CELLS = 17  # of the still life. Fewer are simulated before the kernels have loaded
REACTIONS_MOST_CELLS = 400_000  # cells in all the generations, past which recognising a reaction takes too long

# The engine `rows`.
ROWS_LEAST_CELLS_IN_A_STRETCH = 30  # free cells of a row times the period. With fewer, SAT settles a short board first
ROWS_LONG_BOARD = 40  # rows, from which a board is not short in that sense
ROWS_WIDE = 10  # free cells of a row, from which a ship is wide
ROWS_LONG_FOR_NARROW = 1.5  # times a narrow ship's width: the length of a board past which the engine runs alone
ROWS_LONG_FOR_WIDE = 2.5  # the same, for a wide ship

# The engine `sat`.
WASTE_LEAST_AREA = 101  # cells of a board, from which counting the waste is considered
WASTE_MOST_CELLS = 8000  # cells in all the generations, up to which counting the waste is considered
WASTE_MOST_GENERATIONS = 3  # the last generation, up to which a spec with no period is looked at for a still life

# The engine `simulation`, with many starts at once.
SLICES_UPDATES_A_SECOND = 2**31  # an update is one step of one cell of one start
SLICES_SECONDS_TO_BUILD_AN_UPDATE = 5e-5  # for the gates of one step of one cell
SLICES_INSTANT_SECONDS = 0.03  # the longest forecast with which the engine goes before all others
SLICES_SHORT_SECONDS = 30  # the longest forecast with which the engine goes before SAT on a torus
SLICES_BEARABLE_SECONDS = 250  # the longest forecast with which the engine races at all

# The engine `simulation`, with one start at a time.
RUNS_SECONDS_A_STEP = 4e-8  # for one generation of one start
RUNS_SECONDS_A_TERM = 1e-8  # for one term of one start
RUNS_SECONDS_TO_LOAD = 0.3  # for loading the kernels
RUNS_SECONDS_A_VALUE = 1e-7  # of an unknown that does not bear on the start, such as a time
RUNS_COST_OF_REPLAYS = 100  # how many times slower a search is if only the replay can check a requirement
RUNS_GAIN_BY_SYMMETRY = 50  # how many times quicker a search is if shifted and turned choices are skipped
RUNS_ALONE_SECONDS = 5  # the longest forecast with which the engine runs alone
RUNS_LEADING_SECONDS = 120  # the longest forecast with which the engine goes before SAT
RUNS_BEARABLE_SECONDS = 3600  # the longest forecast with which the engine races at all


# The engine `simulation`, with every cycle of a small board.
CYCLES_SECONDS_A_START = 6e-10
CYCLES_ALONE_SECONDS = 2  # the longest forecast with which the engine looks for one solution alone
CYCLES_LEADING_SECONDS = 120  # the longest forecast with which the engine leads at any period, and counts alone
CYCLES_LONG_PERIOD = 5  # from this period on, SAT seldom settles a torus

# The engine `simulation`, with soups.
SOUPS_SHORTEST_WITH_JOINED_SIDES = 3  # generations of a period or a history, from which soups race on a torus
SOUPS_LARGEST_BOARD = 10_000  # cells, past which writing the search out takes too long
SOUPS_MOST_PINNED = 12  # live cells that the spec fixes after generation 0, past which no soup will fit
SOUPS_CELLS_TO_GO_FIRST = 5000  # cells in all the generations, from which soups run before clauses are written
SOUPS_HEAD_START = 4_000_000  # operations, or about a third of a second
SOUPS_MOST_STREAMS = 16


def has_large_board(problem: Problem) -> bool:
    return problem.world.board.rect.area >= LARGE_BOARD_AREA


def is_long_reaction(problem: Problem) -> bool:
    """Return whether the history has many generations, and no period that ties them together."""
    return problem.world.last >= LONG_REACTION and not problem.periods
