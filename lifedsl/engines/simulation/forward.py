"""The whole problem as a function of its start.

On most boards the start and the rule decide every later cell. So each later cell can be a gate over the cells before
it, and the spec becomes one circuit whose inputs are the free cells of the start. Where the spec ties a later cell to
a value that is known already, as a period does, the two being equal becomes one more requirement.
"""

from __future__ import annotations

from collections.abc import Sequence

from lifedsl.compile.layout import Layout
from lifedsl.compile.sites import STEADY_BACKGROUND
from lifedsl.compile.steps import steps
from lifedsl.encodings.interface import Step
from lifedsl.life.rule import NEIGHBOURHOODS, Rule, transition_of
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network


class Forward:
    """For a world in which the start and the rule decide every cell. The network's inputs are `Layout.start_sites`."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self.inputs = layout.start_sites()
        self.network = Network(len(self.inputs), adders_only=True)
        self.required: list[int] = []
        self._values = {TRUE: TRUE, FALSE: FALSE}  # from the layout's literals to this network's
        for number, site in enumerate(self.inputs, 1):
            self._settle(layout.of_site(site), number)
        if STEADY_BACKGROUND in layout.sites.inputs:
            stays_full = self.network.all_of(self._transition(name) for name in ("B0", "S8"))
            self._settle(layout.of_site(STEADY_BACKGROUND), stays_full)
        outcomes = self._outcomes(layout.problem.world.rule)
        for step in steps(layout.sites, layout.of_input):
            self._settle(step.next, self._next_state(step, outcomes))
        self.required += self.of_layout(layout.required)

    def of_layout(self, literals: Sequence[int]) -> list[int]:
        """Literals of the layout's network, in this one."""
        variables = [self._values[variable] for variable in range(1, len(self._layout.variable_sites) + 1)]
        return self.network.rebuilt(self._layout.network, literals, variables)

    def _settle(self, literal: int, value: int) -> None:
        if literal in self._values:
            self.required.append(-self.network.xor(self._values[literal], value))
        else:
            self._values[literal], self._values[-literal] = value, -value

    def _transition(self, name: str) -> int:
        return self._values[self._layout.of_input(self._layout.sites.transition(name))]

    def _outcomes(self, rule: Rule) -> list[int | None]:
        """The next state, indexed by what `_next_state` selects with. None where no neighbourhood leads."""
        if rule.is_totalistic:  # by the centre, then the count of all nine cells
            return [
                (TRUE if rule.next_state(alive, total - alive) else FALSE) if 0 <= total - alive <= 8 else None
                for total in range(16)
                for alive in (False, True)
            ]
        return [self._transition(transition_of(number)) for number in range(NEIGHBOURHOODS)]

    def _next_state(self, step: Step, outcomes: list[int | None]) -> int:
        network = self.network
        selectors = cells = [self._values[cell] for cell in step.cells]
        if self._layout.problem.world.rule.is_totalistic:
            rows = [network.full_adder(*cells[start : start + 3]) for start in (0, 3, 6)]  # shared by three cells
            ones, carry = network.full_adder(*(low for low, _ in rows))
            low, high = network.full_adder(*(high for _, high in rows))
            twos, carry = network.full_adder(low, carry, FALSE)
            selectors = [self._values[step.centre], ones, twos, *network.full_adder(high, carry, FALSE)]
        for selector in selectors:
            outcomes = [
                low if high is None else high if low is None else network.choice(selector, high, low)
                for low, high in zip(outcomes[::2], outcomes[1::2], strict=True)
            ]
        assert outcomes[0] is not None
        return outcomes[0]
