"""Reductions that turn streaming algorithms into protocols, and the audit that runs them."""

from reductions.auditing.api import assert_audit, audit
from reductions.auditing.report import AuditRow
from reductions.auditing.witnesses.replay import replay
from reductions.data.api import stream

__all__ = ["AuditRow", "assert_audit", "audit", "replay", "stream"]
