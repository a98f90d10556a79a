"""One step of the automaton as clauses, one family of encodings a file. Knows nothing of the language."""
