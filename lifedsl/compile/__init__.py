"""From a checked problem to clauses. Knows nothing of solvers."""
