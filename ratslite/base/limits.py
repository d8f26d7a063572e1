"""Stated limits, far above real use, so that a runaway program is refused at once."""

ENTRIES = 200_000_000
ARRAY_ELEMENTS = 200_000_000
OBJECT_ELEMENTS = 1_000_000
LIST_ITEMS = 100_000
STRING_LENGTH = 1_000_000
NESTING = 200
CALL_DEPTH = 200
SOURCE_DEPTH = 50
FILE_BYTES = 4 * 2**30
