"""Files of definitions, the objects that come with lifedsl, and parameters of any kind."""

import re
from pathlib import Path

import pytest
from helpers import ROOT, error_of
from objects_oracle import cycle_of, from_rle

import lifedsl

SPEC = 'include "parts/a.life"\nboard 2x2\ntime 0..0\nrequire count(gen(0)) == n'
OBJECTS = re.findall(r'let (\w+) = rle "(.*)"  # (.*)', (ROOT / "lifedsl/std/objects.life").read_text())


def write(**files):
    Path("parts").mkdir(exist_ok=True)
    for name, text in files.items():
        Path(f"parts/{name}.life").write_text(text)


def test_a_file_is_found_beside_its_includer_and_read_once(cli):
    write(a='include "b"\ninclude "b.life"\nlet n = 2 * m', b="param m = 1")
    assert cli("run", "spec.life", "--count", spec=f'include "parts/b.life"\n{SPEC}\nexpect count 6').out == "6\n"
    assert cli("run", "spec.life", "--count", "-D", "m=2").out == "1\n"
    assert "1 passed, 0 failed" in cli("test", ".").out


@pytest.mark.parametrize(
    ("files", "place", "words"),
    [
        ({}, "spec.life:1:", "there is no file parts/a.life"),
        ({"a": "let n = 1\nboard 3x3"}, "a.life:2:", "cannot have this line"),
        ({"a": "\n\nlet n = m"}, "a.life:3:", "`m`"),
        ({"a": 'include "b"\nlet n = 1', "b": 'include "a"'}, "b.life:1:", "a.life, b.life, a.life"),
    ],
)
def test_a_mistake_is_shown_in_its_own_file(cli, files, place, words):
    write(**files)
    ran = cli("check", "spec.life", spec=SPEC)
    assert ran.status == 2 and place in ran.err and words in ran.err


def test_a_confined_spec_includes_nothing_from_outside(cli):
    write(a='include "../outside"')
    Path("outside.life").write_text("let n = 1")
    assert "outside" in error_of('include "a"\nboard 2x2', confined_to="parts").message
    assert lifedsl.parse('include "std/objects"\nboard 2x2\nhint block', confined_to="parts").warnings == []


def test_a_journal_follows_what_is_included(cli):
    write(a="let n = 1")
    command = "run", "spec.life", "--count", "--journal", "j"
    assert cli(*command, spec=SPEC).out == "4\n"
    write(a="let n = 2")
    assert "another search" in cli(*command).err


def test_a_spec_may_define_a_standard_name():
    text = 'include "std/objects"\nboard 2x2\nlet block = 3\nrequire count(gen(0)) == block and count(boat) == 5'
    assert lifedsl.parse(text).solve(count=True, jobs=1).count == 4


@pytest.mark.parametrize(("name", "runs", "facts"), OBJECTS, ids=[name for name, *_ in OBJECTS])
def test_each_standard_object_is_what_its_comment_says(name, runs, facts):
    cells = from_rle(runs)
    assert facts.endswith(f"{len(cells)} cells")
    if period := re.search(r"period (\d+)", facts):
        phases, shift = cycle_of(cells)
        speed = re.match(r"(\d*)c/(\d+) (\w+)", facts)
        far = int(speed[1] or 1) * len(phases) // int(speed[2]) if speed else 0
        assert len(phases) == int(period[1])
        assert sorted(map(abs, shift)) == [far * bool(speed and speed[3] == "diagonal"), far]


def test_the_manual_counts_the_objects():
    assert f"{len(OBJECTS)} objects" in (ROOT / "docs/language.md").read_text()


def test_results_name_the_objects_in_them(cli):
    start = "block | block at (5, 0) | turned(step(glider, 1), 5) at (0, 6) | cell(8, 8)"
    ran = cli("run", "spec.life", spec=f'include "std/objects"\nboard 9x9 growing\nrequire gen(0) == {start}')
    assert "gen 0 has 2 x block, glider\n" in ran.out
    assert " has " not in cli("run", "spec.life", "--rule", "B36/S23").out


def test_a_parameter_may_be_any_constant(cli):
    text = 'include "std/objects"\nparam p = block\nparam L = [1]\nboard 4x4\ntime 0..0\n'
    text += "require is_copy(gen(0), p) and sum(L) < 5"
    assert cli("run", "spec.life", "--count", spec=text).out == "9\n"
    rows = cli("run", "spec.life", "--count", "--format", "json", "-D", 'p=boat,rle "o!"', "-D", "L=[1, 2],[2, 3]").json
    assert [row["count"] for row in rows] == [4, 0, 16, 0]
    ran = cli("run", "spec.life", "-D", "p=bote")
    assert ran.status == 2 and "boat" in ran.err


def test_the_rule_can_be_set_and_scanned(cli):
    text = "board 1x1\nrule B3/S23\nperiod 1"
    assert cli("run", "spec.life", "--rule", "B3/S0", spec=text).status == 0
    rows = cli("run", "spec.life", "--format", "json", "--rule", "B3/S1", "--rule", "B3/S01").json
    assert [row["status"] for row in rows] == ["unsat", "sat"]
    assert "in `--rule`" in cli("run", "spec.life", "--rule", "B9").err
