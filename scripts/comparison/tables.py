"""A table for each task, with the smallest sketch that passes at the top."""

from collections.abc import Iterable, Iterator, Sequence

from tabulate import tabulate

from commgames.core.errors import InputError
from commgames.core.numbers import show_params
from comparison.contests import CONTESTS
from comparison.measuring import Measurement

_HEADERS = ("wrapper", "verdict", "full bits", "audit bits", "floor", "ratio", "failed checks")


def by_task(measurements: Sequence[Measurement]) -> dict[str, list[Measurement]]:
    ranked = sorted(measurements, key=lambda each: (not each.passes, each.full_bits, each.name))
    groups = {task: [each for each in ranked if each.task == task] for task in CONTESTS}
    for task, group in groups.items():
        if any(each.params != group[0].params for each in group):
            raise InputError(f"the wrappers for {task} were not measured at the same parameters")
    return {task: group for task, group in groups.items() if group}


def sections(measurements: Sequence[Measurement]) -> Iterator[str]:
    for task, group in by_task(measurements).items():
        yield f"### {CONTESTS[task].title}"
        yield _caption(group)
        yield _table(map(_line, group), _HEADERS)
    versions = {f"{each.name.partition('-')[0]} {each.version}" for each in measurements}
    yield f"Versions: {', '.join(sorted(versions))}."


def rank_errors(measurements: Sequence[Measurement]) -> str:
    group = by_task(measurements)["quantile"]
    lines = (
        [f"`{each.name}`", f"{each.full_bits:,}", *map("{:.2%}".format, each.rank_errors.values())]
        for each in group
    )
    return _table(lines, ["wrapper", "full bits", *group[0].rank_errors])


def _caption(group: Sequence[Measurement]) -> str:
    first = group[0]
    deltas = dict.fromkeys(f"{each.delta:g}" for each in group if each.delta is not None)
    settings = " ".join([show_params(first.params), *(f"delta={delta}" for delta in deltas)])
    runs = dict.fromkeys(f"{each.trials:,} trials of `{each.reduction}`" for each in group)
    stream = CONTESTS[first.task].describe(first.params.get("k"))
    return (
        f"Task `{first.task}`, at `{settings}`.\n"
        f"Full bits are for {stream}.\n"
        f"Audit bits are from {' or '.join(runs)}."
    )


def _line(each: Measurement) -> list[str]:
    return [
        f"`{each.name}`",
        f"`{each.verdict}`" + ", but promises nothing" * (each.delta is None),
        f"{each.full_bits:,}",
        f"{each.audit_bits:,}",
        f"{each.floor:,.1f}" if each.floor else "-",
        f"{each.audit_bits / each.floor:,.2f}" if each.floor else "-",
        ", ".join(each.failed_checks) or "-",
    ]


def _table(lines: Iterable[Sequence[str]], headers: Sequence[str]) -> str:
    return tabulate(lines, headers, "github", disable_numparse=True)
