import itertools
import random

import pytest
from helpers import solutions_of
from pysat.formula import CNF
from pysat.solvers import Solver

GATES = {
    "0": lambda: False,
    "1": lambda: True,
    "N": lambda a: not a,
    "C": lambda a: a,
    "A": lambda a, b: a and b,
    "O": lambda a, b: a or b,
    "X": lambda a, b: a != b,
    "E": lambda a, b: a == b,
}


def random_circuit(seed):
    """The text, and the inputs that make it true."""
    chance = random.Random(seed)
    count = chance.randint(0, 4)
    gates = []
    for earlier in range(count, count + chance.randint(1, 12)):
        letter = chance.choice("01NCAAAOOXXEE" if earlier else "01")
        gates.append((letter, [chance.randint(1, earlier) for _ in range(GATES[letter].__code__.co_argcount)]))

    def output(inputs):
        wires = list(inputs)
        for letter, sources in gates:
            wires.append(GATES[letter](*(wires[source - 1] for source in sources)))
        return wires[-1]

    text = f"{count}\n" + "".join(" ".join([letter, *map(str, sources)]) + "\n" for letter, sources in gates)
    return text, count, set(filter(output, itertools.product((0, 1), repeat=count)))


@pytest.mark.parametrize("seed", range(60))
def test_random_circuits_agree_with_their_truth_tables(cli, tmp_path, seed):
    text, count, satisfying = random_circuit(seed)
    (tmp_path / "c.txt").write_text(text)

    one = cli("circuit", "c.txt")
    assert one.status == (0 if satisfying else 1)
    assert not satisfying or tuple(map(int, one.out.split())) in satisfying

    two = cli("circuit", "c.txt", "--two", "--format", "json")
    has_two = len(satisfying) > 1 or satisfying == {()}
    found = {tuple(solution["inputs"]) for solution in two.json["solutions"]}
    assert two.status == (0 if has_two else 1)
    assert found <= satisfying and len(found) == (min(2, len(satisfying)) if has_two else 0)

    with Solver(bootstrap_with=CNF(from_string=cli("circuit", "c.txt", "--cnf").out).clauses) as solver:
        for inputs in itertools.product((0, 1), repeat=count):
            assumed = [wire if value else -wire for wire, value in enumerate(inputs, 1)]
            assert solver.solve(assumed) == (inputs in satisfying)

    if count:
        formula = f'circuit("c.txt", alive(x, 0, 0) for x in 0..{count - 1})'
        found = solutions_of(f"board {count}x1\ntime 0..0\nrequire not {formula}")
        rejected = {tuple(int((x, 0) in cells) for x in range(count)) for (cells,) in found}
        assert rejected == set(itertools.product((0, 1), repeat=count)) - satisfying


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("2\nQ 1 2", 2, "unknown gate `Q`"),
        ("2\nA 1", 2, "takes 2 inputs, but has 1"),
        ("2\n0 1 2", 2, "OR is the letter O"),
        ("2\nA 1 2\n\nN 4", 4, "`4` is not an earlier"),
        ("2\nN 0", 2, "`0` is not an earlier"),
        ("2\nN -1", 2, "`-1` is not an earlier"),
        ("2\n", 1, "no gates"),
        ("", 1, "no gates"),
        ("2 3\nN 1", 1, "number of inputs"),
    ],
)
def test_malformed_circuits(cli, text, line, cause):
    ran = cli("circuit", "-", stdin=text)
    assert ran.status == 2 and f"<stdin>:{line}:" in ran.err and cause in ran.err


def test_a_deep_circuit_meets_no_recursion_limit(cli):
    depth = 20_000
    gates = "".join(f"{'X' if wire % 2 else 'A'} {wire} {1 + wire % 2}\n" for wire in range(2, depth))
    assert cli("circuit", "-", stdin=f"2\n{gates}O {depth} 1\n").status == 0
