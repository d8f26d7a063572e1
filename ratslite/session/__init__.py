"""A running program: its statements, procedures, units, pages and latest estimation."""
