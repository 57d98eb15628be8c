"""What a paper needs beyond the usual table: designs, entrants, sweeps, times and fewer notes."""

import itertools
import json

import numpy as np
import pytest
from made_up import grid, store_runs, words
from scipy import stats

from coea_cli import load_runs
from coea_cli.competitions.entrants import published_rows
from coea_cli.errors import guess

STEPS = np.arange(8.0)


def test_designs_are_the_best_runs_and_evaluate_to_their_f(project):
    project.coea("run --problem spring g11 --algorithm de aatm --runs 3 --evaluations 900 --jobs 1")
    header, *rows = grid(project.coea("table --designs --problem spring --format markdown").stdout)
    assert [row[0] for row in rows[:4]] == ["coil\\_diameter", "wire\\_diameter", "coils", "g1"]
    frame = load_runs(project / "results").sort_values(["violation", "f"])
    for column, name in enumerate(header[1:], 1):
        best = frame.query(f"problem == 'spring' and algorithm == '{name}'").iloc[0]
        cells = {row[0]: row[column].strip("*") for row in rows}
        point = project.coea("eval spring --format json", *list(cells.values())[:3]).stdout
        assert json.loads(point)["f"] == pytest.approx(float(cells["f"]), rel=1e-12)
        assert (float(cells["f"]), int(cells["seed"])) == (best.f, best.seed)
        assert [float(cells[f"g{i}"]) for i in range(1, 5)] == pytest.approx(best.g, rel=1e-5)
    row = project.rows("--designs --problem g11")[0]
    assert row["h1"] == pytest.approx(row["x2"] - row["x1"] ** 2)
    assert [row["h1"]] in list(frame.h)
    assert "Leave out" in project.coea("table --designs --errors", status=2).stderr


def test_seconds_and_notes(project):
    store_runs(project, "g04", "de", STEPS, seconds=0.25)
    store_runs(project, "g04", "theirs", STEPS + 9, revision="imported")
    rows = grid(project.coea("table --statistics mean seconds --format markdown").stdout)
    assert rows[2][1:] == ["seconds", "0.250", "-"]
    assert [row["mean_seconds"] for row in project.rows("--statistics seconds")] == [0.25, None]
    full, short, none = (
        project.coea(f"table --notes {n}").stdout for n in ("full", "short", "none")
    )
    assert full.startswith(none) and short.startswith(none) and len(none) < len(short) < len(full)
    assert all(word in words(short) for word in ("8 runs of 1,000", "Welch", "1e-08"))


def test_the_entrants_of_a_competition_are_columns(project):
    for problem in ("c04-d10", "c07-d10", "rc15"):
        store_runs(project, problem, "de", STEPS + 13, best_known=None)
    found = {(row["problem"], row["algorithm"]): row for row in project.rows("--published")}
    data = [*published_rows("cec2017"), *published_rows("cec2020rw")]
    data = {(row["problem"], row["algorithm"]): row for row in data}
    assert len([key for key in found if key[0] in ("c04-d10", "rc15")]) >= 2 * (1 + 8)
    ours, theirs = found["c04-d10", "HECO-DE"], data["c04-d10", "HECO-DE"]
    mean, std = float(theirs["mean"]), float(theirs["std"])
    expected = stats.ttest_ind_from_stats(mean, std, 25, 16.5, stats.tstd(STEPS), 8, False)
    assert (ours["mean"], ours["source"], ours["budget"]) == (mean, "published", 200_000)
    assert ours["p_value"] == pytest.approx(expected.pvalue)
    assert data["c07-d10", "HECO-DE"]["remark"] and found["c07-d10", "HECO-DE"]["p_value"] is None
    assert found["c07-d10", "IUDE"]["mean"] is None  # it takes in infeasible runs
    assert "SASS (published)" in project.coea("table --published --problem rc15").stdout


def test_a_sweep_is_ranked_against_its_best_setting(project):
    settings = list(itertools.product([0.4, 0.6, 0.9], [0.1, 0.5, 0.9]))
    places = dict(zip(settings, [9, 8, 7, 6, 1, 2, 3, 5, 4], strict=True))
    for number, ((F, CR), place) in itertools.product(range(1, 7), places.items()):
        store_runs(
            project, f"g0{number}", "de", STEPS[:3] + 99 * place, parameters={"F": F, "CR": CR}
        )
    text = project.coea("table --layout compact --format markdown").stdout
    _, *rows = grid(text.partition("The settings of de, ranked")[2])
    assert [row[1].strip("*") for row in rows] == [f"{place}.00" for place in range(1, 10)]
    p_values = 2 * stats.norm.sf(np.arange(1, 9) / (9 * 10 / (6 * 6)) ** 0.5)
    holm = np.maximum.accumulate(p_values[::-1] * np.arange(8, 0, -1))[::-1]
    assert [row[3] for row in rows[1:]] == [f"{p:.2g}" for p in holm]
    assert [row[4] == "worse" for row in rows[1:]] == list(holm < 0.05)
    assert "de:F=0.6,CR=0.5 ranks first over 6 problems. de:F=0.6,CR=0.9; de:F=0.9,CR=0.1" in text
    verdicts = [row["sweep_verdict"] for row in project.rows("--problem g01")]
    assert verdicts == ["worse"] * 4 + ["best"] + ["worse"] * 4
    assert "ranked" not in project.coea("table --compare de:F=0.4,CR=0.1 de:F=0.6,CR=0.5").stdout


def test_no_name_is_suggested_that_differs_in_its_number(project):
    for name in ("cec2013", "g25", "rc58"):
        assert "Did you mean" not in project.coea(f"table --problem {name}", status=2).stderr
    assert guess("cce2017", ["cec2006", "cec2017"]) == "Did you mean 'cec2017'?"
    assert guess("c01", ["c02-d10", "c01-d10"]) == "Did you mean 'c01-d10'?"


def test_engines_by_handlers_are_ranked_within_each_engine_and_together(project):
    places = {"de": {"atm": 1, "act": 2, "penalty": 3}, "es": {"atm": 6, "act": 4, "penalty": 5}}
    for engine, number in itertools.product(places, range(1, 7)):
        for handler, place in places[engine].items():
            values = STEPS[:4] + 99 * place
            store_runs(project, f"g0{number}", engine, values, parameters={"handler": handler})
    store_runs(project, "g07", "de", STEPS, parameters={"handler": "atm"})
    text = project.coea("table --ranks --format markdown").stdout
    assert grid(text)[:4] == [
        ["setting", "de", "es", "average"],
        ["handler=act", "2.00", "**1.00**", "1.50"],
        ["handler=atm", "**1.00**", "3.00\\*", "2.00"],
        ["handler=penalty", "3.00\\*", "2.00", "2.50"],
    ]
    assert "g01" not in text and "not every column has runs there: g07" in text
    overall = [row for row in project.rows("--ranks") if row["among"] == "all"]
    assert [row["mean_rank"] for row in overall] == [1, 2, 3, 4, 5, 6]
    assert [row["worse"] for row in overall] == [0, 6, 6, 6, 6, 6]
    expected = stats.friedmanchisquare(*np.tile(np.arange(6), (6, 1)).T).pvalue
    assert overall[0]["friedman_p"] == pytest.approx(expected)
    chosen = project.rows("--ranks --compare es:handler=act de:handler=act")
    assert (chosen[0]["label"], chosen[0]["better"]) == ("de:handler=act", 6)
    assert "two or more" in project.coea("table --ranks --problem g07", status=2).stderr
    assert "Leave out" in project.coea("table --ranks --errors", status=2).stderr


def test_a_large_sweep_prints_its_ranking_after_its_runs(project):
    sweep = f"sweep.F={[n / 20 for n in range(5, 18)]}".replace(" ", "")
    command = f"run --problem g06 --algorithm de --runs 1 --evaluations 300 --jobs 1 --set {sweep}"
    text = project.coea(command).stdout
    assert "The settings of de, ranked" in text and "median" not in text


def test_a_violation_that_an_entrant_prints_as_zero_gets_no_made_up_value(project):
    store_runs(project, "c11-d10", "mine", STEPS, revision="imported")
    rows = grid(project.coea("table --protocol --published --format markdown").stdout)
    assert next(row for row in rows if row[1] == "DeCODE (published)")[7] == "&gt; 0"


def test_a_column_that_the_test_favours_is_not_said_to_tie_with_the_best(project):
    steady = 10 + np.arange(12) / 10
    with_outlier = [*np.arange(11) / 10, 500]
    assert stats.mannwhitneyu(with_outlier, steady, alternative="less").pvalue < 0.001
    store_runs(project, "g01", "de", steady)
    store_runs(project, "g01", "sr", with_outlier)
    text = " ".join(project.coea("table --ranks --test ranksum").stdout.split())
    assert "de ranks first on g01. Yet sr is better at 0.05" in text
    assert "not significant" not in text and "differ from it" not in text
    assert [row["verdict"] for row in project.rows("--ranks --test ranksum")] == ["best", "better"]
