"""The cell engine's order for one object with a small population: decide each cell where it is needed.

A sweep across the board spends its time on the empty cells between the few live ones. Here the pattern grows from its
first live cell instead, on the open plane, as in Simon Ekström's stillcount. Every open cell is taken as dead. If the
rule then fails somewhere, any solution has a live cell there that is still open, so the search branches on such a cell.

If the rule fails nowhere, the live cells so far are a periodic pattern by themselves. Take a larger solution, and call
its further cells the *rest*. The solution has no parts. So the rest touches the pattern, or else the rest does not obey
the rule alone, which can show only at a cell that sees both. The search thus goes on with the open cells that touch
the pattern, and then with those that share a neighbour with it. In a still life that neighbour has to be one where the
rest alone would give birth. The rest has a cell in every generation, so a pattern at its bound grows no further.

`reading.py` says which specs this suits, `tables.py` works out what each state of a step needs, and `kernels.py`
searches. `searcher.py` puts each shape that is found on the board.
"""
