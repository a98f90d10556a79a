"""The engine that decides a pattern cell by cell, and backtracks. The method goes back to David Bell's lifesrc.

The engine learns no clauses, so it meets more conflicts than a SAT solver. But each conflict costs only a few
additions, which makes the engine the quicker for periodic patterns.

`space.py` lays the cells out in lines. `anchors.py` and `strip.py` split the search into cases, each of which starts
from one cell, and `instances.py` turns a case into arrays. `kernels/` backtrack on the arrays, and `cuts.py` says
which nogoods the kernels record. `guesses.py` adds smaller searches, among symmetric patterns only. One
object with a small population is decided in another order, which `growth/` explains.

A *cut* is the boundary before a line of the sweep. A *lap* is one period, with the period's move. The file
`propagation/data.py` explains *codes* and *steps*.
"""

from lifedsl.engines.cells.offer import consider
from lifedsl.engines.interface import Engine

_HANDLES = "dying b0 hex-vn range open growing walled joined agar exempt unknowns objective parts distinct"
ENGINE = Engine("cells", "decides oscillators and ships cell by cell, looking ahead", consider, _HANDLES)
