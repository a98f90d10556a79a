"""From the text of a spec to a checked problem. Knows nothing of SAT."""
