"""Rules, boards, patterns and the simulator. Knows nothing of SAT or of the language."""
