"""The instructions, by topic. Each binds a statement to stats/ and emits the result."""
