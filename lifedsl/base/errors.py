"""Located errors and warnings, and the text they are shown as."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

_EXCERPT_WIDTH = 100
_QUOTE_WIDTH = 30


class Location(NamedTuple):
    """A stretch of one line of a file. Lines and columns count from 1."""

    file: str
    line: int
    column: int
    length: int
    line_text: str

    def __str__(self) -> str:
        return f"{printable(self.file)}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """Return the line, clipped to a readable width, over a row of carets that marks the stretch."""
        start = self.column - 1 - _EXCERPT_WIDTH // 2 if self.column > _EXCERPT_WIDTH else 0
        shown = printable(self.line_text[start : start + _EXCERPT_WIDTH])
        offset = self.column - 1 - start
        carets = "^" * max(1, min(self.length, len(shown) - offset))
        gutter = " " * len(str(self.line))
        return f" {self.line} | {shown}\n {gutter} | {' ' * offset}{carets}"


class Source:
    r"""A named text, with "\n" for line ends.

    `typed` has the same lines as `text`, but with the spaces, quotes and dashes as the user typed them.
    """

    def __init__(self, name: str, text: str, typed: str | None = None) -> None:
        self.name = name
        self.text = text
        self.typed = text if typed is None else typed

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def at(self, line: int, column: int = 1, length: int = 1) -> Location:
        return Location(self.name, line, column, length, self.lines[line - 1])

    def at_offset(self, offset: int, length: int = 1) -> Location:
        """Return the location that starts at an index into `text`."""
        line_start = self.text.rfind("\n", 0, offset) + 1
        return self.at(self.text.count("\n", 0, offset) + 1, offset - line_start + 1, length)

    def offset_of(self, location: Location) -> int:
        """Return the index into `text` at which a location starts."""
        return sum(len(line) + 1 for line in self.lines[: location.line - 1]) + location.column - 1

    def whole_line(self, line: int) -> Location:
        """Return the location of a line's text, without the spaces at either end."""
        text = self.lines[line - 1]
        return self.at(line, len(text) - len(text.lstrip()) + 1, len(text.strip()))


class Diagnostic(NamedTuple):
    """An error, a warning or a fault to show to the user, with a place in the input and a hint if there are any."""

    severity: str
    message: str
    location: Location | None = None
    hint: str | None = None

    def __str__(self) -> str:
        lines = [f"{self.location or 'lifedsl'}: {self.severity}: {self.message}"]
        if self.location:
            lines.append(self.location.excerpt())
        if self.hint:
            lines.append(f"  help: {self.hint}")
        return printable_lines("\n".join(lines))


class InputError(Exception):
    r"""Input that is wrong or past a limit, and that the user can mend.

    The error describes the first mistake. `str()` gives all the mistakes, as the command line shows them.

    Attributes:
        message: What is wrong.
        location: Where the mistake is, with `file`, `line` and `column` counted from 1; or None if no place is known.
        hint: How the mistake may be mended, or None.
        others: An `InputError` for each later mistake in the same input, in line order.

    Example:
        >>> try:
        ...     lifedsl.parse("board 4x4\nperiod n")
        ... except lifedsl.InputError as error:
        ...     print(error.location.line, error.message)
        2 unknown name `n`
    """

    def __init__(self, message: str, location: Location | None = None, hint: str | None = None) -> None:
        super().__init__(message, location, hint)
        self.message = message
        self.location = location
        self.hint = hint
        self.others: list[InputError] = []

    def __str__(self) -> str:
        return "\n".join(str(error.diagnostic()) for error in (self, *self.others))

    def diagnostic(self) -> Diagnostic:
        """Return the first mistake, without `others`, as a `Diagnostic` of the severity "error"."""
        return Diagnostic("error", self.message, self.location, self.hint)

    def located(self, location: Location | None) -> InputError:
        """Return this error if it has a location already, and otherwise the same mistake placed at `location`."""
        return self if self.location else InputError(self.message, location, self.hint)

    def _render_traceback_(self) -> list[str]:
        """Return the lines that a notebook shows in place of a traceback.

        The mistake is in the spec, so Python's frames would only hide the mistake.
        """
        return str(self).split("\n")


class CannotGoOn(InputError):
    """An engine's report that it has to give up, so that the other engines take over.

    If no other engine is left, the user is shown this error.
    """

    def __init__(self, engine: str, trouble: str, remedy: str) -> None:
        super().__init__(f"the engine `{engine}` {trouble}", hint=remedy)
        self.args, self.engine = (engine, trouble, remedy), engine


class OutOfMemory(CannotGoOn):
    """An engine's report that it has to give up, because the search needs more memory than `--memory` allows."""

    def __init__(self, engine: str, *_: str) -> None:
        super().__init__(engine, "needs more memory for this search", "raise `--memory`")


class SpecWarning(UserWarning):
    r"""A warning about a spec, or an answer, that is valid but probably not what was meant.

    Attributes:
        args: A tuple of one string, the text of the warning, which `str()` also gives.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings(record=True) as caught:
        ...     warnings.simplefilter("always", lifedsl.SpecWarning)
        ...     spec = lifedsl.parse("board 4x4\nmaximize 3")
        >>> [warning.category.__name__ for warning in caught]
        ['SpecWarning']
    """


class Fault(Exception):
    r"""A failure of lifedsl, a plugin or a solver, which leaves no answer to give.

    A fault says nothing about whether the spec has a solution. A mistake in the input is an `InputError` instead.

    Attributes:
        args: A tuple of one string, which says what went wrong, and which `str()` also gives.

    Example:
        >>> try:
        ...     status = lifedsl.parse("board 2x2\nperiod 1").solve().status
        ... except lifedsl.Fault as fault:
        ...     status = f"no answer: {fault}"
        >>> status
        'sat'
    """


class WrongAnswer(Fault):
    """The fault of a solver or an engine that gave as a solution something that is not a solution."""


class Interrupted(BaseException):
    """The exception raised in a worker that is told to stop, so that the task can still report its progress."""


def unexpected(error: Exception) -> Fault:
    """Turn an exception that nothing was ready for into a `Fault` that names the file and line that raised it."""
    import traceback

    frames = traceback.extract_tb(error.__traceback__)
    place = f" at {os.path.basename(frames[-1].filename)}:{frames[-1].lineno}" if frames else ""
    return Fault(f"unexpected {type(error).__name__}{place}: {error}")


def quoted(text: str) -> str:
    """Return the user's text in backticks, cut short and made printable, for use in a message."""
    return f"`{printable(text[:_QUOTE_WIDTH])}{'...' if len(text) > _QUOTE_WIDTH else ''}`"


def closest(word: str, known: Iterable[str]) -> str | None:
    """Return the known name that is spelt most like `word`, whatever the case, or None if no name is close."""
    import difflib

    spellings = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word[:_QUOTE_WIDTH].lower(), spellings, n=1, cutoff=0.65)
    return spellings[close[0]] if close else None


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    """Return a hint that suggests the known name closest to `word`, or None if no name is close."""
    guess = closest(word, known)
    return guess and f"did you mean `{guess}`?"


def unknown(kind: str, word: str, known: Iterable[str], location: Location | None = None) -> InputError:
    """Return the error for a `word` that is none of the `known` names, with a hint that lists the names.

    `kind` says what the word should have named, such as "solver".
    """
    names = list(known)
    choices = f"the choices are {', '.join(names)}"
    guess = did_you_mean(word, names)
    hint = f"{guess} T{choices[1:]}" if guess else choices
    return InputError(f"unknown {kind} {quoted(word)}", location, hint)


def plural(count: int, noun: str) -> str:
    """Return the count with the noun in the right number, such as "1 cell" or "1,200 cells"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """Return `text` with a `?` for each control code, which could otherwise command a terminal or reorder a line."""
    return text if text.isprintable() else "".join(map(_printable_character, text))


def printable_lines(text: str) -> str:
    """Return `text` with a `?` for each control code, but keep the line ends."""
    return text if text.replace("\n", "").isprintable() else "\n".join(map(printable, text.split("\n")))


def _printable_character(character: str) -> str:
    if "\udc80" <= character <= "\udcff":  # how Python holds a byte of a file name that is not UTF-8
        character = chr(ord(character) - 0xDC00)
    return character if character.isprintable() else " " if character in "\t\u00a0" else "?"
