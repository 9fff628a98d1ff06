"""The game `correlation-sign`."""
