"""Parents, one step back, by annealing. It only proposes drafts, and the patch engine's solver does all the proving.

`annealer.py` makes a draft out of `beliefs.py`, `mending.py` turns that into a first solution, and `leaning.py` betters
it.
"""
