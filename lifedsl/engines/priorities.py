"""The order in which engines lead a race. Each offer names one priority, and the earliest goes first.

`thresholds.py` has the numbers by which each engine picks its priority.
"""

from __future__ import annotations

from enum import IntEnum, auto


class Priority(IntEnum):
    """The rank of an offer in a race. The offer with the lowest value leads."""

    INSTANT_SIMULATION = auto()  # over before any other engine has loaded
    FEW_RUNS = auto()  # all the starts take a few seconds at most. Runs alone
    FEW_CYCLES = auto()  # all the cycles of a small torus are listed soon, and SAT finds little to deduce. Runs alone
    LONG_SHIP = auto()  # rows meet each state once, where SAT meets the state at every length. Runs alone
    SHORT_SHIP = auto()  # a sweep across the ship may be quicker than rows, so SAT races too
    SMALL_TABLES_TO_COUNT = auto()  # the frontier's time is predictable, and nothing else counts so fast. Runs alone
    SMALL_STILL_LIFES = auto()  # cells list them by growing each from its first cell, far sooner than SAT. Runs alone
    SMALL_TABLES = auto()  # for an optimum SAT may be lucky, and gives a first value sooner
    DENSE_STILL_LIFE = auto()  # SAT counts the waste, and nothing else can prove a population near the limit
    CATALYST = auto()  # reactions follow a few differences, where SAT has variables for every cell of every generation
    MANY_CYCLES = auto()  # SAT races too, since the spec's other lines may make its work easy
    PERIODIC = auto()  # cells meet more conflicts than SAT, and far cheaper ones. SAT races too, for a stroke of luck
    MANY_RUNS = auto()  # of a long reaction, or of chosen objects. SAT races too, if the history is small enough
    ANCESTOR = auto()  # annealing weighs all the generations at once. SAT races too, for the proofs
    LARGE_BOARD = auto()  # patches need luck in one place at a time, and SAT everywhere at once
    SAT = auto()  # often instant, and never to be forecast
    SHORT_SIMULATION = auto()  # half a minute at most
    LONG_CYCLE = auto()  # on a large torus, soups meet cycles that SAT never would
    POOR_SAT = auto()  # all the sides are joined, or a reaction is long
    ROOMY_PERIODIC = auto()  # cells would never finish, but may find a symmetric pattern
    SMALL_BOARD = auto()  # patches only improve on what SAT finds
    LONG_SIMULATION = auto()
    SOUPS = auto()  # soups cannot prove anything, and so lead only where nothing else runs
    LARGE_TABLES = auto()  # out of the race, and kept for when the solutions prove too many to list

    @property
    def runs_alone(self) -> bool:
        """Whether an attempt that leads with this priority gets all the cores."""
        lists = Priority.SMALL_TABLES_TO_COUNT, Priority.SMALL_STILL_LIFES
        return self in (Priority.FEW_RUNS, Priority.FEW_CYCLES, Priority.LONG_SHIP, *lists)

    @property
    def settles_by_listing(self) -> bool:
        """Whether a leader with this priority proves that no solution exists as soon by listing as in any other way."""
        runs = (
            Priority.FEW_RUNS,
            Priority.MANY_RUNS,
            Priority.FEW_CYCLES,
            Priority.MANY_CYCLES,
            Priority.LONG_SIMULATION,
        )
        return self in (
            *runs,
            Priority.CATALYST,
            Priority.SMALL_TABLES_TO_COUNT,
            Priority.SMALL_STILL_LIFES,
            Priority.LARGE_TABLES,
        )
