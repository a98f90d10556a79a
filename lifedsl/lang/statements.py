"""A spec's statements, by kind."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from lark import Token, Tree

from lifedsl.base.errors import InputError, Source
from lifedsl.lang.parser import Node, locate, parse_tree, subtree


class Statements:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.all = [subtree(statement) for statement in parse_tree(source).children]

    def every(self, *kinds: str) -> list[Tree[Token]]:
        return [statement for statement in self.all if statement.data in kinds]

    def single(self, kind: str) -> Tree[Token] | None:
        """The statement of a kind that may stand only once."""
        found = self.every(kind)
        if len(found) > 1:
            raise InputError(
                f"a spec has only one {kind if kind == 'objective' else f'`{kind}` line'}",
                locate(self._source, found[1]),
                f"delete this one or the one on line {found[0].meta.line}",
            )
        return found[0] if found else None

    @contextmanager
    def blaming(self, node: Node) -> Iterator[None]:
        """Place at `node` any error that has no place yet."""
        try:
            yield
        except InputError as error:
            raise error.located(locate(self._source, node)) from None
