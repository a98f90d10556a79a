"""Clauses, gates, counters, circuits and their file formats. Knows nothing of Life."""
