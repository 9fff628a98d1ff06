"""Choosing the rows of a study that go into one plot."""

import contextlib
from collections.abc import Mapping
from typing import Any

from commgames.core.errors import InputError, unknown
from commgames.core.numbers import parse_number
from commgames.report.study import Study
from commgames.sweeps.results.ledger import Account, SweepRow

_FIELDS = ("game", "distribution", "protocol", "seed", "source")


def select(study: Study, where: Mapping[str, Any]) -> tuple[list[SweepRow], list[Account]]:
    """The rows with the given values, which must be of one game and one distribution.

    A list allows each of its values. A row that lacks a parameter is not ruled out by it.
    """
    if not isinstance(study, Study):
        raise InputError("a plot takes what `sweep` or `load_results` returns")
    facts = [{**r.extra, **r.params, **{name: getattr(r, name) for name in _FIELDS}} for r in study]
    kept = list(zip(study, facts, strict=True))
    for name, wanted in where.items():
        if not any(name in each for each in facts):
            raise unknown("field or parameter", name, (key for each in facts for key in each))
        allowed = list(wanted) if isinstance(wanted, list | tuple | set) else [wanted]
        for text in [value for value in allowed if isinstance(value, str)]:
            with contextlib.suppress(ValueError, OverflowError):
                allowed += [number := parse_number(text), float(number)]
        known = [str(each[name]) for _, each in kept if name in each]
        optional = any(name in row.params for row in study)
        kept = [
            (r, each) for r, each in kept if (each[name] in allowed if name in each else optional)
        ]
        if not any(name in each for _, each in kept):
            raise unknown(f"value of {name}:", str(wanted), known)
    rows, accounts = [row for row, _ in kept], {account.id: account for account in study.accounts}
    for name in ("game", "distribution"):
        if len(found := list(dict.fromkeys(getattr(row, name) for row in rows))) > 1:
            raise InputError(
                f"a plot shows one {name}: choose among {', '.join(found)} "
                f"with where={{{name!r}: ...}}"
            )
    return rows, [accounts[row.id] for row in rows]
