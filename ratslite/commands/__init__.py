"""Declaring an instruction or procedure, finding it, and binding a statement to it."""
