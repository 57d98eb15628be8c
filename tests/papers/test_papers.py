import csv
import shutil
import subprocess
from collections import Counter

import numpy as np
import pytest
from conftest import ROOT
from scipy import stats

from coea_cli import minimize
from coea_cli.papers.characteristics import characteristics
from coea_cli.papers.published import cells_about, claim_for, rows_of
from coea_cli.papers.reproduce import Reproduction
from coea_cli.papers.verdicts import judge
from coea_cli.problems import PROBLEMS
from coea_cli.records.store import Store
from coea_cli.statistics.sample import Claim, Sample


def verdicts_in(folder):
    with (folder / "reproduction.csv").open() as file:
        return list(csv.DictReader(file))


def test_the_plan_covers_every_printed_result_once(tmp_path):
    reproduction = Reproduction([], 0, Store(tmp_path))
    settings = {job.setting.identity: job.setting for job in reproduction.jobs}.values()
    assert (len(reproduction.tables), len(reproduction.figures)) == (56, 12)
    assert sum(claim_for(setting) is not None for setting in settings) == 698
    own = [row for row in rows_of("results") if row["method"] in ("atm", "aatm", "hea-act", "ade")]
    assert len({cell for setting in settings for cell in cells_about(setting)}) == len(own)


@pytest.fixture
def sample(tmp_path):
    shelf = Store(tmp_path).shelf(minimize("g06", "de", evaluations=100).setting)

    def make(values, infeasible=0):
        violation = np.r_[np.zeros(len(values)), np.ones(infeasible)]
        return Sample(
            shelf, list(range(30)), np.r_[values, np.zeros(infeasible)], violation, violation
        )

    return make


def test_verdicts(sample):
    values = np.linspace(9, 11, 30)
    std = values.std(ddof=1)
    verdict = judge(sample(values), Claim("", 50, {"mean": "9.5", "std": "2.0E-01"}))
    expected = stats.ttest_ind_from_stats(10 - 0.05, std, 30, 9.5, 0.2, 50, equal_var=False)
    assert (verdict.outcome, verdict.p_mean) == ("worse", pytest.approx(expected.pvalue))

    def outcome(ours, **printed):
        return judge(ours, Claim("", 30, printed)).outcome

    assert outcome(sample(values), mean="10.4") == "agrees"
    assert outcome(sample(values), mean="10.5") == "better"
    assert outcome(sample([0.754] * 30), mean="0.75") == "agrees"
    assert outcome(sample([0.754] * 30), mean="0.750") == "worse"
    assert outcome(sample(values[:23], 7), mean="9.8") == "agrees"  # Fisher's p is 0.0105
    assert outcome(sample(values[:22], 8), mean="9.8") == "worse"
    assert outcome(sample(values), feasible_runs="16") == "better"
    assert outcome(sample([], 30), feasible_runs="0") == "agrees"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("g04", [5, "quadratic", 26.97, 0, 6, 0, 0, 2]),
        ("g05", [4, "cubic", 0, 2, 0, 0, 3, 3]),
        ("g10", [8, "linear", 0.001, 3, 3, 0, 0, 6]),
        ("g12", [3, "quadratic", 100 * 729 * 4 / 3 * np.pi * 0.25**3 / 1000, 0, 1, 0, 0, 0]),
        ("g14", [10, "nonlinear", 0, 0, 0, 3, 0, 3]),
    ],
)
def test_characteristics(name, expected):
    found = list(characteristics(PROBLEMS[name], 0).values())
    assert float(found.pop(2)) == pytest.approx(expected[2], abs=0.15)
    assert found == expected[:2] + expected[3:]


def test_reproduce_shares_runs_and_keeps_other_verdicts(project):
    shown = project.coea("reproduce hea-act:15 hea-act:16 aatm:VII")
    assert "80 runs to do" in shown.stderr
    assert all(text in shown.stdout for text in ("0.012665234", "published", "Ray and Liew", "x3"))
    project.coea("reproduce hea-act:19 --seed 100")
    rows = [
        (row["problem"], row["algorithm"], row["first_seed"])
        for row in verdicts_in(project / "results")
    ]
    assert rows == [
        ("spring", "aatm", "0"),
        ("spring", "hea-act", "0"),
        ("three-bar-truss", "hea-act", "100"),
    ]
    assert len(list((project / "results/tables").iterdir())) == 8


def test_a_whole_paper_with_its_figures(project):
    project.coea("reproduce ade")
    assert [row["verdict"] for row in verdicts_in(project / "results")].count("worse") <= 1
    assert len(list((project / "results/figures").glob("ade-*.png"))) == 6


def test_the_committed_results_are_whole():
    rows = verdicts_in(ROOT / "results")
    counts = Counter(row["verdict"] for row in rows)
    assert (len(rows), sum(not row["setting"] for row in rows)) == (698, 65)
    assert (
        f"| 698 | {counts['agrees']} | {counts['better']} | {counts['worse']} |"
        in (ROOT / "results/README.md").read_text()
    )
    assert f"{counts['agrees']} agree" in (ROOT / "README.md").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_committed_tables_compile(tmp_path):
    tables = sorted((ROOT / "results/tables").glob("*.tex"))
    assert len(tables) == 56
    body = "\\clearpage\n".join(path.read_text() for path in tables)
    (tmp_path / "all.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{booktabs}}\\begin{{document}}\n{body}\\end{{document}}"
    )
    log = subprocess.run(
        ["pdflatex", "-halt-on-error", "all"],
        cwd=tmp_path,
        check=True,
        input=b"",
        capture_output=True,
    ).stdout
    assert b"Float too large" not in log
