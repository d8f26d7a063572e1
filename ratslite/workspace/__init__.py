"""What a program has defined, and the rules for the rows that an instruction uses."""
