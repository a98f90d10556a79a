"""An imported grid has the solutions that trying every value of its variables gives."""

import itertools
import random

import pytest
from helpers import solutions_of
from oracle import AROUND, LIFE

BACKGROUNDS = {
    "vacuum": lambda x, y: False,
    "forced_vacuum": lambda x, y: False,
    "zebra": lambda x, y: y % 2 == 0,
    "chickenwire": lambda x, y: ((x + 2) % 4 < 2) == (y % 2 == 0),
}


def grid_text(grid):
    return "\n\n".join("\n".join(" ".join(row) for row in generation) for generation in grid) + "\n"


def brute_force(grid, background="vacuum"):
    words = {(x, y, t): word for t, rows in enumerate(grid) for y, row in enumerate(rows) for x, word in enumerate(row)}
    names = {spot: spot if "*" in word else word.strip("-'") for spot, word in words.items()}
    variables = sorted(set(names.values()) - {"0", "1"}, key=str)
    width, height = len(grid[0][0]), len(grid[0])
    margin = 0 if background == "forced_vacuum" else 1
    ruled = list(
        itertools.product(range(-margin, width + margin), range(-margin, height + margin), range(1, len(grid)))
    )
    found = set()
    for values in itertools.product((False, True), repeat=len(variables)):
        value = {"0": False, "1": True, **dict(zip(variables, values, strict=True))}
        states = {spot: value[names[spot]] != word.startswith("-") for spot, word in words.items()}

        def alive(x, y, t, states=states):
            return states.get((x, y, t), BACKGROUNDS[background](x, y))

        if all(
            alive(x, y, t) == (sum(alive(x + dx, y + dy, t - 1) for dx, dy in AROUND) in LIFE[alive(x, y, t - 1)])
            for x, y, t in ruled
            if not words.get((x, y, t), "").endswith("'")
        ):
            found.add(tuple(frozenset(s[:2] for s in states if s[2] == t and states[s]) for t in range(len(grid))))
    return found


def random_grid(chance):
    """Later generations copy the first, moved, negated or patched, as real grids do. Most cells are exempt, so
    that the ties between variables decide the solutions and the rule does not just kill them all."""
    width, height = chance.choice([(3, 3), (3, 2), (4, 2)])
    words = ["0", "0", "1", "-0", "a", "b", "-a", "c", "d", "-e", "f", "g"]
    first = [[chance.choice(words) for _ in range(width)] for _ in range(height)]
    if chance.random() < 0.3:
        first = [[row[min(x, width - 1 - x)] for x in range(width)] for row in first]
    grid = [first]
    for _ in range(chance.randint(0, 2)):
        rows = chance.choice(
            [
                first,
                first[::-1],
                [["0", *row[:-1]] for row in first],
                [[("-" + w).replace("--", "") for w in r] for r in first],
            ]
        )
        rows = [[chance.choice(["*", *words]) if chance.random() < 0.1 else word for word in row] for row in rows]
        grid.append([[word + "'" * (chance.random() < 0.8) for word in row] for row in rows])
    return grid


@pytest.mark.parametrize("seed", range(80))
def test_random_grids(cli, seed):
    grid = random_grid(random.Random(seed))
    background = ["forced_vacuum", "vacuum", "forced_vacuum", "vacuum", "zebra", "chickenwire"][seed % 6]
    spec = cli("import", "--bg", background, stdin=grid_text(grid)).out
    assert solutions_of(spec) == brute_force(grid, background), spec


# What `lls -b W H -s p1 --bg chickenwire -n` finds, in Logic Life Search 4.
@pytest.mark.parametrize(("width", "height", "count"), [(3, 3, 2), (4, 3, 7), (5, 3, 9), (4, 4, 21), (5, 5, 73)])
def test_a_background_lies_where_lls_puts_it(cli, width, height, count):
    still = [[f"v{x}_{y}" for x in range(width)] for y in range(height)]
    assert len(solutions_of(cli("import", "--bg", "chickenwire", stdin=grid_text([still, still])).out)) == count


def test_regular_grids_become_short_lines(cli):
    def name(x, y):
        return f"v{min(x, 11 - x)}_{y}" if 0 <= y < 7 else "0"

    grid = [
        [[name(x, y) for x in range(12)] for y in range(8)],
        *([[f"{t}{name(x, 0)}_{y}" for x in range(12)] for y in range(8)] for t in "ab"),
        [[name(x, y - 1) for x in range(12)] for y in range(8)],
    ]
    assert cli("import", "-", stdin=grid_text(grid)).out.split("\n\n") == [
        "rule B3/S23\nboard 12x8\ntime 0..3",
        "require gen(0) within rect(0, 0, 12, 7)\nrequire gen(3) within rect(0, 1, 12, 7)",
        "symmetry D2|\nperiod divides 3 shift (0, 1)\n",
    ]


def test_a_partly_shared_grid_takes_a_region_and_not_a_line_a_cell(cli):
    def generation(sign):
        return [["*" if 3 <= x < 6 and 3 <= y < 6 else f"{sign}s{x}_{y}" for x in range(10)] for y in range(10)]

    for sign in ("", "-"):
        assert cli("import", stdin=grid_text([generation(""), generation(sign)])).out.count("require") == 1


def test_a_rule_and_a_background_file_are_carried_over(cli, tmp_path):
    (tmp_path / "flashing").write_text("1, 1, 0, 0\n\n0, 0, 1, 1  # the second phase\n")
    spec = cli("import", "-r", "pB3/S23", "--bg", "flashing", stdin="* *\n\n* *").out
    assert "rule pB3/S23" in spec and "background picture {\n  ..oo\n}, picture {\n  oo..\n}" in spec


@pytest.mark.parametrize(
    ("arguments", "text", "words"),
    [
        ([], "0 0\n0", "<stdin>:2:1: error: this row has 1 cell"),
        ([], "0\n0\n# a remark\n0", "generation 1 has 1 row"),
        ([], "0 '", "is not a cell"),
        ([], "0*0\n010", "is not a cell"),
        ([], "# nothing", "holds no grid"),
        ([], "x = 3, y = 1\n3o!", "is a pattern (RLE)"),
        (["--bg", "spec.life"], "0", "free or shared cells"),
        (["-r", "p"], "0", "B0 with S8"),
    ],
)
def test_nothing_is_dropped_silently(cli, arguments, text, words):
    ran = cli("import", *arguments, stdin=text, spec="a 0")
    assert (ran.status, ran.out) == (2, "") and words in ran.err
