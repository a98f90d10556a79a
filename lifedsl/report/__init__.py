"""Results as terminal output, RLE, JSON and pictures. Knows nothing of clauses."""
