"""Kernels: inner loops that Numba compiles once, and that later runs load as bare machine code."""
