"""Private: the parts of the REPL, which no other command pays for importing."""
