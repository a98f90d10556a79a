"""Names: each is defined once and before its use, and each call has the right number of arguments.

This is checked on the tree, so it holds for functions that are never called and loops that never run.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Literal, NamedTuple

from lark import Token, Tree

from lifedsl.base.errors import InputError, Source, did_you_mean, plural, quoted
from lifedsl.base.limits import MAX_INTEGER, MAX_NESTING
from lifedsl.lang.builtins import CONSTANTS, FUNCTIONS
from lifedsl.lang.literals import PATTERN_FORMS
from lifedsl.lang.mistakes import MOST_MISTAKES, FollowOnError, Mistakes
from lifedsl.lang.parser import Node, locate, subtree, too_deep
from lifedsl.lang.statements import Statements
from lifedsl.lang.syntax_errors import STATEMENTS

RESERVED = ("and", "at", "exists", "for", "forall", "if", "in", "matches", "not", "or", "within", "xor")
_DEFINING = ("param", "let", "function", "unknown")
_ADVICE = {
    **{word: f"`{word}` starts a line, as in `{line}`, and has no value" for word, line in STATEMENTS.items()},
    **dict.fromkeys(
        ("rule", "transitions", "births", "survivals"),
        "a rule has no value to count or compare. Its line says what the search may choose, as in `rule pB36/S23`",
    ),
    "period": "a `period` line has no value. To use its number elsewhere, write `param p = 4` and `period p`",
    "time": "the generations are `0..last`",
    "background": "a `background` line has no value. To use its pattern elsewhere, name that with `let`",
    **dict.fromkeys(("cells", "live", "pattern", "solution"), "the live cells of generation t are `gen(t)`"),
    **dict.fromkeys(("population", "pop", "len", "size"), "the population is `count(gen(t))`"),
    "any": "`any` stands alone as one side of the board: `board 10 x any`",
    "generation": "a generation is `gen(t)`",
    **{name: f"a pattern is written `{form}`" for name, form in PATTERN_FORMS.items()},
}


class Definition(NamedTuple):
    name: Token
    statement: Tree[Token]
    parameters: tuple[str, ...] | None  # None unless it is a function
    body: Node
    calls: int  # how many calls one call of it leads to, loops aside


def defined_names(statement: Tree[Token]) -> list[str]:
    if statement.data == "unknown":
        return [str(subtree(declaration).children[0]) for declaration in statement.children]
    return [str(statement.children[0])] if statement.data in _DEFINING else []


class Names:
    def __init__(self, source: Source, statements: Statements, mistakes: Mistakes) -> None:
        self.definitions: dict[str, Definition] = {}
        self._source = source
        self._lost = statements.lost_names
        self._defining_lines = {name: line.meta.line for line in statements.all for name in defined_names(line)}
        self._calls = 0
        self._missing: set[str] = set()
        for statement in statements.all:
            with mistakes.gathering():
                self._check_statement(statement)
                continue
            statements.give_up(statement)
            self._lost.update(defined_names(statement))
            if len(mistakes) >= MOST_MISTAKES:
                mistakes.raise_any()

    def _check_statement(self, statement: Tree[Token]) -> None:
        if statement.data == "unknown":
            for declaration in map(subtree, statement.children):
                self._define(statement, declaration.children[0], [], declaration.children[-1])
        elif statement.data in _DEFINING:
            self._define(statement, statement.children[0], statement.children[1:-1], statement.children[-1])
        elif statement.data == "board":
            self._check_all([child for child in statement.children if not self.is_any(child)], (), 0)
        elif statement.data == "distinct":
            self._check_arguments(subtree(statement.children[1]).children, statement.children[2], (), 0)
        elif statement.data != "break_symmetry":
            self._check_all(statement.children[statement.data in ("use", "expect") :], (), 0)

    def definition(self, name: Token) -> Definition | None:
        """The user's definition that this use of a name sees. It hides a built-in name from then on."""
        found = self.definitions.get(name)
        return found if found and found.statement.meta.end_pos <= (name.start_pos or 0) else None

    def is_any(self, side: Node | None) -> bool:
        """Whether a side of the board is the word `any`, and not a name of the user's."""
        return (
            isinstance(side, Token) and side.lower() == "any" and side not in self._lost and not self.definition(side)
        )

    def _define(self, statement: Tree[Token], name: Node, parameters: Sequence[Node], body: Node) -> None:
        self._check_new([name])
        self._check_new(parameters)
        if earlier := self.definitions.get(str(name)):
            message = f"`{name}` is defined already, on line {earlier.statement.meta.line}"
            raise InputError(message, locate(self._source, name), "choose another name")
        self._calls = 1
        local_names = tuple(map(str, parameters))
        self._check(body, local_names, 0)
        assert isinstance(name, Token)
        calls = min(self._calls, MAX_INTEGER)
        self.definitions[str(name)] = Definition(name, statement, local_names or None, body, calls)

    def _check_new(self, names: Sequence[Node]) -> None:
        for index, name in enumerate(names):
            if str(name).lower() in RESERVED:
                raise InputError(f"`{name}` is a keyword", locate(self._source, name), "choose another name")
            if name in names[:index]:
                raise InputError(f"`{name}` is listed twice", locate(self._source, name), "choose another name")

    def _check_all(self, nodes: Iterable[Node | None], local_names: Collection[str], depth: int) -> None:
        for node in nodes:
            if node is not None:
                self._check(node, local_names, depth + 1)

    def _check(self, node: Node, local_names: Collection[str], depth: int) -> None:
        if depth > MAX_NESTING:
            raise too_deep(locate(self._source, node))
        if isinstance(node, Token):
            if node.type == "NAME" and (parameters := self._parameters(node, local_names)) is not False:
                usage = f"{node}({', '.join(parameters or ['...'])})"
                raise InputError(f"`{node}` is a function", locate(self._source, node), f"call it as `{usage}`")
        elif node.data == "quantifier":
            self._check(node.children[2], self._check_loops(node.children[1], local_names, depth), depth + 1)
        elif node.data == "call":
            self._check_call(node, local_names, depth)
        elif node.data != "pattern":
            self._check_all(node.children, local_names, depth)

    def _check_loops(self, node: Node, local_names: Collection[str], depth: int) -> Collection[str]:
        *loops, condition = subtree(node).children
        if len(loops) > MAX_NESTING:
            raise too_deep(locate(self._source, node))
        self._check_new([subtree(loop).children[0] for loop in loops])
        for loop in loops:
            name, span = subtree(loop).children
            self._check(span, local_names, depth + 1)
            local_names = (*local_names, str(name))
        self._check_all([condition], local_names, depth)
        return local_names

    def _check_call(self, call: Tree[Token], local_names: Collection[str], depth: int) -> None:
        name, argument_list, loops = call.children
        assert isinstance(name, Token)
        arguments = subtree(argument_list).children if argument_list else []
        parameters = self._parameters(name, local_names)
        where = locate(self._source, call)
        if parameters is False:
            raise InputError(f"`{name}` is not a function", where, "to multiply, write `*`")
        if loops and (parameters is not None or not arguments):
            hint = "it follows the argument of `count`, `sum`, `min`, `max`, `union` or `intersection`"
            raise InputError("a `for` cannot stand here", where, hint)
        optional = 0 if name in self.definitions else FUNCTIONS[name.lower()].optional
        if parameters is not None and not 0 <= len(parameters) - len(arguments) <= optional:
            raise InputError(
                f"`{name}` takes {plural(len(parameters), 'argument')}, but has {len(arguments)}",
                where,
                f"call it as `{name}({', '.join(parameters)})`",
            )
        if not arguments:
            raise InputError(f"`{name}` needs an argument", where)
        if name in self.definitions:
            self._calls += self.definitions[name].calls
        self._check_arguments(arguments, loops, local_names, depth)

    def _check_arguments(
        self, arguments: Sequence[Node], loops: Node | None, local_names: Collection[str], depth: int
    ) -> None:
        self._check_all(arguments[:-1], local_names, depth)
        self._check_all(arguments[-1:], self._check_loops(loops, local_names, depth) if loops else local_names, depth)

    def _parameters(self, name: Token, local_names: Collection[str]) -> tuple[str, ...] | Literal[False] | None:
        """A function's parameters (None for any number), or False for a name that is no function."""
        if name in local_names:
            return False
        if name in self._lost or (name in self._missing and name not in self.definitions):
            raise FollowOnError
        if name in self.definitions and not self.definition(name):
            hint = "a range or a region is constant; relate two unknowns with a `require` line"
            raise InputError(f"`{name}` is an unknown of this same line", locate(self._source, name), hint)
        if name in self.definitions:
            return self.definitions[name].parameters or False
        if name.lower() in FUNCTIONS:
            return FUNCTIONS[name.lower()].parameters
        if name.lower() in CONSTANTS:
            return False
        self._missing.add(name)  # one definition would mend every use
        raise self._unknown(name, local_names)

    def _unknown(self, name: Token, local_names: Collection[str]) -> InputError:
        where = locate(self._source, name)
        line = self._defining_lines.get(name)
        if line is not None and line > where.line:
            return InputError(f"`{name}` is used before line {line} defines it", where, "move that line up")
        if line is not None:
            return InputError(f"`{name}` is defined in terms of itself", where, "use a `for` in place of recursion")
        if name.lower() in RESERVED:
            return InputError(f"expected a value, but found `{name}`", where)
        known = [*local_names, *self.definitions, *CONSTANTS, *FUNCTIONS]
        left, _, right = name.partition("x")
        hint = (
            (f"a size needs spaces around a name: `{left} x {right}`" if left in known and right else None)
            or _ADVICE.get(name.lower())
            or did_you_mean(name, known)
            or f"define it first, with `let {name[:30]} = ...`, `param {name[:30]} = ...` or `forall`"
        )
        return InputError(f"unknown name {quoted(name)}", where, hint)
