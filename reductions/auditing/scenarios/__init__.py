"""Scenarios, and the one runner that plays them on a plug-in and on the exact solver."""
