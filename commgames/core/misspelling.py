"""A claim under the wrong name is no claim, and Python would not say so."""

import difflib
import inspect
import numbers
import re

from commgames.core.protocol import Protocol
from commgames.core.refused_coins import NONE, PRIVATE, STATEMENTS

NO_CLAIM = "is not read as a claim"
_LIKE_A_CLAIM = re.compile(r"claim|(^|_)(err|error|failure)(_|$)")


def misspelt_claim(protocol: Protocol) -> str:
    """A sentence about the member that was probably meant to be `claimed_error`, or nothing."""
    protocol = protocol._innermost
    names = sorted({*dir(protocol)} - {*dir(Protocol), "delta"})
    spelt = {name.lower().strip("_"): name for name in names if not name.startswith("_")}
    near = difflib.get_close_matches("claimed_error", spelt, cutoff=0.8)
    if protocol.claimed_error is None:  # then a number with a vaguer name is worth a mention too
        vague = difflib.get_close_matches("delta", spelt, cutoff=0.8)
        vague += filter(_LIKE_A_CLAIM.search, spelt)
        near += [name for name in vague if _may_be_a_rate(protocol, spelt[name])]
    return f"Its `{spelt[near[0]]}` {NO_CLAIM}: did you mean `claimed_error`?" if near else ""


def misspelt_coins(protocol: Protocol) -> str:
    """The same for a value of `coins` that was probably meant as a statement."""
    value = inspect.getattr_static(protocol._innermost, "coins", "")
    if not isinstance(value, str) or value in STATEMENTS:
        return ""
    near = difflib.get_close_matches(value.lower(), (PRIVATE, NONE), cutoff=0.7)
    return f'Its `coins = "{value}"` is not enforced: did you mean "{near[0]}"?' if near else ""


def misspelt_one_sided(protocol: Protocol) -> str:
    """The same for `never_wrong_on`."""
    names = sorted({*dir(protocol._innermost)} - {*dir(Protocol)})
    near = difflib.get_close_matches("never_wrong_on", names, cutoff=0.75)
    return f"Its `{near[0]}` {NO_CLAIM}: did you mean `never_wrong_on`?" if near else ""


def _may_be_a_rate(protocol: Protocol, name: str) -> bool:
    value = inspect.getattr_static(protocol, name, None)  # which runs none of the user's code
    return isinstance(value, property) or (
        isinstance(value, numbers.Real) and not isinstance(value, bool) and 0 <= float(value) <= 1
    )
