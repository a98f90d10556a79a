"""Journals that release 1.4 wrote in mid-count. They stand for what users have stored, so never write them again."""

import gzip

import pytest
from helpers import ROOT

import lifedsl

STORED = ROOT / "tests" / "search" / "release-1.4"


@pytest.mark.slow
@pytest.mark.parametrize(("name", "count"), [("growth", 1353), ("cycles", 80), ("reactions", 2)])
def test_it_resumes_to_the_known_count(name, count, tmp_path):
    journal = tmp_path / "journal"
    journal.write_bytes(gzip.decompress((STORED / f"{name}.jsonl.gz").read_bytes()))
    result = lifedsl.load(STORED / f"{name}.life").solve(journal=journal, count=True)
    assert (result.count, result.complete) == (count, True)
