"""The ways to answer a problem, a folder each. They know nothing of processes, journals or each other."""
