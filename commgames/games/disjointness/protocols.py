"""The catalogue's entries in this folder, besides the game."""

from commgames.games.disjointness.hastad_wigderson import HastadWigderson

ENTRIES = (HastadWigderson,)
