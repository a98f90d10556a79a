"""The `param` and `use` lines of a spec, which the page shows as fields and menus."""

from typing import Any

from lark import Token, Tree

from lifedsl.base.errors import InputError, quoted
from lifedsl.web.spec_text import Span, SpecText, span_of


def fields_of(spec: SpecText) -> dict[str, Any]:
    """Return the JSON data for the fields: each parameter with the text of its value, and the tool of each `use`."""
    every = spec.statements.every
    return {
        "params": [(str(each.children[0]), spec.at(_value_span(spec, each))) for each in every("param")],
        "uses": {
            str(each.children[0]).lower(): "".join(str(each.children[1]).lower().split()) for each in every("use")
        },
    }


def with_param(spec: SpecText, name: str, value: str) -> str:
    """Return the text with `value` as the default of a parameter. Refuse a value that is not one whole expression."""
    if (statement := _line_for(spec, "param", name)) is None:
        raise InputError(f"the spec has no parameter {quoted(name)}")
    after = SpecText(spec.edited([(_value_span(spec, statement), value.strip())]))
    new = _line_for(after, "param", name)
    if new is None or after.at(_value_span(after, new)) != SpecText(value.strip()).source.text:
        raise InputError(f"{quoted(value)} is not a value, so `{name}` was not changed")
    return after.typed


def with_tool(spec: SpecText, kind: str, tool: str) -> str:
    """Return the text with a `use` line that names the tool of this kind, or with no such line if `tool` is empty."""
    if (statement := _line_for(spec, "use", kind)) is None:
        return spec.edited([spec.appending(f"use {kind} {tool}")] if tool else [])
    start, old = span_of(statement.children[1])[0], str(statement.children[1]).rstrip()
    return spec.edited([((start, start + len(old)), tool) if tool else spec.removing(statement)])


def _line_for(spec: SpecText, keyword: str, name: str) -> Tree[Token] | None:
    """Return the first `param` or `use` line, as `keyword` says, whose second word is `name`; or None."""
    fold = str.lower if keyword == "use" else str
    return next((each for each in spec.statements.every(keyword) if fold(str(each.children[0])) == name), None)


def _value_span(spec: SpecText, statement: Tree[Token]) -> Span:
    """Return the span of all that follows the `=` of a `param` line, brackets included."""
    start, end = spec.source.text.index("=", span_of(statement.children[0])[1]) + 1, spec.end_of(statement)
    return end - len(spec.at((start, end)).lstrip()), end
