"""What the release at commit 1ce3e7f stored. The samples never change."""

import json
import shutil

import pytest
from conftest import ROOT

from coea_cli import load_runs
from coea_cli.records.record import Record


@pytest.fixture
def samples(project):
    shutil.copytree(ROOT / "tests/data/format1-1ce3e7f", project.folder, dirs_exist_ok=True)
    return project


def test_records_with_checkpoints_imported_runs_and_equality_tolerances_open_whole(samples):
    stored = [path.read_text() for path in [*samples.files(), samples / "solved.json"]]
    for text in stored:
        opened = json.loads(Record.model_validate_json(text).model_dump_json())
        assert {key: opened[key] for key in json.loads(text)} == json.loads(text)
    for key in ("checkpoints", "rounding", "start", "equality_tolerances"):
        assert any(key in json.loads(text) for text in stored)


def test_they_are_current_and_reused(samples):
    """But for the two of de-sqp, which has a new revision. Those still make a column."""
    frame = load_runs(samples / "results")
    assert (len(frame), frame.imported.sum(), list(frame.algorithm[frame.stale])) == (
        11,
        3,
        ["de-sqp"] * 2,
    )
    assert "2 runs to do, 6 already" in samples.coea("run sample.yaml --dry-run").stdout
    samples.coea("run sample.yaml")
    assert [row["runs"] for row in samples.rows("--compare de-sqp@2 de-sqp --problem rc15")] == [
        1,
        1,
    ]


def test_a_file_of_resume_goes_on_from_its_evaluations(samples):
    before = json.loads((samples / "solved.json").read_text())
    solved = samples.coea("solve pipe.py:pipe --evaluations 60 --resume pipe.jsonl --format json")
    assert "holds 60 evaluations" in solved.stderr
    assert json.loads(solved.stdout)["best"]["f"] == pytest.approx(before["best"]["f"], rel=1e-9)
