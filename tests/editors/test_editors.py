import json
import re

import pytest
from helpers import ROOT
from lark import Lark
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Keyword, Name, Number, Operator, String, Text

from lifedsl.lang.diagnostics.syntax_errors import STATEMENTS
from lifedsl.lang.evaluation.builtins import CONSTANTS, FUNCTIONS
from lifedsl.lang.evaluation.literals import PATTERN_FORMS
from lifedsl.lang.syntax.parser import grammar_text
from lifedsl.life.board import Edge

TEXTMATE = json.loads((ROOT / "grammar" / "life.tmLanguage.json").read_text(encoding="utf-8"))
KEYWORDS = [
    match[1]
    for terminal in Lark(grammar_text(), parser="lalr").terminals
    if (match := re.fullmatch(r"([a-z]+)\\b", terminal.pattern.value))
]


def tokens(text):
    return [(kind, word) for kind, word in get_lexer_by_name("life").get_tokens(text) if word.strip()]


def textmate_scope(word):
    for pattern in TEXTMATE["patterns"]:
        if "match" in pattern and re.fullmatch(pattern["match"], word):
            return pattern.get("name") or pattern["captures"]["2"]["name"]
    return None


def test_the_keywords_were_found():
    assert {*STATEMENTS, "forall", "matches", "divides"} <= set(KEYWORDS)


@pytest.mark.parametrize("word", KEYWORDS)
def test_both_know_every_keyword(word):
    assert tokens(word.upper()) == [(Keyword, word.upper())]
    assert textmate_scope(word) == "keyword.control.life"


def test_both_know_every_built_in_name():
    for word in [*CONSTANTS, *FUNCTIONS, *PATTERN_FORMS, *(word for edge in Edge for word in edge.value.split())]:
        assert tokens(f"({word}")[1][0] not in (Name, Text), word
        assert textmate_scope(word) != "variable.other.life", word


def test_a_range_of_rules_is_lexed():
    assert tokens("rule totalistic B/S..B3/S23") == [(Keyword, "rule totalistic"), (String.Other, " B/S..B3/S23")]


def test_a_spec_is_lexed():
    assert tokens("board 8x8 # size\nrule B3/S23\nlet g = rle {\n#C }\no!\n}") == [
        *[(Keyword, "board"), (Number.Integer, "8"), (Operator, "x"), (Number.Integer, "8")],
        *[(Comment.Single, "# size"), (Keyword, "rule"), (String.Other, " B3/S23"), (Keyword, "let"), (Name, "g")],
        *[(Operator, "="), (Keyword.Type, "rle"), (String.Other, "{\n#C }\no!\n}")],
    ]
    assert get_lexer_for_filename("glider.life").name == "lifedsl"
