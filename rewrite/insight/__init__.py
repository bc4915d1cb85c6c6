"""Private: explaining results, and showing the rules and how they depend on each other."""
