"""The statements that constrain: `require`, `period`, `symmetry` and `forbid`."""

from __future__ import annotations

from lark import Token, Tree

from lifedsl.base.errors import InputError, unknown
from lifedsl.lang.algebra import FALSE
from lifedsl.lang.context import Context
from lifedsl.lang.expressions import Evaluator
from lifedsl.lang.problem import Constraint
from lifedsl.lang.repetition import background_repeats, no_subtori_formula, period_formula, symmetry_formula
from lifedsl.lang.setting import Setting
from lifedsl.life.geometry import IDENTITY, SYMMETRIES, TRANSFORMS, Move
from lifedsl.life.world import World


class ConstraintReader:
    def __init__(self, context: Context, evaluator: Evaluator, setting: Setting, world: World) -> None:
        self._context = context
        self._algebra = context.algebra
        self._evaluator = evaluator
        self._setting = setting
        self._world = world

    def read(self, statement: Tree[Token]) -> Constraint:
        readers = {"require": self._require, "period": self._period, "symmetry": self._symmetry, "forbid": self._forbid}
        constraint = readers[statement.data](statement)
        if constraint.formula == FALSE.term:
            hint = None
            if any(statement.find_data("loop")):
                hint = "a range includes both ends, so the board's columns are `0..width - 1`"
            self._context.warn(statement, "this line can never hold, whatever the cells are", hint)
        return constraint

    def _require(self, statement: Tree[Token]) -> Constraint:
        formula = self._context.formula(self._evaluator.operand(statement.children[0]))
        return Constraint("require", formula.term, self._context.at(statement))

    def _period(self, statement: Tree[Token]) -> Constraint:
        divides, _, word, offset = statement.children
        period, world = self._setting.period_of(statement), self._world
        if period > world.last:
            raise InputError(
                f"a period of {period} needs generation {period}, but time runs from 0 to {world.last}",
                hint=f"write `time 0..{period}`, or leave the `time` line out",
            )
        transform = str(word).lower() if word else IDENTITY
        if word and transform not in TRANSFORMS:
            raise unknown("transform", str(word), [*TRANSFORMS, "shift"], self._context.at(word))
        dx, dy = self._evaluator.pair(offset) if offset else (0, 0)
        move = self._move(statement, transform)._replace(dx=dx, dy=dy)
        if background_repeats(self._algebra, world, 0, period, move) == FALSE:
            self._context.warn(statement, "the background does not repeat in this way, so no pattern on it can")
        formula = period_formula(self._algebra, world, period, move, exact=divides is None)
        return Constraint("period", formula.term, self._context.at(statement), (move,), period)

    def _symmetry(self, statement: Tree[Token]) -> Constraint:
        name = "".join(str(statement.children[0]).split()).strip('"')
        if name.upper() not in SYMMETRIES:
            raise unknown("symmetry", name, SYMMETRIES, self._context.at(statement.children[0]))
        moves = tuple(self._move(statement, transform) for transform in SYMMETRIES[name.upper()])
        formula = symmetry_formula(self._algebra, self._world, moves)
        return Constraint("symmetry", formula.term, self._context.at(statement), moves)

    def _forbid(self, statement: Tree[Token]) -> Constraint:
        if str(statement.children[0]).strip().lower() != "subtori":
            raise InputError("only `subtori` can follow `forbid`", hint="for the rest, write `require not ...`")
        if not self._world.board.is_plain_torus:
            raise InputError("only a torus with no shift has subtori", hint="add `torus` to the `board` line")
        return Constraint("forbid", no_subtori_formula(self._algebra, self._world).term, self._context.at(statement))

    def _move(self, statement: Tree[Token], transform: str) -> Move:
        move, board = self._context.transform(transform), self._world.board
        if move.swaps_axes and board.width != board.height:
            self._context.warn(statement, "the board is not square, so only its central square can be used")
        return move
