"""Names: each is defined once and before its use, and each call has the right number of arguments.

The check is made on the syntax tree, so it also covers functions that are never called and loops that never run.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Literal, NamedTuple, cast

from lark import Token, Tree

from lifedsl.base.errors import InputError, Source, did_you_mean, plural, quoted
from lifedsl.base.limits import MAX_INTEGER, MAX_NESTING
from lifedsl.base.resources import STANDARD_FOLDER
from lifedsl.lang.diagnostics.mistakes import MOST_MISTAKES, FollowOnError, Mistakes
from lifedsl.lang.diagnostics.syntax_errors import STATEMENTS
from lifedsl.lang.evaluation.builtins import CONSTANTS, FUNCTIONS
from lifedsl.lang.evaluation.literals import PATTERN_FORMS
from lifedsl.lang.syntax.parser import Node, locate, subtree, too_deep
from lifedsl.lang.syntax.statements import Statements
from lifedsl.life.census import standard_objects

RESERVED = ("and", "at", "exists", "for", "forall", "if", "in", "matches", "not", "or", "within", "xor")
_DEFINING = ("param", "let", "function", "unknown")
_ADVICE = {
    **{word: f"`{word}` starts a line, as in `{line}`, and has no value" for word, line in STATEMENTS.items()},
    **dict.fromkeys(
        ("rule", "transitions", "births", "survivals"),
        "a rule has no value to count or compare. To let the search choose one, write `rule B3/S23..B36/S234`",
    ),
    "period": "a `period` line has no value. To use its number elsewhere, write `param p = 4` and `period p`",
    "time": "the generations are `0..last`",
    "background": "a `background` line has no value. To use its pattern elsewhere, name that with `let`",
    **dict.fromkeys(("cells", "live", "pattern", "solution"), "the live cells of generation t are `gen(t)`"),
    **dict.fromkeys(("population", "pop", "size"), "the population is `count(gen(t))`"),
    "any": "`any` stands alone as one side of the board: `board 10 x any`",
    "generation": "a generation is `gen(t)`",
    **{name: f"a pattern is written `{form}`" for name, form in PATTERN_FORMS.items()},
}


class Definition(NamedTuple):
    """One name that a `let`, `param` or `unknown` line defines, with the expression that the name stands for."""

    name: Token
    statement: Tree[Token]
    parameters: tuple[str, ...] | None  # None unless the name is a function
    body: Node
    calls: int  # how many calls one call of this function leads to, loops aside
    names: Names  # the names of the file that has this definition


def defined_names(statement: Tree[Token]) -> list[str]:
    """Return the names that a statement defines. Only `let`, `param` and `unknown` lines define any."""
    if statement.data == "unknown":
        return [str(subtree(declaration).children[0]) for declaration in statement.children]
    return [str(statement.children[0])] if statement.data in _DEFINING else []


class Names:
    """The names that one file defines or includes.

    Making a `Names` checks every use of a name in the file. A faulty statement is added to `mistakes` and given up.
    `include` returns the names of the file on an `include` line, and the names in `outer` are visible from the start.
    """

    def __init__(
        self,
        source: Source,
        folder: Path,
        statements: Statements,
        mistakes: Mistakes,
        include: Callable[[Names, Token], Names],
        outer: Mapping[str, Definition] = {},
    ) -> None:
        self.source, self.folder = source, folder
        self.definitions: dict[str, Definition] = {}
        # By name: each included definition, and the offset in this file from which on the definition is visible.
        self.included = {name: (definition, 0) for name, definition in outer.items()}
        self._include = include
        self._lost = statements.lost_names
        self._has_lost_a_file = "include" in statements.lost_kinds
        self._defining_lines = {name: line.meta.line for line in statements.all for name in defined_names(line)}
        self._calls = 0
        self._missing: set[str] = set()
        for statement in statements.all:
            with mistakes.recording_errors():
                self._check_statement(statement)
                continue
            statements.give_up(statement)
            self._lost.update(defined_names(statement))
            self._has_lost_a_file |= statement.data == "include"
            if len(mistakes) >= MOST_MISTAKES:
                mistakes.raise_any()

    @property
    def visible(self) -> dict[str, Definition]:
        """The definitions that are visible at the end of the file, the included ones too, by name."""
        return {name: definition for name, (definition, _) in self.included.items()} | self.definitions

    def _add_included_names(self, statement: Tree[Token]) -> None:
        """Make the names of the file on an `include` line visible after that line. Refuse a name from two files.

        A clash is allowed if this file defines the name too. The objects that come with lifedsl give way to any others.
        """
        other = self._include(self, cast(Token, statement.children[0]))
        self._lost.update(other._lost - set(self.definitions))
        self._has_lost_a_file |= other._has_lost_a_file
        for name, definition in other.visible.items():
            earlier, _ = self.included.setdefault(name, (definition, statement.meta.end_pos))
            if earlier.names.is_standard and not definition.names.is_standard:
                self.included[name] = definition, statement.meta.end_pos
            elif earlier is not definition and not definition.names.is_standard and name not in self._defining_lines:
                files = f"{earlier.names.source.name} and {definition.names.source.name}"
                raise InputError(f"`{name}` is defined in both {files}", locate(self.source, statement), "rename one")

    @property
    def parameters(self) -> set[str]:
        """The names on this file's `param` lines, and each name whose line has a mistake and so may be a parameter."""
        return {name for name, each in self.definitions.items() if each.statement.data == "param"} | self._lost

    @property
    def is_standard(self) -> bool:
        """Whether the file is one that comes with lifedsl, such as `std/objects`."""
        return self.folder == STANDARD_FOLDER

    def _check_statement(self, statement: Tree[Token]) -> None:
        """Check the names that a statement uses, and add the names that the statement defines or includes."""
        if statement.data == "include":
            self._add_included_names(statement)
        elif statement.data == "unknown":
            for declaration in map(subtree, statement.children):
                self._define(statement, declaration.children[0], [], declaration.children[-1])
        elif statement.data in _DEFINING:
            self._define(statement, statement.children[0], statement.children[1:-1], statement.children[-1])
        elif statement.data == "board":
            self._check_all([child for child in statement.children if not self.is_any(child)], (), 0)
        elif statement.data == "distinct":
            self._check_arguments(subtree(statement.children[1]).children, statement.children[2], (), 0)
        elif statement.data in ("use", "expect"):
            self._check_all(statement.children[1:], (), 0)  # the first child is a word such as `solver`, not a name
        elif statement.data != "break_symmetry":
            self._check_all(statement.children, (), 0)

    def definition(self, name: Token) -> Definition | None:
        """Return the definition that this use of a name refers to, or None if the name is built in or not yet defined.

        From its own line's end onward, a definition hides an included or built-in name that is spelt the same.
        """
        place = name.start_pos or 0
        if (own := self.definitions.get(name)) and own.statement.meta.end_pos <= place:
            return own
        included, seen_from = self.included.get(name, (None, 0))
        return included if seen_from <= place else None

    def is_any(self, side: Node | None) -> bool:
        """Return whether a side on the `board` line is the word `any`, and not a name that the user defined."""
        return (
            isinstance(side, Token) and side.lower() == "any" and side not in self._lost and not self.definition(side)
        )

    def _define(self, statement: Tree[Token], name: Node, parameters: Sequence[Node], body: Node) -> None:
        """Check a definition's name, parameters and body, and add the definition.

        Refuse a name that is defined already.
        """
        self._check_new([name])
        self._check_new(parameters)
        if earlier := self.definitions.get(str(name)):
            message = f"`{name}` is defined already, on line {earlier.statement.meta.line}"
            raise InputError(message, locate(self.source, name), "choose another name")
        self._calls = 1
        local_names = tuple(map(str, parameters))
        self._check(body, local_names, 0)
        assert isinstance(name, Token)
        calls = min(self._calls, MAX_INTEGER)
        self.definitions[str(name)] = Definition(name, statement, local_names or None, body, calls, self)

    def _check_new(self, names: Sequence[Node]) -> None:
        """Refuse names that are about to be bound, if one is a keyword or is listed twice."""
        for index, name in enumerate(names):
            if str(name).lower() in RESERVED:
                raise InputError(f"`{name}` is a keyword", locate(self.source, name), "choose another name")
            if name in names[:index]:
                raise InputError(f"`{name}` is listed twice", locate(self.source, name), "choose another name")

    def _check_all(self, nodes: Iterable[Node | None], local_names: Collection[str], depth: int) -> None:
        """Check the names and calls in each node that is not None, one level deeper than `depth`."""
        for node in nodes:
            if node is not None:
                self._check(node, local_names, depth + 1)

    def _check(self, node: Node, local_names: Collection[str], depth: int) -> None:
        """Refuse an expression that has an undefined name, a faulty call, or too deep nesting.

        `local_names` are the loop variables and function parameters in scope, and `depth` is the nesting so far.
        """
        if depth > MAX_NESTING:
            raise too_deep(locate(self.source, node))
        if isinstance(node, Token):
            if (
                node.type == "NAME"
                and (parameters := self._parameters(node, local_names, is_called=False)) is not False
            ):
                usage = f"{node}({', '.join(parameters or ['...'])})"
                raise InputError(f"`{node}` is a function", locate(self.source, node), f"call it as `{usage}`")
        elif node.data == "quantifier":
            self._check(node.children[2], self._check_loops(node.children[1], local_names, depth), depth + 1)
        elif node.data == "list":
            arguments, loops = node.children
            if loops and not arguments:
                raise InputError("a `for` cannot stand here", locate(self.source, node), "write `[n for n in 1..3]`")
            self._check_arguments(subtree(arguments).children if arguments else [], loops, local_names, depth)
        elif node.data == "call":
            self._check_call(node, local_names, depth)
        elif node.data != "pattern":
            self._check_all(node.children, local_names, depth)

    def _check_loops(self, node: Node, local_names: Collection[str], depth: int) -> Collection[str]:
        """Check the ranges and the condition of some loops, and return `local_names` with the loop variables added."""
        *loops, condition = subtree(node).children
        if len(loops) > MAX_NESTING:
            raise too_deep(locate(self.source, node))
        self._check_new([subtree(loop).children[0] for loop in loops])
        for loop in loops:
            name, span = subtree(loop).children
            self._check(span, local_names, depth + 1)
            local_names = (*local_names, str(name))
        self._check_all([condition], local_names, depth)
        return local_names

    def _check_call(self, call: Tree[Token], local_names: Collection[str], depth: int) -> None:
        """Check that a call is of a function and has the right number of arguments, and check the arguments."""
        name, argument_list, loops = call.children
        assert isinstance(name, Token)
        arguments = subtree(argument_list).children if argument_list else []
        parameters, definition = self._parameters(name, local_names, is_called=True), self.definition(name)
        where = locate(self.source, call)
        if parameters is False:
            raise InputError(f"`{name}` is not a function", where, "to multiply, write `*`")
        if loops and (parameters is not None or not arguments):
            hint = "it follows the argument of `count`, `sum`, `min`, `max`, `union` or `intersection`"
            raise InputError("a `for` cannot stand here", where, hint)
        optional = 0 if definition else FUNCTIONS[name.lower()].optional
        if parameters is not None and not 0 <= len(parameters) - len(arguments) <= optional:
            raise InputError(
                f"`{name}` takes {plural(len(parameters), 'argument')}, but has {len(arguments)}",
                where,
                f"call it as `{name}({', '.join(parameters)})`",
            )
        if not arguments:
            raise InputError(f"`{name}` needs an argument", where)
        if definition:
            self._calls += definition.calls
        self._check_arguments(arguments, loops, local_names, depth)

    def _check_arguments(
        self, arguments: Sequence[Node], loops: Node | None, local_names: Collection[str], depth: int
    ) -> None:
        """Check the names in some arguments. Only the last argument sees the variables of `loops`."""
        self._check_all(arguments[:-1], local_names, depth)
        self._check_all(arguments[-1:], self._check_loops(loops, local_names, depth) if loops else local_names, depth)

    def _parameters(
        self, name: Token, local_names: Collection[str], is_called: bool
    ) -> tuple[str, ...] | Literal[False] | None:
        """Return the parameters of the function `name`: None if it takes any number, and False if it is no function.

        Refuse an undefined name. `is_called` settles a name such as `width`, which is both a constant and a function.
        """
        if name in local_names:
            return False
        if name in self._lost or (name in self._missing and not self.definition(name)):
            raise FollowOnError
        if name in self.definitions and not self.definition(name):
            hint = "a range or a region is constant; relate two unknowns with a `require` line"
            raise InputError(f"`{name}` is an unknown of this same line", locate(self.source, name), hint)
        if definition := self.definition(name):
            return definition.parameters or False
        if name.lower() in FUNCTIONS and (is_called or name.lower() not in CONSTANTS):
            return FUNCTIONS[name.lower()].parameters
        if name.lower() in CONSTANTS:
            return False
        if self._has_lost_a_file:
            raise FollowOnError
        self._missing.add(name)  # one definition would mend every use
        raise self._unknown(name, local_names)

    def _unknown(self, name: Token, local_names: Collection[str]) -> InputError:
        """Return the error for an undefined name, with a hint at the likely fix."""
        where = locate(self.source, name)
        line = self._defining_lines.get(name)
        if line is not None and line > where.line:
            return InputError(f"`{name}` is used before line {line} defines it", where, "move that line up")
        if line is not None:
            return InputError(f"`{name}` is defined in terms of itself", where, "use a `for` in place of recursion")
        if name.lower() in RESERVED:
            return InputError(f"expected a value, but found `{name}`", where)
        known = [*local_names, *self.visible, *CONSTANTS, *FUNCTIONS]
        left, _, right = name.partition("x")
        hint = (
            (f"a size needs spaces around a name: `{left} x {right}`" if left in known and right else None)
            or _ADVICE.get(name.lower())
            or (name in standard_objects() and 'add the line `include "std/objects"` before this one')
            or did_you_mean(name, known)
            or f"define it first, with `let {name[:30]} = ...`, `param {name[:30]} = ...` or `forall`"
        )
        return InputError(f"unknown name {quoted(name)}", where, hint)
