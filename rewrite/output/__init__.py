"""Private: values as text."""
