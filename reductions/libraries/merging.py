"""The check before a merge. A library cannot make it, as it does not see a wrapper's seed."""

from typing import Any

from commgames.core.errors import InputError


def check_alike(sketch: Any, other: Any) -> None:
    """The two wrappers' `arguments` may differ only in those that `merges_across` names."""
    if type(other) is not type(sketch):
        raise InputError(f"{type(sketch).__name__} cannot merge with {type(other).__name__}")
    for name, value in sketch.arguments.items():
        theirs = other.arguments[name]
        if theirs != value and name not in getattr(sketch, "merges_across", ()):
            raise InputError(f"sketches must have the same {name}, not {value} and {theirs}")
