"""Private: text to a typed syntax tree."""
