"""The built-in games. Each folder's `protocols.py` lists its protocols and reductions."""

from commgames.games.augmented_indexing import protocols as augmented_indexing_entries
from commgames.games.augmented_indexing.game import AugmentedIndexing
from commgames.games.correlation_sign import protocols as correlation_sign_entries
from commgames.games.correlation_sign.game import CorrelationSign
from commgames.games.disjointness import protocols as disjointness_entries
from commgames.games.disjointness.game import Disjointness
from commgames.games.equality import protocols as equality_entries
from commgames.games.equality.game import Equality
from commgames.games.find_common_element import protocols as find_common_element_entries
from commgames.games.find_common_element.game import FindCommonElement
from commgames.games.first_mismatch import protocols as first_mismatch_entries
from commgames.games.first_mismatch.game import FirstMismatch
from commgames.games.gap_hamming import protocols as gap_hamming_entries
from commgames.games.gap_hamming.game import GapHamming
from commgames.games.greater_than.game import GreaterThan
from commgames.games.indexing.game import Indexing
from commgames.games.inner_product.game import InnerProduct
from commgames.games.multiparty_disjointness import protocols as multiparty_disjointness_entries
from commgames.games.multiparty_disjointness.game import MultipartyDisjointness
from commgames.games.optimal import Optimal
from commgames.games.parity_difference import protocols as parity_difference_entries
from commgames.games.parity_difference.game import ParityDifference
from commgames.games.relay import protocols as relay_entries
from commgames.games.relay.game import Relay
from commgames.games.send_all import SendAll
from commgames.games.sparse_disjointness.game import SparseDisjointness
from commgames.games.sparse_indexing import protocols as sparse_indexing_entries
from commgames.games.sparse_indexing.game import SparseIndexing
from commgames.games.transmit.game import Transmit
from commgames.games.universal_relation import deterministic
from commgames.games.universal_relation import protocols as universal_relation_entries
from commgames.games.universal_relation.game import UniversalRelation

__all__ = [
    "AugmentedIndexing",
    "CorrelationSign",
    "Disjointness",
    "Equality",
    "FindCommonElement",
    "FirstMismatch",
    "GapHamming",
    "GreaterThan",
    "Indexing",
    "InnerProduct",
    "MultipartyDisjointness",
    "ParityDifference",
    "Relay",
    "SparseDisjointness",
    "SparseIndexing",
    "Transmit",
    "UniversalRelation",
]

BUILT_IN = (
    AugmentedIndexing,
    SparseIndexing,
    UniversalRelation,
    FindCommonElement,
    GreaterThan,
    FirstMismatch,
    Equality,
    Indexing,
    Disjointness,
    SparseDisjointness,
    MultipartyDisjointness,
    ParityDifference,
    Transmit,
    Relay,
    CorrelationSign,
    InnerProduct,
    GapHamming,
    SendAll,
    Optimal,
    *augmented_indexing_entries.ENTRIES,
    *sparse_indexing_entries.ENTRIES,
    *universal_relation_entries.ENTRIES,
    *deterministic.ENTRIES,
    *find_common_element_entries.ENTRIES,
    *first_mismatch_entries.ENTRIES,
    *equality_entries.ENTRIES,
    *relay_entries.ENTRIES,
    *correlation_sign_entries.ENTRIES,
    *disjointness_entries.ENTRIES,
    *multiparty_disjointness_entries.ENTRIES,
    *parity_difference_entries.ENTRIES,
    *gap_hamming_entries.ENTRIES,
)
