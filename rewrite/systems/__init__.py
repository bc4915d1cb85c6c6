"""Private: rankings, elimination and passive systems."""
