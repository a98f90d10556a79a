"""Parents, one step back, by annealing. It only proposes drafts, and the patch engine's solver does all the proving.

`annealer.py` makes a draft out of `beliefs.py`, `repairing.py` turns that into a first solution, and `biasing.py`
improves it.
"""
