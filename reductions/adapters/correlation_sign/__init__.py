"""Reductions from the sign of a correlation."""

from reductions.adapters.correlation_sign.second_moment import (
    CorrelationSignToMoment,
    CorrelationSignToNorm,
)

REDUCTIONS = (CorrelationSignToMoment, CorrelationSignToNorm)
