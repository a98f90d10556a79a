"""Every start in turn, a pass of tens of thousands at a time."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from lifedsl.compile.layout import Layout
from lifedsl.compile.orders import Order
from lifedsl.engines.interface import Searcher, Stats, Stop
from lifedsl.engines.simulation.bitslice import BitProgram
from lifedsl.engines.simulation.forward import Forward
from lifedsl.lang.problem import Claim, Cube, History, Problem
from lifedsl.sat.cnf import TRUE

_LANE_BITS = 16  # a pass tries every assignment to this many inputs
_STEPS_PER_CONFLICT = 60  # steps of a pass that take about as long as a solver's conflict
_STRIDE = 0x9E3779B97F4A7C15  # odd, so its multiples visit every pass once, and in a scattered order


class Simulation(Searcher):
    """A start is a number whose bit i is the state of input i."""

    def __init__(self, problem: Problem, order: Order, seed: int) -> None:
        super().__init__(problem)
        self._layout = Layout(problem, order)
        self._forward = Forward(self._layout)
        self._cube_literals: list[int] = []
        self._program: BitProgram | None = None
        self._seed = seed
        self.enter(())

    def stats(self) -> Stats:
        return Stats(headway=f"{self._passes_done / (1 << len(self._outer)):.1%} of the starts")

    def enter(self, cube: Cube) -> None:
        inputs, states = self._forward.inputs, dict(cube)
        self._fixed = sum(1 << index for index, site in enumerate(inputs) if states.get(site))
        free = [index for index, site in enumerate(inputs) if site not in states]
        self._outer, self._inner = free[:-_LANE_BITS], free[-_LANE_BITS:]
        literals = [self._layout.of_site(site) * (1 if state else -1) for site, state in cube if site not in inputs]
        if literals != self._cube_literals:
            self._cube_literals, self._program = literals, None
        self._excluded: set[int] = set()
        self._passes_done = 0
        self._candidates: Iterator[int] | None = None  # of the pass in hand

    def exclude(self, solution: History) -> None:
        self._excluded.add(sum(solution.state(site) << index for index, site in enumerate(self._forward.inputs)))

    def apply_bound(self, bound: int) -> None:
        self._program = self._candidates = None  # the pass in hand is made again; earlier ones stay empty

    def find(self, budget: int | None) -> Claim | Stop:
        if self._program is None:
            bounds = [] if self.bound is None else [self._layout.objective_reaches(self.bound)]
            extra = self._forward.of_layout(self._cube_literals + bounds)
            self._program = BitProgram(self._forward.network, self._forward.required + extra)
        spent = 0
        while self._passes_done < 1 << len(self._outer):
            if self._candidates is None:
                if budget is not None and spent > budget * _STEPS_PER_CONFLICT:
                    return Stop.PAUSED
                self._candidates = self._run_pass(self._program)
                spent += len(self._program) + 1
            for start in self._candidates:
                if start not in self._excluded:
                    return self._claim(start)
            self._candidates = None
            self._passes_done += 1
        return Stop.EXHAUSTED

    def _run_pass(self, program: BitProgram) -> Iterator[int]:
        everything = (1 << (1 << len(self._inner))) - 1
        base = self._fixed | _spread((self._passes_done + self._seed) * _STRIDE, self._outer)
        inputs = [everything * (base >> index & 1) for index in range(len(self._forward.inputs))]
        for index, lanes in zip(self._inner, _lane_patterns(len(self._inner)), strict=True):
            inputs[index] = lanes
        survivors = program.run(inputs, everything)
        while survivors:
            lane = survivors.bit_length() - 1
            survivors ^= 1 << lane
            yield base | _spread(lane, self._inner)

    def _claim(self, bits: int) -> Claim:
        layout, world = self._layout, self.problem.world
        true = {TRUE}
        for index, site in enumerate(self._forward.inputs):
            true.add(layout.of_site(site) * (1 if bits >> index & 1 else -1))
        start = frozenset((x, y) for x, y in world.board.rect.cells() if layout.of_site((x, y, 0)) in true)
        rule = world.rule.choose(name for name in world.rule.free_transitions if layout.of_site(name) in true)
        return Claim(start, rule)


def _spread(bits: int, places: list[int]) -> int:
    return sum((bits >> index & 1) << place for index, place in enumerate(places))


@cache
def _lane_patterns(count: int) -> list[int]:
    """For each of `count` inputs, the lanes whose number has that bit."""
    patterns: list[int] = []
    for width in (1 << bit for bit in range(count)):
        patterns = [pattern | pattern << width for pattern in patterns] + [(1 << width) - 1 << width]
    return patterns
