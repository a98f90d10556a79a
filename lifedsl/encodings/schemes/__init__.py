"""Ways for neighbouring cells to share partial sums. Each works with any encoder that can merge sums."""
