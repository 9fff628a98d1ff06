"""The catalogue's entries in this folder, besides the game."""

from commgames.games.multiparty_disjointness.first_small_set import FirstSmallSet

ENTRIES = (FirstSmallSet,)
