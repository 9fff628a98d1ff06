"""The game `sparse-disjointness`. Its protocol is in the folder of `disjointness`."""
