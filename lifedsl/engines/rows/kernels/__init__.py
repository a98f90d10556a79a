"""The inner loops of the row search, compiled by Numba.

A row is a number with a bit a cell. A set of rows is a bitset: bit `row & 63` of the word `row >> 6`.
"""
