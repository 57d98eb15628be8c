"""Switch off each rule of de-sqp in turn, and rewrite results/de-sqp-rules.md."""

import logging
from functools import partial
from pathlib import Path

from benchmarks.ablation.cases import CASES, Case
from benchmarks.stored_results import StoredResults, de_sqp_version
from coea_cli.tables.formats import as_markdown
from coea_cli.tables.table import Table, cells

PAGE = Path(__file__).parents[2] / "results" / "de-sqp-rules.md"
SEEDS = range(1000, 1016)


def _outcome(stored: StoredResults, case: Case, *switched_off: str) -> tuple[int, int]:
    """The successes and the evaluations of all the runs together."""

    def once(seed: int) -> tuple[bool, int]:
        record = case.run(seed, *switched_off)
        return bool(record.success_at), record.evaluations

    key = de_sqp_version(), case.kind.__name__, case.budget, *switched_off
    runs = [stored.get((*key, seed), partial(once, seed)) for seed in SEEDS]
    successes, evaluations = map(sum, zip(*runs, strict=True))
    return successes, evaluations


def main() -> None:
    logging.disable(logging.WARNING)
    stored = StoredResults("ablation")
    header = ["rule", "kind of problem", "budget", "solved with", "solved without"]
    header += ["evaluations per success with", "evaluations per success without"]
    table = Table("What each rule of de-sqp is worth", header, keys=2)
    for rule, case in CASES.items():
        both = _outcome(stored, case), _outcome(stored, case, rule)
        solved = [successes for successes, _ in both]
        costs = [f"{spent / successes:,.0f}" if successes else "-" for successes, spent in both]
        row = rule, case.kind.__name__.replace("_", " "), f"{case.budget:,}", *solved, *costs
        print(*row, sep=", ", flush=True)
        table.groups.append([cells(*row)])
    table.notes = [
        f"Each row has {len(SEEDS)} runs with the rule and {len(SEEDS)} without it, on the same "
        "seeds. Each seed draws a problem of that kind from benchmarks/ablation/problem_kinds.py, "
        "but for g02. The kinds were written to show what a rule is for, so a row is no average "
        "over other problems. The evaluations of the failed runs count towards those per success."
    ]
    PAGE.write_text(as_markdown(table))


if __name__ == "__main__":
    main()
