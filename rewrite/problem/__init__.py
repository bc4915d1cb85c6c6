"""Private: running the statements of a problem."""
