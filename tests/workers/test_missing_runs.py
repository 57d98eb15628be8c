"""The order in which an experiment's runs are made."""

from coea_cli.config.planning import plan
from coea_cli.config.raw_config import read_config
from coea_cli.records.store import Store
from coea_cli.workers.missing_runs import missing_runs_of, run_missing


def test_a_run_of_each_problem_and_of_each_algorithm_comes_first(tmp_path):
    config = tmp_path / "experiment.yaml"
    config.write_text("problem: [g06, g08]\nalgorithm: [aatm, de]\nruns: 2\nevaluations: 500")
    store = Store(tmp_path)
    missing = missing_runs_of(plan(read_config(config, [])), store)
    done = []
    assert not list(run_missing(missing, store, jobs=1, on_finish=done.append))
    assert {record.problem for record in done[:3]} == {"g06", "g08"}
    assert {record.algorithm for record in done[:3]} == {"aatm", "de"}
    assert len({(record.identity, record.seed) for record in done}) == len(done) == 8
