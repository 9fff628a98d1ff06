"""The catalogue's entries in this folder, besides the game."""

from commgames.games.gap_hamming.sampled_positions import SampledPositions

ENTRIES = (SampledPositions,)
