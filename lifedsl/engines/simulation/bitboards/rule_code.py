"""Machine code for one rule. Its gates work on words, and on eight rows at once, whatever the rule is."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir

from lifedsl.compile.rule_gates import RuleGates
from lifedsl.engines.simulation.bitboards.kernels import addresses as at
from lifedsl.engines.simulation.bitboards.kernels.stepping import RULE_CODE
from lifedsl.jit.machine_code import this_machine
from lifedsl.life.geometry import Cell
from lifedsl.life.rule import Rule
from lifedsl.sat.cnf import FALSE, TRUE
from lifedsl.sat.network import Kind, Network

_WORD = ir.IntType(64)
_ROWS = ir.VectorType(_WORD, at.VECTOR)


class RuleCode:
    """`narrow` and `wide` are the addresses of two functions, of which the first takes the side columns to be dead.

    Each is given three columns, a target and a number of rows. It works out row i of the target from the rows i to i +
    2, rounds the number up to whole vectors, and returns the OR of what it wrote.
    """

    def __init__(self, rule: Rule) -> None:
        network, module = Network(len(rule.square), adders_only=True), ir.Module()
        lives = RuleGates(network, rule, lambda _: FALSE).by_adders(range(1, len(rule.square) + 1))
        for name in ("narrow", "wide") if rule.reach == 1 else ("wide",):
            _write(ir.Function(module, RULE_CODE, name), network, lives, rule.square, name == "wide")
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(str(module)), this_machine())  # it holds the code
        self._engine.finalize_object()
        self.narrow: int = self._engine.get_function_address("narrow")
        self.wide: int = self._engine.get_function_address("wide")


def _write(function: Any, network: Network, lives: int, square: Sequence[Cell], is_wide: bool) -> None:
    west, centre, east, target, rows = function.args
    entry, loop, end = (function.append_basic_block() for _ in range(3))
    ir.IRBuilder(entry).branch(loop)
    builder = ir.IRBuilder(loop)
    row, written = builder.phi(_WORD), builder.phi(_ROWS)

    def place(column: Any, offset: int) -> Any:
        return builder.bitcast(builder.gep(column, [builder.add(row, _WORD(offset))]), _ROWS.as_pointer())

    def value(literal: int) -> Any:
        return values[literal] if literal > 0 else builder.not_(values[-literal])

    values = {TRUE: _ROWS(-1)}
    for number, (dx, dy) in enumerate(square, 1):
        row_of = partial(place, offset=dy - square[0][1])
        towards, away, side = (builder.shl, builder.lshr, west) if dx < 0 else (builder.lshr, builder.shl, east)
        values[number] = towards(builder.load(row_of(centre), align=8), _ROWS(abs(dx)))
        if is_wide and dx:
            values[number] = builder.or_(values[number], away(builder.load(row_of(side), align=8), _ROWS(64 - abs(dx))))
    for index in network.cone([lives]):
        kind, operands, *_ = network.gates[index]
        values[index] = reduce(builder.xor if kind is Kind.XOR else builder.and_, map(value, operands))
    builder.store(result := value(lives), place(target, 0), align=8)
    next_row, all_written = builder.add(row, _WORD(at.VECTOR)), builder.or_(written, result)
    for phi, first, later in ((row, _WORD(0), next_row), (written, _ROWS(0), all_written)):
        phi.add_incoming(first, entry)
        phi.add_incoming(later, loop)
    builder.cbranch(builder.icmp_signed("<", next_row, rows), loop, end)
    builder.position_at_end(end)
    any_bits = ir.FunctionType(_WORD, [_ROWS])
    builder.ret(
        builder.call(
            function.module.declare_intrinsic(f"llvm.vector.reduce.or.v{at.VECTOR}i64", (), any_bits), [all_written]
        )
    )
