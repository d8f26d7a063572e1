"""Data: the calendar, the sample and files."""
