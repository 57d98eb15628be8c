"""Measure, print, and rewrite the figures in docs/performance.md."""

import logging
import os
import platform
import re
from importlib.metadata import distributions
from pathlib import Path

for library in ("OPENBLAS", "OMP", "MKL"):  # before numpy loads: one core each
    os.environ[f"{library}_NUM_THREADS"] = "1"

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
    from coea_cli.figures.canvas import rendered
    from coea_cli.tables.formats import as_markdown, as_text
    from coea_cli.tables.table import Table, cells

    logging.getLogger("coea").setLevel(logging.ERROR)
    print("Timing each optimiser. The peers take about ten minutes.\n", flush=True)
    timings = per_evaluation.measure()
    tables = per_evaluation.tables(timings)
    print(*(as_text(table, 100) for table in tables), sep="\n", flush=True)

    sres_seconds = timings["pymoo SRES"]["g10"].nanoseconds * per_evaluation.BUDGET / 1e9
    whole = Table("The whole command", ["", "measured"], keys=1)
    whole.notes = [f"One pymoo SRES run on g10 took {sres_seconds:.1f} s.", machine()]
    for what, value in whole_process.measures(sres_seconds):
        print(f"{what}: {value}", flush=True)
        whole.groups.append([cells(what, value)])

    page, marker = DOCS / "performance.md", "<!-- written by make bench -->\n"
    before, _, after = page.read_text(encoding="utf-8").split(marker)
    figures = "\n".join(map(as_markdown, [*tables, whole]))
    page.write_text(marker.join([before, f"\n{figures}\n", after]), encoding="utf-8")
    (DOCS / "images" / "speed.png").write_bytes(rendered(per_evaluation.chart(timings), "png"))


if __name__ == "__main__":
    main()
