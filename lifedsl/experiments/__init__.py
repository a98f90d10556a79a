"""Comparing encodings, counters and solvers: the runs, their file, and what is made of them."""
