"""The checks of an audit, in the order of its report. Each is one file, and one line here."""

from reductions.auditing.checks import (
    batches,
    full_streams,
    going_on,
    handover,
    keys,
    merges,
    mismatches,
    sampling,
    shapes,
    sizes,
    universe,
    weights,
)

CHECKS = (
    full_streams.CHECK,
    sizes.CHECK,
    keys.CHECK,
    shapes.CHECK,
    universe.CHECK,
    sampling.CHECK,
    handover.CHECK,
    merges.CHECK,
    mismatches.CHECK,
    weights.CHECK,
    batches.CHECK,
    going_on.CHECK,
)
