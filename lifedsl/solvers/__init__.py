"""The SAT solvers, bundled or outside, behind one way to call them. Knows nothing of Life."""
