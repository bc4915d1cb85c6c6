"""Private: rule files as loaded: names, checks and the dependency graph."""
