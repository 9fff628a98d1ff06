"""The catalogue's entries in this folder, besides the game."""

from commgames.games.parity_difference.parity_search import ParitySearch

ENTRIES = (ParitySearch,)
