"""Solvers, strategies and verification. Knows nothing of the terminal."""
