"""jetrewrite: rule-based rewriting for jets and variational forms."""
