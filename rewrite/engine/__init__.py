"""Private: the normal-form engine, compiled from the rules."""
