"""The game `gap-hamming` and its protocols."""
