"""What was cut short says so, in every format."""

import re
from pathlib import Path

import pytest

ENDLESS = "param n = 12\nboard n x n torus\ntime 0..0\nhint empty\nrequire count(gen(0)) < 40\nuse engine sat\n"
SOME = ["--timeout", "0"]  # the hint is a solution, so there is one at once


def test_a_partial_count_is_no_bare_number_and_is_undecided(cli):
    ran = cli("run", "spec.life", "--count", *SOME, "-o", "out.txt", spec=ENDLESS)
    assert (ran.status, ran.out) == (3, "at least 1\n")
    assert "at least 1 solution" in ran.err and "at least 1 solution" in Path("out.txt").read_text()
    ran = cli("run", "spec.life", "--count", *SOME, "--format", "json")
    assert (ran.status, ran.json["count"], ran.json["count_is"]) == (3, 1, "at least")


def test_a_whole_count_is_a_bare_number(cli):
    ran = cli("run", "spec.life", "--count", "-D", "n=2", spec=ENDLESS)
    assert (ran.status, ran.out) == (0, "16\n")
    assert "count_is" not in cli("run", "spec.life", "--count", "-D", "n=2", "--format", "json").json


@pytest.mark.parametrize("form", ["pretty", "csv", "json"])
def test_a_scan_says_which_counts_are_partial(cli, form):
    ran = cli("run", "spec.life", "--count", *SOME, "-D", "n=11,12", "--format", form, spec=ENDLESS)
    assert ran.status == 3 and ran.out.count("at least") == 2


def test_a_partial_list_ends_by_saying_so(cli):
    ran = cli("run", "spec.life", "--find", "all", *SOME, "--format", "rle", "-o", "out.rle", spec=ENDLESS)
    assert ran.status == 0 and ran.out == Path("out.rle").read_text()
    assert re.search(r"!\n#C Out of time: at least 1 solution.*\n$", ran.out)
