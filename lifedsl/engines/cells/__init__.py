"""The engine that decides a pattern cell by cell, and backtracks. The method goes back to David Bell's lifesrc.

It learns no clauses, so it meets more conflicts than a SAT solver. But each costs it only a few additions, and for
periodic patterns that wins.

`space.py` lays the cells out in lines. `anchors.py` and `strip.py` split the search into cases, each of which starts
from one cell, and `instances.py` turns a case into arrays. `kernels/` backtrack on those, and `cuts.py` says which
nogoods they record. `guesses.py` adds smaller searches, among symmetric patterns only.
"""

from lifedsl.engines.cells.offer import consider
from lifedsl.engines.interface import Engine

_HANDLES = "dying b0 hex-vn range open growing walled joined agar exempt unknowns objective parts distinct"
ENGINE = Engine("cells", "decides oscillators and ships cell by cell, looking ahead", consider, _HANDLES)
