"""Private: the jetrewrite command."""
