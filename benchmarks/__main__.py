"""`python -m benchmarks [PART...]` measures, and rewrites each part's section of the page."""

import compileall
import logging
import os
import platform
import re
import sys
import time
import traceback
from collections.abc import Callable
from importlib.metadata import distributions
from pathlib import Path

from benchmarks import earlier, growth, per_evaluation, rivals, small_arrays
from benchmarks.commands import CLONE
from coea_cli.tables.formats import as_markdown
from coea_cli.tables.table import Table

PAGE = CLONE / "docs" / "performance.md"
PACKAGES = ("numpy", "numba", "scipy", "pymoo", "pygmo")
PARTS: dict[str, Callable[[], list[Table]]] = {
    "start-up": earlier.start_up,
    "papers": earlier.papers,
    "de-sqp": earlier.de_sqp,
    "aatm": earlier.aatm,
    "per-evaluation": per_evaluation.per_evaluation,
    "growth": growth.growth,
    "rivals": lambda: [rivals.rivals_table()],
    "small-arrays": lambda: [small_arrays.small_arrays_table()],
}


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    versions = sorted(f"{d.name} {d.version}" for d in distributions() if d.name in PACKAGES)
    return (
        f"Measured on {os.cpu_count()} cores of {names[0] if names else platform.machine()}, "
        f"{platform.system()}, Python {platform.python_version()}, {', '.join(versions)}.\n"
    )


def rewrite(section: str, text: str) -> None:
    """Replace what stands between the section's two markers."""
    print(text, flush=True)
    marker = f"<!-- written by make bench: {section} -->\n"
    before, _, after = PAGE.read_text(encoding="utf-8").split(marker)
    PAGE.write_text(marker.join([before, f"\n{text}\n", after]), encoding="utf-8")


def main(names: list[str]) -> str | None:
    """Returns what went wrong, if anything. A part that fails does not stop the others."""
    if not PARTS.keys() >= set(names):
        return f"The parts are {', '.join(PARTS)}."
    logging.getLogger("coea").setLevel(logging.ERROR)
    compileall.compile_dir(CLONE / "coea_cli", quiet=1)  # an installed package has its bytecode
    rewrite("machine", machine())
    failed = []
    for name in names or PARTS:
        print(f"{time.strftime('%X')} Measuring {name}.", flush=True)
        try:
            rewrite(name, "\n".join(map(as_markdown, PARTS[name]())))
        except Exception:
            traceback.print_exc()
            failed.append(name)
    return f"These parts failed: {' '.join(failed)}" if failed else None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
