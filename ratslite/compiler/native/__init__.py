"""Turns the compiler's own Python source for a loop into machine code, through llvmlite."""
