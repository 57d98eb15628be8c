"""Which budget a table is made at."""

import shlex

import pytest
from made_up import grid, store_runs, words


def stock(project, *entries):
    for algorithm, problem, budget, *default in entries:
        facts = {"changed": {}} if default else {}
        store_runs(project, problem, algorithm, [1, 2], budget=budget, **facts)


def budgets(project, command):
    return [row["budget"] for row in project.rows(command)]


def test_one_stray_default_does_not_mix_the_budgets(project):
    project.coea("run --problem g09 --algorithm hea-act --runs 2")
    project.coea("run --problem g04 g09 --algorithm hea-act de --runs 2 --evaluations 15000")
    assert budgets(project, "--compare de hea-act --problem g04 g09") == [15_000] * 4
    project.coea("plot box --compare de hea-act --output b.svg")
    assert "evals" not in (project / "b.svg").read_text()

    by_column = {(row["label"], row["budget"]) for row in project.rows()}
    assert by_column == {
        ("de", 15_000),
        ("hea-act:evaluations=15000", 15_000),
        ("hea-act", 200_000),
    }
    assert "hea-act (200,000 evals)" in grid(project.coea("table --format markdown").stdout)[0]


def test_defaults_come_first_and_the_header_says_that_they_differ(project):
    for problem in ("g04", "g09"):
        stock(project, ("atm", problem, 2400, "default"), ("aatm", problem, 1000))
        stock(project, ("atm", problem, 500), ("aatm", problem, 500))
    assert budgets(project, "--compare atm aatm") == [2400, 1000] * 2
    header = grid(project.coea("table --compare atm aatm --format markdown").stdout)[0]
    assert header[2:] == ["atm (2,400 evals)", "aatm (1,000 evals)"]
    project.coea("plot convergence --compare atm aatm --problem g04 --output c.svg")
    assert "atm (2,400 evals)" in (project / "c.svg").read_text()

    for command in ("--compare atm aatm --evaluations 5e2", "--evaluations 500"):
        assert budgets(project, command) == [500] * 4
    assert "evals" not in project.coea("table --evaluations 500").stdout
    assert sorted(budgets(project, "--evaluations default")) == [1000, 1000, 2400, 2400]
    assert budgets(project, "--compare aatm aatm:evaluations=500 --problem g04") == [1000, 500]


def test_several_shared_budgets_are_listed(project):
    stock(project, *((a, "g04", budget) for a in ("de", "sr") for budget in (300, 2000)))
    for command in ("table", "plot box", "report"):
        refused = project.coea(f"{command} --compare de sr", status=2)
        assert "--evaluations 300 or --evaluations 2000" in refused.stderr
    assert budgets(project, "--compare de sr --evaluations 2,000") == [2000] * 2
    assert budgets(project, "--compare de:evaluations=300 sr") == [300] * 2


def test_unequal_budgets_have_to_be_named(project):
    stock(project, ("de", "g04", 300), ("sr", "g04", 2000))
    advice = project.coea("table --compare de sr", status=2).stderr.splitlines()[-1]
    assert budgets(project, " ".join(shlex.split(advice))) == [300, 2000]
    refused = project.coea("table --compare de sr --evaluations 300", status=2)
    assert "coea run --problem g04 --algorithm sr --set evaluations=300" in refused.stderr


def test_a_gap_is_not_filled_from_another_budget(project):
    stock(project, ("de", "g04", 300), ("de", "g09", 300), ("sr", "g04", 300), ("sr", "g09", 1000))
    assert budgets(project, "--compare de sr") == [300] * 3
    assert "'sr' with 300 evaluations on g09" in project.coea("table --compare de sr").stderr


def test_each_problem_may_have_its_own_budget(project):
    stock(project, *((a, p, n) for a in ("de", "sr") for p, n in (("g04", 300), ("g09", 700))))
    assert [row["label"] for row in project.rows()] == ["de", "sr"] * 2
    stock(project, ("de", "g09", 5000))
    assert budgets(project, "--compare de sr") == [300, 300, 700, 700]


def test_a_shared_tolerance_is_chosen_for_the_whole_table(project):
    loose = {"tolerance": 0.1, "changed": {"tolerance": 0.1}}
    for problem in ("g05", "g13"):
        for algorithm in ("de", "sr"):
            store_runs(project, problem, algorithm, [1, 2], **loose)
    store_runs(project, "g13", "sr", [1, 2])
    assert {row["tolerance"] for row in project.rows("--compare de sr")} == {0.1}


def test_a_config_takes_the_budget_as_run_does(project):
    project.write("c.yaml", "{problem: g06, algorithm: de, runs: 2}")
    refused = project.coea("table c.yaml --evaluations 400", status=2)
    project.coea(refused.stderr.splitlines()[-1].strip().removeprefix("coea"))
    assert budgets(project, "c.yaml --evaluations 400") == [400]


@pytest.mark.parametrize("text", ["0", "1.5", "many", "true"])
def test_what_is_no_budget_is_refused(project, text):
    assert "is no budget" in project.coea("table --evaluations", text, status=2).stderr


def test_evaluations_far_below_the_budget_are_shown(project):
    store_runs(project, "g04", "de", [1, 2], evaluations=990)
    assert "evaluations  " not in project.coea("table").stdout
    store_runs(project, "g04", "sr", [1, 2], evaluations=100)
    text = project.coea("table --format markdown").stdout
    assert ["", "evaluations", "990", "100"] in grid(text)
    assert "sr used only 100 evaluations" in words(text)
    assert "[100 evals]" in project.coea("table --layout compact").stdout
    assert [row["mean_evaluations"] for row in project.rows()] == [990, 100]


def test_a_parameter_that_follows_the_budget_makes_no_column_of_its_own(project):
    for budget in (300, 700):
        facts = {"parameters": {"period": budget // 100}, "changed": {"evaluations": budget}}
        store_runs(project, "g04", "de", [1, 2], budget=budget, **facts)
    assert [row["label"] for row in project.rows()] == ["de:evaluations=300", "de:evaluations=700"]
    project.coea("plot sweep --output s.svg")
    assert "period" not in (project / "s.svg").read_text()
