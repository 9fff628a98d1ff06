"""How much more memory this process can have: the least that any of its limits leaves."""

import contextlib
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

_PROC, _CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")

# By version: where the tree is, the files with the limit and the use, and the cache's entries.
_VERSION_1 = ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
_VERSION_2 = ("", "memory.max", "memory.current", "")


class Spare(NamedTuple):
    size: float  # in bytes
    why: str


def spare_memory(reserved: int = 0) -> Spare:
    """`reserved` is address space that code not yet loaded is going to take."""
    limits = [*_process_limits(reserved), *_cgroup_limits(), *_physical()]
    least = min(limits, default=Spare(math.inf, ""))
    return Spare(max(0, least.size), least.why)


def _figures(file: Path) -> dict[str, int]:
    """From lines such as "VmSize:  1024 kB" or "active_file 4096". Empty if there is no file."""
    try:
        lines = [line.split() for line in file.read_text(errors="replace").splitlines()]
    except OSError:
        return {}
    return {
        words[0].rstrip(":"): int(words[1]) * (1024 if words[-1] == "kB" else 1)
        for words in lines
        if len(words) > 1 and words[1].isdecimal()
    }


def _process_limits(reserved: int) -> Iterator[Spare]:
    if sys.platform == "win32":
        return
    import resource

    used = _figures(_PROC / "self" / "status")
    for kind, taken, flag in (
        (resource.RLIMIT_AS, used.get("VmSize", 0) + reserved, "-v"),
        (resource.RLIMIT_DATA, used.get("VmData", 0), "-d"),
    ):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield Spare(limit - taken, f"under `ulimit {flag}`")


def _cgroup_limits() -> Iterator[Spare]:
    """A limit may be on any group above the process's own. Cached files give way when asked to."""
    try:
        lines = (_PROC / "self" / "cgroup").read_text(errors="replace").splitlines()
    except OSError:
        return
    for _, controllers, path in (line.split(":", 2) for line in lines):
        if controllers and "memory" not in controllers.split(","):
            continue
        tree, limit, usage, prefix = _VERSION_1 if controllers else _VERSION_2
        own = Path(path.lstrip("/"))
        for group in (_CGROUPS / tree / each for each in (own, *own.parents)):
            with contextlib.suppress(OSError, ValueError):  # it is hidden, or its limit is "max"
                left = int((group / limit).read_text()) - int((group / usage).read_text())
                counts = _figures(group / "memory.stat")
                cached = sum(counts.get(f"{prefix}{age}_file", 0) for age in ("active", "inactive"))
                yield Spare(left + cached, "under its container's limit")


def _physical() -> Iterator[Spare]:
    if "MemAvailable" in (figures := _figures(_PROC / "meminfo")):
        yield Spare(figures["MemAvailable"] + figures.get("SwapFree", 0), "on this machine")
    else:
        with contextlib.suppress(AttributeError, OSError, ValueError):
            yield Spare(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), "on this machine")
