"""Which kind of party a protocol gets. Code that gives no cause for doubt pays for no checks."""

import contextvars

import numpy as np

from commgames.core.diagnosis.clues import InspectedParty
from commgames.core.diagnosis.unawaited import AwaitingParty
from commgames.core.engine import LocalParty
from commgames.core.protocol import Protocol


def party_class(protocol: Protocol) -> type[LocalParty]:
    if protocol._inspected:
        return InspectedParty
    return AwaitingParty if protocol._awaits.in_doubt else LocalParty


def party_context(protocol: Protocol) -> contextvars.Context:
    """Where its parties run. They may overflow on purpose, so numpy does not warn of that."""
    context = contextvars.copy_context()
    if protocol._awaits.has_own_code and np.geterr()["over"] == "warn":
        context.run(np.seterr, over="ignore")
    return context
