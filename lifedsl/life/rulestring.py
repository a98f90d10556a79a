"""Rule strings as Golly and Logic Life Search spell them, with Golly's bounded-grid suffix."""

from __future__ import annotations

import re
from base64 import b64decode
from functools import lru_cache

from lifedsl.base.errors import InputError, did_you_mean, quoted
from lifedsl.life.board import Board, Edge
from lifedsl.life.geometry import Cell
from lifedsl.life.ranges import LOOKS_RANGED, parse_ranged
from lifedsl.life.rule import (
    HEXAGONAL,
    MOORE,
    MOST_STATES,
    VON_NEUMANN,
    Rule,
    letters,
    map_entries,
    reads_only,
    table_by_counts,
    table_of,
)

_NAMED_RULES = {
    **dict.fromkeys(("life", "conway", "conwayslife", "lifehistory", "lifesuper"), "b3/s23"),
    "highlife": "b36/s23",
    "seeds": "b2/s",
    "daynight": "b3678/s34678",
    "dayandnight": "b3678/s34678",
    "lifewithoutdeath": "b3/s012345678",
    "34life": "b34/s34",
    "2x2": "b36/s125",
    "diamoeba": "b35678/s5678",
    "drylife": "b37/s23",
    "maze": "b3/s12345",
    "morley": "b368/s245",
    "replicator": "b1357/s1357",
    "tlife": "b3/s2-i34q",
    "briansbrain": "/2/3",
    "starwars": "345/2/4",
    "frogs": "12/34/3",
    "sticks": "3456/2/6",
    "transers": "345/26/5",
}
_UNSUPPORTED_FAMILIES = (
    (r"w\d+", "Wolfram's one-dimensional rules"),
    (r"[bs\d/].*\d-?[ompace].*[hv]", "letters in hexagonal and von Neumann rules"),
    (r"p[bs].*[hv]", "searches for hexagonal and von Neumann rules"),
)
_GENERATIONS = (
    r"(?P<twin>[^/]*/[^/]*)/[cg]?(?P<states>\d+)(?P<suffix>[hv]?)",
    r"g(?P<states>\d+)/?(?P<twin>p?[bs].*?)(?P<suffix>[hv]?)",
    r"(?P<twin>p?b[^/]*/?s[^/]*?)(?:/?g|/c?)(?P<states>\d+)(?P<suffix>[hv]?)",
)
_HALF = r"(?:\d[-aceijknqrtwyz]*)*"
_SPELLINGS = (
    rf"b(?P<B>{_HALF})(?:/?s|/|$)(?P<S>{_HALF})",
    rf"s(?P<S>{_HALF})(?:/?b|/|$)(?P<B>{_HALF})",
    rf"(?P<S>{_HALF})/b?(?P<B>{_HALF})",
    rf"(?P<B>{_HALF})/s(?P<S>{_HALF})",
)
_BY_SUFFIX = {"h": HEXAGONAL, "v": VON_NEUMANN}
_BY_MAP_LENGTH = {86: MOORE, 22: HEXAGONAL, 6: VON_NEUMANN}
_LONGEST_RULE = 1000
# Two rules with `..` between them, or as `--rule-range` words them. Larger than Life has `..` before digits of its own.
_RANGE = re.compile(r"(?:works )?(?:from )?(?:(r\d.*?)(?: ?\.\. ?| to )(?=r\d)|(?!r\d)(.*?)(?:\.\.| to ))(.*)", re.I)
_GRID = r"([ptkcs])(\d{1,9})(\*?)([+-]\d{1,9})?(?:,(\d{1,9})(\*?)([+-]\d{1,9})?)?"


def parse_rule(text: str) -> Rule:
    """Parse a rule string or a rule's name, with no grid suffix.

    A `p` in front makes a partial rule, whose free transitions are to be searched. So does a range such as
    `B3/S23..B36/S234`, which may have `totalistic` in front.
    """
    first, *rest = words = text[: 2 * _LONGEST_RULE].split() or [""]
    by_counts = first.lower() == "totalistic"
    if ends := _RANGE.fullmatch(" ".join(rest if by_counts else words)):
        return _rules_between(_single_rule(ends[1] or ends[2]), _single_rule(ends[3]), by_counts)
    if by_counts:
        raise InputError("`totalistic` needs a range of rules", hint="write `totalistic B/S..B12345678/S012345678`")
    return _single_rule(text)


def _rules_between(least: Rule, greatest: Rule, by_counts: bool) -> Rule:
    """Return the partial rule that has every transition of `least`, and none outside `greatest`.

    With `by_counts` only totalistic rules are meant. Refuse two ends that do not bound such a family.
    """
    for end in (least, greatest):
        if end.free:
            raise InputError(f"an end of a range has to be a whole rule, which {end} is not")
        if end.has_dying or end.counts is not None:
            kind = "Generations rule" if end.has_dying else "rule of longer range"
            raise InputError(f"a {kind} cannot be searched for", hint="name one rule")
        if by_counts and not end.is_totalistic:
            raise InputError(f"{end} is not totalistic", hint="leave out `totalistic`, or the letters")
        if not by_counts and (end.neighbours != MOORE or not end.is_isotropic):
            hint = "write `totalistic` before the range" if end.is_totalistic else None
            raise InputError(f"{end} is not an isotropic rule on eight neighbours", hint=hint)
    if least.neighbours != greatest.neighbours:
        raise InputError("the two ends of the range have different neighbours", hint="give both `H`, `V` or neither")
    rule = least._replace(free=greatest.table & ~least.table, by_counts=by_counts)
    if extra := least.table & ~greatest.table:
        name = rule.transition_of(extra.bit_length() - 1)
        hint = "the lesser rule comes first, as in B3/S23..B36/S234"
        raise InputError(f"the range is empty: {least} has {name}, which {greatest} lacks", hint=hint)
    return rule if rule.free else least


def _single_rule(text: str) -> Rule:
    """Parse a rule string or a rule's name that is not a range."""
    compact = "".join(text.lower().split())[:_LONGEST_RULE]
    if LOOKS_RANGED.fullmatch(compact) and len(text) <= _LONGEST_RULE:
        return _with_states(*parse_ranged(compact))
    if compact.startswith("map"):
        code = "".join(text.split())[3:].rstrip("=")
        table, _, states = code.rpartition("/")
        if (
            len(code) not in _BY_MAP_LENGTH
            and len(table.rstrip("=")) in _BY_MAP_LENGTH
            and re.fullmatch("[0-9]+", states)
        ):
            return _with_states(_map_rule(table.rstrip("=")), states)
        return _map_rule(code)
    compact = _NAMED_RULES.get(re.sub(r"['&_-]", "", compact), compact.replace("_", "/"))
    if parts := next(filter(None, (re.fullmatch(spelling, compact, re.A) for spelling in _GENERATIONS)), None):
        return _with_states(_two_state_rule(parts["twin"] + parts["suffix"], text), parts["states"])
    return _two_state_rule(compact.removesuffix("history").removesuffix("super"), text)


def _with_states(twin: Rule, digits: str) -> Rule:
    """Return the two-state rule `twin` with the number of states that `digits` spells, or refuse an unsupported mix."""
    if len(digits) > 9 or not 2 <= int(digits) <= MOST_STATES:
        raise InputError(f"a Generations rule has 2 to {MOST_STATES} states, not {quoted(digits)}")
    rule = twin._replace(states=int(digits))
    if rule.has_dying and rule.free:
        raise InputError("a Generations rule cannot be searched for", hint="give all of it, as in 345/2/4")
    if rule.has_dying and rule.has("B0"):
        raise InputError("Generations rules with B0 are not supported", hint="the order is survivals/births/states")
    return rule


def _two_state_rule(compact: str, text: str) -> Rule:
    """Parse a two-state rule in B/S or Hensel's notation, which may be partial, hexagonal or von Neumann.

    `compact` is the rule in lower case without spaces. `text` is the rule as typed, for messages and the limit on
    length.
    """
    for pattern, family in _UNSUPPORTED_FAMILIES:
        if re.fullmatch(pattern, compact):
            raise InputError(
                f"{family} are not supported",
                hint="lifedsl takes rules such as B36/S23, B2/S34H, 345/2/4 and R2,C2,S2-3,B3,NN",
            )
    partial = compact.startswith("p")
    body = "b012345678/s012345678" if compact == "p" else compact.removeprefix("p")
    neighbours = _BY_SUFFIX.get(body[-1:], MOORE)
    body = body if neighbours == MOORE else body[:-1]
    # Logic Life Search reads bare digits as births first, Golly as survivals first.
    if partial and not re.search("[bs]", body):
        raise InputError("a partial rule needs its B and S", hint="write it like pB3/S23")
    match = next(filter(None, (re.fullmatch(spelling, body) for spelling in _SPELLINGS)), None)
    if match is None or len(text) > _LONGEST_RULE:
        hint = did_you_mean(compact, _NAMED_RULES) or "write births and survivals like B3/S23 or B2-a/S12"
        raise InputError(f"{quoted(text.strip())} is not a rule that lifedsl knows", hint=hint)
    if neighbours != MOORE:
        return Rule(
            table_by_counts(_counts(match["B"], neighbours), _counts(match["S"], neighbours), neighbours), 0, neighbours
        )
    present: list[str] = []
    free: list[str] = []
    for kind in "BS":
        digits = re.findall(r"(\d)(\D*)", match[kind])
        if not partial:
            digits = _pooled(digits)
        for digit, suffix in digits:
            required, optional = _letters_of(int(digit), suffix, partial)
            present += [kind + digit + letter for letter in required]
            free += [kind + digit + letter for letter in optional]
    return Rule(table_of(present), table_of(free) & ~table_of(present))


def _counts(half: str, neighbours: tuple[Cell, ...]) -> set[int]:
    """Parse the digits for birth or for survival of a hexagonal or von Neumann rule into neighbour counts."""
    if wrong := re.search(f"[^0-{len(neighbours)}]", half):
        hint = f"with {len(neighbours)} neighbours the digits are 0 to {len(neighbours)}; write other rules as MAP"
        raise InputError(f"a hexagonal or von Neumann rule has no `{wrong[0]}`", hint=hint)
    return set(map(int, half))


def _map_rule(code: str) -> Rule:
    """Decode the base 64 text that follows `MAP` in a rule string, given without padding."""
    if wrong := re.search("[^A-Za-z0-9+/]", code):
        raise InputError(f"a MAP rule is in base 64, which has no {quoted(wrong[0])}")
    if len(code) not in _BY_MAP_LENGTH:
        hint = "it has 86; or 22 if it is hexagonal, or 6 if von Neumann"
        raise InputError(f"this MAP rule has {len(code)} characters after `MAP`", hint=hint)
    data, neighbours = b64decode(code + "=="), _BY_MAP_LENGTH[len(code)]
    table = sum(
        (data[entry // 8] >> 7 - entry % 8 & 1) << number for number, entry in enumerate(map_entries(neighbours))
    )
    if not Rule(
        table, 0, neighbours
    ).is_totalistic:  # the code may be a longer spelling of a rule with fewer neighbours
        neighbours = next(cells for cells in (VON_NEUMANN, HEXAGONAL, MOORE) if reads_only(table, cells))
    return Rule(table, 0, neighbours)


def _pooled(digits: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Merge the (digit, letters) pairs of one half of a rule string, so that each digit comes once.

    Golly pools the letters of a digit that comes twice, and one `-` negates all the letters: `2-a2-c` is `2-ac`.
    """
    pooled: dict[str, str] = {}
    for digit, typed in digits:
        suffix = "" if typed == "-" else typed  # Golly passes over a `-` with no letter after it
        _letters_of(int(digit), suffix, partial=False)  # each suffix has to make sense alone
        together = pooled.get(digit, "") + suffix
        pooled[digit] = "-" + together.replace("-", "") if "-" in together else together
    return list(pooled.items())


def _letters_of(count: int, suffix: str, partial: bool) -> tuple[list[str], list[str]]:
    """Return the required and the free Hensel letters that `suffix` states for the digit `count` of a rule string.

    Only a `partial` rule has free letters: the letters that `suffix` does not mention.
    """
    if count > 8:
        raise InputError("a cell has only eight neighbours, so a rule has no digit 9")
    known = letters(count)
    before, minus, after = suffix.partition("-")
    if known == [""] and before + after == "c":  # Logic Life Search's letter for 0 and 8
        return [""] if before else [], []
    for letter in before + after:
        if letter not in known:
            hint = f"its letters are {''.join(known)}" if known != [""] else "it takes no letters"
            raise InputError(f"the digit {count} has no letter `{letter}`", hint=hint)
    if (minus and not after) or (before and minus and not partial) or set(before) & set(after):
        raise InputError(f"`{count}{suffix}` is unclear", hint="list the letters wanted, or `-` and those not wanted")
    others = [letter for letter in known if letter not in set(before + after)]
    if partial:
        return list(before), others
    return list(before) or others, []


def parse_grid(suffix: str) -> Board:
    """Parse one of Golly's bounded grids, such as the `T30,20` of `B3/S23:T30,20`. A cylinder gets the height 0."""
    match = re.fullmatch(_GRID, "".join(suffix.lower().split()))
    if match is None:
        raise InputError(f"{quoted(suffix)} is not one of Golly's bounded grids, such as T30,20")
    kind, width_text, twist_x, shift_x, height_text, twist_y, shift_y = match.groups()
    width, height = int(width_text), int(height_text or width_text)
    shift = int(shift_x or 0), int(shift_y or 0)
    edge = {"p": Edge.WALLED, "t": Edge.TORUS, "c": Edge.CROSS, "s": Edge.SPHERE}.get(kind)
    if kind == "k" and bool(twist_x) != bool(twist_y):
        edge = Edge.KLEIN if twist_x else Edge.KLEIN_SIDEWAYS
    if kind == "t" and height == 0:
        edge = Edge.CYLINDER
    misplaced = (any(shift) and edge is not Edge.TORUS) or all(shift) or ((twist_x or twist_y) and kind != "k")
    if edge is None or misplaced or width == 0 or (height == 0 and edge is not Edge.CYLINDER):
        raise InputError(
            f"the bounded grid {quoted(suffix)} is not supported",
            hint="only a torus takes a shift, and only the height of a torus may be infinite",
        )
    return Board(width, height, edge, shift)


@lru_cache(maxsize=8)
def grid_suffix(board: Board) -> str:
    """Return the rule suffix, such as `:T30,20`, that gives Golly the board's edges, or "" for the infinite plane."""
    width, height = board.width, board.height
    shift_x, shift_y = (f"{shift:+}" if shift else "" for shift in board.seam_shift)
    return {
        Edge.WALLED: f":P{width},{height}",
        Edge.TORUS: f":T{width}{shift_x},{height}{shift_y}",
        Edge.CYLINDER: f":T{width},0",
        Edge.KLEIN: f":K{width}*,{height}",
        Edge.KLEIN_SIDEWAYS: f":K{width},{height}*",
        Edge.CROSS: f":C{width},{height}",
        Edge.SPHERE: f":S{width}",
    }.get(board.edge, "")
