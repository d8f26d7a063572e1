"""The Interpreter that every client drives, and what it gives back to Python."""
