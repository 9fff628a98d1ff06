"""Reductions from the relay."""

from reductions.adapters.relay.distinct import RelayToDistinct

REDUCTIONS = (RelayToDistinct,)
