"""A claim under the wrong name is no claim, and Python would not say so."""

import difflib
import inspect
import numbers
import re

from commgames.core.protocol import Protocol
from commgames.core.reduction import Composed

NO_CLAIM = "is not read as a claim"
_LIKE_A_CLAIM = re.compile(r"claim|(^|_)(err|error|failure)(_|$)")


def misspelt_claim(protocol: Protocol) -> str:
    """A sentence about the member that was probably meant to be `claimed_error`, or nothing."""
    while isinstance(protocol, Composed):
        protocol = protocol.inner
    names = sorted({*dir(protocol)} - {*dir(Protocol), "delta"})
    spelt = {name.lower().strip("_"): name for name in names if not name.startswith("_")}
    near = difflib.get_close_matches("claimed_error", spelt, cutoff=0.8)
    if protocol.claimed_error is None:  # then a number with a vaguer name is worth a mention too
        vague = difflib.get_close_matches("delta", spelt, cutoff=0.8)
        vague += filter(_LIKE_A_CLAIM.search, spelt)
        near += [name for name in vague if _may_be_a_rate(protocol, spelt[name])]
    return f"Its `{spelt[near[0]]}` {NO_CLAIM}: did you mean `claimed_error`?" if near else ""


def _may_be_a_rate(protocol: Protocol, name: str) -> bool:
    value = inspect.getattr_static(protocol, name, None)  # which runs none of the user's code
    return isinstance(value, property) or (
        isinstance(value, numbers.Real) and not isinstance(value, bool) and 0 <= float(value) <= 1
    )
