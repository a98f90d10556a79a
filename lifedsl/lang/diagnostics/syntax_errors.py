"""Lark's errors, put in the user's words."""

from __future__ import annotations

import re

from lark import Lark, UnexpectedInput, UnexpectedToken

from lifedsl.base.errors import InputError, Source, closest, did_you_mean, quoted

# A line of the right form for each statement.
STATEMENTS = {
    "include": 'include "std/objects"',
    "param": "param n = 6",
    "let": "let name = gen(0) & row(1)",
    "unknown": "unknown x in 0..4, s within board",
    "rule": "rule B3/S23",
    "board": "board 8x8",
    "time": "time 0..4",
    "background": 'background rle "o$b!"',
    "exempt": "exempt rect(0, 0, 2, 2) in 1..last",
    "period": "period 4 shift (1, 1)",
    "forbid": "forbid subtori",
    "symmetry": "symmetry D2|",
    "break": "break symmetry rotation, reflection",
    "require": "require count(gen(0)) <= 10",
    "minimize": "minimize count(gen(0))",
    "maximize": "maximize count(gen(0))",
    "distinct": "distinct gen(0) ^ gen(1)",
    "hint": 'hint file "guess.rle"',
    "find": "find all",
    "use": "use encoding knuth",
    "expect": "expect count 12",
}
_OTHER_WORDS_FOR = {
    **dict.fromkeys(("grid", "size", "width", "height", "torus"), "board"),
    **dict.fromkeys(("generations", "steps"), "time"),
    **dict.fromkeys(("assert", "constraint", "population", "forall", "exists", "not"), "require"),
    **dict.fromkeys(("gen", "alive", "dead", "count"), "require"),
    **dict.fromkeys(("shift", "speed", "velocity"), "period"),
    "import": "include",
    **dict.fromkeys(("solve", "search"), "find"),
    **dict.fromkeys(("encoding", "counter", "solver"), "use"),
}
_TERMINALS = {
    "NUMBER": "a value",
    "NAME": "a name",
    "REST": "a name",
    "_BY": "`x` and the height",
    "_NEWLINE": "the end of the line",
    "LPAR": "`(`",
    "RPAR": "`)`",
    "RSQB": "`]`",
    "_IS": "`is`",
    "_OF": "`of`",
    "AFAR": "`afar`",
    "COMMA": "`,`",
    "COLON": "`:`",
    "EQUAL": "`=`",
    "DOTS": "`..`",
    "_IN": "`in`",
    "WITHIN": "`within`",
    "_SYMMETRY": "`symmetry`",
}
# Habits from other languages, as a pattern over the line with `@` where the parser stopped.
_RLE_ADVICE = 'RLE goes in quotes after its keyword, `rle "bo$2bo$3o!"`, and a pasted file in `rle { ... }`'
_HABITS = (
    (r'^[^"#]*(\brle *@[\dbo$x]|[\dbo@]\$|o@?!(?!=)|\bx *@= *\d+ *, *y *=)', _RLE_ADVICE),
    (r"@,[^()]*\) *(not +)?in\b", "a cell is tested with `alive(x, y, t)`, or `cell(x, y) within SET`"),
    (r"^ *period.*\bshift *\(.*\) *@[a-z]", "the transform comes before the shift: `period 2 flip_x shift (0, 1)`"),
    (r"^ *board +(size|of|is) *@", "the size follows at once: `board 8x8`"),
    (r"^ *(require +\S|let .*=).*@=(?![<>])", "compare with `==`"),
    (r"^ *board +[a-z]\w*x\w+ *\w*@", "a size made of names needs spaces: `board n x n`"),
    (r"@=>", "write `->` for implies, or `>=` for at least"),
    (r"@=<", "write `<=`"),
    (r"<@>", "write `!=`"),
    (r"&@&", "write `and`"),
    (r"\|@\|", "write `or`"),
    (r"@[!~]", "write `not` for a formula, or `board - A` for the cells outside a set"),
    (r"@/|/@/", "a comment starts with `#`"),
    (r"@;", "put each statement on a line of its own, with no `;`"),
    (r"@'", "put text in double quotes"),
    (r'@"[^"]*$', 'close the text with `"` on this line; a pasted file goes in `rle { ... }`'),
    (r"(picture|rle) *@\{", "close the block with `}`"),
    (r"\w\[[^]]*@,", "a function takes round brackets, `alive(x, y, t)`, and a list one index, `L[i]`"),
    (r"\[[^]]*@\.\.", "a list of a range reads `[n for n in 1..3]`"),
    (r"\d@\.\d", "numbers are whole, and a range has two dots: `0..4`"),
    (r"\.\.@\.|@to\b", "a range has two dots: `0..4`"),
    (r"\bat *@", "give both coordinates in brackets: `at (2, 3)`"),
    (r"^ *unknown +rule\b", "to search for a rule, give a range, as in `rule B3/S23..B36/S234`"),
    (r"^ *unknown.*@", "write `unknown x in 0..4`, `unknown s within board` or `unknown s is 2 of LIST`"),
    (r"@in\b", "`A within B` says that one set lies in another; a loop reads `for x in 0..4`"),
    (r"(forall|exists)\b[^:]*@", "a quantifier reads `forall x in 0..4: FORMULA`"),
    (r"^ *require.*(\band|\bor|->) *@$", "a line goes on only inside brackets, so put the formula in them"),
)


def describe_syntax_error(source: Source, error: UnexpectedInput, parser: Lark) -> InputError:
    """Turn Lark's error into an `InputError` that says what was expected, with a hint at the likely fix."""
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    offset = len(source.text) if at_end else min(error.pos_in_stream or 0, len(source.text))
    found = re.compile(r"\w+|[^\n]|").match(source.text, offset)
    word = found[0] if found else ""
    where = source.at_offset(offset, len(word))
    before, after = where.line_text[: where.column - 1], where.line_text[where.column - 1 :]
    starts_line = not before.strip()

    bracket = _open_bracket(source.text[:offset])
    if bracket is not None and (at_end or (word if starts_line else before).strip().lower() in STATEMENTS):
        closing = "]" if source.text[bracket] == "[" else ")"
        return InputError("this bracket is never closed", source.at_offset(bracket), f"add the missing `{closing}`")
    if starts_line and bracket is None:
        return InputError(f"a statement cannot start with {quoted(word)}", where, _statement_hint(word, after))

    if word.lower() == "within" and re.search(r"(\b(forall|exists|for)\b([^:]*,)?) *\w+ +$", before, re.I):
        advice = "a loop runs over a range or a list; the search chooses a set with `unknown s within board`"
        return InputError("sets cannot be quantified", where, advice)

    accepted = error.interactive_parser.accepts()  # type: ignore[no-untyped-call]
    if any(terminal.name in accepted and terminal.pattern.value == ".." for terminal in parser.terminals):
        accepted.add("DOTS")
    if "NUMBER" in accepted:
        accepted -= {"NAME", "LPAR"}
    elif "PLUS" in accepted:
        accepted -= {"LPAR", "WITHIN"}
    if accepted & {"_NEWLINE", "RPAR", "RSQB"}:
        accepted -= {"WITHIN"}
    choices = " or ".join(dict.fromkeys(text for name, text in _TERMINALS.items() if name in accepted))
    message = f"expected {choices or 'something else'}, but " + (f"found {quoted(word)}" if word else "the line ends")
    marked = f"{before[-200:]}@{after[:200]}".rstrip()
    hint = next((advice for habit, advice in _HABITS if re.search(habit, marked, re.I)), None)
    example = STATEMENTS.get(re.split(r"\W", where.line_text.strip().lower())[0])
    if example and hint is None:
        hint = f"a line of this kind reads `{example}`"
    return InputError(message, where, hint)


def likely_statement(text: str) -> str | None:
    """Guess which keyword a faulty statement was meant to start with. Return None if no keyword is likely."""
    word = re.split(r"\W", text.strip().lower())[0]
    if word in STATEMENTS:
        return word
    if re.match(r" *\w+ *=(?!=)|\W", text.strip()) and word not in _OTHER_WORDS_FOR:
        return "let"
    return _OTHER_WORDS_FOR.get(word) or closest(word, STATEMENTS)


def _open_bracket(text: str) -> int | None:
    """Return the offset of the innermost bracket that is still open at the end of the text, or None if none is."""
    opened = []
    for match in re.finditer(r'#.*|".*?"|\{[^}]*\}?|[][()]', text):
        if match[0] in ("(", "["):
            opened.append(match.start())
        elif match[0] in (")", "]") and opened:
            opened.pop()
    return opened[-1] if opened else None


def _statement_hint(word: str, line: str) -> str:
    """Return advice for a `line` whose first `word` starts no statement."""
    if re.match(r"x *= *\d+ *, *y *=|[\dbo]*\$|[\dbo]*o!", line):
        return _RLE_ADVICE
    if size := re.fullmatch(
        r"(?:(?:size|grid|box)\b[ =:]*)?(\d{1,9} *[x×] *\d{1,9}[ a-z-]{0,20}?) *(#.*)?", line, re.I
    ):
        return f"did you mean `board`? Write `board {size[1]}`"
    if re.match(r"\w+ *=(?!=)", line):
        return f"to name a value, write `let {word[:30]} = ...`"
    if statement := _OTHER_WORDS_FOR.get(word.lower()):
        return f"did you mean `{statement}`, as in `{STATEMENTS[statement]}`?"
    if line.startswith(("//", "--", ";", "/*")):
        return "a comment starts with `#`"
    if word.lower() in ("and", "or", "xor", "&", "|", "+", "-"):
        return "a line goes on only inside brackets, so put the whole expression in them"
    if re.match(r"[01*]'?[ ,]", line):
        return "if this is a Logic Life Search grid, `lifedsl import` turns it into a spec"
    return did_you_mean(word, STATEMENTS) or f"the statements are {', '.join(STATEMENTS)}"
