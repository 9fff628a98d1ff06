"""What this package adds to the catalogue. Each folder lists its own in its `__init__.py`."""

from reductions.adapters import (
    augmented_indexing,
    correlation_sign,
    disjointness,
    indexing,
    relay,
    sparse_indexing,
    strings,
    transmit,
    universal_relation,
)
from reductions.algorithms import ALGORITHMS
from reductions.entries import algorithm_entry, library_entry, reduction_entry, task_entry
from reductions.libraries import WRAPPERS
from reductions.tasks.exact import solver_for
from reductions.tasks.registry import TASKS

# An audit's rows come in this order.
_FAMILIES = (
    universal_relation,
    augmented_indexing,
    disjointness,
    transmit,
    sparse_indexing,
    indexing,
    strings,
    relay,
    correlation_sign,
)

ENTRIES = (
    *(reduction_entry(cls) for family in _FAMILIES for cls in family.REDUCTIONS),
    *map(task_entry, TASKS.values()),
    *(algorithm_entry(name, cls) for name, cls in ALGORITHMS.items()),
    *(library_entry(*wrapper) for wrapper in WRAPPERS),
    *(algorithm_entry(f"exact-{name}", solver_for(task)) for name, task in TASKS.items()),
)
