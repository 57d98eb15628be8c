"""Measure, print, and rewrite the figures in docs/performance.md."""

import logging
import os
import platform
import re
from importlib.metadata import distributions
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"
PACKAGES = ("numpy", "numba", "scipy", "pymoo", "pygmo")


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    versions = sorted(f"{d.name} {d.version}" for d in distributions() if d.name in PACKAGES)
    return (
        f"Measured on {os.cpu_count()} cores of {names[0] if names else platform.machine()}, "
        f"{platform.system()}, Python {platform.python_version()}, {', '.join(versions)}."
    )


def main() -> None:
    from benchmarks import per_evaluation, whole_process
    from benchmarks.earlier import first_release
    from benchmarks.rivals import rivals_table
    from benchmarks.small_arrays import small_arrays_table
    from coea_cli.figures.style import rendered
    from coea_cli.tables.formats import as_markdown, as_text
    from coea_cli.tables.table import Table, cells

    logging.getLogger("coea").setLevel(logging.ERROR)
    whole = Table("The whole command", ["", "ratio of the times", "first", "second"], keys=1)
    whole.notes = [machine()]
    print("Timing each optimiser. This takes about twenty minutes.\n", flush=True)
    with first_release() as earlier:
        timings = per_evaluation.measure(earlier)
        tables = [*per_evaluation.tables(timings), rivals_table(), small_arrays_table()]
        print(*(as_text(table, 100) for table in tables), sep="\n", flush=True)
        for row in whole_process.measures(earlier):
            print(*row, sep=": ", flush=True)
            whole.groups.append([cells(*row)])

    page = DOCS / "performance.md"
    marker = "<!-- written by make bench -->\n"
    before, _, after = page.read_text(encoding="utf-8").split(marker)
    figures = "\n".join(map(as_markdown, [*tables, whole]))
    page.write_text(marker.join([before, f"\n{figures}\n", after]), encoding="utf-8")
    (DOCS / "images" / "speed.png").write_bytes(rendered(per_evaluation.chart(timings), "png"))


if __name__ == "__main__":
    main()
