"""The game `multiparty-disjointness` and its protocol."""
