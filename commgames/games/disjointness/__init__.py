"""The game `disjointness` and its protocol."""
