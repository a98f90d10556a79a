"""Ways to count literals. Knows nothing of Life."""
