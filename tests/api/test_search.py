"""A search that a program watches and controls."""

import threading

import pytest

import lifedsl


def test_it_gives_improvements_and_then_the_verdict():
    better = []
    search = lifedsl.parse("board 6x6\nperiod 1\nmaximize count(gen(0))").search(on_improvement=better.append, jobs=1)
    assert search.result().status == "unknown"
    [best] = search
    values = [solution.objective for solution in better]
    assert values == sorted(set(values)) and values[-1] == best.objective == 18  # OEIS A055397
    assert search.result().status == "optimal" and search.result().solutions == [best]
    with pytest.raises(lifedsl.InputError, match="only once"):
        list(search)
    with pytest.raises(lifedsl.InputError, match="no solution"):
        search.explain()


def test_another_thread_can_cancel_it():
    search = lifedsl.parse("board 30x30\nperiod 19").search(engine="sat")
    threading.Timer(0.2, search.cancel).start()
    assert list(search) == [] and str(search.result()).startswith("Interrupted")


def test_it_explains():
    search = lifedsl.parse("board 4x4\nperiod 1\nrequire dead(0, 0, 0)\nrequire count(gen(0)) == 3").search()
    assert list(search) == [] and search.explain() == [2, 4] == search.result().as_json()["conflict"]


def test_a_confined_spec_keeps_to_its_folder_and_to_what_is_built_in(cli, tmp_path):
    (tmp_path / "inner").mkdir()
    for folder in (tmp_path, tmp_path / "inner"):
        (folder / "block.rle").write_text("2o$2o!")
    text = 'board 2x2\nrequire gen(0) == file "{}block.rle"'
    assert lifedsl.parse(text.format(""), confined_to=tmp_path / "inner").solve().count == 1
    with pytest.raises(lifedsl.InputError, match="leads out"):
        lifedsl.parse(text.format("../"), confined_to=tmp_path / "inner")
    lifedsl.register_counter(lifedsl.Counter("mine", "", lambda cnf, literals, bound: cnf.new_variable()))
    assert lifedsl.parse("board 2x2\nuse counter mine").compile().counter == "mine"
    with pytest.raises(lifedsl.InputError, match="built-in counter"):
        lifedsl.parse("board 2x2\nuse counter mine", confined_to=tmp_path).compile()


def test_times_end_with_the_search_and_a_stopped_explanation_can_be_tried_again():
    search = lifedsl.parse("board 4x4\nperiod 1\nrequire dead(0, 0, 0)\nrequire count(gen(0)) == 3").search(jobs=1)
    assert list(search) == []
    seconds = search.result().stats["wall_seconds"]
    search.cancel()
    assert search.explain() == [2, 4] and search.result().stats["wall_seconds"] == seconds
