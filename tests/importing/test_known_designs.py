"""`solve --log`, and `--known` from a log or from a sheet of one's own."""

import pytest
from simulators import HEAD, calls, read_log, solve, write_plate

from coea_cli.importing.earlier_evaluations import read_known
from coea_cli.problems import PROBLEMS


def test_the_log_has_every_call_with_its_values(project):
    write_plate(project, "raise OSError", where="x[0] == 4 == x[1] or x[0] < 1.1")
    solve(project, "--evaluations 40 --keep-going --log log.csv")
    rows = read_log(project / "log.csv")
    assert list(rows[0]) == ["x1", "x2", "f", "g1", "seconds", "failure"]
    assert [f"{row['x1']} {row['x2']}" for row in rows] == calls(project)
    assert (rows[0]["f"], rows[0]["g1"], rows[0]["failure"]) == ("nan", "nan", "raised OSError")
    for row in (row for row in rows if not row["failure"]):
        assert float(row["f"]) == float(row["x1"]) * float(row["x2"])

    source = (project / "p.py").read_text()
    assert "is no log" in project.coea("solve p.py:plate --log p.py", status=2).stderr
    assert (project / "p.py").read_text() == source


def test_a_log_is_taken_on_trust_once_its_best_design_holds(project):
    write_plate(project)
    first, _ = solve(project, "--evaluations 60 --log log.csv")
    paid = calls(project)
    second, _ = solve(project, "--evaluations 60 --known log.csv --log log.csv")
    assert set(calls(project)) & set(paid) == {" ".join(map(str, first["best"]["x"]))}
    assert second["best"]["f"] <= first["best"]["f"]
    assert len(read_log(project / "log.csv")) == 120


@pytest.mark.parametrize(
    "sheet",
    [
        "x1,x2,f,g1\n1,1,0.5,-1\n1.5,5,7.5,-0.2\n2,4.5,,",
        "My trials\nnote;X2;X1;G1;F\nwrong;1;1;-1;0,5\n;5;1,5;-0,2;7,5\nto try;4,5;2;;",
    ],
)
def test_a_stated_value_is_never_reported(project, sheet):
    write_plate(project)
    project.write("mine.csv", sheet)
    record, stderr = solve(project, "--known mine.csv --evaluations 5")
    assert calls(project)[:3] == ["1.0 1.0", "1.5 5.0", "2.0 4.5"]
    assert "f = 1 now, and 0.5 there" in stderr
    assert record["best"]["f"] == pytest.approx(7.5)


def test_the_search_learns_from_designs_other_than_the_best(project):
    """The second design lies on the rim of a deep well, which is too narrow to find by chance."""
    model = """
@problem([(0, 100)] * 4)
def plate(x):
    note()
    return ((x - 20) ** 2).sum() / 1e4 - 5 * math.exp(-((x - 80) ** 2).sum())
"""
    project.write("p.py", HEAD + model)
    designs = [[20] * 4, [21] * 4, [22, 20, 21, 19], [81, 81, 80, 80]]
    project.write("k.csv", "\n".join(["x1,x2,x3,x4", *(",".join(map(str, x)) for x in designs)]))
    assert solve(project, "--known k.csv --evaluations 400")[0]["best"]["f"] < -3
    assert solve(project, "--start 20 20 20 20 --evaluations 400")[0]["best"]["f"] > -1


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("", "k.csv"),
        ("x1,f\n1,2", "no column for x2"),
        ("x1,x2\n1,wide", "line 2: x2 is 'wide'"),
        ("x1,x2,f\n1,,2", "line 2: x2 is ''"),
        ("x1\tx2\tf\n2\t4\t7,125", "may mean 7.125 or 7125"),
        ("x1,x2,f,g1\n2,4,7,125,-1", "line 2: has 5 cells, and the header 4"),
    ],
)
def test_a_bad_sheet_gets_one_message(project, sheet, message):
    write_plate(project)
    project.write("k.csv", sheet)
    assert message in project.coea("solve p.py:plate --known k.csv", status=2).stderr
    assert not calls(project)


@pytest.mark.parametrize("f", ["7.125", "7,125"])
def test_three_decimals_between_semicolons_are_no_thousands(project, f):
    project.write("k.csv", f"x1;x2;f;g1\n15;5;{f};-1")
    assert read_known(project / "k.csv", PROBLEMS["g06"]).values[0, 0] == 7.125
