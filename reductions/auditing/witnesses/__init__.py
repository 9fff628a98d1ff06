"""Failures: seeing one again, shrinking it, storing it and replaying it."""
