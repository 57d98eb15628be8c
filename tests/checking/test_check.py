import csv
import io
from statistics import mean, stdev

import pytest

HEADER = "problem,algorithm,runs,evaluations,best,median,mean,worst,std\n"


def checked(project, rows, options=""):
    project.write("t.csv", HEADER + "\n".join(rows))
    return list(
        csv.DictReader(io.StringIO(project.coea(f"check t.csv --format csv {options}").stdout))
    )


@pytest.mark.parametrize(
    ("row", "verdict", "reason"),
    [
        ("g10,A,30,9,7052.253,,7600.1,7560.224,", "impossible", "worst, 7560.224, is better"),
        (
            "g10,A,30,9,7052.253,,7250.437,7560.224,4.2E+02",
            "impossible",
            "std of 30 runs is at most",
        ),
        ("g10,A,30,9,7052.253,,7250.437,7560.224,1.2E+01", "impossible", "at least"),
        ("g10,A,30,9,7052.253,,7250.437,7560.224,1.2E+02", "not run", "no algorithm 'A'"),
        ("g06,A,30,9,-6961.814,,,,", "not run", "possible"),  # -6961.81388, rounded
        # These two are the optima at a tolerance of 0.001.
        (
            "g05,A,30,9,5126.484,,,,",
            "beyond best known",
            "tolerance looser than 0.0001: it takes about 0.00098",
        ),
        ("g03,A,30,9,1.005,,1.002,1.000,", "beyond best known", "read as negated"),
        ("g02,A,30,9,0.803619,,0.79,0.75,", "not run", "read as negated"),
        ("g10,A,30,9,7049.24,,,,", "not run", "cut off"),
        ("g10,A,30,9,7049.23,,,,", "beyond best known", "breaks a constraint slightly"),
        ("welded-beam,A,30,9,1.724852,,,,", "not run", "welded-beam-coello"),
        ("pressure-vessel,A,30,9,5885.33,,,,", "not run", "pressure-vessel-continuous"),
        (
            "pressure-vessel-continuous,A,30,9,5885.31,,,,",
            "beyond best known",
            "breaks a constraint slightly",
        ),
        ("yield,de,30,9,5.0,,4.0,3.0,", "not run", "no problem 'yield'"),
        ("yield,de,30,9,5.0,,6.0,3.0,", "impossible", "mean, 6.0, is better than the best"),
        ("g06,de,30,,-6961.8,,,,", "not run", "no number of evaluations"),
        ("g06,de,30,9,-6961.8,,,,", "not run", "too few for one generation"),
    ],
)
def test_verdicts_without_runs(project, row, verdict, reason):
    (found,) = checked(project, [row])
    assert found["verdict"] == verdict
    assert reason in found["reason"]
    assert not project.files()


def test_verdicts_from_runs(project):
    project.coea(
        "run --problem g06 --algorithm de --evaluations 2000 --seed 900 --set F=0.6 --results r"
    )
    (ours,) = project.rows("--results r")
    names = ("best", "median", "mean", "worst")
    true = ",".join([*(f"{ours[name]:.3f}" for name in names), f"{ours['std']:.1E}"])
    claims = [true, "-6961.814,,-6961.813,-6961.80,", "-3000,,-2500,-2000,"]
    rows = [f"G6,DE:F=0.6,30,2000,{claim}" for claim in claims]
    assert all(row["verdict"] == "not run" for row in checked(project, rows, "--no-run"))
    assert "100 runs to do" in project.coea("check t.csv --dry-run").stdout
    assert not project.files()

    found = checked(project, rows, "--jobs 1")
    assert [row["verdict"] for row in found] == ["agrees", "worse", "better"]
    assert [row["our_runs"] for row in found][1:] == ["300", "300"]
    assert found[1]["reason"].startswith("The mean is -6961.813, while 95% of samples of 30")
    shown = project.coea("check t.csv --runs 40")
    assert "0 runs to do" in shown.stderr and "1 agrees, 1 better, 1 worse" in shown.stderr
    assert "g06, DE:F=0.6: worse\n    The mean" in shown.stdout


def test_values_that_were_not_tested_are_not_called_usual(project):
    project.write(
        "t.csv", "problem,algorithm,runs,evaluations,feasible_runs,best\ng06,de,30,100,1,-6900.5"
    )
    shown = project.coea("check t.csv --runs 10 --jobs 1 --format csv").stdout
    assert "0 of our 10 runs of de are feasible" in shown and "too few to test" in shown


def test_the_output_never_replaces_the_table(project):
    (row,) = checked(project, ["g06,A,30,9,-7000.0,,,,"])
    assert "take the place" in project.coea("check t.csv --output t.csv", status=2).stderr
    project.coea("check t.csv --output v.csv")
    assert row["reason"] in (project / "v.csv").read_text()


def test_feasible_runs_and_a_mean_with_its_std(project):
    project.write(
        "t.csv",
        """
        Function | Method | Runs | FEs | Feasible runs | Best | Mean ± std
        ---------|--------|------|-----|---------------|------|-----------
        g13      | A      | 25   | 9   | 26            | 1.00 | 1.10 ± 0.10
        g13      | B      | 25   | 9   | 25            | 1.01 | 1.11 ± 0.91
        g13      | C      | 25   | 9   | 0             | 0.01 | NA
        """,
    )
    lines = project.coea("check t.csv --format markdown").stdout.splitlines()[2:]
    assert "26 of 25 runs" in lines[0] and "at most 0.5" in lines[1] and "not run" in lines[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "g06,A,2.5,9,1,,,,", "line 2: runs is '2.5'"),
        (HEADER + "g06,A,30,240.000,1.5,,,,", "may mean 240 or 240000"),
        (
            HEADER + "g06,,30,9,-1.5,,,,\ng07,A,30,9,25.1,,,,\ng08,B,30,9,,,,,0",
            "algorithm is empty",
        ),
        ("problem,algorithm,runs,evaluations,meen\ng06,A,30,9,1", "has a statistic"),
        ("algorithm,best,mean\nA,1.5,1.6", "names no problem. Give it with --problem"),
    ],
)
def test_mistakes(project, text, message):
    project.write("t.csv", text)
    assert message in project.coea("check t.csv", status=2).stderr


@pytest.mark.parametrize(
    ("row", "verdict", "reason"),
    [
        ("g02,A,30,9,0.3912,,0.3305,0.2811,0.027", "not run", "read as negated"),
        ("g17,A,25,9,8853.5338748,,,,", "not run", "competition's report"),
        ("rc28,A,25,9,1.4614E+04,,,,", "not run", "an earlier version"),
        ("c19-d10,A,25,9,0,,0,0,0", "not run", "no known feasible point"),
        ("C01,A,25,9,0,,,,", "not run", "--problem cec2017-d10"),
        ("g10,A,30,9,7052.253,,7250.437 (4.2E+02),7560.224,", "impossible", "not 4.2E+02"),
        ("g10,A,30,9,7052.253,,7250.437±4.2E+02 −,7560.224,", "impossible", "not 4.2E+02"),
    ],
)
def test_rows_as_real_papers_print_them(project, row, verdict, reason):
    (found,) = checked(project, [row])
    assert found["verdict"] == verdict and reason in found["reason"]


def test_values_that_look_like_errors_can_be_checked_as_f(project):
    (found,) = checked(project, ["g10,A,30,9,0.00E+00,,,,"], "--no-errors")
    assert found["verdict"] == "beyond best known" and "may be an error" in found["reason"]


def test_a_poor_minimum_is_not_taken_for_a_maximum(project):
    (found,) = checked(project, ["g23,A,30,9,,,250.3,,100.1"])
    assert "negated" not in found["reason"]


def test_errors_in_place_of_values_win_no_test(project):
    project.coea("run --problem g11 --algorithm de --evaluations 4000 --runs 4 --jobs 1")
    project.write(
        "t.csv", HEADER.replace("std", "std,feasible_runs") + "g11,P,25,4000,,,0.4,,0.04,100%"
    )
    shown = project.coea("table --compare de --claims t.csv --layout compact")
    assert "left untested" in shown.stderr and "+/=/-" not in shown.stdout


def test_a_mean_and_a_std_alone(project):
    rows = ["g07,A,25,,,,24.311,,0.51", "rc01,A,25,,,,189.41,,5.1", "g07,B,25,,,,24.411,,0.51"]
    proven, best_known, possible = checked(project, rows)
    assert proven["verdict"] == "impossible" and "No run can beat" in proven["reason"]
    assert (best_known["verdict"], possible["verdict"]) == ("beyond best known", "not run")


def test_another_number_of_runs_that_fits_is_named(project):
    samples = ([7101.3, 7203.9, 7688.1], [7055.7, 7391.2, 7402.6])
    rows = [
        f"g10,A{i},25,,{f[0]},{f[1]},{mean(f):.1f},{f[2]},{stdev(f):.1f}"
        for i, f in enumerate(samples)
    ]
    project.write("t.csv", HEADER + "\n".join(rows))
    assert "All 2 impossible rows would fit 3 runs." in project.coea("check t.csv").stderr


def test_runs_that_would_take_days_are_not_started(project):
    (found,) = checked(project, ["g06,de,30,1e12,-6961.5,,,,"])
    assert found["verdict"] == "not run" and "1,157 days" in found["reason"]
    assert "1,157 days" in project.coea("check t.csv --runs 100 --dry-run").stderr
    assert not project.files()
