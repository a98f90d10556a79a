"""Journals that release 1.3 wrote. They stand for what users have stored, so never write them again."""

import gzip
import json
from base64 import b64decode

import pytest
from helpers import ROOT

import lifedsl
from lifedsl.engines.interface import Checkpoint, Goal, Request, Stop
from lifedsl.engines.options import Options
from lifedsl.engines.registry import ENGINES
from lifedsl.engines.rows.layout import layout_digest
from lifedsl.engines.rows.sequence import RowSequence
from lifedsl.engines.rows.ship import ship_of
from lifedsl.engines.rows.snapshot import Snapshot
from lifedsl.search.tasks.open_attempt import OpenAttempt

STORED = ROOT / "tests" / "search" / "release-1.3"
SLOW = ("simulation-blocks", "rows-none", "reactions-none", "simulation-gliders", "flippers")
LISTS = ("flippers", "some-flippers", "flipper-populations", "shielded", "six-make-a-block", "smallest-square")


def stored(name, folder):
    (folder / "journal").write_bytes(gzip.decompress((STORED / f"{name}.jsonl.gz").read_bytes()))
    return lifedsl.load(STORED / f"{name}.life"), folder / "journal"


@pytest.mark.parametrize(
    "name",
    [pytest.param(path.stem, marks=[pytest.mark.slow] * (path.stem in SLOW)) for path in sorted(STORED.glob("*.life"))],
)
def test_it_resumes_to_the_answer_of_a_fresh_search(name, tmp_path):
    spec, journal = stored(name, tmp_path)
    options = {"find": "all"} if name in LISTS else {}
    fresh, *resumed = (spec.solve(journal=each, **options) for each in (None, journal, journal))
    answers = {(each.status, each.count, len(each.solutions), each.objective) for each in (fresh, *resumed)}
    assert len(answers) == 1 and json.loads(journal.read_text().partition("\n")[0])["version"] == 3


@pytest.mark.parametrize(("name", "count"), [("flippers", 64), ("shielded", 136), ("six-make-a-block", 6)])
def test_a_finished_list_loses_what_no_longer_counts_and_is_not_searched_again(name, count, tmp_path):
    spec, journal = stored(name, tmp_path)
    result = spec.solve(journal=journal, find="all", timeout=0)
    assert (result.count, result.complete) == (count, True)


def opened_at_its_checkpoint(name, tmp_path, change=lambda checkpoint: checkpoint):
    spec, journal = stored(name, tmp_path)
    spec.solve(journal=journal, timeout=0)
    [(rank, data)] = json.loads(journal.read_text().splitlines()[-1])["parcels"]
    engine, goal = name.split("-")[0], Goal.COUNT if spec._loaded.checked.find else Goal.FIND
    request = Request(spec._loaded.checked.problem, Options(engine=engine, find=spec._loaded.checked.find), goal)
    opened = OpenAttempt(request.problem, ENGINES[engine].answer(request).attempts[0])
    opened.start(checkpoint=(checkpoint := change(Checkpoint(rank, b64decode(data)))))
    return opened, checkpoint


@pytest.mark.parametrize("name", ["simulation-blocks", "simulation-gliders", "reactions-none", "rows-none"])
def test_a_checkpoint_is_taken_up_where_it_stood(name, tmp_path):
    """An engine starts again from a checkpoint that it does not know, and would still give the right answer."""
    opened, checkpoint = opened_at_its_checkpoint(name, tmp_path)
    [rest] = opened.checkpoints(1)
    assert rest.rank == checkpoint.rank and (name == "rows-none" or rest == checkpoint)


def test_rows_of_another_layout_ask_for_a_fresh_start(tmp_path):
    def of_another_layout(checkpoint):
        snapshot = Snapshot.unpacked(checkpoint.data[1:])._replace(layout="another")
        return checkpoint._replace(data=checkpoint.data[:1] + snapshot.packed())

    opened, _ = opened_at_its_checkpoint("rows-none", tmp_path, of_another_layout)
    assert opened.find(1) is Stop.EXHAUSTED
    [fresh] = opened.checkpoints(1)
    opened.start(checkpoint=fresh)
    assert (fresh.rank, opened.find(1)) == (0, Stop.PAUSED)
    assert Snapshot.unpacked(opened.checkpoints(1)[0].data[1:]).layout not in ("", "another")


def test_rows_are_laid_out_as_the_releases_without_a_digest_laid_them_out():
    """`engines/rows/migration.py` gives their checkpoints today's digest. If this fails, it must no longer do that."""
    folders = (STORED, STORED.parent / "checkpoints")
    ships = [
        ship_of(lifedsl.load(path)._loaded.checked.problem)
        for folder in folders
        for path in sorted(folder.glob("rows-*.life"))
    ]
    assert [layout_digest(RowSequence(ship, anchored))[:4] for ship in ships for anchored in (False, True)] == [
        "ae28",
        "10e7",
        "9adb",
        "f9f8",
        "4c7e",
        "6bbf",
    ]
