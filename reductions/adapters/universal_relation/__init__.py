"""Reductions from the universal relation, and from the other games of finding an element."""

from reductions.adapters.universal_relation.duplicate import (
    LadderToDuplicate,
    NestedToDuplicate,
    UniversalRelationToDuplicate,
)
from reductions.adapters.universal_relation.odd_item import (
    ParityDifferenceToOddItem,
    UniversalRelationToOddItem,
)
from reductions.adapters.universal_relation.sample import NestedToSample, UniversalRelationToSample
from reductions.adapters.universal_relation.short_duplicate import FindCommonElementToDuplicate

REDUCTIONS = (
    UniversalRelationToSample,
    NestedToSample,
    UniversalRelationToDuplicate,
    NestedToDuplicate,
    LadderToDuplicate,
    FindCommonElementToDuplicate,
    UniversalRelationToOddItem,
    ParityDifferenceToOddItem,
)
