"""The cell engine's order for one object with a small population: decide each cell where it is needed.

A sweep across the board spends its time on the empty cells between the few live ones. Here the pattern grows from its
first live cell instead, with no board in the way, as in Simon Ekström's stillcount. Every *open* cell, which is one
that is not yet decided, is taken as dead. If the rule then fails at some cell, one of the open cells round that cell
has to be alive in any solution. So the search branches on one of those.

If the rule fails nowhere, the live cells so far are a periodic pattern by themselves. Take a larger solution, and call
its further cells the *rest*. The solution has no parts. So the rest touches the pattern, or else the rest does not obey
the rule alone, which can show only at a cell that sees both. The search thus goes on with the open cells that touch the
pattern, and then with those that share a neighbour with the pattern. In a still life that neighbour has to be one where
the rest alone would give birth.

The rest has a cell in every generation: if two periodic patterns agree in one generation, they agree in all. So once
the pattern has as many cells as the bound on its population allows, the pattern cannot be extended.

`reading.py` says which specs this suits, `tables.py` works out what each state of a step needs, and `kernels.py`
searches. `searcher.py` puts each shape that is found on the board.
"""
