"""Runs in the layouts that competitions ask for, and the limits of what is read."""

import io
import zipfile

import openpyxl
import pytest


def write_pair(project, start, finals, violations):
    """The files of one problem: a row for each of ten checkpoints, and a column for each run."""
    rows = [" ".join(f"{f + 9 - step:.10e}" for f in finals) for step in range(10)]
    project.write(f"{start}_F.txt", "\n".join(rows))
    project.write(f"{start}_CV.txt", "\n".join([" ".join(map(str, violations))] * 10))


def results(project):
    records = project.records().values()
    return sorted(
        (r["problem"], r["budget"], r["seed"], r["best"]["f"], r["best"]["violation"])
        for r in records
    )


def test_a_folder_of_cec_2020(project):
    write_pair(project, "entry/Results/Newt_RC01", [190.5, 150.25], [0, 0.5])
    write_pair(project, "entry/Results/Newt_RC13", [26887.422, 26887.422], [0, 0])
    assert "warning" not in project.coea("import entry").stderr  # rc13 is padded with zeros
    assert results(project) == [
        ("rc01", 100_000, 1, 190.5, 0),
        ("rc01", 100_000, 2, 150.25, 0.5),
        ("rc13", 100_000, 1, 26887.422, 0),
        ("rc13", 100_000, 2, 26887.422, 0),
    ]
    first = next(iter(project.records().values()))
    assert first["algorithm"] == "Newt"
    assert first["history"]["evaluations"] == list(range(10_000, 100_001, 10_000))
    assert first["history"]["f"] == [190.5 + step for step in range(9, -1, -1)]
    assert "Left out" not in project.coea("plot convergence --problem rc01 --output c.svg").stderr


def test_the_authors_runs_do_not_take_the_name_of_ours(project):
    write_pair(project, "entry/COLSHADE_RC01", [190.5], [0])
    assert "COLSHADE-authors" in project.coea("import entry").stderr


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("Newt_RC02_F.txt", "1", "needs one _F and one _CV file"),
        ("Newt_RC01_F.txt", "1 2\n3 4", "a row for each of the 10 checkpoints"),
        ("Newt_RC01_CV.txt", "0 0 0\n" * 10, "has 2 runs, and Newt_RC01_CV.txt 3"),
        ("Toad_RC01_F.txt", "1", "several sets of results"),
    ],
)
def test_a_folder_is_stored_whole_or_not_at_all(project, name, text, message):
    write_pair(project, "entry/Newt_RC01", [190.5, 191.5], [0, 0])
    project.write(f"entry/{name}", text)
    assert message in project.coea("import entry", status=2).stderr
    assert not project.files()


@pytest.mark.parametrize(
    ("f", "violation"),
    [("1,905E+02\t1,915E+02", "0,0\t0,5"), ("190,5;191,5", "0;0,5"), ("190.5,191.5", "0,0.5")],
)
def test_a_comma_in_a_folder_is_a_decimal_mark_or_a_separator(project, f, violation):
    project.write("entry/Newt_RC01_F.txt", f"{f}\n" * 10)
    project.write("entry/Newt_RC01_CV.txt", f"{violation}\n" * 10)
    project.coea("import entry")
    assert results(project) == [("rc01", 100_000, 1, 190.5, 0), ("rc01", 100_000, 2, 191.5, 0.5)]


@pytest.mark.parametrize("text", ["note,g07", "Statistic,g07\nBest,24.5\nMean,24.6"])
def test_columns_without_a_run_are_refused(project, text):
    (project / "t.csv").write_text(text)
    project.coea("import t.csv --algorithm mine --evaluations 500", status=2)
    assert not project.files()


@pytest.mark.parametrize("heading", ["Run", "Run No."])
def test_a_column_for_each_problem(project, heading):
    text = ",RC01,RC01 CV,RC06,RC06 CV\n1,190.5,0,2.5,0.25\n2,191.5,0,,\nMean,191,0,2.5,0.25"
    project.write("t.csv", heading + text)
    project.coea("import t.csv --algorithm mine --evaluations default")
    assert results(project) == [
        ("rc01", 100_000, 1, 190.5, 0),
        ("rc01", 100_000, 2, 191.5, 0),
        ("rc06", 400_000, 1, 2.5, 0.25),
    ]


def test_columns_without_violations_are_not_taken_as_feasible_in_silence(project):
    project.write("t.csv", "g06,g07\n-6961.5,24.5")
    shown = project.coea("import t.csv --algorithm mine --evaluations 500")
    assert "every run is taken as feasible" in shown.stderr


def test_a_column_of_evaluations(project):
    header = "problem,run,f,violation,evaluations\n"
    project.write("t.csv", header + "g06,1,-6900.5,0,5000\ng06,1,-6961.5,0,50000")
    assert (
        "more than the budget"
        in project.coea("import t.csv --algorithm mine --evaluations 5000", status=2).stderr
    )
    project.coea("import t.csv --algorithm mine")
    assert results(project) == [("g06", 5000, 1, -6900.5, 0), ("g06", 50_000, 1, -6961.5, 0)]


def test_a_workbook_in_strict_open_xml(project):
    book = openpyxl.Workbook()
    book.active.append(["problem", "run", "f", "violation"])
    book.active.append(["g06", 1, -6961.5, 0])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as usual, zipfile.ZipFile(project / "t.xlsx", "w") as strict:
        for name in usual.namelist():
            text = usual.read(name).decode()
            for part in ("spreadsheetml", "officeDocument"):
                namespace = f"http://schemas.openxmlformats.org/{part}/2006/"
                text = text.replace(namespace, f"http://purl.oclc.org/ooxml/{part}/")
            strict.writestr(name, text)
    project.coea("import t.xlsx --algorithm mine --evaluations 500")
    assert results(project) == [("g06", 500, 1, -6961.5, 0)]


def test_a_file_beyond_the_limit_is_refused(project):
    project.write("t.csv", "problem,run,f,violation\n" + "g06,1,-6961.5,0\n" * 200_001)
    refused = project.coea("import t.csv --algorithm mine --evaluations 500", status=2)
    assert "more than 200,000 rows" in refused.stderr
