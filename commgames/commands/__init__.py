"""Each command as a Python function. docs/reference.md describes their arguments."""
