"""An engine that gives up in the middle of a list leaves the others with the right count."""

import sys
from dataclasses import dataclass, fields, replace

import cloudpickle
import pytest

import lifedsl
from lifedsl.base.errors import OutOfMemory
from lifedsl.engines.interface import Attempt, Offer, Refusal, Stop
from lifedsl.engines.priorities import Priority
from lifedsl.engines.registry import ENGINES
from lifedsl.problem.batches import Claims

cloudpickle.register_pickle_by_value(sys.modules[__name__])
# There are 3,928 stable 6x6 boards by OEIS A136278. The count with these lines is by SAT alone and by tables alone.
STABLE, STABLE_COUNT = (
    "board 6x6\nperiod 1\nrequire count(gen(0) & row(1)) != 3\nrequire count(gen(0) & column(2)) != 4",
    2812,
)
# The subsets of up to 5 of 12 cells. The last line breaks every symmetry, and leaves out 9 of them.
SYMMETRIC, SYMMETRIC_COUNT = "board 4x3 torus\nrequire count(gen(0)) < 6\n", 1 + 12 + 66 + 220 + 495 + 792
LOPSIDED = SYMMETRIC + "require count(gen(0) & (rect(0, 0, 3, 1) | cell(0, 1))) < 4"


@dataclass(frozen=True, kw_only=True)
class GivesUp(Attempt):
    """The real attempt, which runs out of memory after so many claims."""

    real: Attempt
    claims: int

    def open(self, problem, threads):
        searcher, left = self.real.open(problem, threads), [self.claims]
        find, find_batch = searcher.find, searcher.find_batch

        def give_up():
            raise OutOfMemory(self.engine)

        def find_a_while(budget):
            answer = find(budget) if left[0] else give_up()
            left[0] -= not isinstance(answer, Stop)
            return answer

        def find_batches_a_while():
            answer = find_batch() if left[0] else give_up()
            if not isinstance(answer, Claims):
                return answer
            first = answer.only(range(min(left[0], len(answer.starts))))
            left[0] -= len(first.starts)
            return first

        searcher.find, searcher.find_batch, searcher.count = find_a_while, find_batches_a_while, give_up
        return searcher


def make_give_up(monkeypatch, name, claims, priority):
    """Leave only this engine and SAT."""
    engine = ENGINES[name]

    def failing(real):
        return GivesUp(**{each.name: getattr(real, each.name) for each in fields(Attempt)}, real=real, claims=claims)

    def consider(request):
        offer = engine.consider(request._replace(options=replace(request.options, engine=name)))
        if not isinstance(offer, Offer):
            return offer
        return offer._replace(
            priority=priority, attempts=(attempt := failing(offer.attempts[0]),), divisible=(attempt,)
        )

    monkeypatch.setitem(ENGINES, name, engine._replace(consider=consider))
    for other in set(ENGINES) - {name, "sat"}:
        monkeypatch.setitem(ENGINES, other, ENGINES[other]._replace(consider=lambda _: Refusal("it is left out")))


def solved(text, **options):
    notes = []
    search = lifedsl.parse(text).search(on_note=notes.append, **options)
    shown = [solution.generations for solution in search]
    assert any("hands over" in note for note in notes)
    assert options.get("count") or len(set(shown)) == len(shown) == search.result().count
    return search.result()


def test_tables_that_give_up_after_a_batch_of_the_race(monkeypatch):
    make_give_up(monkeypatch, "frontier", 0, Priority.LARGE_TABLES)
    result = solved(STABLE, count=True)
    assert (result.count, result.complete) == (STABLE_COUNT, True)


@pytest.mark.parametrize("journal", [False, True])
@pytest.mark.parametrize("count", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("frontier", 1),
        ("simulation", 1),
        *(pytest.param(*each, marks=pytest.mark.slow) for each in [("cells", 1), ("simulation", 18)]),
    ],
)
def test_an_engine_that_gives_up_after_two_batches(monkeypatch, tmp_path, name, last, count, journal):
    make_give_up(
        monkeypatch, name, 700 if (name, last) == ("simulation", 1) else 1100, Priority.FEW_RUNS
    )  # after the race's 500
    text = LOPSIDED if last == 1 else LOPSIDED.replace("torus", f"growing\ntime 0..{last}")
    result = solved(text, find="all", count=count, jobs=1, journal=tmp_path / "j" if journal else None)
    assert (result.count, result.complete) == (SYMMETRIC_COUNT - 9, True)


@pytest.mark.slow
def test_an_engine_that_gives_up_while_it_finds_one_of_each_class(monkeypatch):
    make_give_up(monkeypatch, "cells", 20, Priority.FEW_RUNS)
    assert solved(SYMMETRIC, find="all", jobs=1).count == SYMMETRIC_COUNT


def test_rows_that_give_up_after_some_ships(monkeypatch):
    make_give_up(monkeypatch, "rows", 2, Priority.LONG_SHIP)
    assert solved("board 5 x any\nperiod 4 shift (0, -2)", find=4).count == 4


@pytest.mark.parametrize("named", [False, True])
def test_the_hint_says_to_name_no_engine_only_if_one_was_named(monkeypatch, named):
    make_give_up(monkeypatch, "simulation", 0, Priority.FEW_RUNS)
    with pytest.raises(lifedsl.InputError, match="needs more memory") as raised:
        lifedsl.parse("board 2x2 growing\ntime 0..500").solve(engine="simulation" if named else None)
    assert ("name no engine" in raised.value.hint) == named


def test_a_count_with_a_journal_stays_exact(tmp_path):
    spec = lifedsl.parse(STABLE)
    for timeout in (60, 0):
        result = spec.solve(count=True, journal=tmp_path / "j", timeout=timeout)
        assert (result.count, result.complete) == (STABLE_COUNT, True)
    assert len(spec.solve(find=3, journal=tmp_path / "j").solutions) == 3
