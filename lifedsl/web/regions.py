"""Regions: the pictures that a spec names with `let`, and that the page can paint on by name."""

import re
from collections.abc import Callable

from lifedsl.base.errors import InputError, quoted
from lifedsl.base.limits import Limits
from lifedsl.lang.evaluation.builtins import CONSTANTS, FUNCTIONS
from lifedsl.lang.evaluation.literals import PATTERN_FORMS
from lifedsl.lang.evaluation.names import RESERVED, defined_names
from lifedsl.web.canvases import DEAD, ERASE, OPEN, Canvas, States, canvas_of, new_picture, without_offsets
from lifedsl.web.comments import edited_keeping_comments
from lifedsl.web.palette import is_standard_include
from lifedsl.web.spec_text import SpecText, span_of


def regions_in(spec: SpecText, limits: Limits) -> dict[str, Canvas]:
    """Return, by name, each pattern that a `let` writes out and that can be painted on.

    If all the uses of a name put the pattern at one place with `at`, the canvas has that place as `offset`. Uses whose
    `at` is not plain numbers are ignored.
    """
    found, trees = {}, [tree for each in spec.statements.all for tree in each.iter_subtrees()]
    for name, node in (each.children for each in spec.statements.every("let")):
        if canvas := canvas_of(node, limits):
            parents = [tree for tree in trees if name in tree.children and tree.data != "let"]
            offsets = {without_offsets(tree)[1] if tree.data == "placed" else (0, 0) for tree in parents} - {None}
            found[str(name)] = canvas._replace(offset=(offsets.pop() if len(offsets) == 1 else None) or (0, 0))
    return found


def with_region_painted(spec: SpecText, limits: Limits, name: str, painted: States | None) -> str:
    """Return the text with the cells painted in the picture of `let name`, or with that picture blank for None.

    Refuse if that would change no cell.
    """
    if (canvas := regions_in(spec, limits).get(name)) is None:
        raise InputError(f"the spec has no picture called {quoted(name)}")
    unsaid, old = OPEN if _is_matched(spec, name) else DEAD, canvas.states()
    cells = painted and {cell: unsaid if state == ERASE else state for cell, state in painted.items()}
    wanted = dict.fromkeys(old, unsaid) if cells is None else cells
    if all(old.get(cell, unsaid) == state for cell, state in wanted.items()):
        reason = "is blank" if cells is None else "has those cells so"
        raise InputError(f"`{name}` {reason} already, so nothing was changed")
    return edited_keeping_comments(spec, [canvas.painted(spec, cells, unsaid)])


def with_new_region(spec: SpecText, name: str, check: Callable[[str], object]) -> str:
    """Return the text with a new `let` that defines `name` as an empty picture.

    The name has to be new, or one that the spec uses without defining it. Any other would change what a line means.
    The `let` goes before the first use, or else after the `board` line. `check` raises the mistakes of a text.
    """
    if not re.fullmatch(r"[^\W\d]\w*", name):
        raise InputError("a name is one word of letters, digits and _")
    if name.lower() in {*RESERVED, *CONSTANTS, *FUNCTIONS, *PATTERN_FORMS, "any"}:
        raise InputError(f"`{name}` is a word of the language", hint="choose another name")
    line, uses = f"let {name} = {new_picture({}, DEAD)}", spec.uses_of(name)
    if uses and not _is_undefined(spec, name, check):
        raise InputError(f"line {uses[0].line} uses the name `{name}` already", hint="choose another name")
    if uses:
        start = max(start for start, _ in map(span_of, spec.statements.all) if start <= span_of(uses[0])[0])
        return spec.edited([((start, start), f"{line}\n")])
    boards = spec.statements.every("board")
    return spec.edited([spec.inserting_after(boards[0], line) if boards else spec.appending(line)])


def _is_undefined(spec: SpecText, name: str, check: Callable[[str], object]) -> bool:
    """Return whether checking the spec reports the name as one that nothing defines."""
    try:
        check(spec.typed)
    except InputError as error:
        return any(each.message.startswith(f"unknown name {quoted(name)}") for each in (error, *error.others))
    return False


def _is_matched(spec: SpecText, name: str) -> bool:
    """Return whether the picture of this name may reach `matches` or `shows`, where a pattern's dead cells matter.

    The picture may get there under other names or through a function. What an included file does is not looked at, so
    any file but the standard objects is taken to match the picture.
    """
    if any(not is_standard_include(each) for each in spec.statements.every("include")):
        return True
    lines = [(set(defined_names(each)), set(each.scan_values(bool))) for each in spec.statements.all]
    holders = {name}  # the names whose values may hold the picture
    matchers = {str(word) for _, words in lines for word in words if word.lower() in ("matches", "shows")}
    for defined, words in lines:  # a name is defined before it is used, so one pass will do
        if words & holders and words & matchers:
            return True
        holders |= defined if words & holders else set()
        matchers |= defined if words & matchers else set()
    return False
