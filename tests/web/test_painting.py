"""After a stroke just the painted cells are constrained differently; or a line is named, and nothing changes."""

import random
import re
from functools import partial

import pytest
from helpers import solutions_of
from oracle import box

import lifedsl
from lifedsl.base.errors import Source
from lifedsl.base.resources import gallery
from lifedsl.life.formats.rle import read_rle
from lifedsl.problem.any_length import at_length
from lifedsl.problem.fixed_cells import cells_fixed_by
from lifedsl.web.canvases import ERASE
from lifedsl.web.changes import Changes
from lifedsl.web.fields import fields_of
from lifedsl.web.palette import stamp_of
from lifedsl.web.regions import regions_in
from lifedsl.web.spec_text import SpecText
from lifedsl.web.stated import Stated

CELLS = [(x, y) for x in range(3) for y in range(2)]
POSSIBLE = {"o": {True}, ".": {False}, "?": {False, True}}


def painting(text):
    return Changes(text, lambda text: lifedsl.parse(text)._loaded, lifedsl.Limits())


def stated(text):
    return Stated(lifedsl.parse(text)._loaded.checked.problem).states()


def random_spec(chance):
    """Its lines do not contradict each other, since all are true of one start."""
    live = {cell for cell in CELLS if chance.random() < 0.5}

    def picture(left, may_be_open):
        alive, comment = chance.choice([("o", ""), ("*", "  # mine"), ("x", ""), ("#", "")])
        symbols = [
            ["?" if may_be_open and chance.random() < 0.5 else (".", alive)[(x, y) in live] for x in range(left, 3)]
            for y in range(2)
        ]
        return "picture {{\n{}{}\n{}\n}}".format("".join(symbols[0]), comment, "".join(symbols[1]))

    x, y = chance.choice(CELLS)
    lines = [
        f"require gen(0) matches {picture(1, True)} at (1, 0)",
        f"let part = {picture(2, True)}\nrequire\tgen(last) matches part at (1, 0) at (1, 0)  # “quoted”",
        f"require {picture(0, False)} == gen(0)",
        f"require {'alive' if (x, y) in live else 'dead'}({x}, {y}, 0)",
        f"let k = 2\nrequire gen(0) matches {picture(2, False)} at (k, 0)",
    ]
    return (
        chance.choice(["", "\ufeff"])
        + "board (3) x 2\ntime 0..0\n"
        + "\n".join(chance.sample(lines, chance.randint(0, 2)))
    )


def possible(text):
    """By solving it, so that nothing here reads its lines."""
    starts = [solution.generations[0] for solution in lifedsl.parse(text).solutions(jobs=1)]
    return {cell: {cell in start for start in starts} for cell in CELLS}, len(starts)


@pytest.mark.parametrize("batch", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 4))])
def test_random_strokes_on_random_specs(batch):
    chance, made = random.Random(batch), 0
    for _ in range(40):
        text, brush, cells = random_spec(chance), chance.choice("o.?"), chance.sample(CELLS, chance.randint(1, 3))
        try:
            after = painting(text).paint(0, dict.fromkeys(cells, brush))
        except lifedsl.InputError as error:
            if "already" in error.message:
                assert all(possible(text)[0][cell] == POSSIBLE[brush] for cell in cells), text
            else:
                assert "require" in text.split("\n")[int(re.match(r"line (\d+)", error.message)[1]) - 1], text
            continue
        expected = possible(text)[0] | dict.fromkeys(cells, POSSIBLE[brush])
        assert possible(after) == (expected, 2 ** sum(len(states) == 2 for states in expected.values())), (text, after)
        assert all(text.count(kept) == after.count(kept) for kept in ("# mine", "“quoted”", "\ufeff")), (text, after)
        made += 1
    assert made > 12


PARAMETERS = [{}, {"n": 2}, {"k": 0}, {"w": 5}, {"p": 'rle "o$o!"'}, {"n": 3, "k": 2, "w": 5}]
WORDINGS = [
    "let word = picture {\n  o.\n  oo\n}\nrequire gen(last) == word at (0, 1)",
    "require gen(last) == p",
    'require (rle "o!" at (2, 2)) | (p) == gen(last)',
    'require gen(n) == rle "2o!" at (k, 0) | block at (2, 1)',
    'require gen(last) == file "dot.rle"',
    "require gen(last) matches picture { o? } at (1, 1)",
    "require gen(1) matches p at (k, 0)",
    "require gen(last) matches block at (0, 0)",
    'let q = rle "bo!"\nrequire gen(last) matches q at (0, 2)\nrequire w > 4 -> gen(0) matches q',
    "require gen(last) & column(w - 1) == empty",
    "require k == 1 -> dead(3, 0, last)",
]


@pytest.mark.parametrize("batch", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 8))])
def test_an_edit_changes_only_the_painted_cells_at_every_value_of_the_parameters(batch, tmp_path):
    chance, made = random.Random(batch), 0
    (tmp_path / "dot.rle").write_text("o!")

    def load(text, params=None):
        (tmp_path / "spec.life").write_text(text)
        return lifedsl.load(tmp_path / "spec.life", params)._loaded

    def fixed(text, params):
        """Each state that the lines give a cell, by the formulas and not by the page's reading of the lines."""
        cells = cells_fixed_by(load(text, params).checked.problem)
        return {(*coord, True) for coord in cells.alive} | {(*coord, False) for coord in cells.dead}

    for _ in range(30):
        text = 'include "std/objects"\nparam n = 1\nparam k = 1\nparam w = 4\nparam p = rle "2o!"\n'
        text += "board w x 3 walled\ntime 0..n\nexempt board\n" + "\n".join(
            chance.sample(WORDINGS, chance.randint(0, 2))
        )
        changes, (x, y) = Changes(text, load, lifedsl.Limits()), (chance.randrange(3), chance.randrange(3))
        pasted = read_rle(Source("", chance.choice(["bo!", "o?!"])), lifedsl.Limits())
        action, painted = chance.choice(
            [
                *((partial(changes.paint, 1, {(x, y): brush}), {(x, y)}) for brush in "o.?"),
                (partial(changes.paste, 1, pasted, (x, y)), {(x, y), (x + 1, y)}),
                (partial(changes.clear, 1, chance.random() < 0.5), box(0, 0, 5, 3)),
            ]
        )
        try:
            after = action()
        except lifedsl.InputError as error:
            line = re.match(r"line (\d+)", error.message)
            assert "already" in error.message or "require" in text.split("\n")[int(line[1]) - 1], (text, error.message)
            continue
        for params in PARAMETERS:
            times = {1 if "gen(1)" in text else None, params.get("n", 1)}
            differing = fixed(text, params) ^ fixed(after, params)
            assert all((x, y) in painted and t in times for x, y, t, _ in differing), (text, after, params)
        words = r'\b(?:word|p|q|k|n|w)\b|file "dot.rle"'
        assert re.findall(words, text) == re.findall(words, after) and "gen(1)" not in after.replace(
            "gen(1) matches p", ""
        )
        made += 1
    assert made > 8


@pytest.mark.filterwarnings("ignore::lifedsl.SpecWarning")
@pytest.mark.parametrize("lines", ["", "require gen(0) == picture { .o }", "require gen(0) & column(4) == empty"])
@pytest.mark.parametrize("brush", ["o", ".", "?", ERASE])
def test_the_rows_past_those_shown_stay_as_they_were(lines, brush):
    def fixed(text):
        cells = cells_fixed_by(at_length(lifedsl.parse(text)._loaded.checked.problem, 90))
        return {(*coord, True) for coord in cells.alive} | {(*coord, False) for coord in cells.dead}

    text = f"board 5 x any\nperiod 4 shift (0, -2)\n{lines}"
    try:
        after = painting(text).paint(0, {(2, 6): brush})
    except lifedsl.InputError as error:
        assert brush != "o" and ("already" in error.message or error.message.startswith("line 3"))
    else:
        assert {coord[:3] for coord in fixed(text) ^ fixed(after)} == {(2, 6, 0)}


def test_the_word_that_has_no_ancestor_keeps_its_line():
    text = gallery()["spell-life"]
    for action in (lambda: painting(text).paint(3, {(0, 0): "?"}), lambda: painting(text).clear(3, True)):
        with pytest.raises(lifedsl.InputError, match="line 15 gives"):
            action()
    assert "require gen(last) == word at (0, 1)" in painting(text).clear(3, False)


def test_a_refusal_names_the_lines_that_decide():
    text = "board 4x3\nrequire count(gen(0)) < 9\nsymmetry D2|\nrequire gen(0) matches picture { o }"
    for brush in ".?":
        with pytest.raises(lifedsl.InputError, match=r"line 3 decides the cell \(3, 0\), together with line 4 and"):
            painting(text).paint(0, {(3, 0): brush})
    text = 'rule /2/3\nboard 6x6\nrequire gen(0) matches rle "6o$6o$6o$6o!"\nrequire dead(0, 4, 0)'
    with pytest.raises(lifedsl.InputError, match="error: line 4 "):
        painting(text).paste(0, read_rle(Source("", "x = 1, y = 2, rule = /2/3\nB$A!"), lifedsl.Limits()), (0, 3))


@pytest.mark.parametrize(
    "action",
    [
        lambda changes: changes.paint(0, {(0, 0): "o"}),
        lambda changes: changes.paint(0, {(2, 2): ERASE}),
        lambda changes: changes.clear(1, True),
        lambda changes: changes.clear("zone", False),
        lambda changes: changes.paint("zone", {(1, 1): ERASE}),
    ],
)
def test_an_action_that_changes_nothing_says_why(action):
    with pytest.raises(lifedsl.InputError, match="already, so nothing was changed"):
        action(painting("board 3x3 torus\nlet zone = picture { . }\nrequire gen(0) matches picture { o }"))


@pytest.mark.parametrize("name", ["rotor", "Count", "last", "block", "k", "t", "s"])
def test_a_new_region_takes_no_name_that_has_a_meaning(name):
    text = 'include "std/objects"\nboard 4x4\nparam k = 4\nunknown s within block\n'
    with pytest.raises(lifedsl.InputError, match="another name"):
        painting(f"{text}require count(rotor) <= k and forall t in 0..1: dead(0, 0, t)").add_region(name)


def test_a_paste_into_a_region_loses_nothing():
    changes = painting("rule /2/3\nboard 3x3\nlet p = picture { ? }\nrequire gen(0) matches p")
    assert stated(changes.paste("p", read_rle(Source("", "o?b!"), lifedsl.Limits()), (0, 0))) == {
        (0, 0, 0): {"o"},
        (2, 0, 0): {"."},
    }
    with pytest.raises(lifedsl.InputError, match="dying"):
        changes.paste("p", read_rle(Source("", "x = 1, y = 1, rule = /2/3\nB!"), lifedsl.Limits()), (0, 0))


def test_fields_are_read_and_written_through_the_parser():
    text = (
        "param\tn = (3)  # a side\nparam p = picture {\n  oo\n}\nboard n x n\nUse\tencoding knuth : sortnet  # mine\n"
    )
    assert fields_of(SpecText(text)) == {
        "params": [("n", "(3)"), ("p", "picture {\n  oo\n}")],
        "uses": {"encoding": "knuth:sortnet"},
    }
    assert painting(text).set_param("n", "4") == text.replace("(3)", "4")
    assert painting(text).set_param("p", 'rle "o!"') == text.replace("picture {\n  oo\n}", 'rle "o!"')
    assert painting(text).use("encoding", "direct") == text.replace("knuth : sortnet", "direct")
    assert painting(text).use("encoding", "") == text.replace("Use\tencoding knuth : sortnet  ", "")
    for value in ("(4", "4 # more", "4\nfind all", ""):
        with pytest.raises(lifedsl.InputError, match="not a value"):
            painting(text).set_param("n", value)


@pytest.mark.slow
@pytest.mark.parametrize("name", gallery())
def test_a_stroke_on_the_gallery(name):
    text, chance = gallery()[name], random.Random(name)
    before = Stated(lifedsl.parse(text)._loaded.checked.problem)
    for t in (0, before.world.last):
        cell, brush = chance.choice(before.world.board.rect.cells()), chance.choice("o.")
        try:
            after = painting(text).paint(t, {cell: brush})
        except lifedsl.InputError as error:
            assert re.match(r"(line \d+ |that cell is ).* nothing was changed", error.message)
            continue
        assert Stated(lifedsl.parse(after)._loaded.checked.problem, before.length).states() == before.states() | {
            (*cell, t): {brush}
        }
        assert {
            line for line in text.split("\n") if not re.search(r"picture|rle|== empty$|^[ .o?b$!\d]*$|}", line)
        } <= set(after.split("\n"))


def test_a_named_picture_keeps_its_open_cells_and_its_place():
    text = gallery()["completion"]
    assert (2, 2) in [
        cell for cell, state in regions_in(SpecText(text), lifedsl.Limits())["hook"].states().items() if state == "o"
    ]
    for after in (painting(text).paint("hook", {(5, 5): "."}), painting(text).paint(0, {(5, 5): "."})):
        assert stated(after) == stated(text) | {(5, 5, 0): {"."}}
    assert stated(painting(text).paint(0, {(0, 0): "o"})) == stated(text) | {(0, 0, 0): {"o"}}
    word = painting(spelled := gallery()["spell-life"]).paint(3, {(0, 0): "o", (1, 1): ERASE})
    assert stated(word) == stated(spelled) | {(0, 0, 3): {"o"}, (1, 1, 3): {"."}} and word.count("require") == 1


@pytest.mark.parametrize(
    ("text", "t", "cell", "line"),
    [
        ("board 3x3 growing\ntime 0..2", 0, (-1, 0), 1),
        ('board 3x3\nrequire gen(0) == apgcode "xs4_33"', 0, (2, 2), None),
        ('board 3x3\n\nrequire gen(0) matches apgcode "xs4_33"', 0, (0, 0), 3),
        ('board 3x3\nrequire gen(0) == rle "2o$2o!"', 1, (0, 0), 2),
        ('board 3x3\nlet p = rle "2o!"\nrequire gen(0) matches p\nrequire count(gen(1) & p) == 1', 0, (0, 0), 4),
        ('board 3x3\nlet p = rle "2o!"\nrequire gen(0) matches p\nrequire gen(1) matches p', 0, (0, 0), 4),
    ],
)
def test_a_line_that_is_in_the_way_is_named(text, t, cell, line):
    if line is None:
        assert stated(painting(text).paint(t, {cell: "o"})) == stated(text) | {(*cell, t): {"o"}}
        return
    with pytest.raises(lifedsl.InputError, match=f"error: line {line} .*nothing was changed"):
        painting(text).paint(t, {cell: "o" if cell[0] < 0 else "."})


def test_the_margin_of_a_growing_board_is_part_of_its_picture():
    text = 'board 3x1 growing\nrequire gen(1) == rle "o$o!" at (1, 0)'
    assert solutions_of(painting(text).paint(1, {(1, -1): "o"})) == {
        (frozenset({(0, 0), (1, 0), (2, 0)}), frozenset({(1, -1), (1, 0), (1, 1)}))
    }


def test_clear_does_the_same_whatever_was_painted():
    for line in ('gen(0) == rle "o!"', "gen(0) matches picture { o?. }"):
        before = painting(f"board 3x2\ntime 0..0\nrequire {line}  # kept\nfind all").paint(0, {(2, 1): "o"})
        assert solutions_of(cleared := painting(before).clear(0, False)) == {(frozenset(),)} and "# kept" in cleared
        assert len(solutions_of(painting(before).clear(0, True))) == 64
    with pytest.raises(lifedsl.InputError, match="line 2 fixes the cell"):
        painting("board 3x2\nrequire alive(0, 0, 0)").clear(0, False)


def test_dying_cells_take_the_place_of_a_picture():
    text, pattern = (
        'rule /2/3\nboard 3x1 walled\ntime 0..0\nrequire gen(0) == rle "3o!"',
        read_rle(Source("", "x = 2, y = 1, rule = /2/3\nBA!"), lifedsl.Limits()),
    )
    [solution] = lifedsl.parse(pasted := painting(text).paste(0, pattern, (0, 0))).solutions(jobs=1)
    assert (solution.generations[0], solution.dying[0]) == ({(1, 0), (2, 0)}, {(0, 0): 2})
    assert "shows" not in painting(pasted).clear(0, True)


@pytest.mark.parametrize(
    "board", ["5 x any\nperiod 4 shift (0, -2)", "5 x any\nperiod 4 shift (0, 2)", "any x 5\nperiod 4 shift (2, 0)"]
)
def test_a_board_of_any_length_is_painted_from_its_front(board):
    after = painting(f"board {board}\n").paint(0, {(3, 2): "o"})
    assert after.endswith("matches picture {\n    o\n} at (3, 2)\n") and stated(after) == {(3, 2, 0): {"o"}}


def test_a_new_region_comes_before_its_use():
    for text in (
        "board (4) x (\n4)\nrequire gen(0) within zone",
        "require gen(0) within zone\nboard 4x4",
        "board (4) x 4",
    ):
        after = painting(painting(text).add_region("zone")).paint("zone", {(2, 1): "o"})
        assert len(solutions_of(after + "\nrequire gen(0) == zone")) == 1 and "} at (2, 1)" in after


@pytest.mark.parametrize("lines", ["", "require gen(0) == picture { . }"])
def test_a_stamp_names_its_object(lines):
    text = f"# mine\nboard 8x8\ntime 0..0\n{lines}"
    for name, phase, turn, place in (("glider", 0, 0, (3, 4)), ("glider", 1, 5, (0, 0))):
        text = painting(text).stamp(0, stamp_of(name, phase, turn), place)
    assert "glider at (3, 4)" in text and text.count('include "std/objects"') == 1 and text.startswith("# mine")
    [solution] = lifedsl.parse(text + "\nminimize count(gen(0))").solve(jobs=1).solutions
    assert [each["name"] for each in solution.objects] == ["glider", "glider"]
    with pytest.raises(lifedsl.InputError, match="already"):
        painting(text).stamp(0, stamp_of("glider", 0, 0), (3, 4))
    with pytest.raises(lifedsl.InputError, match="by a stamp"):
        painting(text).paint(0, {(4, 4): "."})
    one = painting(text).paint(0, {(4, 4): ERASE})
    assert "glider at (3, 4)" not in one and "turned(" in one
    none = painting(one).paint(0, dict.fromkeys(box(0, 0, 3, 3), ERASE))
    assert none.strip() == f'# mine\ninclude "std/objects"\nboard 8x8\ntime 0..0\n{lines}'.strip()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("block at (0, 0)", "picture {\n    .\n}"),
        ("block at (0, 0) | (p)", "(p)"),
        ("(p) | block at (0, 0) | board & (p)", "(p) | board & (p)"),
    ],
)
def test_stamps_come_and_go_beside_brackets(before, after):
    text = 'include "std/objects"\nboard 6x6\nparam p = rle "5$5bo!"\nrequire gen(0) == '
    assert painting(text + before).paint(0, {(1, 1): ERASE}) == text + after
    stamped = painting(text + after).stamp(0, stamp_of("block", 0, 0), (0, 0))
    assert stamped.replace(" | block at (0, 0)", "") == text + after and stated(stamped) == stated(text + before)


def test_a_pattern_with_marks_is_not_painted_on():
    with pytest.raises(lifedsl.InputError, match="no picture called"):
        painting(gallery()["drawn-regions"]).paint("drawing", {(0, 0): "o"})
    text = 'board 4x4\nrequire gen(0) matches rle "x = 3, y = 1, rule = LifeHistory ACD!"'
    with pytest.raises(lifedsl.InputError, match="line 2 fixes the cell"):
        painting(text).paint(0, {(0, 0): "."})


@pytest.mark.parametrize(
    "lines",
    [
        "let q = p\nrequire gen(0) matches q",
        "let q = p at (0, 0)\nlet r = q\nrequire shows(0, r)",
        "let has(t, q) = gen(t) MATCHES q\nlet starts(q) = has(0, q)\nrequire starts(p)",
        'include "has.life"\nrequire has(0, p)',
    ],
)
def test_a_region_that_is_matched_indirectly_grows_with_open_cells(lines, tmp_path):
    (tmp_path / "has.life").write_text("let has(t, q) = gen(t) matches q\n")

    def load(text):
        (tmp_path / "spec.life").write_text(text)
        return lifedsl.load(tmp_path / "spec.life")

    changes = Changes(
        f"board 3x2\ntime 0..0\nlet p = picture {{ o }}\n{lines}", lambda text: load(text)._loaded, lifedsl.Limits()
    )
    assert len(list(load(changes.paint("p", {(2, 1): "o"})).solutions(jobs=1))) == 2**4
    assert len(list(load(changes.clear("p", False)).solutions(jobs=1))) == 2**6


def test_a_region_that_is_only_a_set_grows_with_dead_cells():
    text = "board 3x2\nlet p = picture { o }\nrequire gen(0) matches picture { o }\nrequire gen(1) within p"
    assert "o..\n    ..o" in painting(text).paint("p", {(2, 1): "o"})


def test_comments_stay_with_their_rows():
    text = (
        "board 4x4\nrequire gen(0) matches picture {\n    # top\n    o.  # a – b\n    #\n    .o\n    # end\n} at (0, 1)"
    )
    expected = "picture {\n    ??o\n    # top\n    o.?  # a – b\n    #\n    .o?\n    # end\n}"
    assert painting(text).paint(0, {(2, 0): "o"}).endswith(expected)


@pytest.mark.parametrize(
    ("pattern", "comments"),
    [
        ("picture {\n  #\n  # \n  oo\n}", ["#", "# "]),
        ("picture {\n  oo  # the “seed”\n}", ["# the “seed”"]),
        ("rle {\n#N two\nx = 2, y = 1, rule = B36/S23\n2o! by me\n}", ["#N two", "# rule = B36/S23", "# by me"]),
        ("picture {\n  ##\n}", []),
    ],
)
@pytest.mark.parametrize(
    "line", ["require gen(0) == {}", "require gen(0) matches {}", "let p = {}\nrequire gen(0) == p"]
)
def test_no_comment_is_lost_or_becomes_a_cell(line, pattern, comments):
    changes = painting(f"rule B36/S23\nboard 3x1\ntime 0..0\n{line.format(pattern)}")
    rubbed = changes.paint(0, {(0, 0): ".", (1, 0): ".", (2, 0): "."})
    for after in (changes.clear(0, False), rubbed):
        assert re.findall("#.*", after) == comments and solutions_of(after) == {(frozenset(),)}
        assert not lifedsl.parse(after).warnings
    assert re.findall("#.*", changes.paint(0, {(2, 0): "o"})) == comments


def test_a_comment_before_an_offset_is_kept():
    text = "board 3x3\nrequire (gen(0) matches picture { o }  # mine\n at (1, 1))"
    assert "# mine" in (after := painting(text).paint(0, {(0, 0): "o"})) and len(stated(after)) == 2


@pytest.mark.parametrize("board", ["board 8x8 torus", "board 8x8 walled", "rule B2/S\nboard 8x8"])
@pytest.mark.parametrize("name", ["glider", "blinker", "lwss"])
def test_a_later_phase_is_stamped_as_shown_on_any_board_and_in_any_rule(board, name):
    text, stamp = f"{board}\ntime 0..0\n", stamp_of(name, 1, 3)
    after = painting(text).stamp(0, stamp, (2, 2))
    live = {(x, y) for (x, y, _), states in stated(after).items() if states == {"o"}}
    assert live == {(x + 2, y + 2) for x, y in stamp.cells}
    assert painting(after).paint(0, {min(live): ERASE}) == text


@pytest.mark.parametrize("edge", ["torus", "klein"])
@pytest.mark.parametrize("operator", ["matches", "=="])
def test_a_picture_is_painted_where_it_crosses_a_joined_side(edge, operator):
    text = f"board 5x5 {edge}\ntime 0..0\nrequire gen(0) {operator} picture {{\n  ooo\n  o.o\n}} at (4, 4)"
    for coord in stated(text.replace("==", "matches")):
        brush = "." if stated(text)[coord] == {"o"} else "o"
        assert stated(painting(text).paint(0, {coord[:2]: brush})) == stated(text) | {coord: {brush}}


def test_open_all_takes_away_what_it_can():
    assert painting("board 3x3\nrequire gen(0) == empty\n").clear(0, True) == "board 3x3\n"
    text = "board 6 x any\nperiod 4 shift (0, -2)\nrequire envelope & column(5) == empty\n"
    assert painting(painting(text).clear(0, False)).clear(0, True) == text
    with pytest.raises(lifedsl.InputError, match="line 3 fixes the cell"):
        painting(text).clear(0, True)


def test_a_paste_with_dying_cells_is_rubbed_out_whole():
    text, pattern = "rule /2/3\nboard 4x4\n", read_rle(Source("", "x = 2, y = 1, rule = /2/3\nAB!"), lifedsl.Limits())
    pasted = painting(painting(text).paste(0, pattern, (1, 2)))
    assert pasted.paint(0, {(1, 2): ERASE}) == pasted.paint(0, {(2, 2): ERASE}) == text
