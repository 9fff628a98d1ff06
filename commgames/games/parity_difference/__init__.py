"""The game `parity-difference` and its protocol."""
