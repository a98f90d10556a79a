"""Each mistake gets its place, its cause and a way to mend it."""

import re

import pytest
from helpers import error_of

import lifedsl

B = "board 8x8\n"

# The spec; the line and column; words of the message; words of the hint.
MISTAKES = [
    ("period 2", (1, 1), "no board", "board 8x8"),
    ("", (1, 1), "no board", "board 8x8"),
    ("bord 8x8", (1, 1), "cannot start with `bord`", "did you mean `board`"),
    ("grid 8x8", (1, 1), "cannot start with `grid`", "did you mean `board`"),
    ("size 8x8", (1, 1), "cannot start with `size`", "`board 8x8`"),
    ("size = 9 x 7 torus", (1, 1), "cannot start with `size`", "`board 9 x 7 torus`"),
    ("board size 8x8", (1, 12), "`x` and the height", "follows at once"),
    (B + "require gen(1) == bo$2bo$3o!", (2, 21), "found `$`", 'rle "bo$2bo$3o!"'),
    (B + "require gen(1) == 3o!", (2, 20), "found `o`", 'rle "bo$2bo$3o!"'),
    (B + "require gen(1) == rle 3o!", (2, 23), "found `3o`", "in quotes"),
    (B + "x = 3, y = 1\n3o!", (2, 1), "cannot start with `x`", "rle { ... }"),
    (B + "require (1, 1) in gen(0)", (2, 11), "found `,`", "alive(x, y, t)"),
    (B + "period 2 shift (1, 0) flip_y", (2, 23), "found `flip_y`", "before the shift"),
    (B + "symmetry C2_1", (2, 10), "the board's size", "`symmetry C2` on a board whose sides are both odd"),
    (B + "symmetry D2_+2", (2, 10), "the board's size", "`symmetry D2|` on a board of even width"),
    ("board 8 8", (1, 9), "`x` and the height", "board 8x8"),
    ("board 8*8", (1, 10), "`x` and the height", "board 8x8"),
    ("board = 8x8", (1, 7), "found `=`", "board 8x8"),
    ("param n = 4\nboard nxn", (2, 10), "`x` and the height", "n x n"),
    ("board 8x8 tours", (1, 11), "unknown edge", "did you mean `torus`"),
    ("board 0x8", (1, 1), "at least 1x1", None),
    ("board 4x5 sphere", (1, 1), "square", None),
    ("board 8x8 shift (1, 1)", (1, 1), "only a torus", "`period` line"),
    ("board width x 3", (1, 7), "in terms of itself", "param"),
    (B + B, (2, 1), "only one `board`", "line 1"),
    (B + "time 4", (2, 7), "`..`", "time 0..4"),
    (B + "time 1..4", (2, 6), "starts at 0", "time 0..4"),
    (B + "time 0..2\nperiod 4", (3, 1), "needs generation 4", "time 0..4"),
    (B + "period 0", (2, 8), "at least 1", "still life"),
    (B + "period 4 shift 1, 1", (2, 16), "`(`", "shift (1, 1)"),
    (B + "period 2 flip", (2, 10), "unknown transform", "flip_"),
    (B + "symmetry D2", (2, 10), "unknown symmetry", "D2-, D2|"),
    ("board 8x7\nsymmetry C4", (2, 1), "8x7 board", "square"),
    (B + "forbid subtori", (2, 1), "only a torus", "add `torus`"),
    (B + "forbid alive(0, 0, 0)", (2, 1), "only `subtori` or `parts`", "require not"),
    (B + "require exists s within board: s == gen(0)", (2, 18), "sets cannot be quantified", "unknown s within"),
    ("board 4x5\nsymmetry C4", (2, 1), "`C4` about the centre", "square"),
    (B + "break symmetry rotations", (2, 16), "unknown kind", "did you mean `rotation`"),
    (B + "rule B3/S29", (2, 6), "no digit 9", None),
    (B + "rule Lief", (2, 6), "not a rule", "did you mean `life`"),
    (B + "rule B3/S23:T9,9", (2, 6), "board 9x9 torus", "drop the suffix"),
    (B + "count(gen(0)) <= 5", (2, 1), "cannot start with `count`", "did you mean `require`"),
    (B + "n = 5", (2, 1), "cannot start with `n`", "let n ="),
    (B + "// a note", (2, 1), "cannot start", "`#`"),
    (B + "require gen(1) = gen(0)", (2, 16), "found `=`", "`==`"),
    (B + "require alive(0, 0, 0) && dead(1, 1, 0)", (2, 25), "found `&`", "`and`"),
    (B + "require alive(0, 0, 0) & dead(1, 1, 0)", (2, 9), "expected a set", "`and`"),
    (B + "require !alive(0, 0, 0)", (2, 9), "found `!`", "`not`"),
    (B + "require alive(0, 0, 0);", (2, 23), "found `;`", "no `;`"),
    (B + "require alive(0, 0, 0) and\n dead(1, 1, 0)", (2, 27), "the line ends", "brackets"),
    (B + "require alive(1, 1)", (2, 9), "takes 3 arguments", "alive(x, y, t)"),
    (B + "require gen[0] == empty", (2, 9), "`gen` is a function", "`gen(t)`"),
    (B + "require gen == empty", (2, 9), "is a function", "gen(t)"),
    (B + "require gen(4) == empty", (2, 13), "no generation 4", "time 0..4"),
    (B + "require gen(0)", (2, 9), "expected a formula", "compare"),
    (B + "require gen(0) <= 10", (2, 9), "expected a number", "count(SET)"),
    (B + "require gen(0) + gen(1) == empty", (2, 9), "expected a number", "`|`"),
    (B + "require gen(1) == 0", (2, 19), "expected a set", "`empty`"),
    (B + 'require gen(1) == "3o!"', (2, 19), "this is text", "rle"),
    (B + "require gen(1) matches row(0)", (2, 24), "expected a pattern", "within"),
    (B + "require cuont(gen(0)) < 5", (2, 9), "unknown name `cuont`", "did you mean `count`"),
    (B + "require population < 5", (2, 9), "unknown name", "count(gen(t))"),
    (B + "require alive(x, 0, 0)", (2, 15), "unknown name `x`", "forall"),
    (B + "require count(gen(0) < 5\nfind all", (2, 14), "never closed", "`)`"),
    (B + "require count(gen(0)) * count(gen(1)) > 5", (2, 9), "not linear", "exists"),
    (B + "require 1 / 0 == 1", (2, 9), "division by zero", None),
    (B + "require 0.5 < 1", (2, 10), "found `.`", "whole"),
    (B + "require forall x in 0..3 alive(x, 0, 0)", (2, 26), "`:`", "forall x in 0..4: FORMULA"),
    (B + "require count(true for x in 0..3 if alive(x, 0, 0)) > 1", (2, 37), "cannot depend", "`and`"),
    (B + "require alive(count(gen(0)), 0, 0)", (2, 15), "constant number", "parameters"),
    (B + "require gen(1) == g\nlet g = empty", (2, 19), "before line 3", "move"),
    (B + "let f(a) = f(a)", (2, 12), "in terms of itself", "recursion"),
    (B + "let f(a) = b", (2, 12), "unknown name `b`", "let b"),
    (B + "let a = 1\nlet a = 2", (3, 5), "on line 2", "another name"),
    (B + "let not = 1", (2, 5), "keyword", "another name"),
    (B + "let g = picture {\n  .o.\n  .x.\n}", (4, 4), "`x` is not a cell", "`o` is alive"),
    (B + "let g = picture {\n  o o\n}", (3, 4), "a space is not a cell", "`.` is dead"),
    (B + "let g = picture {\n  oo\n\n  oo\n}", (4, 1), "blank line", "write `.`"),
    (B + "let g = picture {\n  oo", (2, 17), "found `{`", "`}`"),
    (B + 'let g = rle "2bq!"', (2, 16), "`q` is not a state", "`o` is alive"),
    (B + 'let g = rle("3o!")', (2, 9), "unknown name `rle`", 'rle "bo$2bo$3o!"'),
    (B + 'let g = apgcode "glider"', (2, 9), "not the apgcode", "xq4_153"),
    (B + 'let g = file "none.rle"', (2, 9), "there is no file", None),
    (B + "minimize gen(0)", (2, 10), "expected a number", "count(SET)"),
    (B + "find 0", (2, 6), "at least one", "find all"),
    (B + "expect optimum 3", (2, 1), "no optimum", "minimize"),
    (B + "expect count", (2, 1), "takes a number", None),
    (B + "exempt gen(0)", (2, 8), "cannot depend", None),
    (B + 'background rle "o!"', (2, 1), "does not come back", "dead rows"),
]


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
        ("require count(rule) < 3", "rule pB36/S23"),
        ("require period > 2", "param p = 4"),
        ("require count(gen(time)) < 3", "0..last"),
        ("require count(symmetry) < 3", "starts a line"),
        ("require count(cells) < 3", "gen(t)"),
        ("unknown rule p", "rule pB36/S23"),
    ],
)
def test_a_word_that_has_no_value_gets_a_hint_that_leads_somewhere(line, words):
    assert words in error_of(B + line).hint
