"""Reductions that turn streaming algorithms into protocols, and the audit that runs them."""

from reductions.adapters.reduction import StreamReduction
from reductions.auditing.audit import assert_audit, audit
from reductions.auditing.report import AuditRow
from reductions.auditing.witnesses.replay import replay
from reductions.plugins.wrapping import plugin
from reductions.protocols import as_protocol
from reductions.stream_files.stream import stream
from reductions.streams import Stream
from reductions.tasks.task import Task

__all__ = [
    "AuditRow",
    "Stream",
    "StreamReduction",
    "Task",
    "as_protocol",
    "assert_audit",
    "audit",
    "plugin",
    "replay",
    "stream",
]
