"""The docs' snippets and the examples, run as written."""

import csv
import re
import shlex

import pytest
from conftest import ROOT

import coea_cli
from coea_cli.config.planning import plan
from coea_cli.config.raw_config import read_config
from docsite import reference

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("results/*.md")]


def blocks(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def shows(sample, output):
    """Whether the output is the sample, in which `...` stands for anything. Spacing is ignored."""
    parts = (re.escape(" ".join(part.split())) for part in sample.split("..."))
    return re.fullmatch(".*".join(parts), " ".join(output.split()))


def follow(project, page):
    """Write the page's files and run its commands. Returns how many outputs were compared."""
    output = None
    compared = 0
    for language, text in blocks(page):
        if language == "sh":
            for line in text.splitlines():
                output = project.coea("", *shlex.split(line)[1:]).stdout
        elif named := re.match(r"# (\w+\.(?:py|csv))\n", text):
            project.write(named[1], text)
        elif language == "text" and output is not None:
            assert shows(text, output), output
            compared += 1
    return compared


@pytest.mark.parametrize(
    ("page", "outputs", "runs"),
    [
        ("first-experiment", 1, 165),
        ("first-check", 3, 0),
        ("own-problems", 0, 60),
        ("own-algorithms", 0, 10),
        ("handlers", 0, 60),
        ("tables", 1, 60),
        ("importing", 1, 3),
    ],
)
def test_a_page_shows_what_its_commands_print(project, page, outputs, runs):
    assert follow(project, f"docs/{page}.md") == outputs
    assert len(project.files()) == runs


def test_the_readme_shows_what_its_commands_print(project):
    project.coea("init")
    assert follow(project, "README.md") == 2


def test_the_reviewers_table_is_the_bundled_one():
    assert blocks("docs/first-check.md")[0][1] == (ROOT / "examples/printed_table.txt").read_text()


def test_the_engineers_tutorial_finds_the_lightest_bracket(project):
    assert follow(project, "docs/first-design.md") == 1
    with (project / "bracket.csv").open() as log:
        feasible = [row for row in csv.DictReader(log) if float(row["g1"]) <= 0]
    best = min(feasible, key=lambda row: float(row["f"]))
    assert (float(best["width"]), float(best["height"])) == pytest.approx((1.2, 5), rel=1e-4)


def test_the_python_interface(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    names = {"__name__": "__main__"}
    for _, text in blocks("docs/python.md"):
        exec(text, names)
    assert names["record"].best.f == pytest.approx(8)  # a square of area 4
    assert names["result"].fun == pytest.approx(17.0140173)  # Hock and Schittkowski's problem 71
    assert len(project.files()) == 20 and (project / "convergence.pdf").exists()


def test_the_reference_is_current():
    written = {path.name: path.read_text(encoding="utf-8") for path in reference.FOLDER.iterdir()}
    assert written == reference.pages(), "Run `make reference`."


def test_the_reference_has_every_released_flag_and_python_name():
    commands = (reference.FOLDER / "commands.md").read_text(encoding="utf-8")
    sections = {part.split("\n")[0]: part for part in commands.split("\n## ")}
    python = (reference.FOLDER / "python.md").read_text(encoding="utf-8")
    released = (ROOT / "tests/data/released.txt").read_text()
    flags = re.findall(r"^(coea \w+) (-\S+)$", released, re.MULTILINE)
    members = re.findall(r"^(?:Run|Population|Handler|variation)\.(\w+)", released, re.MULTILINE)
    assert len(flags) > 50 and len(members) > 30
    assert not [(command, flag) for command, flag in flags if f"`{flag}" not in sections[command]]
    assert not [name for name in members if not re.search(rf"^\| `{name}\b", python, re.MULTILINE)]
    functions = [name for name in coea_cli.__all__ if name.islower()]
    assert not [name for name in functions if f"## {name}\n" not in python]


def test_the_sample_config(project):
    ((_, text),) = blocks("docs/configs.md")
    assert len(plan(read_config(project.write("c.yaml", text)))) == 3 * (1 + 2)


def test_examples(project):
    project.coea("init")
    ran = project.coea("run --runs 2", *(project / "examples").glob("*.yaml"))
    assert "warning" not in ran.stderr
    rows = project.rows()
    names = {row["label"].partition(":")[0] for row in rows}  # some are there at several budgets
    assert names == {"aatm", "hea-act", "de", "mine", "own_de", "scipy_de"}
    assert all(row["feasible_runs"] == 2 for row in rows)
    assert all(row["best"] == pytest.approx(row["best_known"] or 32.7, rel=0.05) for row in rows)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            text = target.read_text(encoding="utf-8").lower()
            headings = re.findall("^#+ (.*)", text, re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
