"""The catalogue's entries in this folder, besides the game."""

from commgames.games.correlation_sign.random_hyperplanes import RandomHyperplanes

ENTRIES = (RandomHyperplanes,)
