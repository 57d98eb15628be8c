"""How many workers this machine can keep busy."""

import contextlib
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

MOST_ON_WINDOWS = 61  # it cannot wait for more pipes at once


def worker_count(asked: int | None) -> int:
    count = asked or max(1, min([_visible_cores(), *map(math.ceil, cpu_quotas())]))
    return min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count


def _visible_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def cpu_quotas(root: Path = Path("/")) -> Iterator[float]:
    """The limits, in cores, of this process's control group and of those above it."""
    top = root / "sys/fs/cgroup"
    groups = [Path()]
    with contextlib.suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        groups += [Path(line.rpartition(":")[2].lstrip("/")) for line in lines]
    for group in {above for own in groups for above in (own, *own.parents)}:
        version_2 = [top / group / "cpu.max"]
        version_1 = [top / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")]
        for files in (version_2, version_1):
            with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    yield quota / period
