"""Private: generators, forms in normal order, and the other values."""
