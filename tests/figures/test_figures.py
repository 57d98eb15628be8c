import itertools
import re

import numpy as np
import pytest
from made_up import store_runs
from PIL import Image
from scipy import stats

from coea_cli import report
from coea_cli.comparison.choose_runs import all_stored_runs, compare
from coea_cli.figures import rank_diagram
from coea_cli.figures.axes import FigureOptions
from coea_cli.figures.plot_kinds import draw, pages
from coea_cli.figures.style import plain
from coea_cli.papers.result_figures import paper_figure
from coea_cli.papers.table_index import exhibits
from coea_cli.records.record import History
from coea_cli.records.store import Store
from coea_cli.statistics.multi_problem_tests import Friedman
from coea_cli.statistics.options import Result, Scale, Values


@pytest.fixture(scope="module")
def study(module_project):
    """g20 is never feasible."""
    module_project.coea(
        "run --problem g06 g09 g20 --algorithm aatm de --runs 5",
        "--set",
        "evaluations=6050",
        "--set",
        "sweep.T=[2,20]",
    )
    return module_project


def comparison(study, *problems):
    store = Store(study / "results")
    return compare(store, all_stored_runs(store), Result.BEST, problems)


@pytest.mark.parametrize(
    ("kind", "ending", "signature"),
    [
        ("convergence", "png", b"\x89PNG"),
        ("box", "svg", b"<?xml"),
        ("sweep", "pdf", b"%PDF"),
        ("ecdf", "png", b"\x89PNG"),
        ("ranks", "svg", b"<?xml"),
    ],
)
def test_every_kind_is_written(study, kind, ending, signature):
    study.coea(f"plot {kind} --output figures/{kind}.{ending}")
    assert (study / f"figures/{kind}.{ending}").read_bytes().startswith(signature)


def test_convergence_shows_the_median_error_and_the_infeasible_part(study):
    data = comparison(study, "g06", "g20")
    errors, violations, empty, stuck = draw("convergence", data).axes
    median = next(iter(data.rows["g06"].values())).statistics["median"]
    assert errors.get_yscale() == "log"
    assert errors.lines[0].get_ydata()[-1] == pytest.approx(median + 6961.8138755802)
    shown = [np.isfinite(axes.lines[0].get_ydata()) for axes in (errors, violations)]
    assert list(shown[0]) == list(~shown[1]) and shown[1][0]
    assert (len(empty.lines), len(stuck.lines), empty.texts[0].get_text()) == (
        0,
        3,
        "no feasible run",
    )


def test_ecdf_ends_at_the_share_of_targets_reached(study):
    data = comparison(study, "g09")
    for line, sample in zip(draw("ecdf", data).axes[0].lines, data.samples, strict=True):
        reached = (sample.cost[:, None] - 680.6300573745) <= 10 ** np.linspace(2, -8, 51)
        assert line.get_ydata()[-1] == pytest.approx(reached.mean())


def test_sweep_plots_medians_by_value(study):
    data = comparison(study, "g09")
    (axes,) = draw("sweep", data).axes
    assert [label.get_text() for label in axes.get_xticklabels()] == ["2", "20"]
    medians = [sample.statistics["median"] - 680.6300573745 for sample in data.samples[:2]]
    assert list(axes.lines[0].get_ydata()) == pytest.approx(medians)


def test_figures_that_cannot_be_drawn_say_why(study):
    assert "two or more problems" in study.coea("plot ranks --problem g06", status=2).stderr
    assert "sweep" in study.coea("plot sweep --compare de", status=2).stderr


def test_the_papers_own_kinds_of_figure(project):
    project.coea("run --problem g06 --algorithm atm --runs 2")
    samples, specs = comparison(project).samples, exhibits(["atm"])[1]
    first_generation = paper_figure(specs[0], samples).axes[0].lines
    assert sum(len(line.get_xdata()) for line in first_generation[:2]) == 300
    shares = paper_figure(specs[1], samples).axes[0].lines[0].get_ydata()
    phase_one = next(samples[0].stored.records()).diagnostics["phase_generations"][0]
    assert (len(shares), np.sum(shares == 0)) == (800, phase_one)


def test_the_report_stands_alone_and_its_commands_repeat_the_runs(study):
    study.coea("report --output r.html")
    page = (study / "r.html").read_text()
    assert page.count('src="data:image/png') == 6
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    for command in re.findall(r"coea (run [^<\n]*)", page):
        study.coea(command, "--results", "again")
    assert study.records("again") == study.records()


def test_the_report_judges_published_settings(project):
    project.coea("run --problem g08 --algorithm sr aatm --runs 4")
    project.coea("report")
    assert (project / "report.html").read_text().count(">agrees</td>") == 2


def test_size_and_axes_can_be_chosen(study):
    for size, pixels in (
        ("--width column --height 2", (1050, 600)),
        ("--width 5in --height 4", (1500, 1200)),
    ):
        study.coea(f"plot box --problem g09 {size}")
        assert Image.open(study / "box.png").size == pixels
    data = comparison(study, "g09")
    axes = draw("convergence", data, FigureOptions(values=Values.F, xscale=Scale.LINEAR)).axes[0]
    assert (axes.get_xscale(), axes.get_yscale(), axes.get_ylabel()) == ("linear", "linear", "f")
    assert axes.lines[0].get_ydata()[-1] == pytest.approx(data.samples[0].statistics["median"])
    assert list(
        draw("sweep", data, FigureOptions(xscale=Scale.LOG)).axes[0].lines[0].get_xdata()
    ) == [2, 20]
    for wrong in (
        "box --width wide",
        "box --problem g06 --values f --xscale log",
        "ranks --xscale log",
    ):
        assert wrong.split()[-2] in study.coea(f"plot {wrong}", status=2).stderr


def test_errors_of_zero_are_said_to_be_at_the_floor(project):
    for period in (1, 2):
        store_runs(project, "g08", "aatm", [0, -1e-12], parameters={"T": period})
    for kind, which in (("box", "x"), ("sweep", "y")):
        (axes,) = draw(kind, comparison(project)).axes
        assert axes.texts[0].get_text() == "all errors ≤ 1e-8"
        assert getattr(axes, f"get_{which}ticklabels")()[0].get_text().startswith("≤")


def test_the_sweeps_legend_has_every_line(project):
    for period in (1, 2):
        for budget in (500, 700):
            store_runs(
                project, "g08", "aatm", [period * budget], parameters={"T": period}, budget=budget
            )
    store_runs(project, "g08", "de", [3], budget=500)
    figure = draw("sweep", comparison(project))
    names = [text.get_text() for text in figure.legends[0].texts]
    assert names == ["aatm:evaluations=500", "aatm:evaluations=700", "de (500 evals)"]
    values = [list(line.get_ydata()) for line in figure.axes[0].lines]
    assert values == [[500, 1000], [700, 1400], [3, 3]]


@pytest.mark.parametrize(("problems", "figures"), [(24, 1), (29, 2)])
def test_no_figure_is_taller_than_a_page(project, problems, figures):
    for number in range(problems):
        store_runs(project, f"p{number}", "de", [1])
    made = pages("convergence", comparison(project), FigureOptions())
    assert len(made) == figures
    assert max(figure.get_figheight() for figure in made) <= 8
    titles = [axes.get_title() for figure in made for axes in figure.axes]
    assert titles == [f"p{number}" for number in range(problems)]


def test_a_bar_of_the_rank_diagram_covers_exactly_its_group(project, monkeypatch):
    means = dict(zip("abcdef", [1.5, 2.48, 2.54, 4.04, 4.12, 6.0], strict=True))
    ranking = Friedman(means, 24, 0.001)
    assert ranking.critical_difference == pytest.approx(1.54, abs=0.005)
    monkeypatch.setattr(rank_diagram, "friedman", lambda comparison: ranking)
    for name in means:
        store_runs(project, "g04", name, [1])
    lines = draw("ranks", comparison(project)).axes[0].lines
    stems = {name: line.get_xdata()[1] for name, line in zip(means, lines, strict=False)}
    bars = [line.get_xdata() for line in lines[6:]]
    covered = [[n for n, x in stems.items() if bar[0] - 0.2 < x < bar[-1] + 0.2] for bar in bars]
    assert list(map("".join, covered)) == ["abc", "cd", "de"]
    assert [line.get_xdata()[0] for line in lines[:6]] == list(means.values())


def test_each_problem_gets_a_scale_that_shows_its_differences(project):
    ends = {"c01-d10": (0, 1e-5), "c07-d10": (-500, -499.9), "c12-d10": (3.9879, 3.988)}
    for problem, values in ends.items():
        for name, value in zip(("de", "sr"), values, strict=True):
            store_runs(project, problem, name, [value], best_known=None)
    for options in (FigureOptions(), FigureOptions(yscale=Scale.LOG)):
        panels = draw("convergence", comparison(project), options).axes
        assert {axes.get_yscale() for axes in panels} == {"log"}
        last = [line.get_ydata()[-1] for axes in panels for line in axes.lines]
        assert last == pytest.approx([1e-8, 1e-5, 1e-8, 0.1, 1e-8, 1e-4], rel=1e-6)
    assert [axes.get_ylabel() for axes in draw("convergence", comparison(project)).axes] == [
        "f",
        "f − best",
        "f − best",
    ]
    project.coea("plot convergence --problem c01-d10 --values f --yscale log --output c.svg")


def test_the_evaluations_begin_where_the_curves_part(project):
    counts = np.geomspace(10, 10**6, 51).round().astype(int)
    for name, rate in (("de", 1), ("sr", 3)):
        f = np.minimum(1, (1000 / counts) ** rate)
        history = History(evaluations=counts, f=f, violation=0 * f)
        store_runs(project, "g04", name, f[-1:], budget=10**6, history=history)
    assert 500 < draw("convergence", comparison(project)).axes[0].get_xlim()[0] < 2000


def test_the_profile_is_the_share_of_problems_solved(project):
    for problem, success_at in (("g04", 100), ("g06", 500), ("g07", None)):
        store_runs(project, problem, "de", [1, 1], success_at=success_at)
    store_runs(project, "c01-d10", "de", [5, 6], best_known=None)  # one run finds the best
    counts, shares = draw("profile", comparison(project)).axes[0].lines[0].get_data()
    solved = (counts >= 100) * 1 + (counts >= 500) + (counts >= 1000) / 2
    assert shares == pytest.approx(solved / 4)


def test_the_report_opens_with_the_answer(project):
    for number in range(1, 4):
        for place, name in enumerate(("sr", "de", "ade")):
            store_runs(project, f"g0{number}", name, 9 * place + np.arange(3), revision="imported")
    project.coea("report --compare de sr ade")
    page = (project / "report.html").read_text()
    marks = ["sr (imported) ranks first over 3 problems", "3/0/0", "<img", "g01"]
    places = [re.sub(r"base64,[^\"]*", "", page).index(mark) for mark in marks]
    assert places == sorted(places) and "max-height" not in page


def test_the_report_keeps_a_grid_together(project, monkeypatch):
    """The best setting has the default of one key."""
    monkeypatch.setattr(report, "pages", lambda *arguments: [])
    for F, CR in itertools.product([0.4, 0.6, 0.8], [0.1, 0.5, 0.9]):
        changed = {"F": F} | ({"CR": CR} if CR != 0.9 else {})
        values = 10 * (F - CR) + np.arange(4) / 10
        store_runs(project, "g04", "de", values, parameters={"F": F, "CR": CR}, changed=changed)
    project.coea("report")
    page = (project / "report.html").read_text()
    assert re.findall(r"<b>(\S+) ranks first", page) == ["de:F=0.4,CR=0.9"]


def test_many_columns_get_a_row_each_in_the_rank_diagram(project):
    for problem, period in itertools.product(("g04", "g06"), range(1, 18)):
        store_runs(project, problem, "aatm", [-period], parameters={"T": period})
    (axes,) = draw("ranks", comparison(project)).axes
    labels = [label.get_text() for label in axes.get_yticklabels()]
    assert labels == [f"aatm:T={18 - rank} ({rank}.00)" for rank in range(1, 18)]
    critical = stats.studentized_range.ppf(0.95, 17, np.inf) * (17 * 18 / (12 * 2)) ** 0.5
    assert axes.lines[0].get_xdata() == pytest.approx([1 - critical / 2, 1, 1 + critical / 2])
    assert "17 curves" in project.coea("plot profile --output p.svg").stderr


def test_named_values_of_a_sweep_are_not_joined_and_infeasible_runs_are_marked(project):
    for handler, violation in (("act", 0), ("atm", 1)):
        store_runs(project, "g04", "de", [1, 2], [0, violation], parameters={"handler": handler})
    (axes,) = draw("sweep", comparison(project)).axes
    assert axes.lines[0].get_linestyle() == "None"
    assert axes.collections[-1].get_offsets().tolist() == [[1, 1]]
    assert [text.get_text() for text in axes.texts] == ["(1)"]


def test_long_names_are_wrapped_between_their_words():
    assert plain("lshade:handler=dynamic-penalty (9.06)", 18).splitlines() == [
        "lshade:",
        "handler=dynamic-penalty",
        "(9.06)",
    ]


def test_an_outlier_does_not_hide_the_differences_between_the_leaders(project):
    for name, f in (("de", -0.005), ("sr", -0.00499), ("ade", 6)):
        store_runs(project, "c09-d10", name, [f], best_known=None)
    (axes,) = draw("box", comparison(project)).axes
    assert (axes.get_xlabel(), axes.get_xscale()) == ("f − best", "log")


def test_a_run_that_is_feasible_only_at_its_end_gets_a_marker(project):
    history = History(evaluations=[10, 100, 1000], f=[3, 2, 1], violation=[2, 1, 0])
    store_runs(project, "g04", "de", [1], history=history)
    assert draw("convergence", comparison(project)).axes[0].lines[0].get_markevery() == [-1]


def test_the_profile_of_imported_runs_comes_from_their_checkpoints(project):
    store_runs(project, "g04", "theirs", [0, 0, 0, 5], revision="imported")
    counts, shares = draw("profile", comparison(project)).axes[0].lines[0].get_data()
    assert shares == pytest.approx(0.75 * (counts >= 1000))
