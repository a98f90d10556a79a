"""The rule as gates: the next state of a cell as a function of its neighbourhood's literals."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from lifedsl.life.geometry import CENTRE
from lifedsl.life.rule import NEIGHBOURHOODS, Rule, runs_of_counts
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Network


class RuleGates:
    """A builder of gates for the next state of a cell under one rule.

    `transition` gives the literal of a transition that the rule leaves to the search.
    """

    def __init__(self, network: Network, rule: Rule, transition: Callable[[str], int]) -> None:
        self._network = network
        self._masked = rule.masked
        self._rule = rule = rule.as_moore
        self._table = [
            transition(rule.transition_of(number)) if rule.free >> number & 1 else _constant(rule.table >> number & 1)
            for number in range(NEIGHBOURHOODS)
        ]

    def by_counts(self, cells: Sequence[int]) -> int:
        """Return the literal of the next state after the square of `cells`, built from thresholds on the neighbours.

        The gates treat all the neighbours alike where the rule does, so that symmetries stay plain to see. A rule that
        is not totalistic is looked up in its table instead.
        """
        network, rule, cells = self._network, self._rule, self._masked(cells, FALSE)
        if not rule.is_totalistic:
            return self._multiplexer(cells, self._table)
        centre = len(cells) // 2
        neighbours = [(cells[centre + dy * (2 * rule.reach + 1) + dx], 1) for dx, dy in rule.neighbours]

        def lives(alive: bool) -> int:
            return network.any_of(
                network.all_of([network.at_least(neighbours, first), -network.at_least(neighbours, last + 1)])
                for first, last in runs_of_counts(rule)[alive]
            )

        return network.choice(cells[centre], lives(True), lives(False))

    def by_adders(self, cells: Sequence[int]) -> int:
        """Return the literal of the next state after the square of `cells`, built from full adders if the rule allows.

        Adders take the fewest gates, since the sum of a row of three is shared by three cells.
        """
        network, rule, cells = self._network, self._rule, self._masked(cells, FALSE)
        if cells.count(FALSE) == len(cells):
            return self._table[0]
        if rule.reach > 1:
            return self.by_counts(cells)
        if not rule.is_totalistic:
            return self._multiplexer(cells, self._table)
        rows = [network.full_adder(*cells[start : start + 3]) for start in (0, 3, 6)]
        ones, carry = network.full_adder(*(low for low, _ in rows))
        low, high = network.full_adder(*(high for _, high in rows))
        twos, carry = network.full_adder(low, carry, FALSE)
        return self._multiplexer(
            [cells[CENTRE], ones, twos, *network.full_adder(high, carry, FALSE)], _outcomes_by_total(rule)
        )

    def _multiplexer(self, selectors: Sequence[int], outcomes: Sequence[int | None]) -> int:
        """Return a literal for the outcome whose index has the selectors as its bits, the lowest bit first.

        An outcome of None marks an index that no neighbourhood leads to.
        """
        for selector in selectors:
            if abs(selector) == TRUE:
                outcomes = outcomes[selector == TRUE :: 2]
                continue
            outcomes = [
                low
                if high is None or low == high
                else high
                if low is None
                else self._network.choice(selector, high, low)
                for low, high in zip(outcomes[::2], outcomes[1::2], strict=True)
            ]
        return FALSE if outcomes[0] is None else outcomes[0]


@cache
def _outcomes_by_total(rule: Rule) -> list[int | None]:
    """Return the next state as TRUE or FALSE at each index `2 * total + centre`, or None for an impossible pair.

    `total` counts all nine cells.
    """
    return [
        _constant(rule.next_state(alive, total - alive)) if 0 <= total - alive <= 8 else None
        for total in range(16)
        for alive in (False, True)
    ]


def _constant(state: int) -> int:
    return TRUE if state else FALSE
