"""From an expression's tree to its value."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial, reduce
from itertools import repeat
from typing import NamedTuple

from lark import Token, Tree

from lifedsl.base.errors import InputError
from lifedsl.base.limits import MAX_NESTING, read_integer
from lifedsl.lang.diagnostics.mistakes import FollowOnError
from lifedsl.lang.evaluation.builtins import CONSTANTS, FUNCTIONS, shift
from lifedsl.lang.evaluation.comparisons import compare
from lifedsl.lang.evaluation.context import Context
from lifedsl.lang.evaluation.lists import joined_lists, list_of, member
from lifedsl.lang.evaluation.literals import file_name, read_literal
from lifedsl.lang.evaluation.members import ORDERLESS, guarded_members, needs_an_order, without_absent
from lifedsl.lang.evaluation.names import Definition, Names
from lifedsl.lang.evaluation.operands import Operand
from lifedsl.lang.evaluation.overhang import excuse_clipped_overhangs
from lifedsl.lang.evaluation.sets import cell_set, constant_cells
from lifedsl.lang.evaluation.unknowns import (
    declare,
    for_each_value,
    is_decided_by_integers,
    unknown_choice,
    unknown_from_list,
)
from lifedsl.lang.evaluation.values import ConditionalPattern, ListValue, Placed, SetLike, Value, describe
from lifedsl.lang.syntax.parser import Node, locate, subtree, too_deep
from lifedsl.life.geometry import Cell
from lifedsl.problem.algebra import FALSE, TRUE, CellSet, Formula, Linear, Number, weighted_sum
from lifedsl.problem.definition import Unknown

Scope = Mapping[str, Value]  # loop variables and function parameters
Children = Sequence[Node]


class _Turn(NamedTuple):
    """One turn of some nested loops."""

    scope: Scope
    guard: Formula = TRUE  # the turn counts only where this formula holds
    is_of_members: bool = False  # whether one of the loops goes over the chosen members of an unknown


class Evaluator:
    """The interpreter that works out the values of one spec's expressions.

    The method `_name` evaluates the children of the grammar's rule `name`. `overrides` holds the values that the run
    gives to parameters.
    """

    def __init__(self, context: Context, names: Names, overrides: Mapping[str, int | Definition]) -> None:
        self._context = context
        self._algebra = context.algebra
        self.spec_names = self._names = names
        self.is_any = names.is_any
        self._overrides = overrides
        self._globals: dict[tuple[Names, str], Value] = {}
        self._patterns: dict[tuple[Names, int | None], Placed] = {}
        # By the `id` of a quantifier's body: the body, the variables in the body, and the formula for their values.
        self._bodies: dict[int, tuple[Node, list[str], dict[tuple[Value, ...], Formula]]] = {}
        self._failed: set[tuple[Names, str]] = set()
        self._overriding: set[str] = set()
        self._depth = 0

    @contextmanager
    def inside(self, names: Names) -> Iterator[None]:
        """Within the `with` block, look up names, locations and paths in the file that `names` belongs to."""
        context, before = self._context, self._names
        self._names, context.source, context.folder = names, names.source, names.folder
        try:
            yield
        finally:
            self._names, context.source, context.folder = before, before.source, before.folder

    def operand(self, node: Node, scope: Scope | None = None) -> Operand:
        """Evaluate an expression, and return the value with its place in the spec.

        `scope` holds the loop variables and function parameters.
        """
        self._depth += 1
        try:
            if self._depth > MAX_NESTING:
                raise too_deep(self._context.at(node))
            if isinstance(node, Token):
                return Operand(self._token(node, scope or {}), node, self._context.source)
            method: Callable[[Children, Scope], Value] = getattr(self, "_" + node.data.removeprefix("open_"))
            return Operand(method(node.children, scope or {}), node, self._context.source)
        except InputError as error:
            raise error.located(self._context.at(node)) from None
        finally:
            self._depth -= 1

    def integer(self, node: Node, scope: Scope | None = None) -> int:
        """Evaluate an expression that has to be a constant number."""
        return self.operand(node, scope).integer()

    def pair(self, node: Node, scope: Scope | None = None) -> Cell:
        """Evaluate the two constant numbers of an offset `(dx, dy)` or a range `a..b`."""
        first, second = subtree(node).children
        return self.integer(first, scope), self.integer(second, scope)

    def global_value(self, definition: Definition) -> Value:
        """Return the value of a `let`, `param` or `unknown`, working it out only once.

        This happens at first need, since the board may be wanted before its own line is reached. A definition that
        failed before raises `FollowOnError`.
        """
        if (key := (definition.names, str(definition.name))) in self._failed:
            raise FollowOnError
        if key not in self._globals:
            try:
                with self.inside(definition.names):
                    self._globals[key] = self._context.noted_for_editor(definition.name, self._defined(definition))
            except (InputError, FollowOnError):
                self._failed.add(key)
                raise
        return self._globals[key]

    def arguments(self, argument_list: Node, loops: Node | None, scope: Scope, function: str = "") -> list[Operand]:
        """Evaluate a list of arguments. If there are `loops`, the last argument is evaluated once for each turn.

        `function` is the name of the function that gets the arguments, if any.
        """
        *leading, last = subtree(argument_list).children
        turns = [(self.operand(argument, scope), TRUE) for argument in leading]
        scopes = self._scopes(subtree(loops), scope, function not in ORDERLESS) if loops else [(scope, TRUE)]
        turns += [(self.operand(last, inner), guard) for inner, guard in scopes]
        return without_absent(self._context, function, turns)

    def _defined(self, definition: Definition) -> Value:
        """Work out the value of a definition: declare an unknown, or evaluate a `param` or a `let`."""
        name, kind = str(definition.name), definition.statement.data
        if kind == "unknown":
            return declare(self._context, self._unknown(name, definition))
        value = self._parameter(name, definition.body) if kind == "param" else self.operand(definition.body).value
        return value.labelled(name) if isinstance(value, Placed) else value

    def _parameter(self, name: str, body: Node) -> Value:
        """Return a parameter's value: the run's override if there is one, or else the default `body`.

        Refuse an override whose type is not the default's.
        """
        override = self._overrides.get(name)
        if override is None:
            return self._constant(self.operand(body))
        if not isinstance(override, int):
            if name in self._overriding:
                raise InputError(
                    f"`{name}` is given a value that depends on itself", locate(override.names.source, override.body)
                )
            self._overriding.add(name)
            with self.inside(override.names):
                value = self._constant(self.operand(override.body))
            self._overriding.remove(name)
        else:
            value = override
        kinds = ["a set or a pattern" if isinstance(value, SetLike) else describe(value)]
        # A default that is not used need not be sound. One that fails inside a loop must leave the forecast as it was.
        with suppress(InputError), self._context.budget.repeating(1):
            default = self.operand(body).value
            kinds.append("a set or a pattern" if isinstance(default, SetLike) else describe(default))
        if kinds[0] != kinds[-1]:
            raise InputError(f"`{name}` is {kinds[1]}, but is given {kinds[0]}", self._context.at(body))
        return value

    def _constant(self, operand: Operand) -> Value:
        """Return the operand's value for a parameter. Refuse a value that depends on the solution."""
        value = operand.value
        if isinstance(value, Linear):
            raise operand.mismatch("a constant number")
        is_open = isinstance(value, CellSet) and self._algebra.fixed_cells(value) is None
        if (
            is_open
            or isinstance(value, ConditionalPattern)
            or (isinstance(value, Formula) and value not in (TRUE, FALSE))
        ):
            raise InputError("a parameter cannot depend on the solution", operand.location, "name it with `let`")
        return value

    def _unknown(self, name: str, definition: Definition) -> Unknown:
        """Return the unknown that one declaration of an `unknown` line describes, with its domain worked out."""
        context, body = self._context, definition.body
        [kind] = [subtree(each).data for each in definition.statement.children if subtree(each).children[-1] is body]
        if kind == "unknown_set":
            return Unknown(name, constant_cells(context, self.operand(body), "an unknown's region"))
        if kind == "loop":
            return (
                Unknown(name, self._values(name, body))
                if _is_range(body)
                else unknown_from_list(context, name, self.operand(body))
            )
        number, members, afar = subtree(body).children
        counts = self._values(name, number) if _is_range(number) else range(count := self.integer(number), count + 1)
        if counts.start < 0:
            raise InputError("a number of members cannot be negative", context.at(number))
        return unknown_choice(context, name, self.operand(members), counts, from_afar=afar is not None)

    def _values(self, name: str, node: Node) -> range:
        """Evaluate the range `a..b` of the unknown `name`, with both ends included. Refuse an empty range."""
        first, last = self.pair(node)
        if first > last:
            hint = f"a range runs upwards, and includes both ends: `{last}..{first}`"
            raise InputError(
                f"the range {first}..{last} is empty, so `{name}` has no value", self._context.at(node), hint
            )
        return range(first, last + 1)

    def _token(self, token: Token, scope: Scope) -> Value:
        """Evaluate a number, a quoted file name, or a name."""
        if token.type == "NUMBER":
            return read_integer(token)
        if token.type == "STRING":
            return file_name(self._context, token)
        if token in scope:
            return scope[token]
        if definition := self._names.definition(token):
            return self._context.noted_for_editor(token, self.global_value(definition))
        return self._context.noted_for_editor(token, CONSTANTS[token.lower()](self._context))

    def _pattern(self, children: Sequence[Token], _: Scope) -> Value:
        """Evaluate a pattern literal such as `rle "3o!"`. Each literal is read only once."""
        keyword, body = children
        if (key := (self._names, body.start_pos)) not in self._patterns:
            self._patterns[key] = Placed(read_literal(self._context, keyword, body))
        return self._context.noted_for_editor(keyword, self._patterns[key])

    def _list(self, children: Children, scope: Scope) -> Value:
        arguments, loops = children
        return list_of(self._context, self.arguments(arguments, loops, scope) if arguments else [])

    def _index(self, children: Children, scope: Scope) -> Value:
        """Evaluate `LIST[i]`, where the index may depend on unknown integers."""
        operands = [self.operand(child, scope) for child in children]
        return for_each_value(self._context, operands, (1,), partial(member, self._context))

    def _call(self, children: Children, scope: Scope) -> Value:
        name, argument_list, loops = children
        assert isinstance(name, Token)
        value = self._applied(name, self.arguments(argument_list, loops, scope, name.lower()))
        return value if scope else self._context.noted_for_editor(name, value)

    def _applied(self, name: Token, operands: list[Operand]) -> Value:
        """Call the user's function or the built-in function `name` on the operands, and return the value."""
        definition = self._names.definition(name)
        if definition is None:
            function = FUNCTIONS[name.lower()]
            return for_each_value(self._context, operands, function.tried, partial(function.apply, self._context))
        self._context.budget.spend(1, definition.calls * self._context.budget.repeats)
        arguments = zip(definition.parameters or (), (operand.value for operand in operands), strict=True)
        if definition.names is self._names:  # the usual case, which is kept quick
            return self.operand(definition.body, dict(arguments)).value
        with self.inside(definition.names):
            return self.operand(definition.body, dict(arguments)).value

    def _scopes(self, tree: Tree[Token], outer: Scope, keeps_order: bool = False) -> Iterator[tuple[Scope, Formula]]:
        """Yield the scope of each turn of the nested loops in `tree`, with the formula under which the turn counts.

        That formula, the guard, is `TRUE` unless a loop goes over chosen members. Such a loop is refused if the caller
        `keeps_order`.
        """
        *loops, condition = tree.children
        repeats = self._context.budget.repeats
        pending = [self._turns(loops[0], _Turn(outer), repeats)]
        while pending:
            turn = next(pending[-1], None)
            if turn is None:
                pending.pop()
            elif keeps_order and turn.is_of_members:
                raise needs_an_order(self._context.at(tree))
            elif len(pending) < len(loops):
                pending.append(self._turns(loops[len(pending)], turn, self._context.budget.repeats))
            elif (guard := turn.guard if condition is None else self._guard(condition, turn)) != FALSE:
                yield turn.scope, guard
        self._context.budget.repeats = repeats

    def _turns(self, loop: Node, outer: _Turn, repeats: int) -> Iterator[_Turn]:
        """Yield a turn within the `outer` turn for each value of the variable of one loop.

        `repeats` is how often the whole loop is run, for the budget.
        """
        name, span = subtree(loop).children
        guarded: Iterable[tuple[Value, Formula]]
        scope, members = outer.scope, None
        if _is_range(span):
            first, last = self.pair(span, scope)
            guarded, length = zip(range(first, last + 1), repeat(TRUE)), max(0, last - first + 1)
        elif (members := guarded_members(self._context, (operand := self.operand(span, scope)).value)) is not None:
            guarded, length = members, len(members)
        else:
            guarded, length = zip(operand.list(), repeat(TRUE)), len(operand.list())
        self._context.budget.spend(length, length * repeats)
        for value, guard in guarded:
            self._context.budget.repeats = length * repeats
            both = outer.guard if guard == TRUE else self._algebra.all_of([outer.guard, guard])
            yield _Turn({**scope, str(name): value}, both, outer.is_of_members or members is not None)

    def _guard(self, node: Node, turn: _Turn) -> Formula:
        """Return a turn's guard together with the `if` condition of its loops.

        Only in a loop over chosen members may the condition depend on the solution.
        """
        condition = self._formula(node, turn.scope)
        if condition not in (TRUE, FALSE) and not turn.is_of_members:
            raise InputError(
                "a loop's condition cannot depend on the solution",
                self._context.at(node),
                "move it into the formula, with `and` or `->`",
            )
        return self._algebra.all_of([turn.guard, condition])

    # Formulas. A chain stops at a constant that settles it, so `t < last -> alive(0, 0, t + 1)` is no error.

    def _formula(self, node: Node, scope: Scope) -> Formula:
        return self.operand(node, scope).formula()

    def _formulas_until(self, settled: Formula | None, children: Children, scope: Scope) -> list[Formula]:
        """Evaluate the children as formulas in order, and stop after the first that is the constant `settled`.

        If `settled` is None, all the children are evaluated.
        """
        formulas = []
        for child in children:
            formulas.append(self._formula(child, scope))
            if formulas[-1] == settled:
                break
        return formulas

    def _quantifier(self, children: Children, scope: Scope) -> Value:
        """Evaluate `forall` or `exists` by unrolling the loops."""
        keyword, loops, body = children
        algebra, is_forall, formulas = self._algebra, str(keyword).lower() == "forall", []
        for inner, guard in self._scopes(subtree(loops), scope):
            formula = self._formula_once(body, inner)
            if guard != TRUE:
                formula = (
                    algebra.any_of([algebra.negation(guard), formula])
                    if is_forall
                    else algebra.all_of([guard, formula])
                )
            formulas.append(formula)
        return algebra.all_of(formulas) if is_forall else algebra.any_of(formulas)

    def _formula_once(self, body: Node, scope: Scope) -> Formula:
        """Evaluate a quantifier's body, reusing the formula of an earlier turn if the body's variables are the same.

        In `forall t ...: exists u in t..t + 9: BODY`, a body without `t` is the same in many turns.
        """
        if (seen := self._bodies.get(id(body))) is None:
            tokens = [body] if isinstance(body, Token) else body.scan_values(lambda each: each in scope)
            seen = self._bodies[id(body)] = body, sorted(scope.keys() & set(map(str, tokens))), {}
        _, names, formulas = seen
        values = tuple([scope[name] for name in names])
        if len(names) == len(scope) or not all(isinstance(value, int | CellSet) for value in values):
            return self._formula(body, scope)
        if values not in formulas:
            formulas[values] = self._formula(body, scope)
        return formulas[values]

    def _iff(self, children: Children, scope: Scope) -> Value:
        """Evaluate a chain `A <-> B <-> ...`, which holds if an even number of the formulas fail."""
        parity = reduce(self._algebra.xor, self._formulas_until(None, children, scope))
        return parity if len(children) % 2 else self._algebra.negation(parity)

    def _implies(self, children: Children, scope: Scope) -> Value:
        """Evaluate a chain `A -> B -> C`, which means that A and B together imply C."""
        premise = self._algebra.all_of(self._formulas_until(FALSE, children[:-1], scope))
        if premise == FALSE:
            return TRUE
        return self._algebra.any_of([self._algebra.negation(premise), self._formula(children[-1], scope)])

    def _or(self, children: Children, scope: Scope) -> Value:
        return self._algebra.any_of(self._formulas_until(TRUE, children, scope))

    def _xor(self, children: Children, scope: Scope) -> Value:
        return reduce(self._algebra.xor, self._formulas_until(None, children, scope))

    def _and(self, children: Children, scope: Scope) -> Value:
        return self._algebra.all_of(self._formulas_until(FALSE, children, scope))

    def _not(self, children: Children, scope: Scope) -> Value:
        return self._algebra.negation(self._formula(children[1], scope))

    def _comparison(self, children: Children, scope: Scope) -> Value:
        """Evaluate a chain of comparisons such as `a < b <= c`, which holds if each link holds."""
        operands = [self.operand(child, scope) for child in children[::2]]
        links = zip(operands, children[1::2], operands[1:], strict=False)
        return self._algebra.all_of(compare(self._context, a, str(sign).lower(), b) for a, sign, b in links)

    # Sets

    def _sets(self, children: Children, scope: Scope) -> list[CellSet]:
        return [cell_set(self._context, self.operand(child, scope)) for child in children]

    def _union(self, children: Children, scope: Scope) -> Value:
        return self._algebra.union(self._sets(children, scope))

    def _toggle(self, children: Children, scope: Scope) -> Value:
        """Evaluate `A ^ B ^ ...`: the cells that are in an odd number of the sets."""
        return reduce(self._algebra.toggle, self._sets(children, scope))

    def _intersection(self, children: Children, scope: Scope) -> Value:
        sets = self._sets(children, scope)
        return excuse_clipped_overhangs(self._context, sets, self._algebra.intersection(sets))

    def _placed(self, children: Children, scope: Scope) -> Value:
        """Evaluate `SET at (dx, dy)`: the set or pattern, shifted by each offset in turn."""
        operand = self.operand(children[0], scope)
        for offset in children[1:]:
            dx, dy = (self.operand(child, scope) for child in subtree(offset).children)
            operand = operand._replace(value=shift(self._context, [operand, dx, dy]))
        return operand.value

    # Numbers

    def _sum(self, children: Children, scope: Scope) -> Value:
        """Evaluate a chain of `+` and `-`: a sum of numbers, a join of lists, or a difference of sets."""
        operands = [self.operand(child, scope) for child in children[::2]]
        signs = [1, *(1 if sign == "+" else -1 for sign in children[1::2])]
        if isinstance(operands[0].value, ListValue) and -1 not in signs:
            return joined_lists(self._context, operands)
        if isinstance(operands[0].value, SetLike) and 1 not in signs[1:]:
            first, *others = (cell_set(self._context, operand) for operand in operands)
            return excuse_clipped_overhangs(
                self._context, [first, *others], self._algebra.difference(first, self._algebra.union(others))
            )
        return weighted_sum(zip(map(Operand.number, operands), signs, strict=True))

    def _product(self, children: Children, scope: Scope) -> Value:
        """Evaluate a chain of `*`, `/` and `%` from left to right."""
        result = self.operand(children[0], scope)
        for sign, child in zip(children[1::2], children[2::2], strict=True):
            result = result._replace(value=self._multiplied(result, str(sign), self.operand(child, scope)))
        return result.value

    def _multiplied(self, left: Operand, sign: str, right: Operand) -> Value:
        """Return `left sign right`, where the sign is `*`, `/` or `%` and the numbers may depend on unknown integers.

        An operation that is not linear is still allowed if trying each value of the unknown integers makes it linear.
        """
        context = self._context
        numbers = [left.number(), right.number()]
        if sign == "*" and any(isinstance(number, int) for number in numbers):
            return _multiply(numbers[0], sign, numbers[1])
        tried = [index for index, number in enumerate(numbers) if is_decided_by_integers(context, number)]
        tried = tried[:1] if sign == "*" else tried
        return for_each_value(
            context,
            [left, right],
            tried,
            lambda pair: _multiply(pair[0].number(), sign, pair[1].number()),
        )

    def _signed(self, children: Children, scope: Scope) -> Value:
        """Evaluate `-n`."""
        return weighted_sum([(self.operand(children[1], scope).number(), -1)])


def _is_range(node: Node) -> bool:
    return isinstance(node, Tree) and node.data == "range"


def _multiply(left: Number, sign: str, right: Number) -> Number:
    """Return `left sign right`, where the sign is `*`, `/` (which rounds down) or `%`. Refuse what is not linear."""
    if sign == "*" and isinstance(right, int):
        return weighted_sum([(left, right)])
    if sign == "*" and isinstance(left, int):
        return weighted_sum([(right, left)])
    if not (isinstance(left, int) and isinstance(right, int)):
        raise InputError(
            f"`{sign}` here is not linear: a number that depends on the solution takes only constant factors",
            hint="multiply out a division, or list the cases with `exists`",
        )
    if right == 0:
        raise InputError("division by zero")
    return left // right if sign == "/" else left % right
