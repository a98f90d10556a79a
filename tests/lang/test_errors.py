"""Each mistake gets its place, its cause and a way to mend it."""

import re

import pytest
from helpers import error_of
from mistakes import MISTAKES, B

import lifedsl

# The spec; the line and column; words of the message; words of the hint.


@pytest.mark.parametrize(("text", "place", "cause", "advice"), MISTAKES, ids=[case[0][-40:] for case in MISTAKES])
def test_mistake(text, place, cause, advice):
    error = error_of(text)
    assert cause in error.message
    assert (error.location.line, error.location.column) == place
    assert advice is None or advice in error.hint
    assert error.others == []


def lines_with_errors(text):
    error = error_of(text)
    return [mistake.location.line for mistake in (error, *error.others)]


def test_four_mistakes_get_four_errors_in_line_order(cli):
    spec = B + "require gen(0) <= 10\nperiod 2 shift 1\nrequire cuont(gen(0)) < 5\nrule B9"
    ran = cli("check", "spec.life", spec=spec)
    assert ran.status == 2 and re.findall(r"spec.life:(\d):\d+: error", ran.err) == ["2", "3", "4", "5"]
    assert "expected a number" in error_of(spec).message and str(error_of(spec)).count("error:") == 4


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("bord 8x8\nperod 2\nrequire gen(2) == row(height - 1)\nforbid subtori\nrequire gen(0)", [1, 2, 5]),
        ("board 8x8 tours\nforbid subtori\nrequire alive(0, 0, 0) & true\nsymmetry D3", [1, 3, 4]),
        (B + "time 4\nrequire gen(4) == empty\nrequire gen(last) == 1\nrequire gen(3) == 1", [2, 5]),
        (B + "let a = (1 +\nlet b = a + 1\nrequire gen(b) == empty\nfind 0", [2, 5]),
        (B + 'let g = rle "q"\nrequire gen(0) == g\nrequire gen(1) == g\nuse solver x', [2, 5]),
        (B + "n = 5\nrequire count(gen(0)) == n\nrequire m > 1\nrequire m > 2", [2, 4]),
        (B + "let f(t) = gen(t) + 1\nrequire f(0) > 1\nrequire f(1) > 1", [2]),
        (B + "minimise count(gen(0))\nexpect optimum 3\nexpect nothing", [2, 4]),
        (B + "require true and\n  alive(0, 0, 0)\n  or false\nrequire (1 +\n 2 3)\nrequire ;", [2, 6, 7]),
        (B + "let g = picture {\n oo\n .o\nrequire gen(0) == g\nrequire ;", [2, 6]),
        ('param n = x\nboard n x n\nrule B2z\nbackground rle "o!"\nperiod 2 flop', [1, 3, 5]),
        ("board 9999x9999\nrequire gen(0) == board\nrequire gen(0)", [1, 3]),
        ("board 30x30 growing\ntime 0..64\nunknown s in placed(blok, board)\nrequire gen(0) == s", [3]),
        ("board 30x30 growing\ntime 0..64\nrequire gen(0) == ;", [3]),
        (B + "require ;\n" * 50, list(range(2, 22))),
        (B + "require gen(0)\n" * 50, list(range(2, 22))),
    ],
)
def test_each_mistake_is_reported_and_nothing_that_follows_from_one(text, lines):
    assert lines_with_errors(text) == lines


def test_an_error_shows_the_line_with_carets(cli):
    ran = cli("run", "spec.life", spec=B + "require cuont(gen(0)) < 5")
    assert (ran.status, ran.out) == (2, "")
    assert ran.err == (
        "spec.life:2:9: error: unknown name `cuont`\n"
        " 2 | require cuont(gen(0)) < 5\n"
        "   |         ^^^^^\n"
        "  help: did you mean `count`?\n"
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('require gen(1) == rle "9o!"', "sticks out of the 8x8 board"),
        ('require gen(1) matches rle "3o!" at (6, 0)', "sticks out"),
        ('require gen(0) == gen(1) | rle "3o!" at (0, -1)', "sticks out"),
        ('require gen(0) & rle "9o!" & rect(0, 0, 9, 1) == empty', "sticks out"),
        ('let g = rle "9o!"\nrequire gen(1) matches g and gen(0) == g & board', "sticks out"),
        ("require alive(8, 0, 0) or true", "the cell (8, 0) is outside"),
        ("require gen(0) & row(8) == empty", "row 8 is outside"),
        ("require gen(0) == picture { o? }", "`?` counts as dead"),
        ("require 1 > 2", "can never hold"),
        ("require forall x in 0..width: alive(x, 0, 0)", "`0..width - 1`"),
        ("minimize width", "the same for every solution"),
        ("break symmetry phase", "no phases"),
        ("let g = rle {\nx = 1, y = 1, rule = B36/S23\no!\n}", "saved under the rule `B36/S23`"),
        ("let g = picture {\n  o\n o\n}", "indented unevenly"),
        ("let g = picture {\n  .#. # the top\n}", "this picture is empty"),
        ("rule B3/S23:S8\nperiod 2 shift (1, 0)", "shift is no symmetry of a 8x8 sphere"),
        ("rule B3/S23:S8\nsymmetry D2|", "`flip_x` is no symmetry"),
        ("rule B3/S23:T8,8\nperiod 4 shift (8, 0)", "goes right round the board"),
        ("rule B03/S23\nperiod 1", "background does not repeat"),
    ],
)
def test_warning(line, words):
    [warning] = lifedsl.parse(B + line).warnings
    assert words in warning


@pytest.mark.parametrize(
    "line",
    [
        "require gen(0) within rect(-1, -1, 20, 20)",
        'require gen(0) == (rle "2o$2o!" at (-1, -1)) & board',
        'require gen(0) == intersection(board, rle "2o$2o!" at (7, 7))',
        'let both = rle "2o$2o!" at (-1, -1) | rle "9o!" at (0, 4)\nrequire gen(0) == both & board',
        'require gen(0) == board - rle "2o$2o!" at (-1, -1)',
        'require gen(0) & rle "9o!" & board == empty',
        "require forall x in 0..7: alive(x, 0, 0) -> alive(x + 1, 0, 0)",
        "let g = rle {\nx = 1, y = 1, rule = 23/3\no!\n}",
    ],
)
def test_no_warning(line):
    assert lifedsl.parse(B + line).warnings == []


@pytest.mark.parametrize("kind", ["encoding", "counter", "solver"])
def test_an_unknown_choice_is_placed_on_its_line(cli, kind):
    ran = cli("check", "spec.life", spec=f"{B}use {kind} nonesuch")
    assert ran.status == 2 and f"spec.life:2:{6 + len(kind)}: error: unknown {kind}" in ran.err


def test_an_unknown_parameter_is_refused():
    assert error_of("param size = 3\nboard 3x3", params={"sise": 4}).hint == "did you mean `size`?"


@pytest.mark.parametrize("line", ['require gen(0) == step(rle "3o!" at (2, 2))', "forbid parts"])
def test_a_partial_rule_that_leaves_b0_open_is_told_how_to_close_it(line):
    error = error_of(f"{B}rule p\n{line}")
    assert "lets the search choose" in error.message and "`rule pB12345678/S012345678`" in error.hint
    assert lifedsl.parse(f"{B}rule pB12345678/S012345678\n{line}").warnings == []
    assert "under B0" in error_of(f"{B}rule B03/S23\n{line}").message


def test_a_background_that_rules_b0_out_lets_a_set_be_stepped():
    """The empty set stays empty under both rules, which differ in S1."""
    text = 'let nothing = step(rle "b!")\nboard 1x1\nrule pB0/S1-c\nbackground rle "b!"\nrequire gen(0) == nothing'
    assert lifedsl.parse(text).solve(find="all").count == 2


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("require count(rule) < 3", "rule B3/S23..B36/S234"),
        ("require period > 2", "param p = 4"),
        ("require count(gen(time)) < 3", "0..last"),
        ("require count(symmetry) < 3", "starts a line"),
        ("require count(cells) < 3", "gen(t)"),
        ("unknown rule p", "rule B3/S23..B36/S234"),
    ],
)
def test_a_word_that_has_no_value_gets_a_hint_that_leads_somewhere(line, words):
    assert words in error_of(B + line).hint
