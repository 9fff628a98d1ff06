"""The catalogue's entries in this folder, besides the game."""

from commgames.games.equality.fingerprint import Fingerprint
from commgames.games.equality.random_prime import RandomPrime
from commgames.games.equality.row_and_column import RowAndColumn
from commgames.games.equality.simultaneous_fingerprint import SimultaneousFingerprint

ENTRIES = (Fingerprint, RandomPrime, SimultaneousFingerprint, RowAndColumn)
