"""Many solutions at once, on packed boards. A long list goes from the engine to the output in this form."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lifedsl.life.geometry import Cells
from lifedsl.life.packing import Packing, packing_of
from lifedsl.problem.choices import Member
from lifedsl.problem.definition import Chosen, History, Problem

if TYPE_CHECKING:
    from lifedsl.life.sliced import Unsliced

BATCH_SIZE = 4096
_LARGEST_BOARD, _LONGEST_HISTORY = 4096, 256  # past these, a few solutions are replayed sooner one by one


def batch_packing(problem: Problem) -> Packing | None:
    """Return how the problem's starts and chosen sets are packed, or None if its solutions cannot come in batches."""
    world, rule, rect = problem.world, problem.world.rule, problem.world.board.rect
    is_plain = world.is_decided_by_start and not (world.agar or rule.free or rule.has_dying or rule.reach > 1)
    is_small = rect.area <= _LARGEST_BOARD and world.last <= _LONGEST_HISTORY and not problem.any_length
    if not (is_plain and is_small) or rule.has("B0") or problem.objective or problem.distinct is not None:
        return None
    sets = [each for each in problem.unknowns if not isinstance(each.domain, range)]
    if any(each.choice is None or not each.domain <= frozenset(rect.cells()) for each in sets):  # type: ignore[operator]
        return None
    return packing_of(rect.width, rect.height)


class Claims(NamedTuple):
    """What a searcher says are solutions, in columns with an entry for each."""

    starts: Sequence[int]  # packed
    # By name: each value of an unknown integer. The verifier adds each packed set that chosen members make.
    unknowns: Mapping[str, Sequence[int]] = {}
    members: Mapping[str, Sequence[Sequence[Member]]] = {}  # by the name of the unknown that they are chosen for

    def only(self, indexes: Sequence[int]) -> Claims:
        """Return the claims with these indexes, which are in rising order."""
        if len(indexes) == len(self.starts):
            return self
        return Claims(
            [self.starts[index] for index in indexes],
            {name: [column[index] for index in indexes] for name, column in self.unknowns.items()},
            {name: [column[index] for index in indexes] for name, column in self.members.items()},
        )


class Batch:
    """Solutions whose claims have been verified. The later generations are worked out again only if they are needed."""

    def __init__(self, problem: Problem, claims: Claims) -> None:
        self.problem, self.claims = problem, claims
        self.packing = packing_of(problem.world.board.width, problem.world.board.height)
        self._latest_returns: dict[int, list[int]] = {}

    def __len__(self) -> int:
        return len(self.claims.starts)

    def generations(self, index: int) -> tuple[Cells, ...]:
        """Return the live cells of each generation of one solution."""
        different, numbers = self._replayed
        sets = [each[index] for each in different]
        return tuple([sets[number] for number in numbers])

    def unknowns(self, index: int) -> dict[str, Chosen]:
        """Return the value of each unknown in one solution."""
        columns, members = self.claims.unknowns, self.claims.members
        return {
            name: self.packing.unpacked(columns[name][index]) if name in members else columns[name][index]
            for name, *_ in self.problem.unknowns
        }

    def members(self, index: int) -> dict[str, Sequence[Member]]:
        """Return the members that are chosen for each unknown in one solution."""
        return {name: column[index] for name, column in self.claims.members.items()}

    def history(self, index: int) -> History:
        generations, rule = self.generations(index), self.problem.world.rule
        return History(generations, generations[0], rule, unknowns=self.unknowns(index), members=self.members(index))

    def latest_return(self, index: int, longest: int) -> int:
        """Return how many generations to run one start to see its first return, or 0 if it has none within `longest`.

        The first call works the answer out for the whole batch.
        """
        if longest not in self._latest_returns:
            from lifedsl.life.returns import latest_returns

            rule = self.problem.world.rule
            self._latest_returns[longest] = latest_returns(rule, self.packing, self.claims.starts, longest)
        return self._latest_returns[longest][index]

    @cached_property
    def _replayed(self) -> tuple[list[Unsliced], list[int]]:
        """The batch's generations, with repeats stored once, and for each time an index into that list."""
        from lifedsl.life.sliced import Unsliced, replay_sliced, sliced

        start = sliced(self.claims.starts, self.packing.cells)
        history, _ = replay_sliced(self.problem.world, start, (1 << len(self)) - 1)
        different = list({id(each): each for each in history}.values())
        numbers = {id(each): number for number, each in enumerate(different)}
        return [Unsliced(each, len(self)) for each in different], [numbers[id(each)] for each in history]


Finding = History | Batch  # one solution, or many
