"""The options and steps that all estimators share, instructions and procedures alike."""
