"""Private: the convention-free functions that rules can call."""
