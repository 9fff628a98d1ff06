"""The catalogue's entries in this folder, besides the game."""

from commgames.games.universal_relation.checked_levels import CheckedLevels
from commgames.games.universal_relation.disjoint_levels import DisjointLevels
from commgames.games.universal_relation.estimate_then_syndrome import EstimateThenSyndrome
from commgames.games.universal_relation.level_hashes import LevelHashes
from commgames.games.universal_relation.sampled_syndromes import SampledSyndromes
from commgames.games.universal_relation.symmetrise import Symmetrise

ENTRIES = (
    SampledSyndromes,
    EstimateThenSyndrome,
    DisjointLevels,
    CheckedLevels,
    LevelHashes,
    Symmetrise,
)
