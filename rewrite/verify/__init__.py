"""Private: proofs of the laws, and that the operators are well defined and end. See docs/verification.md."""
