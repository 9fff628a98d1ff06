"""The game `relay`."""
