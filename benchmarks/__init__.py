"""`make bench`: jetrewrite against FORM, SymPy and Cadabra, and against its stated targets."""
