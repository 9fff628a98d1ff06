"""The catalogue's entries in this folder, besides the game."""

from commgames.games.relay.random_probes import RandomProbes

ENTRIES = (RandomProbes,)
