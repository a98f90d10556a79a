"""Importing this compiles one step of Life on a tiny board.

The clauses of a step are worked out once in each process, and again for each way in which the rim cuts it. A worker
that would otherwise wait for its first task has them ready, which is a twentieth of a small search's time.
"""

from lifedsl.compile.compiler import Compiled
from lifedsl.engines.options import Options
from lifedsl.engines.toolchain import toolchain_for
from lifedsl.lang.problem import Problem
from lifedsl.life.board import Board, Edge
from lifedsl.life.rule import LIFE
from lifedsl.life.world import World

_tools = toolchain_for(LIFE, Options())
Compiled(Problem(World(Board(3, 3, Edge.PLANE), last=1, rule=LIFE), {}), _tools.encoding, _tools.counter)
