"""The language: variables, arrays, procedures and settings."""
