"""Expressions and formulas to Python. It sees the session only through `Host`."""
