"""Private: what stands behind the names of the `rewrite` package."""
